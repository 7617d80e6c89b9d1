using Interlock.Languages.Parsing;

namespace Interlock.Languages.Psl;

// Sequences, which the standard calls SEREs (sequential extended regular expressions): braces, the operators that
// join sequences inside them, and repetitions.
internal abstract partial class PslParser<T>
{
    /// <summary>How tightly the operators between sequences bind, loosest first.</summary>
    private enum SequenceLevel
    {
        None,
        Concatenation,
        Fusion,
        Or,
        And,
        Within,
    }

    private static SequenceLevel SequenceLevelOf(Token token) =>
        token.Text switch
        {
            ";" => SequenceLevel.Concatenation,
            ":" => SequenceLevel.Fusion,
            "|" => SequenceLevel.Or,
            "&" or "&&" => SequenceLevel.And,
            "within" => SequenceLevel.Within,
            _ => SequenceLevel.None,
        };

    private static bool StartsSequence(Token token) => token.Text is "{" or "[*" or "[+]";

    /// <summary>An operand that starts with a brace: a sequence, or a suffix implication that is one operand.</summary>
    private PslNode<T> ParseOperandWithBraces()
    {
        var first = tokens.Current;
        var sequence = ParseBracedSequence();
        if (IsInSequence)
        {
            return sequence;
        }

        // {r} (p) is another way to write {r} |-> p.
        if (tokens.At("("))
        {
            return new(default, "|->", sequence, ParseEnclosedOperand());
        }

        if (ClosesSuffixImplication && tokens.Current.Text is "|->" or "|=>" && tokens.Peek(1).Text == "{")
        {
            string arrow = tokens.Take().Text;
            return new(default, arrow, sequence, ParseOperand());
        }

        return ParseStrength(first, sequence);
    }

    private PslNode<T> ParseBracedSequence()
    {
        var first = tokens.Expect("{");
        var inside = ParseIn(Context.Sequence, () => ParseSequence(SequenceLevel.Concatenation));
        tokens.Expect("}");
        PslNode<T> sequence = new(tokens.PlaceSince(first), "{", inside);
        while (!IsInSequence && tokens.Current.Text is "[*" or "[+]" or "[=" or "[->")
        {
            sequence = ParseRepetition(first, sequence);
        }

        return sequence;
    }

    private PslNode<T> ParseSequence(SequenceLevel lowest)
    {
        var first = tokens.Current;
        var left = ParseAtLevel(PslPrecedence.Implication);
        while (SequenceLevelOf(tokens.Current) >= lowest)
        {
            var join = tokens.Take();
            var right = ParseSequence(SequenceLevelOf(join) + 1);
            left = new(tokens.PlaceSince(first), join.Text, left, right);
        }

        return left;
    }

    /// <summary>Parses <c>[*n]</c>, <c>[+]</c>, <c>[=n]</c> or <c>[->n]</c>.</summary>
    /// <param name="first">Where the repeated operand starts.</param>
    /// <param name="repeated">That operand, or null if any cycle will do.</param>
    private PslNode<T> ParseRepetition(Token first, PslNode<T>? repeated)
    {
        string opening = tokens.Take().Text;
        bool isPlus = opening == "[+]";

        // Only "[=" must have a count.
        bool hasNoCount = isPlus || (opening != "[=" && tokens.Accept("]"));
        PslRange<T>[] ranges = [];
        if (!hasNoCount)
        {
            ranges = [ParseRange(allowsTwoBounds: true)];
            tokens.Expect("]");
        }

        PslNode<T>[] operands = repeated is null ? [] : [repeated];
        return new(tokens.PlaceSince(first), isPlus ? "[*" : opening, operands)
        {
            Ranges = ranges,
            IsInclusive = isPlus,
        };
    }

    /// <summary>The <c>!</c> that makes a property of a sequence strong, if it is there.</summary>
    private PslNode<T> ParseStrength(Token first, PslNode<T> sequence)
    {
        if (IsInSequence || !AcceptAttached("!"))
        {
            return sequence;
        }

        return new(tokens.PlaceSince(first), "{", sequence) { IsStrong = true };
    }
}
