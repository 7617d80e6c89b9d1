namespace Interlock.Tests.Engines.Reference;

/// <summary>
/// A small random AIGER circuit with one bad literal, one constraint and one justice property. Literals are AIGER's:
/// twice a variable, plus one for negation. The variables are the inputs, then the latches, then the gates.
/// </summary>
internal sealed partial class RandomAiger
{
    private const int False = 0;
    private const int True = 1;
    private const int FirstLiteral = 2;

    private readonly Dice _dice;
    private readonly List<(int Left, int Right)> _gates = [];
    private readonly List<(int Next, int Reset)> _latches = [];
    private readonly int _constraint;
    private readonly int _bad;
    private readonly int[] _justice;

    public RandomAiger(Dice dice)
    {
        _dice = dice;
        Inputs = dice.Between(0, 3);
        Latches = dice.Between(1, 9);
        AddLatches();
        _constraint = dice.OneIn(3) ? Not(And(AnyLiteral(), AnyLiteral())) : True;
        _bad = NewBadLiteral();
        _justice = [AnyLiteral(), And(AnyLiteral(), AnyLiteral())];
        AddResetFunctions();
    }

    public int Inputs { get; }

    public int Latches { get; }

    /// <summary>Whether some reset function may read an input.</summary>
    public bool ResetsReadInputs { get; private set; }

    private int Leaves => Inputs + Latches;

    private int Variables => Leaves + _gates.Count;

    /// <summary>The ASCII form. The gates are listed backwards, since a reader must not rely on their order.</summary>
    public string Text(bool withJustice)
    {
        List<string> lines = [$"aag {Variables} {Inputs} {Latches} 0 {_gates.Count} 1 1 {(withJustice ? 1 : 0)}"];
        lines.AddRange(Enumerable.Range(1, Inputs).Select(input => $"{2 * input}"));
        lines.AddRange(_latches.Select((latch, index) => $"{LatchLiteral(index)} {latch.Next} {latch.Reset}"));
        lines.Add($"{_bad}");
        lines.Add($"{_constraint}");
        if (withJustice)
        {
            lines.Add($"{_justice.Length}");
            lines.AddRange(_justice.Select(literal => $"{literal}"));
        }

        lines.AddRange(_gates.Select((gate, index) => $"{GateLiteral(index)} {gate.Left} {gate.Right}").Reverse());
        return string.Concat(lines.Select(line => line + "\n"));
    }

    /// <summary>The circuit as its own witness, with other properties, constraints and mappings at random.</summary>
    public string ForgeWitness(Dice dice)
    {
        int AnyOrConstant() => dice.Below(2 * (Variables + 1));

        string[] lines = Text(withJustice: true).TrimEnd().Split('\n');
        int badLine = Leaves + 1;
        int constraintLine = Leaves + 2;
        int firstJusticeLine = Leaves + 4;
        foreach (int line in (int[])[badLine, constraintLine, firstJusticeLine, firstJusticeLine + 1])
        {
            lines[line] = dice.Pick(lines[line], lines[line], "0", $"{AnyOrConstant()}");
        }

        List<string> comments = ["c"];
        if (dice.OneIn(3))
        {
            comments.Add($"MAPPING {Leaves}");
            for (int variable = 1; variable <= Leaves; variable++)
            {
                int inWitness = dice.OneIn(4) ? AnyOrConstant() : 2 * variable;
                comments.Add($"{inWitness} {2 * variable}");
            }
        }

        if (dice.OneIn(3))
        {
            comments.AddRange("INTERVENTION 1", $"{AnyOrConstant()} {AnyOrConstant()}");
        }

        return string.Join('\n', [.. lines, .. comments]);
    }

    private static int Not(int literal) => literal ^ 1;

    private int LatchLiteral(int index) => 2 * (Inputs + index + 1);

    private int GateLiteral(int index) => 2 * (Leaves + index + 1);

    private int AnyLiteral() => _dice.Between(FirstLiteral, Not(2 * Variables));

    private int And(int left, int right)
    {
        _gates.Add((left, right));
        return GateLiteral(_gates.Count - 1);
    }

    private int Xor(int left, int right) => And(Not(And(left, right)), Not(And(Not(left), Not(right))));

    private void AddLatches()
    {
        // Counters make deep runs, and copies make latches that can be merged.
        int carry = True;
        for (int index = 0; index < Latches; index++)
        {
            int latch = LatchLiteral(index);
            int next = _dice.Below(6) switch
            {
                0 or 1 or 2 => Xor(latch, carry),
                3 when index > 0 => _latches[_dice.Below(index)].Next,
                4 => Xor(AnyLiteral(), AnyLiteral()),
                _ => And(AnyLiteral(), AnyLiteral()) ^ _dice.Below(2),
            };
            _latches.Add((next, NewInitialValue(latch)));
            carry = And(carry, latch);
        }
    }

    /// <summary>A latch that is its own reset has no initial value.</summary>
    private int NewInitialValue(int latch)
    {
        if (_dice.OneIn(8))
        {
            return latch;
        }

        return _dice.OneIn(6) ? True : False;
    }

    /// <summary>A conjunction with mostly positive latches, which a counter takes some steps to reach.</summary>
    private int NewBadLiteral()
    {
        int latchCount = _dice.Between(1, 4);
        int bad = AnyLiteral();
        for (int i = 0; i < latchCount; i++)
        {
            int latch = LatchLiteral(_dice.Below(Latches));
            bad = And(bad, _dice.OneIn(4) ? Not(latch) : latch);
        }

        return bad;
    }

    private void AddResetFunctions()
    {
        // A reset function reads only inputs and earlier latches, so the resets are stratified.
        int lowest = _dice.OneIn(3) ? FirstLiteral : LatchLiteral(0);
        int Before(int latchIndex) => _dice.Between(lowest, LatchLiteral(latchIndex) - 1);

        for (int index = 1; index < Latches && _dice.OneIn(2); index += _dice.Between(1, 2))
        {
            int reset = _dice.OneIn(2) ? Before(index) : Xor(Before(index), Before(index));
            _latches[index] = (_latches[index].Next, reset);
            ResetsReadInputs = lowest < LatchLiteral(0);
        }
    }
}
