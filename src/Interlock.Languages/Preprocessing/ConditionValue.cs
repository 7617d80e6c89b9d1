namespace Interlock.Languages.Preprocessing;

/// <summary>A value in an <c>#if</c>: 64 bits, with a sign or without. Arithmetic wraps, as it does in cpp.</summary>
internal readonly record struct ConditionValue(long Bits, bool IsUnsigned = false)
{
    public bool IsTrue => Bits != 0;

    /// <summary>The value as a mathematical integer: 128 bits hold it, with a sign or without.</summary>
    private Int128 Number => IsUnsigned ? (ulong)Bits : (Int128)Bits;

    public static ConditionValue Of(bool truth) => new(truth ? 1 : 0);

    /// <summary>The result of a binary operator. The caller has ruled out a division by zero that matters.</summary>
    public static ConditionValue Apply(string op, ConditionValue left, ConditionValue right)
    {
        if (op is "<<" or ">>")
        {
            return left.ShiftedLeft(op == "<<" ? right.Number : -right.Number);
        }

        // The usual arithmetic conversions: one unsigned operand makes the other unsigned too.
        bool isUnsigned = left.IsUnsigned || right.IsUnsigned;
        var a = new ConditionValue(left.Bits, isUnsigned).Number;
        var b = new ConditionValue(right.Bits, isUnsigned).Number;
        ConditionValue Wrapped(Int128 number) => new(unchecked((long)number), isUnsigned);

        return op switch
        {
            "*" => Wrapped(unchecked(a * b)),
            "/" => Wrapped(b == 0 ? 0 : a / b),
            "%" => Wrapped(b == 0 ? 0 : a % b),
            "+" => Wrapped(a + b),
            "-" => Wrapped(a - b),
            "&" => Wrapped(a & b),
            "|" => Wrapped(a | b),
            "^" => Wrapped(a ^ b),
            "||" => Of(left.IsTrue || right.IsTrue),
            "&&" => Of(left.IsTrue && right.IsTrue),
            "==" => Of(a == b),
            "!=" => Of(a != b),
            "<" => Of(a < b),
            "<=" => Of(a <= b),
            ">" => Of(a > b),
            ">=" => Of(a >= b),
            _ => throw new ArgumentOutOfRangeException(nameof(op)),
        };
    }

    /// <summary>A shift keeps its left operand's type. A negative distance goes to the right.</summary>
    private ConditionValue ShiftedLeft(Int128 distance)
    {
        int places = (int)Int128.Min(Int128.Abs(distance), 64);
        return this with { Bits = unchecked((long)(distance >= 0 ? Number << places : Number >> places)) };
    }
}
