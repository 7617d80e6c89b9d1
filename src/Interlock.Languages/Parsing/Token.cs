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

internal sealed record Token(
    TokenKind Kind,
    string Text,
    SourceSpan Place,
    bool FollowsSpace = false,
    bool StartsLine = false
);
