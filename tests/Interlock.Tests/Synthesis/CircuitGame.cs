namespace Interlock.Tests.Synthesis;

/// <summary>A small random game in SYNTCOMP's form, with its winner by enumeration. Its two halves often share no controllable input.</summary>
internal sealed class CircuitGame
{
    private const int Inputs = 4,
        Latches = 8;

    private readonly List<(int Left, int Right)> _gates = [];
    private readonly List<int> _next = [];
    private readonly int _bad;

    public CircuitGame(Dice dice)
    {
        int And(int left, int right)
        {
            _gates.Add((left, right));
            return 2 * (Inputs + Latches + _gates.Count);
        }

        List<int> errors = [];
        foreach (int half in (int[])[0, 1])
        {
            int[] latches = [.. Enumerable.Range(Inputs + 1 + (half * Latches / 2), Latches / 2)],
                leaves = [1, 2, 3 + half, dice.OneIn(4) ? 4 - half : 3 + half, .. latches];
            int Any(int depth) =>
                (depth == 0 ? 2 * dice.Pick(leaves) : And(Any(depth - 1), Any(dice.Below(depth)))) ^ dice.Below(2);
            _next.AddRange(latches.Select(_ => Any(dice.Below(4))));
            errors.Add(And(And(2 * latches[0], (2 * latches[1]) + dice.Below(2)), Any(2)));
        }

        _bad = And(errors[0] ^ 1, errors[1] ^ 1) ^ 1;
    }

    public string Text =>
        string.Concat(
            (
                (IEnumerable<string>)
                    [
                        $"aag {Inputs + Latches + _gates.Count} {Inputs} {Latches} 1 {_gates.Count}",
                        .. Enumerable.Range(1, Inputs).Select(input => $"{2 * input}"),
                        .. _next.Select((next, i) => $"{2 * (Inputs + i + 1)} {next}"),
                        $"{_bad}",
                        .. _gates.Select((gate, i) => $"{2 * (Inputs + Latches + i + 1)} {gate.Left} {gate.Right}"),
                        "i0 u0",
                        "i1 u1",
                        "i2 controllable_a",
                        "i3 controllable_b",
                        "o0 error",
                    ]
            ).Select(line => line + "\n")
        );

    public bool IsWon()
    {
        HashSet<int> winning = [.. Enumerable.Range(0, 1 << Latches)];
        int[] choices = [0, 1, 2, 3];
        while (
            winning.RemoveWhere(state =>
                choices.Any(offer =>
                    !choices.Any(answer => winning.Contains(Step(offer | answer << 2 | state << Inputs)))
                )
            ) > 0
        ) { }

        return winning.Contains(0);
    }

    /// <summary>The next state, or -1 after a bad step.</summary>
    private int Step(int leaves)
    {
        List<bool> values = [false, .. Enumerable.Range(0, Inputs + Latches).Select(bit => (leaves >> bit & 1) != 0)];
        bool IsTrue(int literal) => values[literal / 2] != (literal % 2 == 1);
        _gates.ForEach(gate => values.Add(IsTrue(gate.Left) && IsTrue(gate.Right)));
        return IsTrue(_bad) ? -1 : _next.Select((next, i) => IsTrue(next) ? 1 << i : 0).Sum();
    }
}
