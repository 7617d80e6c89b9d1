namespace Interlock.Tests.Engines.Reference;

/// <summary>Text with the precedence of its outermost operator, so that it gets only the brackets that it needs.</summary>
/// <param name="Text">The text.</param>
/// <param name="Precedence">How tightly its outermost operator binds.</param>
/// <param name="Reach">
/// If it ends in a binder, whose body goes on to the right, the loosest precedence that this body would take in.
/// </param>
internal sealed record Printed(string Text, int Precedence = Printed.Tightest, int Reach = Printed.Tightest)
{
    public const int Tightest = 100;

    private Printed Bracketed => new($"({Text})");

    public static Printed Infix(Printed left, string symbol, Printed right, int precedence, bool groupsRight)
    {
        left = left.Before(groupsRight ? precedence + 1 : precedence, precedence);
        right = right.AtLeast(groupsRight ? precedence : precedence + 1);
        return new Printed($"{left.Text} {symbol} {right.Text}", precedence, right.Reach);
    }

    /// <summary>An operator that binds more tightly than all infix ones.</summary>
    public static Printed Prefix(string symbol, Printed operand)
    {
        operand = operand.AtLeast(Tightest);
        return new Printed(symbol + operand.Text, Tightest, operand.Reach);
    }

    /// <summary>An operator whose body takes in all that follows, down to some precedence.</summary>
    public static Printed Binder(string head, Printed body, int reach = 0)
    {
        body = body.AtLeast(reach);
        return new Printed($"{head} {body.Text}", Tightest, Math.Min(reach, body.Reach));
    }

    public Printed AtLeast(int precedence) => Precedence >= precedence ? this : Bracketed;

    /// <summary>As the left operand of an operator.</summary>
    public Printed Before(int least, int precedence) => Precedence >= least && Reach > precedence ? this : Bracketed;
}
