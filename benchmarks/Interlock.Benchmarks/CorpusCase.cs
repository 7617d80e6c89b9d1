using System.Text.Json.Nodes;

namespace Interlock.Benchmarks;

/// <summary>A case of the conformance corpus: one line of its <c>cases.jsonl</c>.</summary>
/// <param name="Arguments">The command line for Interlock, which starts with the command and the model.</param>
/// <param name="Oracle">The tool that gave the expected answer.</param>
/// <param name="Expected">That answer.</param>
/// <param name="IsSlow">Whether the corpus marks it as slow.</param>
internal sealed record CorpusCase(string[] Arguments, string Oracle, JsonNode Expected, bool IsSlow)
{
    public string Command => Arguments[0];

    /// <summary>The model's path within the corpus.</summary>
    public string Model => Arguments[1];

    public static CorpusCase From(JsonNode line) =>
        new(
            Arguments: [.. line["args"]!.AsArray().Select(word => (string)word!)],
            Oracle: (string)line["oracle"]!,
            Expected: line["expect"]!,
            IsSlow: (bool?)line["slow"] ?? false
        );

    public bool HasExtension(string extension) => Model.EndsWith(extension, StringComparison.Ordinal);
}
