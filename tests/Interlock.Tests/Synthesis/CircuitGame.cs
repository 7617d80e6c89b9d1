namespace Interlock.Tests.Synthesis;

/// <summary>
/// A small random safety game in SYNTCOMP's AIGER form, with its winner by enumeration. It has two halves, which often
/// share no controllable input. As in AIGER, a literal is twice a variable, plus one if it is negated.
/// </summary>
internal sealed class CircuitGame
{
    /// <summary>Variables 1 and 2 are the environment's inputs, and 3 and 4 the controller's.</summary>
    private const int Inputs = 4;
    private const int Latches = 8;
    private const int BadStep = -1;

    private readonly List<(int Left, int Right)> _gates = [];
    private readonly List<int> _nextStates = [];
    private readonly int _bad;

    public CircuitGame(Dice dice)
    {
        int firstError = AddHalf(dice, half: 0);
        int secondError = AddHalf(dice, half: 1);
        _bad = Not(And(Not(firstError), Not(secondError)));
    }

    public string Text
    {
        get
        {
            string[] lines =
            [
                $"aag {Inputs + Latches + _gates.Count} {Inputs} {Latches} 1 {_gates.Count}",
                .. Enumerable.Range(1, Inputs).Select(input => $"{2 * input}"),
                .. _nextStates.Select((next, i) => $"{2 * (Inputs + i + 1)} {next}"),
                $"{_bad}",
                .. _gates.Select((gate, i) => $"{2 * (Inputs + Latches + i + 1)} {gate.Left} {gate.Right}"),
                "i0 u0",
                "i1 u1",
                "i2 controllable_a",
                "i3 controllable_b",
                "o0 error",
            ];
            return string.Join('\n', lines) + "\n";
        }
    }

    /// <summary>Whether the initial state is in the greatest set that the controller can stay in.</summary>
    public bool IsWon()
    {
        HashSet<int> winning = [.. Enumerable.Range(0, 1 << Latches)];
        int[] choices = [0, 1, 2, 3];

        bool HasAnswer(int state, int offer) => choices.Any(answer => winning.Contains(Step(state, offer, answer)));

        int removed;
        do
        {
            removed = winning.RemoveWhere(state => !choices.All(offer => HasAnswer(state, offer)));
        } while (removed > 0);

        return winning.Contains(0);
    }

    private static int Not(int literal) => literal ^ 1;

    private int And(int left, int right)
    {
        _gates.Add((left, right));
        return 2 * (Inputs + Latches + _gates.Count);
    }

    /// <summary>Gives half of the latches their next states, and returns that half's error.</summary>
    private int AddHalf(Dice dice, int half)
    {
        int[] latches = [.. Enumerable.Range(Inputs + 1 + (half * Latches / 2), Latches / 2)];
        int controllable = 3 + half;
        int otherControllable = 4 - half;
        int[] variables = [1, 2, controllable, dice.OneIn(4) ? otherControllable : controllable, .. latches];
        for (int i = 0; i < latches.Length; i++)
        {
            _nextStates.Add(RandomFunction(dice, variables, depth: dice.Below(4)));
        }

        // The first latch starts false, so the first step is never bad.
        int isArmed = And(2 * latches[0], (2 * latches[1]) + dice.Below(2));
        return And(isArmed, RandomFunction(dice, variables, depth: 2));
    }

    private int RandomFunction(Dice dice, int[] variables, int depth)
    {
        int literal =
            depth == 0
                ? 2 * dice.Pick(variables)
                : And(RandomFunction(dice, variables, depth - 1), RandomFunction(dice, variables, dice.Below(depth)));
        return literal ^ dice.Below(2);
    }

    /// <summary>The next state, or <see cref="BadStep"/>. An offer and an answer have two bits each.</summary>
    private int Step(int state, int offer, int answer)
    {
        int leaves = offer | (answer << 2) | (state << Inputs);
        List<bool> values = [false, .. Enumerable.Range(0, Inputs + Latches).Select(bit => ((leaves >> bit) & 1) != 0)];

        bool IsTrue(int literal) => values[literal / 2] != (literal % 2 == 1);

        foreach (var (left, right) in _gates)
        {
            values.Add(IsTrue(left) && IsTrue(right));
        }

        return IsTrue(_bad) ? BadStep : _nextStates.Select((next, i) => IsTrue(next) ? 1 << i : 0).Sum();
    }
}
