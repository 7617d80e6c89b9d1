using Interlock.Core.Text;

namespace Interlock.Languages.Promela.Semantics;

/// <summary>
/// A simple statement as it is written. Several locations may offer it as a step, and each call of an inline has a
/// copy of its own.
/// </summary>
/// <param name="Number">Unique in the program. Within a process, it rises in the order of the text.</param>
/// <param name="Owner">The process that it is in.</param>
/// <param name="Command">What it does; null for a jump.</param>
/// <param name="Place">Where it is written.</param>
/// <param name="Text">How a message shows it.</param>
/// <param name="Call">The innermost call of an inline that it comes from.</param>
internal sealed record SourceStatement(
    int Number,
    ProcessType Owner,
    Command? Command,
    SourceSpan Place,
    string Text,
    InlineCall? Call
);

/// <summary>One expansion of an inline.</summary>
internal sealed class InlineCall(SourceSpan place, string text, InlineCall? caller)
{
    public SourceSpan Place => place;

    public string Text => text;

    /// <summary>The call whose body this one is in.</summary>
    public InlineCall? Caller => caller;
}
