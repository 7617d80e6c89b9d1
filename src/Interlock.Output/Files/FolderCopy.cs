using Interlock.Core.Text;

namespace Interlock.Output.Files;

/// <summary>Copies a folder, such as the examples, without replacing a file that the user has changed.</summary>
internal static class FolderCopy
{
    /// <summary>Copies all files, and gives their number.</summary>
    /// <exception cref="InputException">
    /// A file cannot be copied. If one is there already with other contents, nothing has been copied.
    /// </exception>
    public static int Write(string from, string to)
    {
        try
        {
            List<(string Target, byte[] Contents)> files = [];
            foreach (string source in Directory.GetFiles(from, "*", SearchOption.AllDirectories))
            {
                files.Add((Path.Combine(to, Path.GetRelativePath(from, source)), File.ReadAllBytes(source)));
            }

            foreach (var (target, contents) in files)
            {
                EnsureAbsentOrEqual(target, contents);
            }

            foreach (var (target, contents) in files.Where(file => !File.Exists(file.Target)))
            {
                WriteFile(target, contents);
            }

            return files.Count;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(DiagnosticCode.UnwritableFile, null, $"cannot copy to '{to}': {error.Message}");
        }
    }

    private static void EnsureAbsentOrEqual(string path, byte[] contents)
    {
        if (File.Exists(path) && !File.ReadAllBytes(path).SequenceEqual(contents))
        {
            string message = $"'{path}' is there already, with other contents";
            throw new InputException(DiagnosticCode.UnwritableFile, null, message, "name another folder");
        }
    }

    private static void WriteFile(string path, byte[] contents)
    {
        AtomicFile.Write(path, stream => stream.Write(contents));
        bool isScript = contents.AsSpan().StartsWith("#!"u8);
        if (isScript && !OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(path, File.GetUnixFileMode(path) | UnixFileMode.UserExecute);
        }
    }
}
