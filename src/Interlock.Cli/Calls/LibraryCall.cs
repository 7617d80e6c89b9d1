using System.Diagnostics;
using Interlock.Cli.Commands;
using Interlock.Core;
using Interlock.Core.Text;
using Interlock.Output.Json;
using Interlock.Output.Pages;

namespace Interlock.Cli.Calls;

/// <summary>Loads the model of a parsed command line, and calls the library's method for its command.</summary>
internal sealed class LibraryCall(CommandLine call, SourceFiles files, CancellationToken interruption)
{
    private readonly Stopwatch _clock = Stopwatch.StartNew();

    public IProgress<CheckProgress>? Progress { get; init; }

    /// <summary>Takes each verdict of a check as soon as it is reached.</summary>
    public IProgress<PropertyResult>? Verdicts { get; init; }

    /// <summary>Chooses each step of a simulation. Without it, the steps are random.</summary>
    public Func<SimulationChoice, int?>? Choose { get; init; }

    /// <summary>The report is for a web page, which draws a small transition system.</summary>
    public bool IsForPage { get; init; }

    /// <summary>The model, loaded on first use. For <c>compare</c> it is the first of the two.</summary>
    public Model Model => field ??= Load(call.Command == "compare" ? call.Models[..1] : call.Models);

    /// <summary>The file in <c>FILE:NAME</c>, where NAME is the top agent or module; any other path as it is.</summary>
    public static string FileOf(string path, SourceFiles files)
    {
        if (files.Exists(path))
        {
            return path;
        }

        // The colon comes after the extension. One at index 1 belongs to a drive letter.
        int colon = path.IndexOf(':', Math.Max(0, path.LastIndexOf('.')));
        return colon > 1 ? path[..colon] : path;
    }

    public Report Run()
    {
        if (call.Command == "sweep")
        {
            return new DistributedCall(call, files, Progress, interruption).RunSweep();
        }

        if (call.Cluster.IsDistributed)
        {
            return new DistributedCall(call, files, Progress, interruption).RunCheck(Model);
        }

        return RunLocally();
    }

    private Report RunLocally()
    {
        var model = Model;
        var secondModel = call.Command == "compare" ? Load(call.Models[1..]) : null;

        // The time limit covers the loading too.
        var options = call.CheckOptions with
        {
            Timeout = call.CheckOptions.Timeout - _clock.Elapsed,
            Progress = Progress,
        };
        return call.Command switch
        {
            "explore" => Explore(options),
            "export" => model.Export(options.Timeout, interruption),
            "synth" => model.Synthesize(call.Synthesis.Options, options, interruption),
            "assemble" => model.Assemble(options, interruption),
            "schedule" => model.Schedule(call.Scheduling.Options, options, interruption),
            "recover" => model.Recover(call.Scheduling.Options, options, interruption),
            "compare" => model.Compare(secondModel!, call.Actions.Relation, options, interruption),
            "recheck" => model.Recheck(call.Checking.Evidence, call.Scheduling.Options, options, interruption),
            "generate" => model.Generate(call.Generation.EnvironmentProctypes, options.Timeout, interruption),
            "simulate" => Simulate(options),
            _ => model.Check(options with { Verdicts = Verdicts }, interruption),
        };
    }

    private Report Explore(CheckOptions options)
    {
        var report = Model.Explore(options, interruption);
        bool isSmall = report is { System: null, Transitions: not null } && report.States <= Page.MaxStatesDrawn;
        if (!IsForPage || !isSmall || !Model.HasActions)
        {
            return report;
        }

        // Only now is it known to be small enough to draw, so it is explored again and kept.
        var kept = Model.Explore(options with { KeepSystem = true, MaxStates = null }, interruption);
        return report with { System = kept.System };
    }

    private Report Simulate(CheckOptions options)
    {
        if (call.Simulation.ReplayFile is not { } file)
        {
            var simulation = call.Simulation.Options with { Timeout = options.Timeout, Choose = Choose };
            return Model.Simulate(simulation, interruption);
        }

        var saved = files.Read(file);
        return EventLog.IsOne(saved)
            ? Model.ReplayLog(file, options, interruption)
            : Model.Replay(SavedEvidence.FirstTrace(saved), options.Timeout, interruption);
    }

    private Model Load(string[] paths)
    {
        string command = CodeOrigins.CommandOf(["interlock", .. call.Arguments]);
        var options = call.LoadOptions with { Files = files, Command = command };
        if (paths is [var only])
        {
            string file = FileOf(only, files);
            if (file != only)
            {
                return Model.Load([file], options with { Top = only[(file.Length + 1)..] }, interruption);
            }
        }

        return Model.Load(paths, options, interruption);
    }
}
