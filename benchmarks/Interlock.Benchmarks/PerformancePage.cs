using System.Runtime.InteropServices;

namespace Interlock.Benchmarks;

/// <summary>The page of figures. Each table stands between two comments with its name.</summary>
internal static class PerformancePage
{
    private const string Page = "docs/performance.md";

    public static string Table(string[] headings, IEnumerable<string> rows) =>
        string.Join('\n', ((string[])[string.Join(" | ", headings), string.Join(" | ", headings.Select((_, i) => i == 0 ? "---" : "---:")), .. rows]).Select(row => $"| {row} |"));

    public static void Replace(string name, string table)
    {
        string text = File.ReadAllText(Page), opening = $"<!-- {name} -->\n";
        int start = text.IndexOf(opening, StringComparison.Ordinal), end = text.IndexOf($"<!-- /{name} -->", StringComparison.Ordinal);
        if (start < 0 || end < start)
        {
            throw new InvalidDataException($"{Page} has no place for the table '{name}'");
        }

        File.WriteAllText(Page + ".tmp", $"{text[..start]}{opening}{table}\n\n{Machine()}\n{text[end..]}");
        File.Move(Page + ".tmp", Page, overwrite: true);
    }

    private static string Machine()
    {
        const string Processors = "/proc/cpuinfo";
        string? model = File.Exists(Processors) ? File.ReadLines(Processors).FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal))?.Split(':')[1].Trim() : null;
        return $"Measured on {Environment.ProcessorCount} cores of {model ?? $"{RuntimeInformation.ProcessArchitecture}"}, with {RuntimeInformation.FrameworkDescription}.";
    }
}
