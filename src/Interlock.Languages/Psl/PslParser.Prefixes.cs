using Interlock.Languages.Parsing;

namespace Interlock.Languages.Psl;

// The prefix operators: always, never, eventually!, forall, the next family, and the letters of LTL and CTL. The host
// language does not reserve these words, so the parser looks ahead to tell an operator from a name.
internal abstract partial class PslParser<T>
{
    private static readonly HashSet<string> PrefixWords =
    [
        "always",
        "never",
        "eventually",
        "forall",
        "next",
        "next_a",
        "next_e",
        "next_event",
        "next_event_a",
        "next_event_e",
    ];

    private static readonly HashSet<string> PrefixLetters = ["G", "F", "X", "AG", "AF", "AX", "EG", "EF", "EX"];

    private static bool IsNextWord(string word) => word.StartsWith("next", StringComparison.Ordinal);

    /// <summary>The prefix operator that stands some way ahead, or null if that token is none or is a name.</summary>
    private string? PrefixOperatorAt(int ahead)
    {
        var token = tokens.Peek(ahead);
        var follower = tokens.Peek(ahead + 1);
        string? letter = LetterOf(token);
        if (letter is "A" or "E")
        {
            return follower.Text == "[" && BracketsContainUntil(ahead + 1) ? letter : null;
        }

        bool isLetter = letter is not null && PrefixLetters.Contains(letter);
        if (!isLetter && !PrefixWords.Contains(token.Text))
        {
            return null;
        }

        string word = isLetter ? letter! : token.Text;
        if (follower.Text == "[")
        {
            // A subscript is never followed by a parenthesis, and never holds an "until".
            bool hasCount =
                IsNextWord(word) || (word == "X" && tokens.Peek(tokens.DistancePastBrackets(ahead + 1)).Text == "(");
            return hasCount || BracketsContainUntil(ahead + 1) ? word : null;
        }

        return follower.Text == "!" || StartsSequence(follower) || HasOperand(ahead) ? word : null;
    }

    private PslNode<T> ParsePrefixOperator(string word)
    {
        tokens.Take();
        bool isNext = word == "X" || IsNextWord(word);
        bool isStrong = (isNext || word == "eventually") && AcceptAttached("!");
        if (isNext)
        {
            return ParseNext(word) with { IsStrong = isStrong };
        }

        switch (word)
        {
            case "eventually" when !isStrong:
                throw tokens.Unexpected("'!'", "PSL has only the strong form, 'eventually!'");
            case "forall":
                return ParseForAll();
            case "A" or "E":
                return ParseBracketedUntil() with { Operator = word + "U" };
            default:
                string name = word switch
                {
                    "G" => "always",
                    "F" => "eventually",
                    _ => word,
                };
                return new(default, name, ParseAtLevel(OperandLevelOf(word)));
        }
    }

    /// <summary>What follows a word of the next family, of which <c>next_event_a (b) [1:3] (p)</c> has most.</summary>
    private PslNode<T> ParseNext(string word)
    {
        List<PslNode<T>> operands = [];
        if (word.StartsWith("next_event", StringComparison.Ordinal))
        {
            operands.Add(ParseParenthesised());
        }

        List<PslRange<T>> ranges = [];
        bool needsRange = word is [.., '_', 'a' or 'e'];
        if (needsRange || (tokens.At("[") && !BracketsContainUntil(0)))
        {
            tokens.Expect("[");
            ranges.Add(ParseRange(allowsTwoBounds: needsRange));
            tokens.Expect("]");
        }

        // After an event or a count, parentheses end the operand.
        bool isEnclosed = operands.Count + ranges.Count > 0 && tokens.At("(");
        operands.Add(isEnclosed ? ParseEnclosedOperand() : ParseAtLevel(OperandLevelOf(word)));
        return new(default, word == "X" ? "next" : word, [.. operands]) { Ranges = ranges };
    }

    private PslNode<T> ParseForAll()
    {
        if (tokens.Current.Kind != TokenKind.Name)
        {
            throw tokens.Unexpected("a name");
        }

        var variable = tokens.Take();
        tokens.Expect("in");
        List<PslRange<T>> ranges = [];
        if (!tokens.Accept("boolean"))
        {
            tokens.Expect("{");
            ranges = tokens.ParseList(() => ParseRange(allowsTwoBounds: true), "}");
        }

        tokens.Expect(":");
        int bodyStart = tokens.Position;
        var bodyLevel = OperandLevelOf("forall");
        var body = ParseAtLevel(bodyLevel);

        // Where a flavour ends the body early, a later use of the variable shows that the longer one is meant.
        if (bodyLevel != PslPrecedence.Invariance && IsUsedAhead(variable))
        {
            tokens.Position = bodyStart;
            body = ParseAtLevel(PslPrecedence.Invariance);
        }

        return new(default, "forall", body) { Variable = variable, Ranges = ranges };
    }

    /// <summary>Whether a name comes before the property or its brackets end, and before it is bound anew.</summary>
    private bool IsUsedAhead(Token name)
    {
        int end = DistanceToEndOfProperty();
        for (int ahead = 0; ahead < end; ahead++)
        {
            if (tokens.Peek(ahead).Text == name.Text)
            {
                return tokens.Peek(ahead - 1).Text != "forall";
            }
        }

        return false;
    }

    private int DistanceToEndOfProperty()
    {
        // SMV needs no semicolon before the next LTLSPEC, PSLSPEC and so on.
        static bool EndsProperty(Token token) =>
            token.Kind == TokenKind.End
            || token.Text is ";" or ")" or "]" or "}"
            || token.Text.EndsWith("SPEC", StringComparison.Ordinal);

        int ahead = 0;
        while (!EndsProperty(tokens.Peek(ahead)))
        {
            ahead = TokenStream.IsOpening(tokens.Peek(ahead)) ? tokens.DistancePastBrackets(ahead) : ahead + 1;
        }

        return ahead;
    }
}
