using Interlock.Languages.Parsing;
using Interlock.Languages.Psl;

namespace Interlock.Languages.Smv.Syntax;

/// <summary>PSL with SMV's expressions, as in a <c>PSLSPEC</c>.</summary>
internal sealed class SmvPslParser(TokenStream tokens, ExpressionParser expressions) : PslParser<Expression>(tokens)
{
    protected override string RangeMark => ":";

    protected override Expression ParseExpression(bool isInSequence) => expressions.ParseComparison();

    protected override string? ConnectiveOf(Token token) => token.Text switch { "!" => "not", "&" => "and", "|" => "or", "xor" or "xnor" => token.Text, _ => null };

    protected override string? LetterOf(Token token) => token.Text;

    protected override bool StartsOperand(Token token) => token.Kind == TokenKind.Number || Vocabulary.IsIdentifier(token) || token.Text is "(" or "TRUE" or "FALSE" or "next" or "case";

    protected override bool IsExpressionAt(int ahead, bool isInSequence)
    {
        int end = Tokens.AfterBrackets(ahead), inside = ahead + 1;
        while (inside < end && Tokens.Peek(inside).Text != "?")
        {
            inside = Tokens.Peek(inside).Text is "(" or "{" ? Tokens.AfterBrackets(inside) : inside + 1;
        }

        return inside < end || Tokens.Peek(end).Text is "=" or "!=" or "<" or "<=" or ">" or ">=" or "+" or "-" or "*" or "/" or "mod" or "<<" or ">>" or "::" or "in" or "union" or "[";
    }
}
