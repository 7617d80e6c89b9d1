using System.Collections.Concurrent;
using Interlock.Core.Text;

namespace Interlock.Output.Files;

/// <summary>
/// Writes a file so that it appears whole or not at all. The contents go to a temporary file beside it, which is then
/// renamed. An older file is kept until then.
/// </summary>
internal static class AtomicFile
{
    private const int TextBufferSize = 1 << 16;

    /// <summary>The set of the temporary files that are being written. The values mean nothing.</summary>
    private static readonly ConcurrentDictionary<string, bool> Unfinished = [];

    /// <summary>Writes UTF-8, with the same line ending on every system.</summary>
    public static void WriteText(string path, Action<TextWriter> write)
    {
        Write(path, stream =>
        {
            using StreamWriter writer = new(stream, bufferSize: TextBufferSize, leaveOpen: true) { NewLine = "\n" };
            write(writer);
        });
    }

    /// <exception cref="InputException">The file cannot be written.</exception>
    public static void Write(string path, Action<Stream> write)
    {
        string temporary = $"{path}.{Environment.ProcessId}.tmp";
        try
        {
            // A device, such as /dev/stdout, must not be replaced.
            if (Path.GetDirectoryName(Path.GetFullPath(path)) is "/dev" or "/dev/fd")
            {
                using var device = File.OpenWrite(path);
                write(device);
                return;
            }

            Replace(path, temporary, write);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The temporary file's name would mean nothing to the user.
            string reason = error.Message.Replace($" : '{Path.GetFullPath(temporary)}'", "", StringComparison.Ordinal);
            throw new InputException(DiagnosticCode.UnwritableFile, null, $"cannot write '{path}': {reason}");
        }
    }

    /// <summary>Removes what is half written, for a process that is about to end at once.</summary>
    public static void DeleteUnfinished()
    {
        foreach (string temporary in Unfinished.Keys)
        {
            DeleteTemporary(temporary);
        }
    }

    private static void Replace(string path, string temporary, Action<Stream> write)
    {
        Unfinished[temporary] = true;
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);

            // What lies under this name may be a link, which must not be followed.
            File.Delete(temporary);
            using (var stream = File.Open(temporary, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete))
            {
                write(stream);
            }

            if (!OperatingSystem.IsWindows() && File.Exists(path))
            {
                File.SetUnixFileMode(temporary, File.GetUnixFileMode(path));
            }

            File.Move(temporary, path, overwrite: true);
        }
        finally
        {
            DeleteTemporary(temporary);
        }
    }

    private static void DeleteTemporary(string temporary)
    {
        if (Unfinished.TryRemove(temporary, out _) && File.Exists(temporary))
        {
            File.Delete(temporary);
        }
    }
}
