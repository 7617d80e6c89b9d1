using System.Collections.Immutable;
using Interlock.Core.Text;

namespace Interlock.Languages.Preprocessing;

internal enum PieceKind
{
    Identifier,
    Number,
    Quoted,
    Punctuation,

    /// <summary>White space or a comment.</summary>
    Blank,
    LineEnd,
}

/// <summary>A token as the preprocessor sees it, which is coarser than any language's own.</summary>
/// <param name="Kind">What it is.</param>
/// <param name="Text">Its characters.</param>
/// <param name="Place">Where it is written or, if it comes from a macro's body, where the macro is used.</param>
/// <param name="Hidden">The macros that it came out of, which it must not call again.</param>
internal sealed record Piece(PieceKind Kind, string Text, SourceSpan Place, ImmutableStack<string>? Hidden = null)
{
    public bool IsSpace => Kind is PieceKind.Blank or PieceKind.LineEnd;
}
