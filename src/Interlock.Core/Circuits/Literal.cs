namespace Interlock.Core.Circuits;

/// <summary>A node of an <see cref="Aig"/> or its negation, numbered as in AIGER.</summary>
internal readonly record struct Literal(int Code)
{
    public static Literal False => default;

    public static Literal True => new(1);

    public int Node => Code >> 1;

    public bool IsNegated => (Code & 1) != 0;

    public bool IsConstant => Node == 0;

    public static Literal operator !(Literal literal) => new(literal.Code ^ 1);

    public static Literal Of(bool value) => value ? True : False;

    public static Literal OfNode(int node) => new(node << 1);

    public Literal NegatedIf(bool negate) => negate ? !this : this;
}
