using Interlock.Core.Text;
using Interlock.Languages.Parsing;
using Interlock.Languages.Psl;

namespace Interlock.Languages.Vhdl.Syntax;

// Where VHDL ends and PSL begins. The two share words and symbols, so this part looks ahead to tell whose a token is.
// A SERE is a sequential extended regular expression: what PSL writes in braces.
internal sealed partial class VhdlExpressionParser
{
    /// <summary>Where an operand stands in a SERE. That decides what an ampersand after it means.</summary>
    private enum SerePosition
    {
        /// <summary>Not directly in a SERE.</summary>
        Outside,

        /// <summary>In a SERE, before any relational operator.</summary>
        BeforeRelation,

        /// <summary>In a SERE, on the right of a relational operator.</summary>
        AfterRelation,
    }

    protected override string RangeSeparator => "to";

    protected override Expression ParseExpression(bool isInSequence)
    {
        if (Tokens.At("??"))
        {
            return ParseWholeExpression();
        }

        // The logical operators are left to the base class, since their operands may be properties.
        return ParseBinary(Precedence.Relation, isInSequence ? SerePosition.BeforeRelation : SerePosition.Outside);
    }

    protected override string? ConnectiveOf(Token token) =>
        token.Text == "not" || PrecedenceOf(token) == Precedence.Logical ? token.Text : null;

    protected override string? LetterOf(Token token) => hasLetters ? token.Spelling() : null;

    protected override bool HasOperand(int ahead)
    {
        var word = Tokens.Peek(ahead);
        var next = Tokens.Peek(ahead + 1);
        if (next.Text is not ("+" or "-") && PrecedenceOf(next) != Precedence.Logical)
        {
            return StartsPrimary(next) || next.Text is "not" or "abs" or "next" or "??" or "<<";
        }

        // A sign or a logical operator follows, and those are unary as well as binary. So "G - x" is either PSL's G
        // on -x, or a subtraction. It is the subtraction only if the word is declared. If the word is taken for PSL's
        // here and turns out to be a visible name, elaboration refuses the property.
        if (word.Text == "next")
        {
            return true;
        }

        bool isWord = word.Text is "always" or "never";
        if (isWord && next.Text is "+" or "-")
        {
            return true;
        }

        bool isLetter = word.Text.Length <= 2;
        return (isWord || isLetter) && !(isDeclared?.Invoke(word.Text) ?? IsDeclaredInText(word.Text));
    }

    protected override bool IsExpressionAt(int ahead, bool isInSequence)
    {
        int after = Tokens.DistancePastBrackets(ahead);
        var next = Tokens.Peek(after);
        if (PrecedenceOf(next) <= Precedence.Logical)
        {
            return false;
        }

        bool isSereAnd = isInSequence && next.Text == "&" && JoinsSequences(after, SerePosition.BeforeRelation);
        return !isSereAnd;
    }

    /// <summary>
    /// VHDL allows no two different logical operators without parentheses. In PSL, tools agree that "and" binds
    /// tighter than "or", and on no other pair.
    /// </summary>
    protected override void RequireClearGrouping(Token connective, PslNode<Expression> operand)
    {
        bool isConnective = operand.Operator is "and" or "or" or "xor" or "nand" or "nor" or "xnor";
        bool isUnambiguous =
            operand.Operator == connective.Text
            || (operand.Operator is "and" or "or" && connective.Text is "and" or "or");
        if (isConnective && !operand.IsParenthesised && !isUnambiguous)
        {
            throw new InputException(
                DiagnosticCode.Syntax,
                connective.Place,
                $"'{operand.Operator}' and '{connective.Text}' cannot be mixed without parentheses"
            );
        }
    }

    private static bool StartsPrimary(Token token) =>
        VhdlKeywords.IsIdentifier(token) || token.Text == "(" || token.Kind is TokenKind.Number or TokenKind.Quoted;

    private static bool EndsPrimary(Token token) => token.Text == ")" || (token.Text != "(" && StartsPrimary(token));

    /// <summary>Whether the argument that starts here has an operator of PSL outside any parentheses.</summary>
    private bool IsPslArgument()
    {
        int ahead = 0;
        while (Tokens.Peek(ahead) is { Kind: not TokenKind.End, Text: not ("," or ")") } token)
        {
            // PSL's words are not reserved. But VHDL never has two operands in a row, so a word that stands beside an
            // operand must be an operator.
            bool isPsl = token.Text switch
            {
                "{" or "->" or "<->" or "|->" or "|=>" or "[*" or "[+]" or "[=" or "[->" or "[" or "!" => true,
                "next" or "until" => true,
                "until_" or "before" or "before_" or "abort" or "async_abort" or "sync_abort" => EndsPrimary(
                    Tokens.Peek(ahead - 1)
                ),
                "always" or "never" or "forall" => Tokens.Peek(ahead + 1).Text == "not"
                    || VhdlKeywords.IsIdentifier(Tokens.Peek(ahead + 1)),
                _ => false,
            };
            if (isPsl)
            {
                return true;
            }

            ahead = token.Text == "(" ? Tokens.DistancePastBrackets(ahead) : ahead + 1;
        }

        return false;
    }

    /// <summary>
    /// Whether the ampersand some way ahead is the SERE's "and", rather than VHDL's concatenation. A concatenation is
    /// an array and no Boolean, so in a SERE it can only be one side of a relation: <c>{a &amp; b = c}</c> is one
    /// comparison. But in <c>{a = b &amp; c = d}</c> it would chain two relations, so there it is the SERE's.
    /// </summary>
    private bool JoinsSequences(int ahead, SerePosition position)
    {
        if (position == SerePosition.Outside)
        {
            return false;
        }

        if (Tokens.Peek(ahead + 1).Text is "{" or "[*" or "[+]")
        {
            return true;
        }

        int end = ahead + 1;
        bool hasMoreAmpersands = false;
        while (ContinuesOperand(end))
        {
            hasMoreAmpersands |= Tokens.Peek(end).Text == "&";
            end = Tokens.Peek(end).Text == "(" ? Tokens.DistancePastBrackets(end) : end + 1;
        }

        bool relationFollows = PrecedenceOf(Tokens.Peek(end)) == Precedence.Relation;
        if (position == SerePosition.AfterRelation && relationFollows && hasMoreAmpersands)
        {
            throw new InputException(
                DiagnosticCode.Syntax,
                Tokens.Peek(ahead).Place,
                "it is not clear which '&' joins these two relations, and which is a concatenation",
                "join Booleans with 'and', or put each in braces"
            );
        }

        return position == SerePosition.BeforeRelation ? !relationFollows : relationFollows;
    }

    /// <summary>Whether the token some way ahead still belongs to one side of a relation.</summary>
    private bool ContinuesOperand(int ahead)
    {
        var token = Tokens.Peek(ahead);
        if (token.Text == "within" || PrecedenceOf(token) == Precedence.Logical)
        {
            // After an operand these are binary operators, and end it. Elsewhere they are a name or a reduction.
            return !EndsPrimary(Tokens.Peek(ahead - 1));
        }

        return StartsPrimary(token)
            || PrecedenceOf(token) > Precedence.Relation
            || token.Text is "." or "'" or "not" or "abs"
            || Tokens.Peek(ahead - 1).Text == "'";
    }
}
