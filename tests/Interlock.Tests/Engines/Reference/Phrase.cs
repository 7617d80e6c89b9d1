namespace Interlock.Tests.Engines.Reference;

/// <summary>
/// Text with the precedence of its outermost operator, so that it gets only the brackets that it needs.
/// </summary>
/// <param name="Text">The text.</param>
/// <param name="Precedence">How tightly its outermost operator binds.</param>
/// <param name="Reach">
/// If it ends in a binder, whose body goes on to the right, the loosest precedence that this body would take in.
/// </param>
internal sealed record Phrase(string Text, int Precedence = Phrase.Tightest, int Reach = Phrase.Tightest)
{
    public const int Tightest = 100;

    private Phrase Bracketed => new($"({Text})");

    public static Phrase Infix(Phrase left, string symbol, Phrase right, int precedence, bool groupsRight)
    {
        left = left.AsLeftOperand(precedence, groupsRight);
        right = right.AtLeast(groupsRight ? precedence : precedence + 1);
        return new Phrase($"{left.Text} {symbol} {right.Text}", precedence, right.Reach);
    }

    /// <summary>An operator that binds more tightly than all infix ones.</summary>
    public static Phrase Prefix(string symbol, Phrase operand)
    {
        operand = operand.AtLeast(Tightest);
        return new Phrase(symbol + operand.Text, Tightest, operand.Reach);
    }

    /// <summary>An operator whose body takes in all that follows, down to some precedence.</summary>
    public static Phrase Binder(string head, Phrase body, int reach = 0)
    {
        body = body.AtLeast(reach);
        return new Phrase($"{head} {body.Text}", Tightest, Math.Min(reach, body.Reach));
    }

    /// <summary>This text for a place that needs some precedence, in brackets if its own is looser.</summary>
    public Phrase AtLeast(int precedence) => Precedence >= precedence ? this : Bracketed;

    /// <summary>This text before an infix operator, which a binder at its end must not take in.</summary>
    private Phrase AsLeftOperand(int precedence, bool groupsRight)
    {
        int needed = groupsRight ? precedence + 1 : precedence;
        return Precedence >= needed && Reach > precedence ? this : Bracketed;
    }
}
