using Interlock.Core.Text;

namespace Interlock.Output.Pages;

/// <summary>A report, with what a web page needs besides.</summary>
/// <param name="Report">The report.</param>
/// <param name="Arguments">The call that gave it.</param>
/// <param name="Sources">The model's files.</param>
/// <param name="Scene">A picture whose elements are bound to expressions, as SVG.</param>
internal sealed record Page(
    Report Report,
    IReadOnlyList<string> Arguments,
    IReadOnlyList<SourceText> Sources,
    string? Scene
)
{
    /// <summary>A transition system with more states is not drawn, since its picture could not be read.</summary>
    public const int MaxStatesDrawn = 150;
}
