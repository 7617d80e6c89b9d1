using Interlock.Core;
using Interlock.Core.Control;
using Interlock.Core.Text;
using Interlock.Engines.Synthesis.Contracts;
using Interlock.Engines.Synthesis.Games;
using Interlock.Engines.Synthesis.Rules;

namespace Interlock.Engines.Synthesis.Controllers;

/// <summary>
/// Looks for the smallest sets of inputs with which a controller exists. More inputs never hurt a controller that
/// filters. So those that all the others cannot do without are in every set, and the rest are added by number.
/// A set whose controller wins by stopping the plant comes after one that lets the plant work, even a larger one.
/// </summary>
/// <param name="problemWith">The control problem in which some ports are controlled.</param>
/// <param name="solver">Solves the games.</param>
/// <param name="settings">What is wanted.</param>
/// <param name="diagnostics">Gets the remarks on the sets.</param>
/// <param name="budget">The limits.</param>
internal sealed class InputSuggestion(
    Func<IEnumerable<Port>, ControlProblem> problemWith,
    GameSolver solver,
    SynthesisSettings settings,
    DiagnosticBag diagnostics,
    Budget budget
)
{
    /// <summary>
    /// How many more inputs are suggested, if the fewest win only by keeping the environment from meeting its
    /// assumptions. Each one more multiplies the sets to try.
    /// </summary>
    private const int MostExtraInputs = 2;

    /// <summary>
    /// How many sets get a controller, to see whether it idles the plant, and how many larger ones are tried if all do.
    /// Each costs about as much as a synthesis.
    /// </summary>
    private const int MostSetsRanked = 16;

    /// <summary>What is known so far, which a limit leaves standing.</summary>
    public SynthesisResult Result { get; private set; } = new();

    /// <summary>
    /// Checks the design, and gives the groups of ports that may be suggested and can affect what is not proved.
    /// </summary>
    public List<IGrouping<string, Port>> FindCandidates(ControlProblem uncontrolled)
    {
        var plant = uncontrolled.Plant;
        ContractChecker checker = new(plant, settings.Check, budget);
        var properties = uncontrolled.Requirements.Select(requirement => requirement.Clause.Property);
        var check = checker.Check(checker.ModelAssuming(plant.Assumptions, properties));
        Result = new SynthesisResult
        {
            Validation = check.Results,
            Interface = check.Interface,
            StoppedBy = check.StoppedBy,
        };

        var excluded = settings.Marked.SelectMany(marked => PortSelection.Named(plant, marked)).ToList();
        var unproved = uncontrolled.Requirements.Where((_, index) => check.Results[index].Verdict != Verdict.Holds);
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

    public bool Suffices(IEnumerable<IGrouping<string, Port>> groups) => SolveWith(groups, wantsWarnings: false).IsWon;

    /// <summary>Finds the sets among candidates that suffice together, and gives the solution for the first.</summary>
    public GameSolution FindBestSets(List<IGrouping<string, Port>> candidates)
    {
        var needed = candidates.FindAll(group => !Suffices(candidates.Where(other => other != group)));
        List<IGrouping<string, Port>> optional = [.. candidates.Except(needed)];

        // The smallest sets that win, if only by falsifying the assumptions. All candidates together do win.
        List<WinningInputs> fallback = [];
        int lastSize = int.MaxValue;
        for (int size = 0; size <= lastSize; size++)
        {
            List<WinningInputs> wins = [.. WinningSets(SetsWith(size))];
            var properWins = wins.FindAll(win => !win.Solution.FalsifiesAssumptions);
            if (properWins.Count > 0)
            {
                if (fallback.Count > 0)
                {
                    NoteSmallerSet(fallback[0].Names);
                }

                var larger = Enumerable.Range(size + 1, MostExtraInputs).Select(SetsWith);
                return Rank(properWins, larger);
            }

            if (fallback.Count == 0 && wins.Count > 0)
            {
                Result = Result with { Suggestions = wins.ConvertAll(win => win.Names) };
                fallback = wins;
                lastSize = size + MostExtraInputs;
            }
        }

        return Rank(fallback, larger: []);

        IEnumerable<List<IGrouping<string, Port>>> SetsWith(int extra) =>
            Subsets(optional, extra).Select(more => candidates.Intersect([.. needed, .. more]).ToList());
    }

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

    /// <summary>Suggests some sets in their order of merit, and gives the solution for the first.</summary>
    /// <param name="smallest">The smallest sets that win.</param>
    /// <param name="larger">The sets to try if all of those idle the plant, size by size.</param>
    private GameSolution Rank(
        List<WinningInputs> smallest,
        IEnumerable<IEnumerable<List<IGrouping<string, Port>>>> larger
    )
    {
        Result = Result with { Suggestions = smallest.ConvertAll(win => win.Names) };
        List<WinningInputs> ranked = [.. smallest.Take(MostSetsRanked).Select(WithEffects)];
        using var sizes = larger.GetEnumerator();
        while (ranked.TrueForAll(win => win.Idling > 0) && sizes.MoveNext())
        {
            var wins = WinningSets(sizes.Current.Take(MostSetsRanked)).Where(win => !win.Solution.FalsifiesAssumptions);
            ranked.AddRange(wins.Select(WithEffects).Where(win => win.Idling == 0));
        }

        ranked = [.. ranked.OrderBy(win => win.Idling)];
        Result = Result with
        {
            Suggestions = [.. ranked.Concat(smallest.Skip(MostSetsRanked)).Select(win => win.Names)],
        };
        foreach (var win in ranked)
        {
            if (
                win.Effects?.Warning($"a controller of {PortSelection.ListNames(win.Names, "no input")}") is { } warning
            )
            {
                diagnostics.Add(warning);
            }
        }

        return ranked[0].Solution;
    }

    private WinningInputs WithEffects(WinningInputs win)
    {
        var problem = problemWith(win.Groups.SelectMany(group => group));
        if (win.Groups.Count == 0 || problem.Circuit.Interface is { IsGateLevel: true })
        {
            return win;
        }

        var encoding = GameEncoding.Of(problem, problem.Requirements);
        SolutionRequest request = new() { Readable = encoding.Readable.Keys.ToHashSet() };
        var plant = ControlledPlant.Of(problem, encoding, solver.Solve(encoding.Game, request).Strategy!);
        return win with { Effects = ControlEffects.Of(plant, settings.Check, budget) };
    }

    private IEnumerable<WinningInputs> WinningSets(IEnumerable<List<IGrouping<string, Port>>> sets) =>
        sets.Select(set => new WinningInputs(set, SolveWith(set, wantsWarnings: true)))
            .Where(win => win.Solution.IsWon);

    private GameSolution SolveWith(IEnumerable<IGrouping<string, Port>> groups, bool wantsWarnings)
    {
        var problem = problemWith(groups.SelectMany(group => group));
        var game = GameEncoding.Of(problem, problem.Requirements).Game;
        return solver.Solve(game, new SolutionRequest { WantsWarnings = wantsWarnings });
    }

    private void NoteSmallerSet(IReadOnlyList<string> names)
    {
        string message =
            $"a controller of {PortSelection.ListNames(names, "no input")} alone would win too, "
            + "but by leaving the environment no way to meet its assumptions";
        diagnostics.Add(new Diagnostic(Severity.Note, DiagnosticCode.BreaksAssumptions, null, message));
    }

    private sealed record WinningInputs(List<IGrouping<string, Port>> Groups, GameSolution Solution)
    {
        public ControlEffects? Effects { get; init; }

        public IReadOnlyList<string> Names => Groups.ConvertAll(group => group.Key);

        /// <summary>In how many ways its controller is known to idle the plant.</summary>
        public int Idling => Effects?.Idling.Count ?? 0;
    }
}
