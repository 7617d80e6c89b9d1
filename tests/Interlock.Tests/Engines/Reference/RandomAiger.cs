namespace Interlock.Tests.Engines.Reference;

/// <summary>A small random AIGER circuit, with its meaning by enumeration.</summary>
internal sealed class RandomAiger
{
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
            int next = dice.Below(6) switch { 0 or 1 or 2 => Xor(Latch(index), carry), 3 when index > 0 => _latches[dice.Below(index)].Next, 4 => Xor(Any(), Any()), _ => And(Any(), Any()) ^ dice.Below(2) };
            _latches.Add((next, dice.OneIn(8) ? Latch(index) : dice.OneIn(6) ? 1 : 0));
        }

        _constraint = dice.OneIn(3) ? And(Any(), Any()) ^ 1 : 1;
        _bad = Enumerable.Range(0, dice.Between(1, 4)).Aggregate(Any(), (all, _) => And(all, Latch(dice.Below(Latches)) ^ (dice.OneIn(4) ? 1 : 0)));
        _justice = [Any(), And(Any(), Any())];
    }

    public int Inputs { get; }

    public int Latches { get; }

    private int Variables => Inputs + Latches + _gates.Count;

    private IEnumerable<int> Initial => Enumerable.Range(0, 1 << Latches).Where(state => _latches.Index().All(latch => latch.Item.Initial > 1 || latch.Item.Initial == (state >> latch.Index & 1)));

    public string Text(bool withJustice) => string.Concat(((IEnumerable<string>)
    [
        $"aag {Variables} {Inputs} {Latches} 0 {_gates.Count} 1 1 {(withJustice ? 1 : 0)}",
        .. Enumerable.Range(1, Inputs).Select(input => $"{2 * input}"),
        .. _latches.Select((latch, i) => $"{2 * (Inputs + i + 1)} {latch.Next} {latch.Initial}"),
        $"{_bad}",
        $"{_constraint}",
        .. (withJustice ? _justice.Prepend(_justice.Length) : []).Select(number => $"{number}"),
        .. _gates.Select((gate, i) => $"{2 * (Inputs + Latches + i + 1)} {gate.Left} {gate.Right}").Reverse(),
    ]).Select(line => line + "\n"));

    /// <summary>The number of steps in a shortest run that fails.</summary>
    public int? ShortestFailure() => Distances().Where(state => StepsFrom(state.Key).Any(step => step.IsTrue(_bad))).Min(state => (int?)state.Value + 1);

    public bool HasFairRun()
    {
        var states = Distances().Keys.ToHashSet();
        var steps = states.SelectMany(state => StepsFrom(state).Select(step => (From: state, To: step.Next, step.IsTrue))).ToList();
        for (int before = -1; before != states.Count;)
        {
            before = states.Count;
            foreach (int literal in _justice)
            {
                HashSet<int> reaching = [];
                for (int known = -1; known != reaching.Count;)
                {
                    known = reaching.Count;
                    reaching.UnionWith([.. steps.Where(step => states.Contains(step.From) && states.Contains(step.To) && (step.IsTrue(literal) || reaching.Contains(step.To))).Select(step => step.From)]);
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
        var (state, isValid, fails) = (Number(lines[0]), Initial.Contains(Number(lines[0])), false);
        foreach (string line in lines[1..])
        {
            var (next, isTrue) = Step(state, Number(line));
            (state, isValid, fails) = (next, isValid && isTrue(_constraint), isTrue(_bad));
        }

        return isValid && fails;
    }

    private Dictionary<int, int> Distances()
    {
        var distances = Initial.ToDictionary(state => state, _ => 0);
        for (Queue<int> pending = new(distances.Keys); pending.TryDequeue(out int state);)
        {
            StepsFrom(state).Where(step => distances.TryAdd(step.Next, distances[state] + 1)).ToList().ForEach(step => pending.Enqueue(step.Next));
        }

        return distances;
    }

    private IEnumerable<(int Next, Func<int, bool> IsTrue)> StepsFrom(int state) => Enumerable.Range(0, 1 << Inputs).Select(inputs => Step(state, inputs)).Where(step => step.IsTrue(_constraint));

    private (int Next, Func<int, bool> IsTrue) Step(int state, int inputs)
    {
        List<bool> values = [false, .. Enumerable.Range(0, Inputs + Latches).Select(bit => ((inputs | state << Inputs) >> bit & 1) != 0)];
        bool IsTrue(int literal) => values[literal / 2] != (literal % 2 == 1);
        _gates.ForEach(gate => values.Add(IsTrue(gate.Left) && IsTrue(gate.Right)));
        return (_latches.Select((latch, i) => IsTrue(latch.Next) ? 1 << i : 0).Sum(), IsTrue);
    }
}
