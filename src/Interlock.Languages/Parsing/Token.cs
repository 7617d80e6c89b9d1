using Interlock.Core.Text;

namespace Interlock.Languages.Parsing;

internal enum TokenKind
{
    /// <summary>An identifier or a keyword; the parser tells them apart.</summary>
    Name,

    /// <summary>Anything that starts with a digit.</summary>
    Number,
    Symbol,

    /// <summary>A string or a character, with its quotes.</summary>
    Quoted,

    /// <summary>A character that the language has no use for.</summary>
    Stray,
    End,
}

/// <summary>A token of any of the languages.</summary>
/// <param name="Kind">Its lexical class.</param>
/// <param name="Text">Its spelling; empty at the end of the text.</param>
/// <param name="Place">Where the user wrote it.</param>
/// <param name="FollowsSpace">White space or a comment parts it from the token before.</param>
/// <param name="StartsLine">A line break parts it from the token before.</param>
internal sealed record Token(
    TokenKind Kind,
    string Text,
    SourceSpan Place,
    bool FollowsSpace = false,
    bool StartsLine = false
);
