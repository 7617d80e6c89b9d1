using Interlock.Output.Controllers.Printing;

namespace Interlock.Output.Controllers;

/// <summary>The pieces of SMV that generated modules have in common.</summary>
internal static class SmvText
{
    public static CodeText NewCode() => new("--", indentation: 2);

    /// <summary>A section with its items; nothing if there are none.</summary>
    public static void WriteSection(CodeText code, string keyword, params IEnumerable<string> items)
    {
        List<string> lines = [.. items.Select(item => $"{item};")];
        if (lines.Count > 0)
        {
            code.Open(keyword);
            code.Lines(lines);
            code.Close();
        }
    }
}
