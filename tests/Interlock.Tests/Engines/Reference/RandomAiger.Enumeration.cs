namespace Interlock.Tests.Engines.Reference;

// What the circuit means, by listing its states and steps. A state is a number with one bit for each latch.
internal sealed partial class RandomAiger
{
    /// <summary>Stands for all initial states together, since a reset may read the first step's inputs.</summary>
    private const int Start = -1;

    /// <summary>The number of steps in a shortest run that fails, or null if none does.</summary>
    public int? ShortestFailure()
    {
        var distances = FindDistances();
        var failing = distances.Keys.Where(state => StepsFrom(state).Any(step => step.IsTrue(_bad)));
        return failing.Min(state => (int?)distances[state] + 1);
    }

    /// <summary>Drops the states that cannot reach some justice literal any more, until nothing changes.</summary>
    public bool HasFairRun()
    {
        HashSet<int> states = [.. FindDistances().Keys];
        List<Move> steps = [.. states.SelectMany(StepsFrom)];
        int countBefore;
        do
        {
            countBefore = states.Count;
            foreach (int literal in _justice)
            {
                var inside = steps.FindAll(step => states.Contains(step.From) && states.Contains(step.To));
                states = StatesThatReach(literal, inside);
            }
        } while (states.Count != countBefore);

        return states.Count > 0;
    }

    /// <summary>Whether a witness's lines, the latches and then the inputs, are a run whose last step fails.</summary>
    public bool IsWitness(string[] lines)
    {
        static int Parse(string bits) => bits.Select((bit, index) => (bit - '0') << index).Sum();

        int state = Parse(lines[0]);
        bool isRun = IsReset(state, Parse(lines[1]));
        bool fails = false;
        foreach (string inputs in lines[1..])
        {
            var step = Simulate(state, Parse(inputs));
            isRun &= step.IsTrue(_constraint);
            fails = step.IsTrue(_bad);
            state = step.To;
        }

        return isRun && fails;
    }

    private static bool BitOf(int bits, int index) => ((bits >> index) & 1) != 0;

    private static bool ValueOf(int literal, List<bool> values) => values[literal / 2] != (literal % 2 == 1);

    /// <summary>The states from which some steps lead to one that makes a literal true.</summary>
    private static HashSet<int> StatesThatReach(int literal, List<Move> steps)
    {
        HashSet<int> reaching = [];
        int countBefore;
        do
        {
            countBefore = reaching.Count;
            var useful = steps.FindAll(step => step.IsTrue(literal) || reaching.Contains(step.To));
            reaching.UnionWith(useful.Select(step => step.From));
        } while (reaching.Count != countBefore);

        return reaching;
    }

    private Dictionary<int, int> FindDistances()
    {
        Dictionary<int, int> distances = new() { [Start] = 0 };
        Queue<int> pending = new([Start]);
        while (pending.TryDequeue(out int state))
        {
            foreach (var step in StepsFrom(state))
            {
                if (distances.TryAdd(step.To, distances[state] + 1))
                {
                    pending.Enqueue(step.To);
                }
            }
        }

        return distances;
    }

    private IEnumerable<Move> StepsFrom(int state) =>
        from current in state == Start ? Enumerable.Range(0, 1 << Latches) : [state]
        from inputs in Enumerable.Range(0, 1 << Inputs)
        where state != Start || IsReset(current, inputs)
        let step = Simulate(current, inputs)
        where step.IsTrue(_constraint)
        select step with
        {
            From = state,
        };

    private bool IsReset(int state, int inputs)
    {
        var step = Simulate(state, inputs);
        return Enumerable.Range(0, Latches).All(index => step.IsTrue(_latches[index].Reset) == BitOf(state, index));
    }

    private Move Simulate(int state, int inputs)
    {
        List<bool> values = [false];
        values.AddRange(Enumerable.Range(0, Inputs).Select(index => BitOf(inputs, index)));
        values.AddRange(Enumerable.Range(0, Latches).Select(index => BitOf(state, index)));
        foreach (var (left, right) in _gates)
        {
            values.Add(ValueOf(left, values) && ValueOf(right, values));
        }

        int next = _latches.Select((latch, index) => ValueOf(latch.Next, values) ? 1 << index : 0).Sum();
        return new Move(state, next, values);
    }

    /// <summary>A step, with the value of each variable during it.</summary>
    private sealed record Move(int From, int To, List<bool> Values)
    {
        public bool IsTrue(int literal) => ValueOf(literal, Values);
    }
}
