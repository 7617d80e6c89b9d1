using System.Text.RegularExpressions;

namespace Interlock.Tests.Cli;

/// <summary>
/// Runs every "console" block of the docs, those of one page in their order. A line of three dots stands for any lines,
/// and times may differ.
/// </summary>
public sealed partial class TranscriptTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public static TheoryData<string> Pages() =>
        [
            .. ManualTests
                .AllPages()
                .Where(page => ConsoleBlock().IsMatch(File.ReadAllText(page)))
                .Select(page => Path.GetRelativePath(Repository.File("."), page)),
        ];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [MemberData(nameof(Pages))]
    public void The_docs_show_what_the_tool_prints(string page)
    {
        foreach (Match block in ConsoleBlock().Matches(File.ReadAllText(Repository.File(page))))
        {
            string command = block.Groups["command"].Value;
            string printed = Run(command);
            Assert.True(
                Regex.IsMatch(printed + "\n", PatternOf(block.Groups["output"].Value)),
                $"{command}\n{printed}"
            );
        }
    }

    private static string PatternOf(string expected)
    {
        static string PatternOfLine(string line) => line == "..." ? @"(.*\n)*" : Regex.Escape(line) + @"\n";
        return $@"\A{string.Concat(WithoutNoise(expected).Split('\n').Select(PatternOfLine))}\z";
    }

    private static string WithoutNoise(string text) => TimeOrTrailingSpace().Replace(text, "").TrimEnd();

    [GeneratedRegex(@"```console\n\$ (\./)?interlock (?<command>.*)\n(?<output>(.*\n)*?)```")]
    private static partial Regex ConsoleBlock();

    [GeneratedRegex(@"'[^']*'|\S+")]
    private static partial Regex ShellWord();

    [GeneratedRegex(@" \(\d+\.\d+ s\)| +$", RegexOptions.Multiline)]
    private static partial Regex TimeOrTrailingSpace();

    /// <summary>What a command prints, with its paths as short as the docs have them.</summary>
    private string Run(string command)
    {
        List<string> words = [.. ShellWord().Matches(command).Select(word => Resolve(word.Value.Trim('\'')))];
        if (words[0] == "sweep")
        {
            // Otherwise it would use the journal in the user's cache.
            words.AddRange("--journal", Resolve("out/journal"));
        }

        var call = Call.Run([.. words]);
        return WithoutNoise(call.Output + call.Error)
            .Replace(Repository.File("examples"), "examples", StringComparison.Ordinal)
            .Replace(Path.Combine(_scratch.Folder, "out"), "out", StringComparison.Ordinal);
    }

    private string Resolve(string word) =>
        word.Split('/') switch
        {
            ["examples", _, ..] => Repository.File(word),
            ["out", _, ..] => Path.Combine(_scratch.Folder, word),
            _ => word,
        };
}
