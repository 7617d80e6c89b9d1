using Interlock.Core.Text;
using Interlock.Languages.Parsing;
using Interlock.Languages.Psl;

namespace Interlock.Languages.Vhdl.Syntax;

/// <summary>An expression, a name, a range or a subtype. VHDL's grammar cannot tell these apart; their meaning does.</summary>
internal abstract record Expression(SourceSpan Place);

/// <summary>An identifier, an operator's symbol in quotes, or one of <c>others</c>, <c>open</c> and <c>&lt;&gt;</c>.</summary>
internal sealed record Name(Token Token) : Expression(Token.Place)
{
    public string Text => Token.Text;
}

internal sealed record SelectedName(Expression Prefix, Token Field) : Expression(Prefix.Place.To(Field.Place));

/// <summary>A call, an element, a slice, a conversion or an index constraint.</summary>
internal sealed record Application(Expression Prefix, List<Association> Arguments, SourceSpan Place)
    : Expression(Place);

internal sealed record AttributeName(Expression Prefix, Token Attribute) : Expression(Prefix.Place.To(Attribute.Place));

internal sealed record Qualification(Expression Type, Expression Operand, SourceSpan Place) : Expression(Place);

/// <summary>A number, a character, a string or a bit string.</summary>
internal sealed record LiteralExpression(Token Token) : Expression(Token.Place);

internal sealed record Aggregate(List<Association> Elements, SourceSpan Place) : Expression(Place);

internal sealed record Operation(string Operator, Expression[] Operands, SourceSpan Place) : Expression(Place);

internal sealed record RangeExpression(Expression Left, bool IsAscending, Expression Right)
    : Expression(Left.Place.To(Right.Place));

internal sealed record RangeConstraint(Expression Type, Expression Range) : Expression(Type.Place.To(Range.Place));

/// <summary>A sequence or a property, as the argument of a named one.</summary>
internal sealed record PslArgument(PslNode<Expression> Node) : Expression(Node.Place);

/// <summary>A value, with the formal or the choices that it is for, if it is not there by position.</summary>
internal sealed record Association(List<Expression> Choices, Expression Value);
