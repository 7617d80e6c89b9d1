using Interlock.Core;
using Interlock.Core.Control;
using Interlock.Core.Text;
using Interlock.Engines.Checking;
using Interlock.Engines.Synthesis.Contracts;

namespace Interlock.Engines.Synthesis.Games;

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

    /// <summary>
    /// How many more inputs are suggested, if the fewest win only by keeping the environment from meeting its
    /// assumptions. Each one more multiplies the sets to try.
    /// </summary>
    private const int MostExtraInputs = 2;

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

    /// <summary>The subsets of one size, in lexicographic order.</summary>
    private static IEnumerable<List<T>> Subsets<T>(List<T> items, int size)
    {
        if (size == 0)
        {
            yield return [];
            yield break;
        }

        for (int first = 0; first < items.Count; first++)
        {
            foreach (var rest in Subsets(items[(first + 1)..], size - 1))
            {
                yield return [items[first], .. rest];
            }
        }
    }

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

        // In a plain SYNTCOMP game the controller owns its inputs; everywhere else it filters requests.
        bool filters = !IsGateLevel(plant) || namesPorts || settings.OnlyBlocks || settings.FinishesTransactions;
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
        }
        else if (builds)
        {
            ExplainLoss(problem, encoding, solution.Play);
        }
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
            rest.Count > 0 && !IsRealizable(problem, rest)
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

    private bool IsRealizable(ControlProblem problem, List<ObservedClause> requirements) =>
        _solver.Solve(GameEncoding.Of(problem, requirements).Game, new SolutionRequest()).IsWon;

    /// <summary>Looks for the smallest sets of inputs with which a controller exists.</summary>
    private void Suggest(Plant plant)
    {
        Activity = "checking the design";
        var uncontrolled = ControlProblemBuilder.Build(plant, [], settings, _diagnostics);
        ContractChecker checker = new(plant, settings.Check, budget);
        var properties = uncontrolled.Requirements.Select(requirement => requirement.Clause.Property);
        var check = checker.Check(checker.ModelAssuming(plant.Assumptions, properties));
        _result = new SynthesisResult
        {
            Validation = check.Results,
            Interface = check.Interface,
            StoppedBy = check.StoppedBy,
        };
        var candidates = CandidateInputs(plant, uncontrolled, check.Results);

        Activity = "trying sets of inputs";
        string candidateNames = PortSelection.ListNames(candidates.ConvertAll(group => group.Key), "no inputs");
        _answer = OpenQuestion($"a controller of some of {candidateNames} exists");
        SetVerdict(SolveWith(plant, candidates).IsWon);
        if (_answer.Verdict == Verdict.Holds)
        {
            SuggestSmallestSets(plant, uncontrolled, candidates);
        }
    }

    /// <summary>
    /// The groups of ports that may be suggested, and that can affect a requirement which is not proved.
    /// </summary>
    private List<IGrouping<string, Port>> CandidateInputs(
        Plant plant,
        ControlProblem uncontrolled,
        IReadOnlyList<PropertyResult> results
    )
    {
        var excluded = settings.Marked.SelectMany(marked => PortSelection.Named(plant, marked)).ToList();
        var unproved = uncontrolled.Requirements.Where((_, index) => results[index].Verdict != Verdict.Holds);
        var relevant = GameEncoding.Of(uncontrolled, uncontrolled.Requirements).PortsAffecting(unproved);
        var offered =
            settings.Controllable.Count > 0 ? PortSelection.Controllable(plant, settings.Controllable) : plant.Ports;
        return [.. relevant.Where(MayBeSuggested).Intersect(offered).GroupBy(port => port.Group)];

        bool MayBeSuggested(Port port) =>
            PortSelection.WhyUncontrollable(port) is null
            && !port.IsMarked
            && !excluded.Contains(port)
            && (!settings.OnlyBlocks || port.Signal.Bits.Count == 1);
    }

    /// <summary>
    /// More inputs never hurt a controller that filters. So those that all the others cannot do without are in every
    /// set, and the rest are added by number.
    /// </summary>
    private void SuggestSmallestSets(Plant plant, ControlProblem uncontrolled, List<IGrouping<string, Port>> candidates)
    {
        var needed = candidates.FindAll(group => !SolveWith(plant, candidates.Where(other => other != group)).IsWon);
        List<IGrouping<string, Port>> optional = [.. candidates.Except(needed)];

        // The smallest set that wins, if only by falsifying the assumptions. All candidates together do win.
        WinningInputs? fallback = null;
        int lastSize = int.MaxValue;
        for (int size = 0; size <= lastSize; size++)
        {
            var wins = WinningSets(
                plant,
                Subsets(optional, size).Select(more => candidates.Intersect([.. needed, .. more]).ToList())
            );
            var properWins = wins.FindAll(win => !win.Solution.FalsifiesAssumptions);
            if (properWins.Count > 0)
            {
                _result = _result with { Suggestions = properWins.ConvertAll(win => win.Names) };
                WarnAboutAssumptions(properWins[0].Solution, uncontrolled);
                if (fallback is not null)
                {
                    NoteSmallerSet(fallback.Names);
                }

                return;
            }

            if (fallback is null)
            {
                _result = _result with { Suggestions = wins.ConvertAll(win => win.Names) };
                if (wins.Count > 0)
                {
                    fallback = wins[0];
                    lastSize = size + MostExtraInputs;
                }
            }
        }

        WarnAboutAssumptions(fallback!.Solution, uncontrolled);
    }

    private List<WinningInputs> WinningSets(Plant plant, IEnumerable<List<IGrouping<string, Port>>> sets)
    {
        List<WinningInputs> wins = [];
        foreach (var set in sets)
        {
            var solution = SolveWith(plant, set, wantsWarnings: true);
            if (solution.IsWon)
            {
                wins.Add(new WinningInputs(set.ConvertAll(group => group.Key), solution));
            }
        }

        return wins;
    }

    private GameSolution SolveWith(Plant plant, IEnumerable<IGrouping<string, Port>> groups, bool wantsWarnings = false)
    {
        var problem = ProblemFor(plant, groups.SelectMany(group => group), filters: true, new DiagnosticBag());
        var game = GameEncoding.Of(problem, problem.Requirements).Game;
        return _solver.Solve(game, new SolutionRequest { WantsWarnings = wantsWarnings });
    }

    private void NoteSmallerSet(IReadOnlyList<string> names)
    {
        string message =
            $"a controller of {PortSelection.ListNames(names, "no input")} alone would win too, "
            + "but by leaving the environment no way to meet its assumptions";
        _diagnostics.Add(new Diagnostic(Severity.Note, DiagnosticCode.BreaksAssumptions, null, message));
    }

    private sealed record WinningInputs(IReadOnlyList<string> Names, GameSolution Solution);
}
