using System.Text.RegularExpressions;

namespace Interlock.Tests.Cli;

/// <summary>Runs every "console" block of the docs. A line of three dots stands for any lines, and times may differ.</summary>
public sealed partial class TranscriptTests
{
    public static TheoryData<string, string> Transcripts()
    {
        TheoryData<string, string> transcripts = [];
        string[] pages = [Repository.File("README.md"), .. ((string[])["docs", "examples"]).SelectMany(folder => Directory.GetFiles(Repository.File(folder), "*.md", SearchOption.AllDirectories))];
        foreach (var block in pages.SelectMany(page => Block().Matches(File.ReadAllText(page))))
        {
            transcripts.Add(block.Groups["command"].Value, block.Groups["output"].Value);
        }

        return transcripts;
    }

    [Theory]
    [MemberData(nameof(Transcripts))]
    public void The_docs_show_what_the_tool_prints(string command, string expected)
    {
        var words = Word().Matches(command).Select(word => word.Value.Trim('\''));
        var call = Call.Run([.. words.Select(word => word.StartsWith("examples/", StringComparison.Ordinal) ? Repository.File(word) : word)]);
        string pattern = string.Concat(Plain(expected).Split('\n').Select(line => line == "..." ? @"(.*\n)*" : Regex.Escape(line) + @"\n"));
        Assert.Matches($@"\A{pattern}\z", Plain(call.Output + call.Error).Replace(Repository.File("examples"), "examples", StringComparison.Ordinal) + "\n");
    }

    private static string Plain(string text) => Noise().Replace(text, "").TrimEnd();

    [GeneratedRegex(@"```console\n\$ \./interlock (?<command>.*)\n(?<output>(.*\n)*?)```")]
    private static partial Regex Block();

    [GeneratedRegex(@"'[^']*'|\S+")]
    private static partial Regex Word();

    [GeneratedRegex(@" \(\d+\.\d+ s\)| +$", RegexOptions.Multiline)]
    private static partial Regex Noise();
}
