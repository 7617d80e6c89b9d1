using System.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Vhdl.Syntax;

/// <summary>The small pieces of grammar that all the VHDL parsers share, and the original spelling of tokens.</summary>
internal static class VhdlTokens
{
    /// <summary>A token as it was written. Its <see cref="Token.Text"/> has been turned to lower case.</summary>
    public static string Spelling(this Token token)
    {
        var place = token.Place;
        bool standsInSource = place.Length == token.Text.Length;
        return standsInSource ? place.Source.Content.Substring(place.Start, place.Length) : token.Text;
    }

    /// <summary>The tokens taken since a position, as they were written, on one line.</summary>
    public static string SpellingSince(this TokenStream tokens, int start)
    {
        StringBuilder text = new();
        for (int position = start; position < tokens.Position; position++)
        {
            var token = tokens.Peek(position - tokens.Position);
            if (position > start && token.FollowsSpace)
            {
                text.Append(' ');
            }

            text.Append(token.Spelling());
        }

        return text.ToString();
    }

    /// <summary>Takes a name that is no reserved word.</summary>
    /// <param name="tokens">The text.</param>
    /// <param name="expected">What the error calls the missing name.</param>
    public static Token ExpectIdentifier(this TokenStream tokens, string expected = "a name")
    {
        var token = tokens.Current;
        if (!VhdlKeywords.IsIdentifier(token))
        {
            string? hint = token.Kind == TokenKind.Name ? $"'{token.Text}' is a keyword" : null;
            throw tokens.Unexpected(expected, hint);
        }

        return tokens.Take();
    }

    /// <summary>Takes the label before a statement and its colon, if there is one.</summary>
    public static Token? AcceptLabel(this TokenStream tokens)
    {
        if (!VhdlKeywords.IsIdentifier(tokens.Current) || tokens.Peek(1).Text != ":")
        {
            return null;
        }

        var label = tokens.Take();
        tokens.Expect(":");
        return label;
    }

    /// <summary>Takes <c>end KEYWORD [name];</c>, as in <c>end if;</c>.</summary>
    public static void ExpectEndOf(this TokenStream tokens, string keyword)
    {
        tokens.Expect("end");
        tokens.Expect(keyword);
        FinishEnd(tokens);
    }

    /// <summary>Takes <c>end [KEYWORDS] [name];</c>, as in <c>end package body;</c> or just <c>end;</c>.</summary>
    public static void ExpectEnd(this TokenStream tokens, params ReadOnlySpan<string> optionalKeywords)
    {
        tokens.Expect("end");
        foreach (string keyword in optionalKeywords)
        {
            tokens.Accept(keyword);
        }

        FinishEnd(tokens);
    }

    private static void FinishEnd(TokenStream tokens)
    {
        // A matching case statement ends with "end case?".
        tokens.Accept("?");

        // The name of a function may be an operator in quotes.
        if (VhdlKeywords.IsIdentifier(tokens.Current) || tokens.Current.Kind == TokenKind.Quoted)
        {
            tokens.Take();
        }

        tokens.Expect(";");
    }
}
