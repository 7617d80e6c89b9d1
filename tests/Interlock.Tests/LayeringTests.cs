using System.Reflection;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace Interlock.Tests;

/// <summary>Holds the rules of docs/architecture.md on who may know whom.</summary>
public sealed partial class LayeringTests
{
    /// <summary>Each project by the last part of its name, with the projects that it may use.</summary>
    private static readonly Dictionary<string, string[]> AllowedReferences = new()
    {
        ["Core"] = [],
        ["Solvers"] = ["Core"],
        ["Languages"] = ["Core"],
        ["Engines"] = ["Core", "Solvers"],
        ["Output"] = ["Core"],
        ["Interlock"] = ["Core", "Solvers", "Languages", "Engines", "Output"],
        ["Studio"] = ["Core", "Output"],
        ["Cluster"] = ["Interlock", "Core", "Engines"],
        ["Cli"] = ["Interlock", "Core", "Engines", "Output"],
    };

    public static TheoryData<string> Projects => [.. AllowedReferences.Keys];

    [Theory]
    [MemberData(nameof(Projects))]
    public void A_project_uses_only_those_below_it(string project)
    {
        var references = Assembly.Load(AssemblyName(project)).GetReferencedAssemblies();
        List<string> names = [.. references.Select(reference => reference.Name!)];

        var usedProjects = names.Where(name => name.StartsWith("Interlock", StringComparison.Ordinal));
        Assert.Empty(usedProjects.Select(ShortName).Except(AllowedReferences[project]));

        bool usesOrleans = names.Exists(name => name.StartsWith("Orleans", StringComparison.Ordinal));
        Assert.Equal(project == "Cluster", usesOrleans);
    }

    [Fact]
    public void Every_project_has_its_rule()
    {
        var projects = XDocument
            .Load(Repository.File("Interlock.slnx"))
            .Descendants("Project")
            .Select(project => (string)project.Attribute("Path")!)
            .Where(path => path.StartsWith("src/", StringComparison.Ordinal))
            .Select(path => ShortName(Path.GetFileNameWithoutExtension(path)));
        Assert.Equal(AllowedReferences.Keys.Order(), projects.Order());
    }

    [Theory]
    [InlineData("Interlock.Engines")]
    [InlineData("Interlock.Solvers")]
    public void An_engine_names_no_language_in_its_code(string project)
    {
        var mentions = SourceFiles($"src/{project}")
            .SelectMany(File.ReadLines)
            .Where(line => !line.TrimStart().StartsWith("//", StringComparison.Ordinal))
            .Where(line => LanguageName().IsMatch(StringLiteral().Replace(line, "")));
        Assert.Empty(mentions);
    }

    [Fact]
    public void The_word_level_layer_uses_no_front_end()
    {
        var used = FolderDependencies()
            .Where(dependency => dependency.User.StartsWith("Languages.WordLevel", StringComparison.Ordinal))
            .Select(dependency => dependency.Used)
            .ToList();
        Assert.Contains("Core.Circuits", used);
        Assert.All(used, folder => Assert.Matches(@"^(Core|Languages\.WordLevel)\b", folder));
    }

    [Fact]
    public void No_folder_depends_on_itself_through_others()
    {
        var dependencies = FolderDependencies();
        Assert.Contains(new Dependency("Engines.Symbolic.ModelChecking", "Solvers.Bdds"), dependencies);

        // A dependency on a cycle has another before it and another after it; all others can be peeled off.
        int peeled;
        do
        {
            HashSet<string> users = [.. dependencies.Select(dependency => dependency.User)];
            HashSet<string> used = [.. dependencies.Select(dependency => dependency.Used)];
            peeled = dependencies.RemoveWhere(edge => !users.Contains(edge.Used) || !used.Contains(edge.User));
        } while (peeled > 0);

        Assert.Empty(dependencies);
    }

    private static HashSet<Dependency> FolderDependencies()
    {
        HashSet<Dependency> dependencies = [];
        foreach (string text in SourceFiles("src").Select(File.ReadAllText))
        {
            var declaration = NamespaceDeclaration().Match(text);
            if (!declaration.Success)
            {
                continue;
            }

            foreach (Match directive in UsingDirective().Matches(text))
            {
                dependencies.Add(new Dependency(UnitOf(declaration), UnitOf(directive)));
            }
        }

        dependencies.RemoveWhere(dependency => dependency.User == dependency.Used);
        return dependencies;
    }

    /// <summary>
    /// A folder, by its namespace. A front end counts as one, since its phases call each other: a declaration holds
    /// expressions, and a call in an expression elaborates declarations.
    /// </summary>
    private static string UnitOf(Match name)
    {
        string[] parts = name.Groups[1].Value.Split('.');
        bool isFrontEnd = parts is ["Languages", not "WordLevel", ..];
        return string.Join('.', isFrontEnd ? parts[..2] : parts);
    }

    private static string[] SourceFiles(string folder) =>
        Directory.GetFiles(Repository.File(folder), "*.cs", SearchOption.AllDirectories);

    private static string AssemblyName(string project) => project == "Interlock" ? project : $"Interlock.{project}";

    private static string ShortName(string assembly) => assembly.Split('.')[^1];

    [GeneratedRegex(@"^namespace Interlock\.(\w+(?:\.\w+)+);", RegexOptions.Multiline)]
    private static partial Regex NamespaceDeclaration();

    [GeneratedRegex(@"^using Interlock\.(\w+(?:\.\w+)+);", RegexOptions.Multiline)]
    private static partial Regex UsingDirective();

    [GeneratedRegex("Vhdl|Psl|Smv|Promela|Mcrl|AigerInterface|EntityInterface|IsHardware")]
    private static partial Regex LanguageName();

    [GeneratedRegex("\"[^\"]*\"")]
    private static partial Regex StringLiteral();

    /// <summary>A folder, named by its namespace, that uses another.</summary>
    private sealed record Dependency(string User, string Used);
}
