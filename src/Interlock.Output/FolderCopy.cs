using Interlock.Core.Text;

namespace Interlock.Output;

internal static class FolderCopy
{
    /// <summary>Copies a folder's files, and gives their number. If one is there already with other contents, it copies nothing.</summary>
    public static int Write(string from, string to)
    {
        try
        {
            var files = Directory
                .GetFiles(from, "*", SearchOption.AllDirectories)
                .Select(path =>
                    (Path: Path.Combine(to, Path.GetRelativePath(from, path)), Bytes: File.ReadAllBytes(path))
                )
                .ToList();
            if (
                files
                    .Find(file => File.Exists(file.Path) && !File.ReadAllBytes(file.Path).SequenceEqual(file.Bytes))
                    .Path is
                { } changed
            )
            {
                throw new InputException(
                    DiagnosticCode.UnwritableFile,
                    null,
                    $"'{changed}' is there already, with other contents",
                    "name another folder"
                );
            }

            foreach (var (path, bytes) in files.Where(file => !File.Exists(file.Path)))
            {
                AtomicFile.Write(path, stream => stream.Write(bytes));
                if (!OperatingSystem.IsWindows() && bytes is [(byte)'#', (byte)'!', ..])
                {
                    File.SetUnixFileMode(path, File.GetUnixFileMode(path) | UnixFileMode.UserExecute);
                }
            }

            return files.Count;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(DiagnosticCode.UnwritableFile, null, $"cannot copy to '{to}': {error.Message}");
        }
    }
}
