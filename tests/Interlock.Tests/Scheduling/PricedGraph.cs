using Interlock.Core.Scheduling;

namespace Interlock.Tests.Scheduling;

/// <summary>A step of a <see cref="PricedGraph"/>. Fault 0 is none.</summary>
internal sealed record Edge(int From, int Command, int Fault, int To, int Reward, int Time, int Cost, bool IsKept);

/// <summary>A small random graph as an SMV model, with the answers to questions about it by brute force.</summary>
internal sealed class PricedGraph
{
    public const long Never = int.MaxValue;

    private const int Commands = 3,
        Faults = 3;

    private readonly int[] _states;
    private readonly int _forbidden;
    private readonly List<Edge> _edges;

    public PricedGraph(Dice dice)
    {
        _states = [.. Enumerable.Range(0, dice.Between(2, 8))];
        _forbidden = dice.Between(1, 2 * _states.Length);
        _edges =
        [
            .. from state in _states
            from command in Enumerable.Range(0, Commands)
            from fault in Enumerable.Range(0, Faults)
            where fault == 0 ? !dice.OneIn(4) : dice.OneIn(3)
            let time = dice.OneIn(5) ? 0 : dice.Between(1, 4)
            select new Edge(
                state,
                command,
                fault,
                dice.Pick(_states),
                time == 0 && !dice.OneIn(4) ? 0 : dice.Between(-2, 6),
                time,
                dice.Below(4),
                !dice.OneIn(15)
            ),
        ];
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
            ASSIGN init(s) := 0; next(s) := {Table(edge => edge.To)};
            TRANS {Table(_ => 1)} = 1
            DEFINE reward := {Table(edge => edge.Reward)}; time := {Table(edge => edge.Time)}; cost := {Table(edge =>
                edge.Cost
            )};
            kept := s != {_forbidden} & {Table(edge => edge.IsKept ? 1 : 0)} = 1;
            """;

    private IEnumerable<Edge> Moves =>
        _edges.Where(edge => edge is { Fault: 0, IsKept: true } && edge.From != _forbidden);

    /// <summary>The best of all simple cycles that can be reached; null if none takes time, or one earns in no time on a way that can go on.</summary>
    public Ratio? Best()
    {
        var cycles = _states
            .Where(state => Distance(0, state) < Never)
            .SelectMany(state => Cycles([], state, state))
            .ToList();
        var timed = cycles.FindAll(cycle => cycle.Sum(edge => edge.Time) > 0);
        return cycles
            .Except(timed)
            .Any(cycle =>
                cycle.Sum(edge => edge.Reward) > 0
                && timed.Exists(other => Distance(cycle[0].From, other[0].From) < Never)
            )
            ? null
            : timed
                .Select(cycle => (Ratio?)new Ratio(cycle.Sum(edge => edge.Reward), cycle.Sum(edge => edge.Time)))
                .MaxBy(ratio => (double)ratio!.Value.Reward / ratio.Value.Time);
    }

    public long Distance(int from, int to) =>
        _states.Aggregate(_states.Select(state => state == to ? 0 : Never).ToArray(), (known, _) =>
            [
                .. _states.Select(state =>
                    Moves
                        .Where(edge => edge.From == state)
                        .Select(edge => edge.Time + known[edge.To])
                        .Append(known[state])
                        .Min()
                ),
            ]
        )[from];

    public bool IsForbidden(int state) => state == _forbidden;

    /// <summary>What each fault that can strike in place of a command costs, by minimax.</summary>
    public IEnumerable<(Edge Fault, long Cost)> Recoveries(
        int state,
        int? command,
        HashSet<int> cycle,
        int furtherFaults
    )
    {
        long[] fewer = [];
        for (int left = 0; left <= furtherFaults; left++)
        {
            long Worst(Edge move, long[] costs) =>
                (left == 0 ? [] : Striking(move.From, command is null ? null : move.Command))
                    .Select(fault => fault.IsKept ? fault.Cost + fewer[fault.To] : Never)
                    .Append(move.Cost + costs[move.To])
                    .Max();
            fewer = _states.Aggregate(_states.Select(own => cycle.Contains(own) ? 0 : Never).ToArray(), (costs, _) =>
                [
                    .. _states.Select(own =>
                        Moves
                            .Where(move => move.From == own)
                            .Select(move => Worst(move, costs))
                            .Append(costs[own])
                            .Min()
                    ),
                ]
            );
        }

        return Striking(state, command)
            .Select(fault => (fault, fault.IsKept ? Math.Min(Never, fault.Cost + fewer[fault.To]) : Never));
    }

    private IEnumerable<Edge> Striking(int state, int? command) =>
        _edges.Where(edge => edge.From == state && edge.Fault > 0 && (command ?? edge.Command) == edge.Command);

    private IEnumerable<List<Edge>> Cycles(List<Edge> path, int state, int home) =>
        Moves
            .Where(edge => edge.From == state && edge.To >= home)
            .SelectMany(edge =>
                edge.To == home
                    ?
                    [
                        [.. path, edge],
                    ]
                : edge.To == state || path.Exists(earlier => earlier.From == edge.To) ? []
                : Cycles([.. path, edge], edge.To, home)
            );

    private string Table(Func<Edge, int> value) =>
        $"case {string.Concat(_edges.Select(edge => $"s = {edge.From} & c = {edge.Command} & f = {edge.Fault} : {value(edge)}; "))}TRUE : 0; esac";
}
