using Interlock.Languages;

namespace Interlock;

/// <summary>What reading a model gives, and all that a <see cref="Model"/> keeps.</summary>
/// <param name="Design">The design, with its properties.</param>
/// <param name="Request">The files and options that it was read from.</param>
/// <param name="Language">The language, if the user named one.</param>
/// <param name="Diagnostics">The warnings and notes, in the order of the files and their lines.</param>
internal sealed record LoadedModel(
    Design Design,
    ReadRequest Request,
    string? Language,
    IReadOnlyList<Diagnostic> Diagnostics
)
{
    /// <summary>The call of the tool that read it; null for a call of the library.</summary>
    public string? Command { get; init; }

    /// <summary>Its name in messages: that of its first file, and its top unit if one was chosen.</summary>
    public string Name => Path.GetFileName(Request.Files[0].Path) + (Request.Top is null ? "" : $":{Request.Top}");

    /// <summary>The name that generated code is called after.</summary>
    public string BaseName => Path.GetFileNameWithoutExtension(Name);
}
