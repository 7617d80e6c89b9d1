using Interlock.Core.Text;

namespace Interlock.Languages.Preprocessing;

internal enum PreprocessorTokenKind : byte
{
    Identifier,
    Number,
    Quoted,

    /// <summary>A single character, or <c>##</c>. An operator is a run of these with nothing between them.</summary>
    Punctuation,

    /// <summary>White space or a comment.</summary>
    Blank,
    LineEnd,

    /// <summary>Has no text. It stands where a replacement or an argument starts or ends.</summary>
    Boundary,

    /// <summary>Has no text. It stands for an empty operand of <c>##</c> (C17 6.10.3.3).</summary>
    Placemarker,
}

/// <summary>A token as the preprocessor sees it, which is coarser than any language's own.</summary>
/// <param name="Kind">What it is.</param>
/// <param name="Text">Its characters.</param>
/// <param name="Place">Where it is written or, if it comes from a macro's body, where the macro is used.</param>
internal sealed record PreprocessorToken(PreprocessorTokenKind Kind, string Text, SourceSpan Place)
{
    /// <summary>It was met inside the macro that it names, so it is never expanded (C17 6.10.3.4).</summary>
    public bool IsPaintedBlue { get; init; }

    /// <summary>It is white space, or has no text. All such kinds are listed last.</summary>
    public bool IsSpace => Kind >= PreprocessorTokenKind.Blank;

    public bool IsIdentifier => Kind == PreprocessorTokenKind.Identifier;

    public bool IsWord => Kind is PreprocessorTokenKind.Identifier or PreprocessorTokenKind.Number;

    /// <summary>By how much it changes the depth of parentheses.</summary>
    public int ParenthesisChange =>
        Text switch
        {
            "(" => 1,
            ")" => -1,
            _ => 0,
        };

    /// <summary>The tokens without the spaces at their start and their end.</summary>
    public static List<PreprocessorToken> Trim(IEnumerable<PreprocessorToken> tokens)
    {
        List<PreprocessorToken> trimmed = [.. tokens.SkipWhile(token => token.IsSpace)];
        int last = trimmed.FindLastIndex(token => !token.IsSpace);
        return trimmed[..(last + 1)];
    }

    public static string TextOf(IEnumerable<PreprocessorToken> tokens) =>
        string.Concat(tokens.Select(token => token.Text));

    /// <summary>The same token, except that a line break becomes a blank.</summary>
    public PreprocessorToken OnOneLine() =>
        IsSpace && Text == "\n" ? new(PreprocessorTokenKind.Blank, " ", Place) : this;

    public InputException Error(string message, string? hint = null) =>
        new(DiagnosticCode.Preprocessor, Place, message, hint);
}
