using Interlock.Core.Scheduling;

namespace Interlock.Tests.Scheduling;

/// <summary>A step of a <see cref="WeightedGraph"/>. Fault 0 is none.</summary>
internal sealed record WeightedEdge(
    int From,
    int Command,
    int Fault,
    int To,
    int Reward,
    int Time,
    int Cost,
    bool IsKept
)
{
    /// <summary>Whether it is an allowed self-loop that earns, takes and costs nothing.</summary>
    public bool ChangesNothing => this is { Reward: 0, Time: 0, Cost: 0, IsKept: true } && To == From;
}

/// <summary>A small random graph as an SMV model, with the answers to questions about it by brute force.</summary>
internal sealed class WeightedGraph
{
    /// <summary>The distance or cost of what cannot be reached. A few of them can be added without overflow.</summary>
    public const long Infinite = int.MaxValue;

    private const int Commands = 3;
    private const int Faults = 3;

    private readonly int[] _states;

    /// <summary>A state that must be avoided. About half the time it is out of range, so that there is none.</summary>
    private readonly int _forbidden;
    private readonly List<WeightedEdge> _edges;

    public WeightedGraph(Dice dice)
    {
        _states = [.. Enumerable.Range(0, dice.Between(2, 8))];
        _forbidden = dice.Between(1, 2 * _states.Length);
        _edges = RandomEdges(dice, _states);
    }

    public static ScheduleOptions Question { get; } =
        new()
        {
            Keep = "kept",
            Reward = "reward",
            Time = "time",
            Faults = ["f > 0"],
        };

    public string Text =>
        $"""
            MODULE main IVAR c : 0..{Commands - 1}; f : 0..{Faults - 1}; VAR s : 0..{_states[^1]};
            ASSIGN init(s) := 0; next(s) := {CaseOf(edge => edge.To)};
            TRANS {CaseOf(_ => 1)} = 1
            DEFINE
              reward := {CaseOf(edge => edge.Reward)};
              time := {CaseOf(edge => edge.Time)};
              cost := {CaseOf(edge => edge.Cost)};
              kept := s != {_forbidden} & {CaseOf(edge => edge.IsKept ? 1 : 0)} = 1;
            """;

    /// <summary>
    /// The best ratio of all simple cycles that can be reached. It is null if none of them takes time, or if one earns
    /// a reward in no time and leads on to one that does take time.
    /// </summary>
    public Ratio? BestRatio()
    {
        var cycles = _states
            .Where(state => Distance(0, state) < Infinite)
            .SelectMany(state => SimpleCycles(path: [], state, least: state))
            .ToList();
        var timed = cycles.FindAll(cycle => cycle.Sum(edge => edge.Time) > 0);

        bool LeadsToTimedCycle(int state) => timed.Exists(cycle => Distance(state, cycle[0].From) < Infinite);

        if (cycles.Except(timed).Any(cycle => cycle.Sum(edge => edge.Reward) > 0 && LeadsToTimedCycle(cycle[0].From)))
        {
            return null;
        }

        var ratios = timed.ConvertAll(cycle => new Ratio(cycle.Sum(edge => edge.Reward), cycle.Sum(edge => edge.Time)));
        return ratios.Count == 0 ? null : ratios.MaxBy(ratio => (double)ratio.Reward / ratio.Time);
    }

    /// <summary>The least time from one state to another.</summary>
    public long Distance(int from, int to) => CostsToReach([to], (move, times) => move.Time + times[move.To])[from];

    /// <summary>What each fault that can strike in a state costs, with the way back to a cycle, by minimax.</summary>
    /// <param name="state">Where it strikes.</param>
    /// <param name="command">The planned command; null if faults may choose their own, here and later.</param>
    /// <param name="cycle">The states to get back to.</param>
    /// <param name="furtherFaults">How many more faults may strike on the way.</param>
    public IEnumerable<(WeightedEdge Fault, long Cost)> Recoveries(
        int state,
        int? command,
        HashSet<int> cycle,
        int furtherFaults
    )
    {
        static long CostOfFault(WeightedEdge fault, long[] costsAfter) =>
            fault.IsKept ? fault.Cost + costsAfter[fault.To] : Infinite;

        long[] costs = CostsToReach(cycle, (move, known) => move.Cost + known[move.To]);
        for (int faultsLeft = 1; faultsLeft <= furtherFaults; faultsLeft++)
        {
            long[] withOneFaultFewer = costs;
            costs = CostsToReach(cycle, (move, known) =>
                FaultsIn(move.From, command is null ? null : move.Command)
                    .Select(fault => CostOfFault(fault, withOneFaultFewer))
                    .Append(move.Cost + known[move.To])
                    .Max()
            );
        }

        return FaultsIn(state, command).Select(fault => (fault, Math.Min(Infinite, CostOfFault(fault, costs))));
    }

    private static List<WeightedEdge> RandomEdges(Dice dice, int[] states)
    {
        List<WeightedEdge> edges = [];
        foreach (int state in states)
        {
            for (int command = 0; command < Commands; command++)
            {
                for (int fault = 0; fault < Faults; fault++)
                {
                    bool exists = fault == 0 ? !dice.OneIn(4) : dice.OneIn(3);
                    if (!exists)
                    {
                        continue;
                    }

                    // Most instant steps earn nothing, or few graphs would have a best schedule.
                    int time = dice.OneIn(5) ? 0 : dice.Between(1, 4);
                    int target = dice.Pick(states);
                    int reward = time == 0 && !dice.OneIn(4) ? 0 : dice.Between(-2, 6);
                    int cost = dice.Below(4);
                    bool isKept = !dice.OneIn(15);
                    edges.Add(new WeightedEdge(state, command, fault, target, reward, time, cost, isKept));
                }
            }
        }

        return edges;
    }

    /// <summary>Bellman-Ford: each state's least cost, given what a move costs in terms of the costs so far.</summary>
    private long[] CostsToReach(HashSet<int> targets, Func<WeightedEdge, long[], long> costVia)
    {
        long[] costs = [.. _states.Select(state => targets.Contains(state) ? 0 : Infinite)];
        for (int round = 0; round < _states.Length; round++)
        {
            long[] known = [.. costs];
            foreach (var move in _states.SelectMany(MovesFrom))
            {
                costs[move.From] = Math.Min(costs[move.From], costVia(move, known));
            }
        }

        return costs;
    }

    private IEnumerable<WeightedEdge> MovesFrom(int state) =>
        _edges.Where(edge => edge.From == state && state != _forbidden && edge is { Fault: 0, IsKept: true });

    private IEnumerable<WeightedEdge> FaultsIn(int state, int? command) =>
        _edges.Where(edge => edge.From == state && edge.Fault > 0 && (command is null || edge.Command == command));

    /// <summary>The simple cycles that start in their least state and follow a path to some state.</summary>
    private List<List<WeightedEdge>> SimpleCycles(List<WeightedEdge> path, int state, int least)
    {
        List<List<WeightedEdge>> cycles = [];
        foreach (var edge in MovesFrom(state).Where(edge => edge.To >= least))
        {
            List<WeightedEdge> longer = [.. path, edge];
            if (edge.To == least)
            {
                cycles.Add(longer);
            }
            else if (!longer.Exists(earlier => earlier.From == edge.To))
            {
                cycles.AddRange(SimpleCycles(longer, edge.To, least));
            }
        }

        return cycles;
    }

    /// <summary>An SMV expression with a value for each edge, and 0 where there is none.</summary>
    private string CaseOf(Func<WeightedEdge, int> value)
    {
        var arms = _edges.Select(edge => $"s = {edge.From} & c = {edge.Command} & f = {edge.Fault} : {value(edge)}; ");
        return $"case {string.Concat(arms)}TRUE : 0; esac";
    }
}
