using Interlock.Core.Circuits;

namespace Interlock.Output;

/// <summary>Saves each counterexample in a folder, as JSON, as VCD and for VHDL as a test bench, named after its property.</summary>
internal static class TraceFiles
{
    public static void Write(string folder, Report report)
    {
        FileNames names = new();
        void Save(string title, Trace trace, Action<Stream> writeJson)
        {
            string name = names.For(title);
            AtomicFile.Write(Path.Combine(folder, name + ".json"), writeJson);
            AtomicFile.WriteText(Path.Combine(folder, name + ".vcd"), writer => VcdTrace.Write(writer, trace));
            if (trace.Harness is VhdlHarness design)
            {
                AtomicFile.WriteText(Path.Combine(folder, name + ".vhd"), writer => TestBench.Write(writer, title, trace, design));
            }
        }

        foreach (var result in report.Results.Where(result => result.Trace is not null))
        {
            Save(result.Name, result.Trace!, stream => JsonReport.WriteTraceFile(stream, result));
        }

        if (report.Trace is { } run)
        {
            Save("simulation", run, stream => JsonReport.WriteTraceFile(stream, run));
        }
    }
}
