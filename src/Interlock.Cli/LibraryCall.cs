using System.Diagnostics;
using Interlock.Core;
using Interlock.Core.Text;
using Interlock.Output;
using Interlock.Output.Pages;

namespace Interlock.Cli;

/// <summary>Puts a call to the library.</summary>
internal sealed class LibraryCall(CommandLine call, SourceFiles files, CancellationToken interruption)
{
    private readonly Stopwatch _clock = Stopwatch.StartNew();

    public IProgress<CheckProgress>? Progress { get; init; }

    public IProgress<PropertyResult>? Verdicts { get; init; }

    public Func<SimulationChoice, int?>? Choose { get; init; }

    /// <summary>A small system is to be drawn.</summary>
    public bool IsForPage { get; init; }

    public Model Model => field ??= Load(call.Command == "compare" ? call.Models[..1] : call.Models);

    /// <summary>What is wrong with the call or the model becomes a report too.</summary>
    public Report Guarded(Func<Report> ask)
    {
        if (call.UnknownCommand is not null)
        {
            return new Report { Diagnostics = [call.UnknownCommand] };
        }

        try
        {
            return call.Parsed.Errors.Count > 0
                ? new Report
                {
                    Diagnostics =
                    [
                        .. call.Parsed.Errors.Select(error => new Diagnostic(
                            Severity.Error,
                            DiagnosticCode.BadCall,
                            null,
                            error.Message,
                            "see 'interlock --help'"
                        )),
                    ],
                }
                : ask();
        }
        catch (InputException error)
        {
            return new Report { Diagnostics = [error.Diagnostic] };
        }
        catch (ModelException error)
        {
            return new Report { Diagnostics = error.Diagnostics };
        }
        catch (Exception limit) when (limit is LimitException or OutOfMemoryException)
        {
            return new Report { StoppedBy = LimitException.ReasonOf(limit) };
        }
        catch (OperationCanceledException stopped)
        {
            return new Report { StoppedBy = $"{stopped.Message} while the model was being read" };
        }
    }

    public Report Answer() =>
        call.Command == "sweep" ? new DistributedCall(call, files, this, interruption).Sweep()
        : call.Cluster.Spreads ? new DistributedCall(call, files, this, interruption).Check()
        : AnswerHere();

    private Report AnswerHere()
    {
        var (model, other) = (Model, call.Command == "compare" ? Load(call.Models[1..]) : null);
        var options = call.CheckOptions with
        {
            Timeout = call.CheckOptions.Timeout - _clock.Elapsed,
            Progress = Progress,
        };
        return call.Command switch
        {
            "explore" => model.Explore(options, interruption) is var counted
            && IsForPage
            && counted is { System: null, Transitions: not null }
            && counted.States <= Page.MostStatesDrawn
            && model.HasActions
                ? counted with
                {
                    System = model.Explore(options with { KeepSystem = true, MaxStates = null }, interruption).System,
                }
                : counted,
            "export" => model.Export(options.Timeout, interruption),
            "synth" => model.Synthesize(call.Control.Options, options, interruption),
            "assemble" => model.Assemble(options, interruption),
            "schedule" => model.Schedule(call.Scheduling.Options, options, interruption),
            "recover" => model.Recover(call.Scheduling.Options, options, interruption),
            "compare" => model.Compare(other!, call.Actions.Relation, options, interruption),
            "recheck" => model.Recheck(call.Evidence, call.Scheduling.Options, options, interruption),
            "generate" => model.Generate(call.Environment, options.Timeout, interruption),
            "simulate" when call.Simulation.ReplayFile is { } file => files.Read(file) is var saved
            && EventLog.IsOne(saved)
                ? model.ReplayLog(file, options, interruption)
                : model.Replay(SavedEvidence.FirstTrace(saved), options.Timeout, interruption),
            "simulate" => model.Simulate(
                call.Simulation.Options with
                {
                    Timeout = options.Timeout,
                    Choose = Choose,
                },
                interruption
            ),
            _ => model.Check(options with { Verdicts = Verdicts }, interruption),
        };
    }

    /// <summary>The file in <c>FILE:NAME</c>.</summary>
    public static string FileOf(string path, SourceFiles files) =>
        !files.Exists(path) && path.IndexOf(':', Math.Max(0, path.LastIndexOf('.'))) is var colon and > 1
            ? path[..colon]
            : path;

    private Model Load(string[] paths) =>
        paths is [var only] && FileOf(only, files) is var file && file != only
            ? Model.Load([file], call.LoadOptions with { Files = files, Top = only[(file.Length + 1)..] }, interruption)
            : Model.Load(paths, call.LoadOptions with { Files = files }, interruption);
}
