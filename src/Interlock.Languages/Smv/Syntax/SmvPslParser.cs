using Interlock.Core.Text;
using Interlock.Languages.Parsing;
using Interlock.Languages.Psl;

namespace Interlock.Languages.Smv.Syntax;

/// <summary>
/// PSL with SMV's expressions, as in a <c>PSLSPEC</c>. Its operators bind as in NuSMV, which departs from IEEE 1850
/// for <c>next</c>, <c>eventually!</c>, <c>before</c> and <c>abort</c>, and groups all infix operators to the left.
/// </summary>
internal sealed class SmvPslParser(TokenStream tokens, SmvExpressionParser expressions) : PslParser<Expression>(tokens)
{
    /// <summary>What may follow a bracket in an SMV expression, but not in PSL.</summary>
    private static readonly HashSet<string> ExpressionOperators =
    [
        "=",
        "!=",
        "<",
        "<=",
        ">",
        ">=",
        "+",
        "-",
        "*",
        "/",
        "mod",
        "<<",
        ">>",
        "::",
        "in",
        "union",
        "[",
    ];

    protected override string RangeSeparator => ":";

    protected override bool ClosesSuffixImplication => true;

    protected override Expression ParseExpression(bool isInSequence) => expressions.ParseComparison();

    protected override string? ConnectiveOf(Token token) =>
        token.Text switch
        {
            "!" => "not",
            "&" or "&&" => "and",
            "|" => "or",
            "xor" or "xnor" => token.Text,
            _ => null,
        };

    protected override PslPrecedence LevelOf(Token token, string word) =>
        token.Text switch
        {
            "before" or "before_" => PslPrecedence.Before,
            "&&" => PslPrecedence.DoubleAnd,
            "xor" or "xnor" => PslPrecedence.Xor,
            _ => base.LevelOf(token, word),
        };

    protected override bool GroupsToTheRight(PslPrecedence level) => level == PslPrecedence.Suffix;

    protected override PslPrecedence OperandLevelOf(string prefix) =>
        prefix switch
        {
            "always" or "never" or "G" => PslPrecedence.Invariance,
            "eventually" or "next" => PslPrecedence.Before,
            _ => PslPrecedence.Repetition,
        };

    protected override string? LetterOf(Token token) => token.Text;

    protected override bool HasOperand(int ahead)
    {
        var word = Tokens.Peek(ahead);
        var next = Tokens.Peek(ahead + 1);
        if (next.Text is not ("-" or "+"))
        {
            return next.Kind == TokenKind.Number
                || SmvTokens.IsIdentifier(next)
                || next.Text is "(" or "TRUE" or "FALSE" or "next" or "case";
        }

        if (IsDeclaredInText(word.Text))
        {
            throw new InputException(
                DiagnosticCode.Syntax,
                word.Place,
                $"'{word.Text}' may be PSL's operator here, or the model's own name",
                $"put the operand in parentheses, or the name: ({word.Text})"
            );
        }

        return true;
    }

    protected override bool IsExpressionAt(int ahead, bool isInSequence)
    {
        int end = Tokens.DistancePastBrackets(ahead);
        return HasConditionalOperator(ahead + 1, end) || ExpressionOperators.Contains(Tokens.Peek(end).Text);
    }

    /// <summary>Whether a <c>?</c> lies between two distances ahead, outside any inner brackets.</summary>
    private bool HasConditionalOperator(int start, int end)
    {
        int ahead = start;
        while (ahead < end)
        {
            string text = Tokens.Peek(ahead).Text;
            if (text == "?")
            {
                return true;
            }

            ahead = text is "(" or "{" ? Tokens.DistancePastBrackets(ahead) : ahead + 1;
        }

        return false;
    }
}
