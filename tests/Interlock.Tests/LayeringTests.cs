using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace Interlock.Tests;

public sealed partial class LayeringTests
{
    [Theory]
    [InlineData("Core", "")]
    [InlineData("Solvers", "Core")]
    [InlineData("Languages", "Core")]
    [InlineData("Engines", "Core Solvers")]
    [InlineData("Output", "Core")]
    [InlineData("", "Core Solvers Languages Engines Output")]
    [InlineData("Studio", "Core Output")]
    [InlineData("Cluster", "Interlock Core Engines")]
    [InlineData("Cli", "Interlock Core Engines Output")]
    public void A_project_uses_only_those_above_it(string project, string allowed)
    {
        var references = System
            .Reflection.Assembly.Load($"Interlock.{project}".TrimEnd('.'))
            .GetReferencedAssemblies()
            .Select(own => own.Name!)
            .ToList();
        Assert.Empty(
            references
                .Where(name => name.StartsWith("Interlock", StringComparison.Ordinal))
                .Select(name => name.Split('.')[^1])
                .Except(allowed.Split(' '))
        );
        Assert.Equal(
            project == "Cluster",
            references.Exists(name => name.StartsWith("Orleans", StringComparison.Ordinal))
        );
    }

    [Fact]
    public void Every_project_is_in_that_list() =>
        Assert.Equal(
            9,
            XDocument
                .Load(Repository.File("Interlock.slnx"))
                .Descendants("Project")
                .Count(own => ((string)own.Attribute("Path")!).StartsWith("src/", StringComparison.Ordinal))
        );

    [Fact]
    public void No_folder_of_a_project_depends_on_itself_through_others()
    {
        var uses = Directory
            .GetFiles(Repository.File("src"), "*.cs", SearchOption.AllDirectories)
            .Select(File.ReadAllText)
            .Where(text => Home().IsMatch(text))
            .SelectMany(text =>
                Use().Matches(text).Select(used => (From: Home().Match(text).Groups[1].Value, To: used.Groups[1].Value))
            )
            .Where(own => own.From != own.To)
            .ToHashSet();
        Assert.Contains(("Engines.Symbolic.ModelChecking", "Solvers.Bdds"), uses);
        while (
            uses.RemoveWhere(own =>
                !uses.Any(other => other.From == own.To) || !uses.Any(other => other.To == own.From)
            ) > 0
        )
        {
            continue;
        }

        Assert.Empty(uses);
    }

    [GeneratedRegex(@"^namespace Interlock\.(\w+\.\w+)", RegexOptions.Multiline)]
    private static partial Regex Home();

    [GeneratedRegex(@"^using (?:static )?Interlock\.(\w+\.\w+)", RegexOptions.Multiline)]
    private static partial Regex Use();
}
