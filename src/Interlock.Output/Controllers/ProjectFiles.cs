using Interlock.Core.Text;
using Interlock.Output.Files;

namespace Interlock.Output.Controllers;

/// <summary>
/// Puts a generated C# project in a folder, in place of an earlier one. A generated file is known by its first line,
/// and the user's own files there are never touched.
/// </summary>
internal static class ProjectFiles
{
    public static void Write(string folder, GeneratedProject project)
    {
        var textByPath = project.Files.ToDictionary(
            file => Path.GetFullPath(Path.Combine(folder, file.Key)),
            file => file.Value
        );
        try
        {
            EnsureReplaceable(textByPath.Keys);
            var staleFiles = FindStaleFiles(textByPath.Keys);
            foreach (var (path, text) in textByPath)
            {
                // A file that has not changed keeps its date, so that it is not compiled again.
                if (!File.Exists(path) || File.ReadAllText(path) != text)
                {
                    AtomicFile.WriteText(path, output => output.Write(text));
                }
            }

            foreach (string path in staleFiles)
            {
                File.Delete(path);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            string message = $"cannot write to '{folder}': {error.Message}";
            throw new InputException(DiagnosticCode.UnwritableFile, null, message);
        }
    }

    private static void EnsureReplaceable(IEnumerable<string> paths)
    {
        if (paths.FirstOrDefault(path => File.Exists(path) && !IsGenerated(path)) is { } usersFile)
        {
            string message = $"'{usersFile}' was not generated, so it is not replaced";
            throw new InputException(DiagnosticCode.UnwritableFile, null, message, "move it, or choose another folder");
        }
    }

    /// <summary>The sources that an earlier run generated in the same folders, and that this one does not.</summary>
    private static List<string> FindStaleFiles(ICollection<string> newPaths)
    {
        var folders = newPaths.Select(path => Path.GetDirectoryName(path)!).Distinct().Where(Directory.Exists);
        var sources = folders
            .SelectMany(folder => Directory.GetFiles(folder, "*.cs*"))
            .Where(path => Path.GetExtension(path) is ".cs" or ".csproj");
        return [.. sources.Where(path => !newPaths.Contains(path) && IsGenerated(path))];
    }

    private static bool IsGenerated(string path) =>
        File.ReadLines(path).FirstOrDefault()?.Contains(GeneratedProject.Origin, StringComparison.Ordinal) == true;
}
