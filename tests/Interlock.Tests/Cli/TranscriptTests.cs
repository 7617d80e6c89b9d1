using System.Text.RegularExpressions;

namespace Interlock.Tests.Cli;

/// <summary>Runs every "console" block of the docs, a page's in their order. A line of three dots stands for any lines, and times may differ.</summary>
public sealed partial class TranscriptTests
{
    public static TheoryData<string> Pages() =>
        [
            .. ((string[])["docs", "examples"])
                .SelectMany(folder => Directory.GetFiles(Repository.File(folder), "*.md", SearchOption.AllDirectories))
                .Append(Repository.File("README.md"))
                .Where(page => Block().IsMatch(File.ReadAllText(page)))
                .Select(page => Path.GetRelativePath(Repository.File("."), page)),
        ];

    [Theory]
    [MemberData(nameof(Pages))]
    public void The_docs_show_what_the_tool_prints(string page)
    {
        using Scratch scratch = new();
        string Placed(string word) =>
            word.StartsWith("examples/", StringComparison.Ordinal) ? Repository.File(word)
            : word.StartsWith("out/", StringComparison.Ordinal) ? Path.Combine(scratch.Folder, word)
            : word;
        foreach (var block in Block().Matches(File.ReadAllText(Repository.File(page))).Select(match => match.Groups))
        {
            string[] words = [.. Word().Matches(block["command"].Value).Select(word => Placed(word.Value.Trim('\'')))];
            var call = Call.Run([
                .. words,
                .. words[0] == "sweep" ? ["--journal", Placed("out/journal")] : (string[])[],
            ]);
            string pattern = string.Concat(
                Plain(block["output"].Value)
                    .Split('\n')
                    .Select(line => line == "..." ? @"(.*\n)*" : Regex.Escape(line) + @"\n")
            );
            string shown = Plain(call.Output + call.Error)
                .Replace(Repository.File("examples"), "examples", StringComparison.Ordinal)
                .Replace(Path.Combine(scratch.Folder, "out"), "out", StringComparison.Ordinal);
            Assert.True(Regex.IsMatch(shown + "\n", $@"\A{pattern}\z"), $"{block["command"]}\n{shown}");
        }
    }

    private static string Plain(string text) => Noise().Replace(text, "").TrimEnd();

    [GeneratedRegex(@"```console\n\$ (\./)?interlock (?<command>.*)\n(?<output>(.*\n)*?)```")]
    private static partial Regex Block();

    [GeneratedRegex(@"'[^']*'|\S+")]
    private static partial Regex Word();

    [GeneratedRegex(@" \(\d+\.\d+ s\)| +$", RegexOptions.Multiline)]
    private static partial Regex Noise();
}
