using System.Text.RegularExpressions;
using Interlock.Core.Text;

namespace Interlock.Tests.Cli;

/// <summary>The manual lists every diagnostic, and has no broken links.</summary>
public sealed partial class ManualTests
{
    /// <summary>The full paths of the README, and of all pages under <c>docs/</c> and <c>examples/</c>.</summary>
    internal static string[] AllPages() =>
        [.. PagesUnder("docs"), .. PagesUnder("examples"), Repository.File("README.md")];

    [Fact]
    public void Every_diagnostic_code_is_in_the_manual()
    {
        var codes = Enum.GetValues<DiagnosticCode>().Select(code => $"IL{(int)code:0000}");
        var rows = DiagnosticRow().Matches(File.ReadAllText(Repository.File("docs/diagnostics.md")));
        Assert.Equal(codes, rows.Select(row => row.Groups["code"].Value));
    }

    [Fact]
    public void Every_link_in_the_manual_leads_somewhere()
    {
        foreach (string page in AllPages())
        {
            foreach (Match link in LocalLink().Matches(File.ReadAllText(page)))
            {
                Assert.True(LeadsSomewhere(page, link), $"{page}: {link}");
            }
        }
    }

    private static string[] PagesUnder(string folder) =>
        Directory.GetFiles(Repository.File(folder), "*.md", SearchOption.AllDirectories);

    private static bool LeadsSomewhere(string page, Match link)
    {
        string path = link.Groups["path"].Value;
        var anchor = link.Groups["anchor"];
        string target = path.Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page)!, path);
        return Path.Exists(target) && (!anchor.Success || AnchorsOf(target).Contains(anchor.Value));
    }

    /// <summary>An anchor is a heading in lower case, with hyphens for spaces and no other punctuation.</summary>
    private static IEnumerable<string> AnchorsOf(string page) =>
        File.ReadLines(page)
            .Where(line => line.StartsWith('#'))
            .Select(heading => heading.TrimStart('#', ' ').ToLowerInvariant().Replace(' ', '-'))
            .Select(heading => Punctuation().Replace(heading, ""));

    [GeneratedRegex(@"^\| (?<code>IL\d{4})", RegexOptions.Multiline)]
    private static partial Regex DiagnosticRow();

    [GeneratedRegex(@"\]\((?!https?:)(?<path>[\w./-]*)(?:#(?<anchor>[\w-]+))?\)")]
    private static partial Regex LocalLink();

    [GeneratedRegex(@"[^\w-]")]
    private static partial Regex Punctuation();
}
