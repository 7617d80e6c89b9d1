using Interlock.Core;
using Interlock.Core.Control;
using Interlock.Core.Text;
using Interlock.Engines.Synthesis.Contracts;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>
/// Looks for the smallest sets of inputs with which a controller exists. More inputs never hurt a controller that
/// filters. So those that all the others cannot do without are in every set, and the rest are added by number.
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

        // The smallest set that wins, if only by falsifying the assumptions. All candidates together do win.
        WinningInputs? fallback = null;
        int lastSize = int.MaxValue;
        for (int size = 0; size <= lastSize; size++)
        {
            var wins = WinningSets(
                Subsets(optional, size).Select(more => candidates.Intersect([.. needed, .. more]).ToList())
            );
            var properWins = wins.FindAll(win => !win.Solution.FalsifiesAssumptions);
            if (properWins.Count > 0)
            {
                Result = Result with { Suggestions = properWins.ConvertAll(win => win.Names) };
                if (fallback is not null)
                {
                    NoteSmallerSet(fallback.Names);
                }

                return properWins[0].Solution;
            }

            if (fallback is null && wins.Count > 0)
            {
                Result = Result with { Suggestions = wins.ConvertAll(win => win.Names) };
                fallback = wins[0];
                lastSize = size + MostExtraInputs;
            }
        }

        return fallback!.Solution;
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

    private List<WinningInputs> WinningSets(IEnumerable<List<IGrouping<string, Port>>> sets)
    {
        List<WinningInputs> wins = [];
        foreach (var set in sets)
        {
            var solution = SolveWith(set, wantsWarnings: true);
            if (solution.IsWon)
            {
                wins.Add(new WinningInputs(set.ConvertAll(group => group.Key), solution));
            }
        }

        return wins;
    }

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

    private sealed record WinningInputs(IReadOnlyList<string> Names, GameSolution Solution);
}
