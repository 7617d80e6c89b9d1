using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Engines.Checking;
using Interlock.Languages;
using Interlock.Output.Controllers;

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
    private static readonly TimeSpan TimeToWindUp = TimeSpan.FromSeconds(5);

    private readonly Design _design;
    private readonly string _name;
    private readonly ReadRequest _request;
    private readonly string? _language;

    private Model(Design design, ReadRequest request, string? language, IReadOnlyList<Diagnostic> diagnostics)
    {
        _design = design;
        _request = request;
        _language = language;
        _name = Path.GetFileName(request.Files[0].Path) + (request.Top is null ? "" : $":{request.Top}");
        Diagnostics = diagnostics;
    }

    /// <summary>The warnings and notes from reading it. Each report repeats them.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }

    /// <summary>The names of the properties that <see cref="Check"/> decides.</summary>
    public IReadOnlyList<string> PropertyNames => [.. _design.PropertyNames];

    internal Design Design => _design;

    internal bool HasActions => _design is ProcessDesign;

    /// <summary>Reads a model from one or more files.</summary>
    /// <exception cref="ModelException">A file cannot be read, or is wrong, or uses something that is not supported.</exception>
    /// <exception cref="OperationCanceledException">Reading was interrupted, or reached a limit.</exception>
    public static Model Load(
        IEnumerable<string> paths,
        LoadOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        List<SourceText> files = [];
        DiagnosticBag diagnostics = new();
        foreach (string path in paths)
        {
            diagnostics.Attempt(() => files.Add(FrontEnds.ReadFile(options?.Files ?? new(), path, options?.Language)));
        }

        return diagnostics.HasErrors
            ? throw new ModelException(diagnostics.Items)
            : Read(files, options ?? new LoadOptions(), cancellation);
    }

    /// <summary>Reads a model from a string. The file name gives the language, the place in messages, and the folder for includes.</summary>
    /// <exception cref="ModelException">The text is wrong, or uses something that is not supported.</exception>
    /// <exception cref="OperationCanceledException">Reading was interrupted, or reached a limit.</exception>
    public static Model Parse(
        string text,
        string fileName,
        LoadOptions? options = null,
        CancellationToken cancellation = default
    ) => Read([new SourceText(fileName, text)], options ?? new LoadOptions(), cancellation);

    /// <summary>Decides every property. A limit or an interruption leaves the rest unknown, and throws nothing.</summary>
    /// <exception cref="ModelException">The model has a mistake that takes an engine to find, such as a case that misses a value.</exception>
    /// <exception cref="EvidenceException">A counterexample did not pass its replay, which is a bug in Interlock.</exception>
    public Report Check(CheckOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new CheckOptions();
        VerdictLog reached = new(options.Verdicts);
        options = options with { Verdicts = reached };
        var report = Ask(
            options,
            budget => _design.NewCheck(options, explores: false, budget),
            check => check.Check(),
            cancellation
        );

        // An engine that was slow to stop has been left behind, but what it had decided stands.
        if (report is { Results: [], Values: [], StoppedBy: { } limit } && _design.Undecided is var blank)
        {
            report = report with
            {
                Results =
                [
                    .. blank.Results.Select(result => reached.Find(result.Name) ?? result with { Reason = limit }),
                ],
                Values = [.. blank.Values.Select(value => value with { Reason = limit })],
            };
            report = LimitAdvice.AddTo(report, _design, options);
        }

        List<Diagnostic> diagnostics = [.. report.Diagnostics];
        if (report.Results.Count + report.Values.Count == 0)
        {
            diagnostics.Add(
                new Diagnostic(
                    Severity.Warning,
                    DiagnosticCode.NoProperties,
                    null,
                    "the model has no properties, so nothing was proved",
                    "add one, or give one with --ctl, --ltl or --invariant"
                )
            );
        }

        if (
            report.StoppedBy is not null
            && report.Results.All(result => result.Verdict != Verdict.Unknown)
            && report.Values.All(value => value.Value is not null)
        )
        {
            diagnostics.Add(
                new Diagnostic(
                    Severity.Warning,
                    DiagnosticCode.Unfinished,
                    null,
                    $"the search for warnings did not finish: {report.StoppedBy}"
                )
            );
        }

        return report with
        {
            Diagnostics = diagnostics,
        };
    }

    /// <summary>Counts the reachable states. At a limit, the report has no count.</summary>
    /// <exception cref="ModelException">The model has a mistake that takes an engine to find, such as a case that misses a value.</exception>
    public Report Explore(CheckOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new CheckOptions();
        return Ask(
            options,
            budget => _design.NewCheck(options, explores: true, budget),
            check => check.Explore(),
            cancellation
        );
    }

    /// <summary>Decides whether this model is equivalent to another, or refines it. The report's one result says so, and how they differ.</summary>
    /// <exception cref="ModelException">One of the models has no actions, or a mistake that takes a search to find.</exception>
    public Report Compare(
        Model other,
        Relation relation,
        CheckOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        options ??= new CheckOptions();
        var (first, second) = _name == other._name ? ("the first", "the second") : (_name, other._name);
        var report = Ask(
            options,
            budget => _design.NewActionCheck(options, budget),
            check => check.Compare(other._design.Processes, relation, first, second),
            cancellation
        );

        // A definition may be meant for only one of the two.
        List<Diagnostic> all = [.. other.Diagnostics, .. report.Diagnostics];
        static string Subject(Diagnostic diagnostic) => diagnostic.Message.Split(' ')[1];
        return report with
        {
            Diagnostics =
            [
                .. all.Where(own =>
                        !own.Is(DiagnosticCode.UnusedDefinition)
                        || all.Count(twin => twin.Code == own.Code && Subject(twin) == Subject(own)) > 1
                    )
                    .DistinctBy(own => own.ToString()),
            ],
        };
    }

    /// <summary>
    /// Looks for a controller that makes the properties hold. The first result says whether one exists, and the others are the properties
    /// on the closed loop. The report has the <see cref="Report.Controller"/> once those that it enforces are proved.
    /// </summary>
    /// <exception cref="ModelException">The model is no circuit, an input cannot be controlled, or a property cannot be enforced.</exception>
    /// <exception cref="EvidenceException">The controller did not pass its check, which is a bug in Interlock.</exception>
    public Report Synthesize(
        SynthesisOptions? wanted = null,
        CheckOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        options ??= new CheckOptions();
        return Ask(
            options,
            budget =>
                _design.NewSynthesis(
                    Path.GetFileNameWithoutExtension(_name),
                    wanted ?? new SynthesisOptions(),
                    options,
                    budget
                ),
            run => run.Run(),
            cancellation
        );
    }

    /// <summary>Proves each component's guarantees, and decides whether the contracts fit together. If they do, the report has the assembly's <see cref="Report.Contract"/>.</summary>
    /// <exception cref="ModelException">The model is not in VHDL.</exception>
    public Report Assemble(CheckOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new CheckOptions();
        return Ask(
            options,
            budget => _design.NewAssemblyCheck(options, budget),
            check =>
                check.Run() is var report
                && (report.Interface, check.Contract) is (EntityInterface design, { } contract)
                    ? report with
                    {
                        Contract = PslContract.Vunit(design, contract),
                    }
                    : report,
            cancellation
        );
    }

    /// <summary>
    /// Finds the endless run with the best reward per unit of time, or the quickest way to a goal, and proves that nothing does better.
    /// At a limit the result is unknown, and the report has the best <see cref="Report.Schedule"/> so far.
    /// </summary>
    /// <exception cref="ModelException">The model is not in SMV or VHDL, or an expression is wrong.</exception>
    /// <exception cref="EvidenceException">The schedule or its certificate did not pass its check, which is a bug in Interlock.</exception>
    public Report Schedule(
        ScheduleOptions wanted,
        CheckOptions? options = null,
        CancellationToken cancellation = default
    ) => Plan(wanted, recovers: false, options ?? new CheckOptions(), cancellation);

    /// <summary>Does what <see cref="Schedule"/> does, and then finds the cheapest safe way back to the cycle after each fault. The second result says whether there always is one.</summary>
    /// <exception cref="ModelException">The model is not in SMV or VHDL, or an expression is wrong.</exception>
    /// <exception cref="EvidenceException">A recovery or its certificate did not pass its check, which is a bug in Interlock.</exception>
    public Report Recover(
        ScheduleOptions wanted,
        CheckOptions? options = null,
        CancellationToken cancellation = default
    ) => Plan(wanted, recovers: true, options ?? new CheckOptions(), cancellation);

    /// <summary>Turns a circuit and its properties into AIGER, which the report has as <see cref="Report.Circuit"/>.</summary>
    /// <exception cref="ModelException">The model is no circuit, or has a property that AIGER cannot express.</exception>
    public Report Export(TimeSpan? timeout = null, CancellationToken cancellation = default) =>
        Within(new Budget(timeout, null, cancellation), _design.Export);

    /// <summary>Runs the model once, at random or as a callback chooses. A failed assertion or a deadlock ends the run, and is the report's one result.</summary>
    public Report Simulate(SimulateOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new SimulateOptions();
        return Run(options.Timeout, simulation => simulation.Run(options), cancellation);
    }

    /// <summary>Decides whether a trace is a run of the model. The report's one result, <c>replay</c>, says so, and its trace goes as far as the model can.</summary>
    public Report Replay(Trace trace, TimeSpan? timeout = null, CancellationToken cancellation = default) =>
        Run(timeout, simulation => simulation.Follow(trace), cancellation);

    /// <summary>Decides whether the log of a generated controller is a behaviour of the model. The one result, <c>replay</c>, says so, or has the place of the first event that is not.</summary>
    /// <exception cref="ModelException">The model is not in Promela, or the file is no such log.</exception>
    public Report ReplayLog(string path, CheckOptions? options = null, CancellationToken cancellation = default) =>
        Within(new Budget(options?.Timeout, options?.MemoryBytes, cancellation), budget => new Report
        {
            Results = [_design.Program.Replay(new EventLog(SourceText.Read(path)), budget)],
        });

    /// <summary>
    /// Checks saved traces and certificates against the model, without a search. Each has a result, which holds if the evidence shows what it is meant to.
    /// The model must be read with the options that they were made with.
    /// </summary>
    /// <param name="paths">Trace files, JSON reports, certificates, and folders of those.</param>
    /// <param name="objective">For a schedule's certificate, what the schedule was to achieve.</param>
    /// <param name="options">The limits and the fairness.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="ModelException">A file is no evidence, or is about a property that the model does not have.</exception>
    public Report Recheck(
        IEnumerable<string> paths,
        ScheduleOptions? objective = null,
        CheckOptions? options = null,
        CancellationToken cancellation = default
    ) =>
        Within(new Budget(options?.Timeout, options?.MemoryBytes, cancellation), budget =>
            new Recheck(_design, objective, options ?? new CheckOptions(), budget).Run(paths)
        );

    /// <summary>Turns the processes of a Promela model into a C# project, which the report has as <see cref="Report.Project"/>. It warns if a quick check shows that the model fails.</summary>
    /// <param name="environment">The proctypes to leave out. The channels to them become an interface for the plant.</param>
    /// <param name="timeout">The longest that it may take.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="ModelException">The model is not in Promela, or has something that a program cannot do faithfully.</exception>
    public Report Generate(
        IReadOnlyList<string> environment,
        TimeSpan? timeout = null,
        CancellationToken cancellation = default
    ) => Within(new Budget(timeout, null, cancellation), budget =>
        {
            DiagnosticBag diagnostics = new();
            var project = _design.Program.Generate(
                Path.GetFileNameWithoutExtension(_name),
                environment,
                diagnostics,
                budget
            );
            var failures = project is null ? [] : QuickCheck.Run(_request, _language, budget);
            return new Report { Project = project, Diagnostics = [.. diagnostics.Items, .. failures] };
        });

    /// <summary>Solves the game of a synthesis once, for a person to play any number of times.</summary>
    internal Func<IReadOnlyList<IReadOnlyDictionary<string, string>>, Core.Control.MatchState> OpenMatch(
        SynthesisOptions wanted,
        CheckOptions options
    )
    {
        var match = DeepStack.Run(
            _design.NewSynthesis(_name, wanted, options, new Budget(options.Timeout, options.MemoryBytes)).OpenMatch
        );
        return moves => DeepStack.Run(() => match.Play(moves));
    }

    internal static Report WarmUp(IEnumerable<string> arguments) =>
        arguments.Select(FrontEnds.FirstTechnique).FirstOrDefault(own => own is not null)
            is { } technique
                and not EngineKind.Explicit
            ? Engines.Checking.WarmUp.Symbolic(technique)
            : Engines.Checking.WarmUp.Search();

    private static Model Read(List<SourceText> files, LoadOptions options, CancellationToken cancellation)
    {
        DiagnosticBag diagnostics = new();
        List<(string, SourceText)> modal = [];
        options
            .FormulaFiles.ToList()
            .ForEach(path =>
                diagnostics.Attempt(() =>
                    modal.Add((Path.GetFileNameWithoutExtension(path), (options.Files ?? new()).Read(path)))
                )
            );
        if (modal.Count > 0 && options.Formulas is { Count: > 0 })
        {
            diagnostics.Error(
                DiagnosticCode.BadCall,
                null,
                "formulas of the µ-calculus cannot be checked together with others"
            );
        }

        var request = new ReadRequest(files)
        {
            Definitions = options.Definitions,
            Includes = options.Files ?? new(),
            Top = options.Top,
            Reset = options.Reset,
            PropertyNames = options.PropertyNames,
            Formulas = options.Formulas is null && modal.Count == 0 ? null : Number(options.Formulas ?? []),
            ModalFormulas = modal,
        };
        Design? model = null;
        try
        {
            Budget budget = new(options.Timeout, null, cancellation);
            diagnostics.Attempt(() =>
                model = DeepStack.Run(
                    () => FrontEnds.Read(request, options.Language, diagnostics, budget),
                    budget,
                    TimeSpan.Zero
                )
            );
        }
        catch (Exception limit) when (limit is LimitException or OutOfMemoryException)
        {
            throw new OperationCanceledException(LimitException.ReasonOf(limit), cancellation);
        }

        List<Diagnostic> sorted =
        [
            .. diagnostics
                .Items.OrderBy(item => files.FindIndex(file => file.Path == item.Location?.File) & int.MaxValue)
                .ThenBy(item => item.Location?.Line),
        ];
        return model is null || diagnostics.HasErrors
            ? throw new ModelException(FrontEnds.Explain(sorted, files, options.Language))
            : new Model(model, request, options.Language, sorted);
    }

    private static List<GivenFormula> Number(IReadOnlyList<PropertyText> formulas) =>
        [
            .. formulas.Select(
                (formula, i) =>
                {
                    string kind = formula.Kind.ToString().ToLowerInvariant();
                    return new GivenFormula(
                        $"{kind}_{formulas.Take(i).Count(earlier => earlier.Kind == formula.Kind) + 1}",
                        formula.Kind,
                        new SourceText($"--{kind}", formula.Text)
                    );
                }
            ),
        ];

    private Report Plan(ScheduleOptions wanted, bool recovers, CheckOptions options, CancellationToken cancellation) =>
        Ask(
            options,
            budget =>
                _design.NewScheduleRun(Path.GetFileNameWithoutExtension(_name), wanted, recovers, options, budget),
            run => run.Run(),
            cancellation
        );

    private Report Run(TimeSpan? timeout, Func<Simulation, Report> run, CancellationToken cancellation)
    {
        Budget budget = new(timeout, null, cancellation);
        return Answer(() => run(new Simulation(_design, budget)), budget);
    }

    private Report Within(Budget budget, Func<Budget, Report> work)
    {
        Report? report = null;
        return Answer(
            () =>
                WithinLimits.Run(() => report = work(budget)) is { } limit ? new Report { StoppedBy = limit } : report!,
            budget
        );
    }

    private Report Answer(Func<Report> question, Budget budget)
    {
        Report report;
        try
        {
            report = DeepStack.Run(question, budget, TimeToWindUp);
        }
        catch (Exception limit) when (limit is LimitException or OutOfMemoryException)
        {
            report = new Report { StoppedBy = LimitException.ReasonOf(limit) };
        }
        catch (InputException error)
        {
            report = new Report { Diagnostics = [error.Diagnostic] };
        }

        report = report with { Diagnostics = [.. Diagnostics, .. report.Diagnostics], Elapsed = budget.Elapsed };
        return report.Diagnostics.Any(diagnostic => diagnostic.Severity == Severity.Error)
            ? throw new ModelException(report.Diagnostics)
            : report;
    }

    private Report Ask<TCheck>(
        CheckOptions options,
        Func<Budget, TCheck> newCheck,
        Func<TCheck, Report> question,
        CancellationToken cancellation
    )
        where TCheck : IProgressSource
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Threads ?? 1, 1);
        ArgumentOutOfRangeException.ThrowIfLessThan(options.MaxCounterexamples ?? 1, 1);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.WarningEffort);
        var budget = new Budget(options.Timeout, options.MemoryBytes, cancellation);
        var check = newCheck(budget);
        using var watching = ProgressReporter.Start(check, options.Progress, () => budget.MemoryInUse);
        return LimitAdvice.AddTo(Answer(() => question(check), budget), _design, options);
    }
}
