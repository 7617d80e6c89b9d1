using Interlock.Core.Text;
using Interlock.Languages.Parsing;
using Interlock.Languages.Psl;

namespace Interlock.Languages.Vhdl.Syntax;

/// <summary>
/// The syntax tree of an expression, a name, a range or a subtype. VHDL's grammar cannot tell these apart, so they
/// share one tree, and evaluation decides by what the names refer to.
/// </summary>
internal abstract record Expression(SourceSpan Place);

/// <summary>
/// An identifier, an operator's symbol in quotes, or one of <c>others</c>, <c>open</c> and <c>&lt;&gt;</c>.
/// </summary>
internal sealed record Name(Token Token) : Expression(Token.Place)
{
    public string Text => Token.Text;
}

/// <summary><c>prefix.field</c>: a field of a record, or a member of a library or a package.</summary>
internal sealed record SelectedName(Expression Prefix, Token Field) : Expression(Prefix.Place.To(Field.Place));

/// <summary>
/// <c>prefix(arguments)</c>: a call, an array element, a slice, a type conversion or an index constraint.
/// </summary>
internal sealed record NameWithArguments(Expression Prefix, List<Association> Arguments, SourceSpan Place)
    : Expression(Place);

/// <summary><c>prefix'attribute</c>.</summary>
internal sealed record AttributeName(Expression Prefix, Token Attribute) : Expression(Prefix.Place.To(Attribute.Place));

/// <summary>A qualified expression, <c>type'(operand)</c>.</summary>
internal sealed record QualifiedExpression(Expression Type, Expression Operand, SourceSpan Place) : Expression(Place);

/// <summary>A number, a character, a string or a bit string.</summary>
internal sealed record LiteralExpression(Token Token) : Expression(Token.Place);

/// <summary>An array or a record that is given by its elements: <c>(a, b, others =&gt; c)</c>.</summary>
internal sealed record Aggregate(List<Association> Elements, SourceSpan Place) : Expression(Place);

/// <summary>A unary or a binary operator with its operands.</summary>
internal sealed record Operation(string Operator, Expression[] Operands, SourceSpan Place) : Expression(Place);

/// <summary><c>left to right</c> or <c>left downto right</c>.</summary>
internal sealed record RangeExpression(Expression Left, bool IsAscending, Expression Right)
    : Expression(Left.Place.To(Right.Place));

/// <summary>A subtype with a range, such as <c>integer range 0 to 7</c>.</summary>
internal sealed record RangeConstraint(Expression Type, Expression Range) : Expression(Type.Place.To(Range.Place));

/// <summary>A PSL sequence or property that is passed to a named sequence or property.</summary>
internal sealed record PslArgument(PslNode<Expression> Node) : Expression(Node.Place);

/// <summary>
/// <c>choices =&gt; value</c> in an aggregate, or <c>formal =&gt; actual</c> in a call or a map. A positional
/// association has no choices.
/// </summary>
internal sealed record Association(List<Expression> Choices, Expression Value);
