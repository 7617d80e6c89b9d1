using Interlock.Core;
using Interlock.Core.Text;
using Interlock.Engines.Checking;
using Interlock.Languages;

namespace Interlock;

/// <summary>A design that has been read, with its properties. It can be asked any number of questions, from any thread.</summary>
/// <example>
/// <code>
/// var report = Model.Load(["door.smv"]).Check();
/// foreach (var result in report.Results)
///     Console.WriteLine($"{result.Name}: {result.Verdict}");
/// </code>
/// </example>
public sealed class Model
{
    private static readonly TimeSpan ProgressInterval = TimeSpan.FromMilliseconds(200);

    private readonly Design _design;

    private Model(Design design, IReadOnlyList<Diagnostic> diagnostics) => (_design, Diagnostics) = (design, diagnostics);

    /// <summary>The warnings and notes from reading it. Each report repeats them.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }

    /// <summary>The names of the properties that <see cref="Check"/> decides.</summary>
    public IReadOnlyList<string> PropertyNames => [.. _design.PropertyNames];

    /// <summary>Reads a model from one or more files.</summary>
    /// <exception cref="ModelException">A file cannot be read, or is wrong, or uses something that is not supported.</exception>
    /// <exception cref="OperationCanceledException">Reading was interrupted, or reached a limit.</exception>
    public static Model Load(IEnumerable<string> paths, LoadOptions? options = null, CancellationToken cancellation = default)
    {
        List<SourceText> files = [];
        DiagnosticBag diagnostics = new();
        foreach (string path in paths)
        {
            diagnostics.Attempt(() => files.Add(SourceText.Read(path)));
        }

        return diagnostics.HasErrors ? throw new ModelException(diagnostics.Items) : Read(files, options ?? new LoadOptions(), cancellation);
    }

    /// <summary>Reads a model from a string. The file name gives the language, the place in messages, and the folder for includes.</summary>
    /// <exception cref="ModelException">The text is wrong, or uses something that is not supported.</exception>
    /// <exception cref="OperationCanceledException">Reading was interrupted, or reached a limit.</exception>
    public static Model Parse(string text, string fileName, LoadOptions? options = null, CancellationToken cancellation = default) =>
        Read([new SourceText(fileName, text)], options ?? new LoadOptions(), cancellation);

    /// <summary>Decides every property. A limit or an interruption leaves the rest unknown, and throws nothing.</summary>
    /// <exception cref="ModelException">The model has a mistake that takes an engine to find, such as a case that misses a value.</exception>
    /// <exception cref="EvidenceException">A counterexample did not pass its replay, which is a bug in Interlock.</exception>
    public Report Check(CheckOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new CheckOptions();
        var report = Ask(options, check => check.Check(), cancellation);
        List<Diagnostic> diagnostics = [.. report.Diagnostics];
        if (report.Results.Count + report.Values.Count == 0)
        {
            diagnostics.Add(new Diagnostic(Severity.Warning, DiagnosticCode.NoProperties, null, "the model has no properties, so nothing was proved", "add one, or give one with --ctl, --ltl or --invariant"));
        }

        if (report.StoppedBy is not null && report.Results.All(result => result.Verdict != Verdict.Unknown) && report.Values.All(value => value.Value is not null))
        {
            diagnostics.Add(new Diagnostic(Severity.Warning, DiagnosticCode.Unfinished, null, $"the search for dead ends and vacuous passes did not finish: {report.StoppedBy}"));
        }

        return report with { Diagnostics = diagnostics };
    }

    /// <summary>Counts the reachable states. At a limit, the report has no count.</summary>
    /// <exception cref="ModelException">The model has a mistake that takes an engine to find, such as a case that misses a value.</exception>
    public Report Explore(CheckOptions? options = null, CancellationToken cancellation = default) => Ask(options ?? new CheckOptions(), check => check.Explore(), cancellation);

    /// <summary>Runs the model once, at random or as a callback chooses. A failed assertion or a deadlock ends the run, and is the report's one result.</summary>
    public Report Simulate(SimulateOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new SimulateOptions();
        return Run(options.Timeout, simulation => simulation.Run(options), cancellation);
    }

    /// <summary>Decides whether a trace is a run of the model. The report's one result, <c>replay</c>, says so, and its trace goes as far as the model can.</summary>
    public Report Replay(Trace trace, TimeSpan? timeout = null, CancellationToken cancellation = default) => Run(timeout, simulation => simulation.Follow(trace), cancellation);

    internal static Report WarmUp() => Engines.Checking.WarmUp.Run();

    private static Model Read(List<SourceText> files, LoadOptions options, CancellationToken cancellation)
    {
        var request = new ReadRequest(files)
        {
            Definitions = options.Definitions,
            Top = options.Top,
            PropertyNames = options.PropertyNames,
            Formulas = options.Formulas is null ? null : Number(options.Formulas),
        };
        DiagnosticBag diagnostics = new();
        Design? model = null;
        try
        {
            DeepStack.RunOnThreads(1, () => diagnostics.Attempt(() => model = FrontEnds.Read(request, options.Language, diagnostics, new Budget(options.Timeout, null, cancellation))));
        }
        catch (LimitException limit)
        {
            throw new OperationCanceledException(limit.Message, cancellation);
        }

        List<Diagnostic> sorted = [.. diagnostics.Items.OrderBy(item => files.FindIndex(file => file.Path == item.Location?.File) & int.MaxValue).ThenBy(item => item.Location?.Line)];
        return model is null || diagnostics.HasErrors ? throw new ModelException(sorted) : new Model(model, sorted);
    }

    private static List<GivenFormula> Number(IReadOnlyList<PropertyText> formulas) => [.. formulas.Select((formula, i) =>
    {
        string kind = formula.Kind.ToString().ToLowerInvariant();
        return new GivenFormula($"{kind}_{formulas.Take(i).Count(earlier => earlier.Kind == formula.Kind) + 1}", formula.Kind, new SourceText($"--{kind}", formula.Text));
    })];

    private Report Run(TimeSpan? timeout, Func<Simulation, Report> run, CancellationToken cancellation)
    {
        Budget budget = new(timeout, null, cancellation);
        return Complete(DeepStack.Run(() => run(new Simulation(_design, budget))), budget);
    }

    private Report Complete(Report report, Budget budget)
    {
        report = report with { Diagnostics = [.. Diagnostics, .. report.Diagnostics], Elapsed = budget.Elapsed };
        return report.Diagnostics.Any(diagnostic => diagnostic.Severity == Severity.Error) ? throw new ModelException(report.Diagnostics) : report;
    }

    private Report Ask(CheckOptions options, Func<IModelCheck, Report> question, CancellationToken cancellation)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Threads ?? 1, 1);
        var budget = new Budget(options.Timeout, options.MemoryBytes, cancellation);
        var check = _design.NewCheck(options, budget);
        using var timer = options.Progress is { } progress
            ? new Timer(_ => progress.Report(new CheckProgress(check.Decided, check.Total, check.Activity, budget.MemoryInUse)), null, ProgressInterval, ProgressInterval)
            : null;
        return Complete(DeepStack.Run(() => question(check)), budget);
    }
}
