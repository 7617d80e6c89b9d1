using System.Runtime.InteropServices;

namespace Interlock.Benchmarks;

/// <summary>A table, and what the table of targets says of it.</summary>
internal sealed record Figures(string Table, string? Headline = null);

/// <summary>The pages of figures. Each table stands between two comments with its name.</summary>
internal static class PerformancePage
{
    public static string Table(string[] headings, IEnumerable<string> rows) =>
        string.Join(
            '\n',
            (
                (string[])
                    [
                        string.Join(" | ", headings),
                        string.Join(" | ", headings.Select((_, i) => i == 0 ? "---" : "---:")),
                        .. rows,
                    ]
            ).Select(row => $"| {row} |")
        );

    public static void Replace(string name, Figures figures)
    {
        string page = Directory
            .GetFiles("docs", "*.md")
            .FirstOrDefault(own => File.ReadAllText(own).Contains($"<!-- {name} -->", StringComparison.Ordinal))
            ?? throw new InvalidDataException($"the docs have no place for '{name}'");
        string text = Replace(File.ReadAllText(page), name, $"\n{figures.Table}\n\n{Machine()}\n");
        File.WriteAllText(
            page + ".tmp",
            figures.Headline is null ? text : Replace(text, $"{name} headline", figures.Headline)
        );
        File.Move(page + ".tmp", page, overwrite: true);
    }

    private static string Replace(string text, string name, string content)
    {
        string opening = $"<!-- {name} -->";
        int start = text.IndexOf(opening, StringComparison.Ordinal),
            end = text.IndexOf($"<!-- /{name} -->", StringComparison.Ordinal);
        return start < 0 || end < start
            ? throw new InvalidDataException($"the page has no place for '{name}'")
            : $"{text[..start]}{opening}{content}{text[end..]}";
    }

    private static string Machine()
    {
        const string Processors = "/proc/cpuinfo";
        string? model = File.Exists(Processors)
            ? File.ReadLines(Processors)
                .FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal))
                ?.Split(':')[1]
                .Trim()
            : null;
        return $"Measured on {Environment.ProcessorCount} cores of {model ?? $"{RuntimeInformation.ProcessArchitecture}"}, with {RuntimeInformation.FrameworkDescription}.";
    }
}
