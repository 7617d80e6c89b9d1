using System.Numerics;
using Interlock.Core.Text;

namespace Interlock.Languages.Smv.Syntax;

/// <summary>An expression or a formula, in any dialect. Operators are kept in NuSMV's spelling.</summary>
internal abstract record Expression(SourceSpan Place)
{
    /// <summary>Whether a temporal operator is reached through Boolean connectives alone.</summary>
    public virtual bool IsTemporal => false;

    /// <summary>The subexpressions that a message may point at. References have none.</summary>
    public virtual IEnumerable<Expression> Operands => [];

    /// <summary>Its source text in quotes, for messages.</summary>
    public string Quoted => Place.Quoted;
}

internal sealed record Name(string Text, SourceSpan Place) : Expression(Place);

/// <summary><c>target.field</c>.</summary>
internal sealed record Member(Expression Target, Name Field, SourceSpan Place) : Expression(Place);

/// <summary><c>target[index]</c>.</summary>
internal sealed record Subscript(Expression Target, Expression Index, SourceSpan Place) : Expression(Place);

/// <summary>The element at a position of an array of known length. It arises when a whole array is assigned.</summary>
internal sealed record ElementAt(Expression Target, int Position, int Length) : Expression(Target.Place);

/// <summary><c>target[high:low]</c>.</summary>
internal sealed record BitSelection(Expression Target, Expression High, Expression Low, SourceSpan Place)
    : Expression(Place);

internal sealed record BooleanLiteral(bool Value, SourceSpan Place) : Expression(Place);

internal sealed record IntegerLiteral(BigInteger Value, SourceSpan Place) : Expression(Place);

internal sealed record WordLiteral(BigInteger Value, int Width, bool Signed, SourceSpan Place) : Expression(Place);

internal sealed record SetLiteral(List<Expression> Items, SourceSpan Place) : Expression(Place)
{
    public override IEnumerable<Expression> Operands => Items;
}

internal sealed record ArrayLiteral(List<Expression> Items, SourceSpan Place) : Expression(Place);

internal sealed record Unary(string Operator, Expression Operand, SourceSpan Place) : Expression(Place)
{
    public override bool IsTemporal { get; } = Operator == "!" && Operand.IsTemporal;

    /// <summary>In <c>!a = b</c> of an older dialect: the <c>a</c>, which is all that NuSMV would negate.</summary>
    public Expression? TightOperand { get; init; }

    public override IEnumerable<Expression> Operands => [Operand];
}

internal sealed record Binary(string Operator, Expression Left, Expression Right, SourceSpan Place) : Expression(Place)
{
    public override bool IsTemporal { get; } =
        (Left.IsTemporal || Right.IsTemporal) && Operator is "&" or "|" or "xor" or "xnor" or "->" or "<->";

    public override IEnumerable<Expression> Operands => [Left, Right];
}

/// <summary>A built-in function, <c>next</c> included.</summary>
internal sealed record Call(string Function, List<Expression> Arguments, SourceSpan Place) : Expression(Place)
{
    public override IEnumerable<Expression> Operands => Arguments;
}

/// <summary>
/// A <c>case</c>, <c>switch</c> or <c>? :</c>. The first branch whose condition is true gives the value.
/// </summary>
internal sealed record Case(List<Branch> Branches, SourceSpan Place) : Expression(Place)
{
    public override IEnumerable<Expression> Operands =>
        Branches.SelectMany(branch => (Expression[])[branch.Condition, branch.Value]);
}

internal sealed record Branch(Expression Condition, Expression Value);

/// <summary>
/// A temporal operator. In LTL it is one letter; in CTL it is E or A and then that letter. A unary one has only a right
/// operand. Bounds are in steps.
/// </summary>
internal sealed record Temporal(string Operator, Expression? Left, Expression Right, Interval? Bounds, SourceSpan Place)
    : Expression(Place)
{
    public override bool IsTemporal => true;

    /// <summary>A minus follows the operator, so it would also parse as a name that something is taken from.</summary>
    public bool MayBeSubtraction { get; init; }
}

internal sealed record Interval(Expression Low, Expression High)
{
    public SourceSpan Place => Low.Place.To(High.Place);
}
