namespace Interlock.Tests.Engines.Reference;

/// <summary>A small random AIGER circuit, with its meaning by enumeration.</summary>
internal sealed class RandomAiger
{
    /// <summary>Stands for all initial states together, since a reset may read the first step's inputs.</summary>
    private const int Start = -1;

    private readonly List<(int Left, int Right)> _gates = [];
    private readonly List<(int Next, int Initial)> _latches = [];
    private readonly int _constraint;
    private readonly int _bad;
    private readonly int[] _justice;

    public RandomAiger(Dice dice)
    {
        (Inputs, Latches) = (dice.Between(0, 3), dice.Between(1, 9));
        int Any() => dice.Between(2, (2 * Variables) + 1);
        int And(int left, int right)
        {
            _gates.Add((left, right));
            return 2 * Variables;
        }

        int Xor(int left, int right) => And(And(left, right) ^ 1, And(left ^ 1, right ^ 1) ^ 1);
        int Latch(int index) => 2 * (Inputs + index + 1);

        // Counters make deep runs, and copies make latches that can be merged.
        for (int index = 0, carry = 1; index < Latches; carry = And(carry, Latch(index++)))
        {
            int next = dice.Below(6) switch
            {
                0 or 1 or 2 => Xor(Latch(index), carry),
                3 when index > 0 => _latches[dice.Below(index)].Next,
                4 => Xor(Any(), Any()),
                _ => And(Any(), Any()) ^ dice.Below(2),
            };
            _latches.Add(
                (
                    next,
                    dice.OneIn(8) ? Latch(index)
                    : dice.OneIn(6) ? 1
                    : 0
                )
            );
        }

        _constraint = dice.OneIn(3) ? And(Any(), Any()) ^ 1 : 1;
        _bad = Enumerable
            .Range(0, dice.Between(1, 4))
            .Aggregate(Any(), (all, _) => And(all, Latch(dice.Below(Latches)) ^ (dice.OneIn(4) ? 1 : 0)));
        _justice = [Any(), And(Any(), Any())];

        // A reset function reads only earlier latches, so the resets are stratified.
        int lowest = dice.OneIn(3) ? 2 : Latch(0);
        int Earlier(int index) => dice.Between(lowest, Latch(index) - 1);
        for (int index = 1; index < Latches && dice.OneIn(2); index += dice.Between(1, 2))
        {
            int reset = dice.OneIn(2) ? Earlier(index) : Xor(Earlier(index), Earlier(index));
            _latches[index] = (_latches[index].Next, reset);
            ResetsReadInputs = lowest < Latch(0);
        }
    }

    public int Inputs { get; }

    public int Latches { get; }

    /// <summary>Whether some reset function may read an input.</summary>
    public bool ResetsReadInputs { get; }

    private int Variables => Inputs + Latches + _gates.Count;

    public string Text(bool withJustice) =>
        string.Concat(
            (
                (IEnumerable<string>)
                    [
                        $"aag {Variables} {Inputs} {Latches} 0 {_gates.Count} 1 1 {(withJustice ? 1 : 0)}",
                        .. Enumerable.Range(1, Inputs).Select(input => $"{2 * input}"),
                        .. _latches.Select((latch, i) => $"{2 * (Inputs + i + 1)} {latch.Next} {latch.Initial}"),
                        $"{_bad}",
                        $"{_constraint}",
                        .. (withJustice ? _justice.Prepend(_justice.Length) : []).Select(number => $"{number}"),
                        .. _gates
                            .Select((gate, i) => $"{2 * (Inputs + Latches + i + 1)} {gate.Left} {gate.Right}")
                            .Reverse(),
                    ]
            ).Select(line => line + "\n")
        );

    /// <summary>The circuit as its own witness, with other properties, constraints and mappings at random.</summary>
    public string Forgery(Dice dice)
    {
        int leaves = Inputs + Latches;
        int Any() => dice.Below(2 * (Variables + 1));
        string[] lines = Text(withJustice: true).TrimEnd().Split('\n');
        foreach (int line in (int[])[leaves + 1, leaves + 2, leaves + 4, leaves + 5])
        {
            lines[line] = dice.Pick(lines[line], lines[line], "0", $"{Any()}");
        }

        List<string> comments = ["c"];
        if (dice.OneIn(3))
        {
            comments.Add($"MAPPING {leaves}");
            comments.AddRange(Enumerable.Range(1, leaves).Select(i => $"{(dice.OneIn(4) ? Any() : 2 * i)} {2 * i}"));
        }

        if (dice.OneIn(3))
        {
            comments.AddRange("INTERVENTION 1", $"{Any()} {Any()}");
        }

        return string.Join('\n', [.. lines, .. comments]);
    }

    /// <summary>The number of steps in a shortest run that fails.</summary>
    public int? ShortestFailure() =>
        Distances()
            .Where(state => StepsFrom(state.Key).Any(step => step.IsTrue(_bad)))
            .Min(state => (int?)state.Value + 1);

    public bool HasFairRun()
    {
        var states = Distances().Keys.ToHashSet();
        var steps = states
            .SelectMany(state => StepsFrom(state).Select(step => (From: state, To: step.Next, step.IsTrue)))
            .ToList();
        for (int before = -1; before != states.Count; )
        {
            before = states.Count;
            foreach (int literal in _justice)
            {
                HashSet<int> reaching = [];
                for (int known = -1; known != reaching.Count; )
                {
                    known = reaching.Count;
                    reaching.UnionWith([
                        .. steps
                            .Where(step =>
                                states.Contains(step.From)
                                && states.Contains(step.To)
                                && (step.IsTrue(literal) || reaching.Contains(step.To))
                            )
                            .Select(step => step.From),
                    ]);
                }

                states = reaching;
            }
        }

        return states.Count > 0;
    }

    /// <summary>Whether the lines of a witness, its latches and then its inputs, are a run that fails in its last step.</summary>
    public bool IsWitness(string[] lines)
    {
        static int Number(string bits) => bits.Select((bit, i) => bit - '0' << i).Sum();
        var (state, isValid, fails) = (Number(lines[0]), IsReset(Number(lines[0]), Number(lines[1])), false);
        foreach (string line in lines[1..])
        {
            var (next, isTrue) = Step(state, Number(line));
            (state, isValid, fails) = (next, isValid && isTrue(_constraint), isTrue(_bad));
        }

        return isValid && fails;
    }

    private Dictionary<int, int> Distances()
    {
        Dictionary<int, int> distances = new() { [Start] = 0 };
        for (Queue<int> pending = new(distances.Keys); pending.TryDequeue(out int state); )
        {
            StepsFrom(state)
                .Where(step => distances.TryAdd(step.Next, distances[state] + 1))
                .ToList()
                .ForEach(step => pending.Enqueue(step.Next));
        }

        return distances;
    }

    private IEnumerable<(int Next, Func<int, bool> IsTrue)> StepsFrom(int state) =>
        from current in state == Start ? Enumerable.Range(0, 1 << Latches) : [state]
        from inputs in Enumerable.Range(0, 1 << Inputs)
        where state != Start || IsReset(current, inputs)
        let step = Step(current, inputs)
        where step.IsTrue(_constraint)
        select step;

    private bool IsReset(int state, int inputs)
    {
        var isTrue = Step(state, inputs).IsTrue;
        return _latches.Index().All(latch => isTrue(latch.Item.Initial) == ((state >> latch.Index & 1) == 1));
    }

    private (int Next, Func<int, bool> IsTrue) Step(int state, int inputs)
    {
        List<bool> values =
        [
            false,
            .. Enumerable.Range(0, Inputs + Latches).Select(bit => ((inputs | state << Inputs) >> bit & 1) != 0),
        ];
        bool IsTrue(int literal) => values[literal / 2] != (literal % 2 == 1);
        _gates.ForEach(gate => values.Add(IsTrue(gate.Left) && IsTrue(gate.Right)));
        return (_latches.Select((latch, i) => IsTrue(latch.Next) ? 1 << i : 0).Sum(), IsTrue);
    }
}
