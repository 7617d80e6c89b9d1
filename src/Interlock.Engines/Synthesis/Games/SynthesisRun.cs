using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Core.Text;
using Interlock.Engines.Checking;
using Interlock.Engines.Synthesis.Contracts;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>Answers whether a controller exists, builds it, or looks for the inputs to give it.</summary>
/// <param name="name">The design's name.</param>
/// <param name="open">Takes the design apart.</param>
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
    private const string Prefix = "controllable_";

    /// <summary>How many more inputs are suggested, if the fewest win only by keeping the environment from meeting its assumptions.</summary>
    private const int MoreForHonesty = 2;

    private readonly GameSolver _solver = new(settings.Check.Threads, budget);
    private readonly DiagnosticBag _diagnostics = new();
    private PropertyResult _answer = new("realizable", "synthesis", "a controller exists", null) { Engine = "bdd" };
    private Report _report = new();

    public string Activity { get; private set; } = "solving the game";

    public int Decided => _answer.Verdict == Verdict.Unknown ? 0 : 1;

    public int Total => 1;

    public Report Run()
    {
        string? limit = WithinLimits.Run(() =>
        {
            var plain = open(new PlantRequest([]));
            (settings.Task == SynthesisTask.Suggest ? Suggest : (Action<Plant>)Synthesize)(plain);
        });
        if (_answer.Verdict == Verdict.Unknown)
        {
            _answer = _answer with { Reason = limit, Searched = new SearchExtent(null, _solver.Rounds) };
        }

        return _report with
        {
            Results = [_answer, .. _report.Results],
            Diagnostics = [.. _diagnostics.Items, .. _report.Diagnostics],
            StoppedBy = limit ?? _report.StoppedBy,
        };
    }

    public InteractivePlay OpenMatch() => new(Specify(open(new PlantRequest([]))), budget);

    private static string Some(IReadOnlyList<string> names, string none) =>
        names.Count == 0
            ? none
            : string.Join(", ", names.Take(6)) + (names.Count > 6 ? $" and {names.Count - 6} more" : "");

    private static IEnumerable<Port> Named(Plant plant, string name) =>
        ((StringComparison[])[StringComparison.Ordinal, StringComparison.OrdinalIgnoreCase])
            .Select(how =>
                plant.Ports.Where(port => port.Name.Equals(name, how) || port.Group.Equals(name, how)).ToList()
            )
            .FirstOrDefault(ports => ports.Count > 0)
        ?? throw new InputException(
            DiagnosticCode.Controllable,
            null,
            $"the design has no input '{name}'",
            Spelling.Suggest(name, plant.Ports.Select(port => port.Group))
                ?? $"it has {Some([.. plant.Ports.Where(port => port.Objection is null).Select(port => port.Group).Distinct()], "none")}"
        );

    private static List<Port> Controllable(Plant plant, IEnumerable<string> names) =>
        [
            .. names
                .SelectMany(name => Named(plant, name))
                .Distinct()
                .Select(port =>
                    (
                        port.Objection
                        ?? (
                            port.Signal.Form is { Values: null }
                                ? $"it has more than {SourceForm.MostValues:N0} values"
                                : null
                        )
                    )
                        is not { } objection
                        ? port
                        : throw new InputException(
                            DiagnosticCode.Controllable,
                            port.Signal.Place,
                            $"'{port.Name}' cannot be controlled: {objection}"
                        )
                ),
        ];

    private ControlProblem Specify(Plant plain, IEnumerable<Port> ports, bool filters, DiagnosticBag diagnostics)
    {
        List<string> names = [.. ports.Select(port => port.Name)];
        return new ControlProblem(
            filters && names.Count > 0 ? open(new PlantRequest(names)) : plain,
            names,
            settings,
            diagnostics
        );
    }

    private void Answer(Verdict verdict) => _answer = _answer with { Verdict = verdict, Elapsed = budget.Elapsed };

    private bool IsWon(ControlProblem specification, List<ObservedClause> requirements) =>
        _solver.Solve(new GameEncoding(specification, requirements).Game, new SolutionRequest()).IsWon;

    private ControlProblem Specify(Plant plain)
    {
        bool isGateLevel = plain.Circuit.Interface is { IsGateLevel: true };
        var ports =
            settings.Controllable.Count > 0
                ? Controllable(plain, settings.Controllable)
                :
                [
                    .. plain.Ports.Where(port =>
                        port.Objection is null && port.Name.StartsWith(Prefix, StringComparison.Ordinal)
                    ),
                ];
        if (ports.Count == 0 && !isGateLevel)
        {
            throw new InputException(
                DiagnosticCode.Controllable,
                null,
                "no input is controllable",
                "name some with --controllable, or let --suggest find them"
            );
        }

        return Specify(
            plain,
            ports,
            !isGateLevel || settings.Controllable.Count > 0 || settings.OnlyBlocks || settings.FinishesTransactions,
            _diagnostics
        );
    }

    private void Synthesize(Plant plain)
    {
        var (specification, isGateLevel, builds) = (
            Specify(plain),
            plain.Circuit.Interface is { IsGateLevel: true },
            settings.Task == SynthesisTask.Build
        );
        var (ports, requirements) = (specification.Controlled, specification.Requirements);
        _answer = new PropertyResult(
            _answer.Name,
            _answer.Kind,
            $"a controller of {Some(ports.ConvertAll(port => port.Name), "no input")} can enforce {Some(requirements.ConvertAll(own => own.Clause.Name), "nothing")}",
            null
        )
        {
            Engine = _answer.Engine,
        };
        if (requirements.Count == 0)
        {
            _diagnostics.Warn(
                DiagnosticCode.NoProperties,
                null,
                "there is no property to enforce",
                "add one, or give one with --ltl or --invariant"
            );
        }

        GameEncoding contest = new(specification, requirements);
        var solution = _solver.Solve(
            contest.Game,
            new SolutionRequest
            {
                Warnings = true,
                Play = builds && requirements.Count == 1,
                Readable = builds ? contest.Readable.Keys.ToHashSet() : null,
                SharesGates = isGateLevel,
                Shown = builds && !isGateLevel ? contest.StateVariables : [],
            }
        );
        Answer(solution.IsWon ? Verdict.Holds : Verdict.Fails);
        Warn(solution, specification);
        if (solution.Strategy is { } strategy)
        {
            Activity = "checking the closed loop";
            _report = new ControllerValidation(specification, contest, strategy, settings.Check, budget).Run(
                plain.Circuit.Interface?.Name ?? name
            ) with
            {
                WinningStates = solution.WinningStates,
            };
        }
        else if (builds)
        {
            Explain(specification, solution.Play is null ? null : (contest, solution.Play));
        }
    }

    private void Warn(GameSolution solution, ControlProblem specification)
    {
        var place = specification.Plant.Assumptions is [var first, ..] ? first.Property.Place : (SourceSpan?)null;
        if (solution.IsVacuous)
        {
            _diagnostics.Warn(
                DiagnosticCode.NoFairRun,
                place,
                "the assumptions contradict one another or the design: no run meets them for ever",
                "a controller wins for that reason alone"
            );
        }
        else if (solution.Thwarts)
        {
            _diagnostics.Warn(
                DiagnosticCode.BreaksAssumptions,
                place,
                "the controller wins some plays by leaving the environment no way to meet its assumptions",
                "the properties say nothing about those plays"
            );
        }
    }

    private void Explain(ControlProblem specification, (GameEncoding Contest, Play Play)? known)
    {
        Activity = "finding the requirements that conflict";
        var conflict = ContractChecker.Minimal(specification.Requirements, rest =>
            rest.Count > 0 && !IsWon(specification, rest)
        );
        var (contest, play) = known
            ?? (
                new GameEncoding(specification, conflict) is var own
                    ? (own, _solver.Solve(own.Game, new SolutionRequest { Play = true }).Play!)
                    : default
            );
        _report = _report with { Conflict = conflict.ConvertAll(requirement => requirement.Clause.Name) };
        _answer = _answer with
        {
            Trace = contest.TraceOf(play, budget),
            Reason = conflict is [var only]
                ? $"no controller can enforce {only.Clause.Name}"
                : $"no controller can enforce all of {string.Join(", ", _report.Conflict)}; without any one of them, one can enforce the rest of these",
        };
    }

    /// <summary>More inputs never hurt a filter. So those that all the others cannot do without are in every set, and the rest are tried by number.</summary>
    private void Suggest(Plant plain)
    {
        Activity = "checking the design";
        ControlProblem unaided = new(plain, [], settings, _diagnostics);
        ContractChecker inquiry = new(plain, settings.Check, budget);
        _report = inquiry.Check(
            inquiry.Under(plain.Assumptions, unaided.Requirements.Select(own => own.Clause.Property))
        ) with
        {
            States = null,
        };
        var marked = settings.Marked.SelectMany(own => Named(plain, own)).ToList();
        var candidates = new GameEncoding(unaided, unaided.Requirements)
            .PortsAffecting(unaided.Requirements.Where((_, index) => _report.Results[index].Verdict != Verdict.Holds))
            .Where(port =>
                port is { Objection: null, IsMarked: false, Signal.Form: not { Values: null } }
                && !marked.Contains(port)
                && (!settings.OnlyBlocks || port.Signal.Bits.Count == 1)
            )
            .Intersect(settings.Controllable.Count > 0 ? Controllable(plain, settings.Controllable) : plain.Ports)
            .GroupBy(port => port.Group)
            .ToList();
        (_report, Activity) = (
            _report with
            {
                Validation = _report.Results,
                Results = [],
                Diagnostics = [],
            },
            "trying sets of inputs"
        );
        _answer = new PropertyResult(
            _answer.Name,
            _answer.Kind,
            $"a controller of some of {Some(candidates.ConvertAll(group => group.Key), "no inputs")} exists",
            null
        )
        {
            Engine = _answer.Engine,
        };
        GameSolution Try(IEnumerable<IGrouping<string, Port>> groups, bool warns = false)
        {
            var own = Specify(plain, groups.SelectMany(group => group), filters: true, new DiagnosticBag());
            return _solver.Solve(
                new GameEncoding(own, own.Requirements).Game,
                new SolutionRequest { Warnings = warns }
            );
        }

        Answer(Try(candidates).IsWon ? Verdict.Holds : Verdict.Fails);
        if (_answer.Verdict == Verdict.Fails)
        {
            return;
        }

        var needed = candidates.FindAll(group => !Try(candidates.Where(other => other != group)).IsWon);
        (IReadOnlyList<string> Names, GameSolution Solution, int Size)? smallest = null;
        for (int size = 0; !(size > smallest?.Size + MoreForHonesty); size++)
        {
            var wins = Subsets([.. candidates.Except(needed)], size)
                .Select(more => candidates.Intersect([.. needed, .. more]).ToList())
                .Select(set =>
                    (Names: (IReadOnlyList<string>)set.ConvertAll(group => group.Key), Solution: Try(set, warns: true))
                )
                .Where(own => own.Solution.IsWon)
                .ToList();
            var honest = wins.FindAll(own => !own.Solution.Thwarts);
            _report = _report with
            {
                Suggestions =
                    honest.Count > 0 ? honest.ConvertAll(own => own.Names)
                    : smallest is null ? wins.ConvertAll(own => own.Names)
                    : _report.Suggestions,
            };
            if (honest.Count > 0)
            {
                Warn(honest[0].Solution, unaided);
                if (smallest?.Names is { } fewer)
                {
                    _diagnostics.Add(
                        new Diagnostic(
                            Severity.Note,
                            DiagnosticCode.BreaksAssumptions,
                            null,
                            $"a controller of {Some(fewer, "no input")} alone would win too, but by leaving the environment no way to meet its assumptions"
                        )
                    );
                }

                return;
            }

            smallest ??= wins.Count > 0 ? (wins[0].Names, wins[0].Solution, size) : null;
        }

        Warn(smallest!.Value.Solution, unaided);
    }

    private static IEnumerable<List<T>> Subsets<T>(List<T> items, int size) =>
        size == 0
            ?
            [
                [],
            ]
            : items.SelectMany(
                (item, index) => Subsets(items[(index + 1)..], size - 1).Select(rest => (List<T>)[item, .. rest])
            );
}
