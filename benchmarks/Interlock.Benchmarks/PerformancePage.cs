using System.Runtime.InteropServices;

namespace Interlock.Benchmarks;

/// <summary>What one benchmark gives: a table in Markdown, and perhaps a line that sums it up.</summary>
internal sealed record Figures(string Table, string? Headline = null);

/// <summary>
/// Writes figures into the docs. A table stands between the comments <c>&lt;!-- NAME --&gt;</c> and
/// <c>&lt;!-- /NAME --&gt;</c>, and its headline likewise under the name <c>NAME headline</c>.
/// </summary>
internal static class PerformancePage
{
    /// <summary>A Markdown table of names and then numbers. Each row has its cells joined by bars already.</summary>
    public static string Table(string[] headings, IEnumerable<string> rows)
    {
        var alignments = headings.Select((_, column) => column == 0 ? "---" : "---:");
        string[] lines = [string.Join(" | ", headings), string.Join(" | ", alignments), .. rows];
        return string.Join('\n', lines.Select(line => $"| {line} |"));
    }

    public static void Update(string name, Figures figures)
    {
        string page = FindPage(name);
        string text = ReplaceSection(File.ReadAllText(page), name, $"\n{figures.Table}\n\n{DescribeMachine()}\n");
        if (figures.Headline is not null)
        {
            text = ReplaceSection(text, $"{name} headline", figures.Headline);
        }

        // Renaming is atomic, so an interrupted run leaves no half-written page.
        string temporary = page + ".tmp";
        File.WriteAllText(temporary, text);
        File.Move(temporary, page, overwrite: true);
    }

    private static string FindPage(string name)
    {
        foreach (string page in Directory.GetFiles("docs", "*.md"))
        {
            if (File.ReadAllText(page).Contains($"<!-- {name} -->", StringComparison.Ordinal))
            {
                return page;
            }
        }

        throw new InvalidDataException($"the docs have no place for '{name}'");
    }

    private static string ReplaceSection(string text, string name, string content)
    {
        string opening = $"<!-- {name} -->";
        int start = text.IndexOf(opening, StringComparison.Ordinal);
        int end = text.IndexOf($"<!-- /{name} -->", StringComparison.Ordinal);
        if (start < 0 || end < start)
        {
            throw new InvalidDataException($"the page has no place for '{name}'");
        }

        return text[..start] + opening + content + text[end..];
    }

    private static string DescribeMachine()
    {
        string processor = ReadProcessorModel() ?? RuntimeInformation.ProcessArchitecture.ToString();
        string runtime = RuntimeInformation.FrameworkDescription;
        return $"Measured on {Environment.ProcessorCount} cores of {processor}, with {runtime}.";
    }

    private static string? ReadProcessorModel()
    {
        const string CpuInfo = "/proc/cpuinfo";
        if (!File.Exists(CpuInfo))
        {
            return null;
        }

        var lines = File.ReadLines(CpuInfo);
        string? modelLine = lines.FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal));
        return modelLine?.Split(':')[1].Trim();
    }
}
