using Interlock.Core;
using Interlock.Core.Control;
using Interlock.Core.Text;
using Interlock.Engines.Checking;

namespace Interlock;

/// <summary>
/// A design that has been read, with its properties. It can be asked any number of questions, from any thread.
/// </summary>
/// <example>
/// <code>
/// var report = Model.Load(["door.smv"]).Check();
/// foreach (var result in report.Results)
///     Console.WriteLine($"{result.Name}: {result.Verdict}");
/// </code>
/// </example>
public sealed class Model
{
    private readonly LoadedModel _model;
    private readonly QuestionRunner _runner;

    private Model(LoadedModel model)
    {
        _model = model;
        _runner = new QuestionRunner(model);
    }

    /// <summary>The warnings and notes from reading it. Each report repeats them.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics => _model.Diagnostics;

    /// <summary>The names of the properties that <see cref="Check"/> decides.</summary>
    public IReadOnlyList<string> PropertyNames => [.. Design.PropertyNames];

    internal Design Design => _model.Design;

    internal bool HasActions => Design is ProcessDesign;

    internal bool IsOfEvents => Design is EventDesign;

    /// <summary>Reads a model from one or more files.</summary>
    /// <exception cref="ModelException">
    /// A file cannot be read, or is wrong, or uses something that is not supported.
    /// </exception>
    /// <exception cref="OperationCanceledException">Reading was interrupted, or reached a limit.</exception>
    public static Model Load(
        IEnumerable<string> paths,
        LoadOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        ModelLoader loader = new(options ?? new LoadOptions(), cancellation);
        return new Model(loader.Load(paths));
    }

    /// <summary>
    /// Reads a model from a string. The file name gives the language, the place in messages, and the folder for
    /// includes.
    /// </summary>
    /// <exception cref="ModelException">The text is wrong, or uses something that is not supported.</exception>
    /// <exception cref="OperationCanceledException">Reading was interrupted, or reached a limit.</exception>
    public static Model Parse(
        string text,
        string fileName,
        LoadOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        ModelLoader loader = new(options ?? new LoadOptions(), cancellation);
        return new Model(loader.Read([new SourceText(fileName, text)]));
    }

    /// <summary>
    /// Decides every property. A limit or an interruption leaves the rest unknown, and throws nothing.
    /// </summary>
    /// <exception cref="ModelException">
    /// The model has a mistake that takes an engine to find, such as a case that misses a value.
    /// </exception>
    /// <exception cref="EvidenceException">
    /// A counterexample did not pass its replay, which is a bug in Interlock.
    /// </exception>
    public Report Check(CheckOptions? options = null, CancellationToken cancellation = default) =>
        CheckQuestion.Ask(_model, options ?? new CheckOptions(), cancellation);

    /// <summary>Counts the reachable states. At a limit, the report has no count.</summary>
    /// <exception cref="ModelException">
    /// The model has a mistake that takes an engine to find, such as a case that misses a value.
    /// </exception>
    public Report Explore(CheckOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new CheckOptions();
        return _runner.RunEngine(
            options,
            budget => Design.NewCheck(options, explores: true, budget),
            check => Reports.From(check.Explore()),
            cancellation
        );
    }

    /// <summary>
    /// Decides whether this model is equivalent to another, or refines it. The report's one result says so, and how
    /// they differ.
    /// </summary>
    /// <exception cref="ModelException">
    /// One of the models has no actions, or a mistake that takes a search to find.
    /// </exception>
    public Report Compare(
        Model other,
        Relation relation,
        CheckOptions? options = null,
        CancellationToken cancellation = default
    ) => CompareQuestion.Ask(_model, other._model, relation, options ?? new CheckOptions(), cancellation);

    /// <summary>
    /// Looks for a controller that makes the properties hold. The first result says whether one exists, and the others
    /// are the properties on the closed loop. The report has the <see cref="Report.Controller"/> once all are proved,
    /// but for those that <see cref="SynthesisOptions.Enforce"/> leaves out.
    /// </summary>
    /// <exception cref="ModelException">
    /// The model is no circuit, an input cannot be controlled, or a property cannot be enforced.
    /// </exception>
    /// <exception cref="OperationCanceledException">
    /// Reading the <see cref="SynthesisOptions.Marked"/> states was interrupted, or reached a limit.
    /// </exception>
    /// <exception cref="EvidenceException">
    /// The controller did not pass its check, which is a bug in Interlock.
    /// </exception>
    public Report Synthesize(
        SynthesisOptions? wanted = null,
        CheckOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        wanted ??= new SynthesisOptions();
        options ??= new CheckOptions();
        var question = SynthesisQuestion.Of(_model, wanted, options, cancellation);
        if (question.Design is EventDesign events)
        {
            return _runner.RunEngine(
                options,
                budget => events.NewEventSynthesis(_model.BaseName, question.Wanted, options, budget),
                synthesis => CodeOrigins.AddTo(Reports.From(events.Run(synthesis)), _model, wanted),
                cancellation
            );
        }

        return _runner.RunEngine(
            options,
            budget => question.Design.NewSynthesis(_model.BaseName, question.Wanted, options, budget),
            synthesis => CodeOrigins.AddTo(Reports.From(synthesis.Run()), _model, wanted),
            cancellation
        );
    }

    /// <summary>
    /// Proves each component's guarantees, and decides whether the contracts fit together. If they do, the report has
    /// the assembly's <see cref="Report.Contract"/>.
    /// </summary>
    /// <exception cref="ModelException">The model is not in VHDL.</exception>
    public Report Assemble(CheckOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new CheckOptions();
        return _runner.RunEngine(
            options,
            budget => Design.NewAssemblyCheck(options, budget),
            assembly => Reports.From(assembly.Run()),
            cancellation
        );
    }

    /// <summary>
    /// Finds the endless run with the best reward per unit of time, or the quickest way to a goal, and proves that
    /// nothing does better. At a limit the result is unknown, and the report has the best <see cref="Report.Schedule"/>
    /// so far.
    /// </summary>
    /// <exception cref="ModelException">The model is not in SMV or VHDL, or an expression is wrong.</exception>
    /// <exception cref="EvidenceException">
    /// The schedule or its certificate did not pass its check, which is a bug in Interlock.
    /// </exception>
    public Report Schedule(
        ScheduleOptions wanted,
        CheckOptions? options = null,
        CancellationToken cancellation = default
    ) => FindSchedule(wanted, recovers: false, options ?? new CheckOptions(), cancellation);

    /// <summary>
    /// Does what <see cref="Schedule"/> does, and then finds the cheapest safe way back to the cycle after each fault.
    /// The second result says whether there always is one.
    /// </summary>
    /// <exception cref="ModelException">The model is not in SMV or VHDL, or an expression is wrong.</exception>
    /// <exception cref="EvidenceException">
    /// A recovery or its certificate did not pass its check, which is a bug in Interlock.
    /// </exception>
    public Report Recover(
        ScheduleOptions wanted,
        CheckOptions? options = null,
        CancellationToken cancellation = default
    ) => FindSchedule(wanted, recovers: true, options ?? new CheckOptions(), cancellation);

    /// <summary>
    /// Turns a circuit and its properties into AIGER, which the report has as <see cref="Report.Circuit"/>.
    /// </summary>
    /// <exception cref="ModelException">
    /// The model is no circuit, or has a property that AIGER cannot express.
    /// </exception>
    public Report Export(TimeSpan? timeout = null, CancellationToken cancellation = default)
    {
        Budget budget = new(timeout, null, cancellation);
        return _runner.RunRestarting(() => Reports.From(Design.Export(budget)), budget);
    }

    /// <summary>
    /// Runs the model once, at random or as a callback chooses. A failed assertion or a deadlock ends the run, and is
    /// the report's one result.
    /// </summary>
    public Report Simulate(SimulateOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new SimulateOptions();
        Budget budget = new(options.Timeout, null, cancellation);
        Simulation simulation = new(Design, budget);
        return _runner.Run(() => Reports.From(simulation.Run(options)), budget);
    }

    /// <summary>
    /// Decides whether a trace is a run of the model. The report's one result, <c>replay</c>, says so, and its trace
    /// goes as far as the model can.
    /// </summary>
    public Report Replay(Trace trace, TimeSpan? timeout = null, CancellationToken cancellation = default)
    {
        Budget budget = new(timeout, null, cancellation);
        Simulation simulation = new(Design, budget);
        return _runner.Run(() => Reports.From(simulation.Follow(trace)), budget);
    }

    /// <summary>
    /// Decides whether the log of a generated controller is a behaviour of the model. The one result, <c>replay</c>,
    /// says so, or has the place of the first event that is not.
    /// </summary>
    /// <exception cref="ModelException">The model is not in Promela, or the file is no such log.</exception>
    public Report ReplayLog(string path, CheckOptions? options = null, CancellationToken cancellation = default)
    {
        Budget budget = new(options?.Timeout, options?.MemoryBytes, cancellation);
        Report FollowLog()
        {
            var verdict = Design.Program.Replay(new EventLog(SourceText.Read(path)), budget);
            return Reports.From(new CheckResult { Results = [verdict] });
        }

        return _runner.RunRestarting(FollowLog, budget);
    }

    /// <summary>
    /// Checks saved traces and certificates against the model, without a search. Each has a result, which holds if the
    /// evidence shows what it is meant to. The model must be read with the options that they were made with.
    /// </summary>
    /// <param name="paths">Trace files, JSON reports, certificates, and folders of those.</param>
    /// <param name="objective">For a schedule's certificate, what the schedule was to achieve.</param>
    /// <param name="options">The limits and the fairness.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="ModelException">
    /// A file is no evidence, or is about a property that the model does not have.
    /// </exception>
    public Report Recheck(
        IEnumerable<string> paths,
        ScheduleOptions? objective = null,
        CheckOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        options ??= new CheckOptions();
        Budget budget = new(options.Timeout, options.MemoryBytes, cancellation);
        EvidenceRecheck recheck = new(Design, objective, options, budget);
        return _runner.RunRestarting(() => Reports.From(recheck.Run(paths)), budget);
    }

    /// <summary>
    /// Turns the processes of a Promela model into a C# project, which the report has as <see cref="Report.Project"/>.
    /// It warns if a quick check shows that the model fails.
    /// </summary>
    /// <param name="environment">
    /// The proctypes to leave out. The channels to them become an interface for the plant.
    /// </param>
    /// <param name="timeout">The longest that it may take.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="ModelException">
    /// The model is not in Promela, or has something that a program cannot do faithfully.
    /// </exception>
    public Report Generate(
        IReadOnlyList<string> environment,
        TimeSpan? timeout = null,
        CancellationToken cancellation = default
    )
    {
        Budget budget = new(timeout, null, cancellation);
        return _runner.RunRestarting(() => Reports.From(ProgramGeneration.Run(_model, environment, budget)), budget);
    }

    /// <summary>Solves the game of a synthesis once, for a person to play any number of times.</summary>
    internal Func<IReadOnlyList<IReadOnlyDictionary<string, string>>, MatchState> OpenMatch(
        SynthesisOptions wanted,
        CheckOptions options
    )
    {
        Budget budget = new(options.Timeout, options.MemoryBytes);
        var question = SynthesisQuestion.Of(_model, wanted, options, CancellationToken.None);
        var synthesis = question.Design.NewSynthesis(_model.Name, question.Wanted, options, budget);
        var match = DeepStack.Run(synthesis.OpenMatch);
        return moves => DeepStack.Run(() => match.Play(moves));
    }

    /// <summary>Checks a tiny model with the engine that the first model among some arguments will need.</summary>
    internal static Report WarmUp(IEnumerable<string> arguments)
    {
        var language = arguments.Select(FrontEnds.ByExtension).FirstOrDefault(known => known is not null);
        return Reports.From(EngineWarmUp.Run(language?.FirstEngine ?? EngineKind.Explicit));
    }

    private Report FindSchedule(
        ScheduleOptions wanted,
        bool recovers,
        CheckOptions options,
        CancellationToken cancellation
    ) =>
        _runner.RunEngine(
            options,
            budget => Design.NewScheduleRun(_model.BaseName, wanted, recovers, options, budget),
            scheduling => CodeOrigins.AddTo(Reports.From(scheduling.Run()), _model, wanted, recovers),
            cancellation
        );
}
