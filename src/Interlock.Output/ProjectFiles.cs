using Interlock.Core.Text;

namespace Interlock.Output;

/// <summary>Puts a generated project in a folder, in place of an earlier one. The user's own files there are never touched.</summary>
internal static class ProjectFiles
{
    public static void Write(string folder, GeneratedProject project)
    {
        var files = project.Files.ToDictionary(
            file => Path.GetFullPath(Path.Combine(folder, file.Key)),
            file => file.Value
        );
        try
        {
            if (files.Keys.FirstOrDefault(path => File.Exists(path) && !IsGenerated(path)) is { } foreign)
            {
                throw new InputException(
                    DiagnosticCode.UnwritableFile,
                    null,
                    $"'{foreign}' was not generated, so it is not replaced",
                    "move it, or choose another folder"
                );
            }

            List<string> stale =
            [
                .. files
                    .Keys.Select(Path.GetDirectoryName)
                    .Distinct()
                    .Where(Directory.Exists)
                    .SelectMany(own => Directory.GetFiles(own!, "*.cs*"))
                    .Where(path =>
                        Path.GetExtension(path) is ".cs" or ".csproj" && !files.ContainsKey(path) && IsGenerated(path)
                    ),
            ];

            // A file that has not changed keeps its date, so that it is not compiled again.
            files
                .Where(file => !File.Exists(file.Key) || File.ReadAllText(file.Key) != file.Value)
                .ToList()
                .ForEach(file => AtomicFile.WriteText(file.Key, output => output.Write(file.Value)));
            stale.ForEach(File.Delete);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                DiagnosticCode.UnwritableFile,
                null,
                $"cannot write to '{folder}': {error.Message}"
            );
        }
    }

    private static bool IsGenerated(string path) =>
        File.ReadLines(path).FirstOrDefault()?.Contains(GeneratedProject.Origin, StringComparison.Ordinal) == true;
}
