using Interlock.Core.Text;

namespace Interlock.Core.Control;

/// <summary>What a controller was made from, and what was proved of it. The header of its code says this.</summary>
/// <param name="Command">The call of the tool or of the library.</param>
/// <param name="Sources">The design's files, with those that they include.</param>
/// <param name="Results">What was checked of the design under control.</param>
internal record CodeOrigin(string Command, IReadOnlyList<SourceText> Sources, IReadOnlyList<PropertyResult> Results)
{
    /// <summary>That of an engine's result, until the library knows more.</summary>
    public static CodeOrigin Unknown { get; } = new("unknown", [], []);

    /// <summary>The properties that the user did not ask to have enforced.</summary>
    public IReadOnlyList<string> LeftOut { get; init; } = [];

    /// <summary>In words, the model's properties that were not even read.</summary>
    public IReadOnlyList<string> Unread { get; init; } = [];
}
