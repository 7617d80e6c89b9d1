using Interlock.Core;
using Interlock.Core.Control;
using Interlock.Core.Text;
using Interlock.Engines.Checking;
using Interlock.Engines.Synthesis.Contracts;
using Interlock.Engines.Synthesis.Games;

namespace Interlock.Engines.Synthesis.Controllers;

/// <summary>
/// One synthesis question from start to result: whether a controller exists, the controller itself, or the inputs to
/// give it. The result is kept up to date, so that a limit leaves what is known so far.
/// </summary>
/// <param name="name">The design's name.</param>
/// <param name="open">Makes a plant of the design, with the requested inputs filtered.</param>
/// <param name="settings">What is wanted.</param>
/// <param name="budget">The limits.</param>
internal sealed class SynthesisRun(
    string name,
    Func<PlantRequest, Plant> open,
    SynthesisSettings settings,
    Budget budget
) : IProgressSource
{
    /// <summary>SYNTCOMP's mark of the inputs that belong to the controller.</summary>
    private const string ControllablePrefix = "controllable_";

    private readonly GameSolver _solver = new(settings.Check.Threads, budget);
    private readonly DiagnosticBag _diagnostics = new();
    private PropertyResult _answer = OpenQuestion("a controller exists");
    private SynthesisResult _result = new();

    public string Activity { get; private set; } = "solving the game";

    public int Decided => _answer.Verdict == Verdict.Unknown ? 0 : 1;

    public int Total => 1;

    public SynthesisResult Run()
    {
        string? limit = WithinLimits.Run(RunTask);
        if (_answer.Verdict == Verdict.Unknown)
        {
            _answer = _answer with { Reason = limit, Searched = new SearchExtent(null, _solver.Rounds) };
        }

        return _result with
        {
            Results = [_answer, .. _result.Results],
            Diagnostics = [.. _diagnostics.Items, .. _result.Diagnostics],
            StoppedBy = limit ?? _result.StoppedBy,
        };
    }

    public InteractivePlay OpenMatch() => InteractivePlay.Start(RequestedProblem(open(new PlantRequest([]))), budget);

    private static PropertyResult OpenQuestion(string text) =>
        new("realizable", "synthesis", text, null) { Engine = "bdd" };

    private static bool IsGateLevel(Plant plant) => plant.Circuit.Interface is { IsGateLevel: true };

    private static bool HasControllableName(Port port) =>
        port.Objection is null && port.Name.StartsWith(ControllablePrefix, StringComparison.Ordinal);

    private void RunTask()
    {
        var plant = open(new PlantRequest([]));
        if (settings.Task == SynthesisTask.Suggest)
        {
            Suggest(plant);
        }
        else
        {
            Synthesize(plant);
        }
    }

    private void SetVerdict(bool isRealizable) =>
        _answer = _answer with { Verdict = isRealizable ? Verdict.Holds : Verdict.Fails, Elapsed = budget.Elapsed };

    private ControlProblem ProblemFor(Plant plant, IEnumerable<Port> ports, bool filters, DiagnosticBag diagnostics)
    {
        List<string> names = [.. ports.Select(port => port.Name)];
        var opened = filters && names.Count > 0 ? open(new PlantRequest(names)) : plant;
        return ControlProblemBuilder.Build(opened, names, settings, diagnostics);
    }

    private ControlProblem RequestedProblem(Plant plant)
    {
        bool namesPorts = settings.Controllable.Count > 0;
        var ports = namesPorts
            ? PortSelection.Controllable(plant, settings.Controllable)
            : [.. plant.Ports.Where(HasControllableName)];
        if (ports.Count == 0 && !IsGateLevel(plant))
        {
            throw new InputException(
                DiagnosticCode.Controllable,
                null,
                "no input is controllable",
                "name some with --controllable, or let --suggest find them"
            );
        }

        // In a plain SYNTCOMP game the controller owns its inputs. Any other design is opened with requests, even for a
        // controller that drives, since that tells what the design says of those inputs.
        bool wantsRequests = (namesPorts && !settings.Drives) || settings.OnlyBlocks || settings.FinishesTransactions;
        bool filters = !IsGateLevel(plant) || wantsRequests;
        return ProblemFor(plant, ports, filters, _diagnostics);
    }

    private void Synthesize(Plant plant)
    {
        var problem = RequestedProblem(plant);
        var requirements = problem.Requirements;
        string inputNames = PortSelection.ListNames(problem.Controlled.ConvertAll(port => port.Name), "no input");
        string propertyNames = PortSelection.ListNames(
            requirements.ConvertAll(observed => observed.Clause.Name),
            "nothing"
        );
        _answer = OpenQuestion($"a controller of {inputNames} can enforce {propertyNames}");
        if (requirements.Count == 0)
        {
            _diagnostics.Warn(
                DiagnosticCode.NoProperties,
                null,
                "there is no property to enforce",
                "add one, or give one with --ltl or --invariant"
            );
        }

        bool builds = settings.Task == SynthesisTask.Build;
        var encoding = GameEncoding.Of(problem, requirements);
        SolutionRequest request = new()
        {
            WantsWarnings = true,
            WantsPlay = builds && requirements.Count == 1,
            Readable = builds ? encoding.Readable.Keys.ToHashSet() : null,
            SharesGates = IsGateLevel(plant),
            ShownVariables = builds && !IsGateLevel(plant) ? encoding.StateVariables() : [],
        };
        var solution = _solver.Solve(encoding.Game, request);
        SetVerdict(solution.IsWon);
        WarnAboutAssumptions(solution, problem);
        if (solution.Strategy is { } strategy)
        {
            Activity = "checking the closed loop";
            ControllerValidation validation = new(problem, encoding, strategy, settings.Check, budget);
            _result = validation.Run(plant.Circuit.Interface?.Name ?? name) with
            {
                WinningStates = solution.WinningStates,
            };
            WithholdUnprovedController();
        }
        else if (builds)
        {
            ExplainLoss(problem, encoding, solution.Play);
        }
    }

    /// <summary>
    /// What was to be enforced is proved by now. The properties that were only checked must hold too, unless the user
    /// has left them out by naming others.
    /// </summary>
    private void WithholdUnprovedController()
    {
        var unproved = _result
            .Results.Where(result => result.Verdict != Verdict.Holds)
            .Select(result => result.Name)
            .ToList();
        if (_result.Controller is null || unproved.Count == 0 || settings.Enforced.Count > 0)
        {
            return;
        }

        string names = PortSelection.ListNames(unproved, "");
        Diagnostic note = new(
            Severity.Note,
            DiagnosticCode.NotEnforced,
            null,
            $"the controller is withheld, since its closed loop is not proved to meet {names}",
            "to have it anyway, name the other properties with --property"
        );
        _result = _result with { Controller = null, Diagnostics = [.. _result.Diagnostics, note] };
    }

    private void WarnAboutAssumptions(GameSolution solution, ControlProblem problem)
    {
        SourceSpan? place = problem.Plant.Assumptions is [var first, ..] ? first.Property.Place : null;
        if (solution.IsVacuous)
        {
            _diagnostics.Warn(
                DiagnosticCode.NoFairRun,
                place,
                "the assumptions contradict one another or the design: no run meets them for ever",
                "a controller wins for that reason alone"
            );
        }
        else if (solution.FalsifiesAssumptions)
        {
            _diagnostics.Warn(
                DiagnosticCode.BreaksAssumptions,
                place,
                "the controller wins some plays by leaving the environment no way to meet its assumptions",
                "the properties say nothing about those plays"
            );
        }
    }

    /// <summary>
    /// Finds a minimal unrealizable set of requirements and, unless one is known, a play that breaks it.
    /// </summary>
    private void ExplainLoss(ControlProblem problem, GameEncoding encoding, LosingPlay? play)
    {
        Activity = "finding the requirements that conflict";
        var conflict = ContractChecker.MinimalSubset(problem.Requirements, rest =>
            rest.Count > 0 && IsSurelyUnrealizable(problem, rest)
        );
        if (play is null)
        {
            encoding = GameEncoding.Of(problem, conflict);
            play = _solver.Solve(encoding.Game, new SolutionRequest { WantsPlay = true }).Play!;
        }

        var names = conflict.ConvertAll(requirement => requirement.Clause.Name);
        string reason =
            names.Count == 1
                ? $"no controller can enforce {names[0]}"
                : $"no controller can enforce all of {string.Join(", ", names)}; "
                    + "without any one of them, one can enforce the rest of these";
        _result = _result with { Conflict = names };
        _answer = _answer with { Trace = encoding.TraceOf(play, budget), Reason = reason };
    }

    private bool IsSurelyUnrealizable(ControlProblem problem, List<ObservedClause> requirements)
    {
        try
        {
            return !_solver.Solve(GameEncoding.Of(problem, requirements).Game, new SolutionRequest()).IsWon;
        }
        catch (LimitException limit) when (UndecidedGame.IsReasonOf(limit))
        {
            return false;
        }
    }

    private void Suggest(Plant plant)
    {
        Activity = "checking the design";
        InputSuggestion suggestion = new(ProblemWith, _solver, settings, _diagnostics, budget);
        try
        {
            var candidates = suggestion.FindCandidates(ControlProblemBuilder.Build(plant, [], settings, _diagnostics));

            Activity = "trying sets of inputs";
            string candidateNames = PortSelection.ListNames(candidates.ConvertAll(group => group.Key), "no inputs");
            _answer = OpenQuestion($"a controller of some of {candidateNames} exists");
            SetVerdict(suggestion.Suffices(candidates));
            if (_answer.Verdict == Verdict.Holds)
            {
                WarnAboutAssumptions(suggestion.FindBestSets(candidates), ProblemWith([]));
            }
        }
        finally
        {
            _result = suggestion.Result;
        }

        ControlProblem ProblemWith(IEnumerable<Port> ports) =>
            ProblemFor(plant, ports, filters: true, new DiagnosticBag());
    }
}
