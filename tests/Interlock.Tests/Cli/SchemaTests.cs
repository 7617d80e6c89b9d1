using System.Text.RegularExpressions;
using Interlock.Core.Text;
using NJsonSchema;

namespace Interlock.Tests.Cli;

public sealed class SchemaTests
{
    /// <summary>The schema lets later versions add fields. Here it is closed, so that a field that it lacks is found.</summary>
    [Theory]
    [InlineData(
        "check level-crossing/crossing.smv -D WAIT=0 --ltl G(line.train=away) --ltl F(line.train=crossing) --invariant TRUE"
    )]
    [InlineData("check production-cell/level4.pml -D EAGER_PRESS=1 --property assertions")]
    [InlineData("check handover/handover.pml --bitstate --memory 4M")]
    [InlineData("check handover/handover.pml -D ASKS=0 --counterexamples 3")]
    [InlineData("explore production-cell-actions/cell.smv --memory 4M")]
    [InlineData("check missing.smv")]
    [InlineData("simulate handover/handover.pml --seed 1")]
    [InlineData("compare handover/handover.pml production-cell/level1.pml --equivalence strong")]
    [InlineData("synth five-states/five_states.vhd --controllable go")]
    [InlineData("synth five-states/five_states.smv --suggest")]
    [InlineData(
        "assemble train-door/door.vhd train-door/gap.vhd train-door/authorization.vhd train-door/passenger_access.vhd"
    )]
    [InlineData(
        "recover hoist/hoist.smv --keep safe --reward hoist.delivers --time hoist.duration --fault hoist.stalls --controllable hoist.order"
    )]
    [InlineData("sweep level-crossing/crossing.smv -D WAIT=0,1 --journal JOURNAL")]
    public async Task Reports_fit_the_published_schema(string call)
    {
        using Scratch scratch = new();
        var schema = await JsonSchema.FromJsonAsync(
            File.ReadAllText(Repository.File("docs/report.schema.json"))
                .Replace(
                    "\"properties\":",
                    "\"additionalProperties\": false, \"properties\":",
                    StringComparison.Ordinal
                )
        );
        var words = call.Split(' ')
            .Select(word =>
                word == "JOURNAL" ? Path.Combine(scratch.Folder, word)
                : word.Contains('/') ? Repository.File($"examples/{word}")
                : word
            );
        Assert.Empty(schema.Validate(Call.Run([.. words, "--json"]).Output).Select(error => error.ToString()));
    }

    [Fact]
    public void Every_diagnostic_code_is_in_the_manual() =>
        Assert.Equal(
            Enum.GetValues<DiagnosticCode>().Select(code => $"IL{(int)code:0000}"),
            Regex
                .Matches(
                    File.ReadAllText(Repository.File("docs/diagnostics.md")),
                    @"^\| (IL\d{4})",
                    RegexOptions.Multiline
                )
                .Select(row => row.Groups[1].Value)
        );

    [Fact]
    public void Every_link_in_the_manual_leads_somewhere()
    {
        foreach (
            string page in ((string[])["docs", "examples"])
                .SelectMany(folder => Directory.GetFiles(Repository.File(folder), "*.md", SearchOption.AllDirectories))
                .Append(Repository.File("README.md"))
        )
        {
            foreach (
                var link in Regex
                    .Matches(File.ReadAllText(page), @"\]\((?!https?:)([\w./-]*)(?:#([\w-]+))?\)")
                    .Select(match => match.Groups)
            )
            {
                string target = link[1].Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page)!, link[1].Value);
                Assert.True(
                    Path.Exists(target)
                        && (
                            !link[2].Success
                            || File.ReadLines(target)
                                .Any(line =>
                                    line.StartsWith('#')
                                    && Regex.Replace(
                                        line.TrimStart('#', ' ').ToLowerInvariant().Replace(' ', '-'),
                                        @"[^\w-]",
                                        ""
                                    ) == link[2].Value
                                )
                        ),
                    $"{page}: {link[0]}"
                );
            }
        }
    }
}
