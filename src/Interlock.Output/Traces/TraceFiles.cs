using Interlock.Core.Circuits;
using Interlock.Output.Files;
using Interlock.Output.Json;

namespace Interlock.Output.Traces;

/// <summary>
/// Saves each counterexample in a folder, as JSON, as VCD and for VHDL as a test bench, named after its property.
/// </summary>
internal sealed class TraceFiles(string folder, OutputGuard guard)
{
    private readonly FileNames _names = new();

    public void Write(Report report)
    {
        foreach (var result in report.Results)
        {
            if (result.Trace is not null)
            {
                Save(result.Name, result, result.Trace);
            }
        }

        // These come last, so that no property loses its own name to one of them.
        foreach (var result in report.Results)
        {
            foreach (var (index, trace) in result.FurtherTraces.Index())
            {
                Save($"{result.Name}-{index + 2}", result, trace);
            }
        }

        if (report.Trace is { } run)
        {
            Save("simulation", run, stream => JsonReport.WriteTraceFile(stream, run));
        }
    }

    private void Save(string title, PropertyResult result, Trace trace)
    {
        var withThisTraceOnly = result with { Trace = trace, FurtherTraces = [] };
        Save(title, trace, stream => JsonReport.WriteTraceFile(stream, withThisTraceOnly));
    }

    private void Save(string title, Trace trace, Action<Stream> writeJson)
    {
        string stem = Path.Combine(folder, _names.For(title));
        AtomicFile.Write(guard.Allow(stem + ".json"), writeJson);
        AtomicFile.WriteText(guard.Allow(stem + ".vcd"), writer => VcdTrace.Write(writer, trace));
        if (trace.Interface is EntityInterface design)
        {
            AtomicFile.WriteText(guard.Allow(stem + ".vhd"), writer => TestBench.Write(writer, title, trace, design));
        }
    }
}
