using System.Collections.Concurrent;
using Interlock.Core.Text;

namespace Interlock.Output;

/// <summary>A file appears whole or not at all, and an older one is kept until then.</summary>
internal static class AtomicFile
{
    private static readonly ConcurrentDictionary<string, bool> Unfinished = [];

    public static void WriteText(string path, Action<TextWriter> write) => Write(path, stream =>
        {
            using var writer = new StreamWriter(stream, bufferSize: 1 << 16, leaveOpen: true) { NewLine = "\n" };
            write(writer);
        });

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
            throw new InputException(
                DiagnosticCode.UnwritableFile,
                null,
                $"cannot write '{path}': {error.Message.Replace($" : '{Path.GetFullPath(temporary)}'", "", StringComparison.Ordinal)}"
            );
        }
    }

    /// <summary>Removes what is half written, for a process that is about to end at once.</summary>
    public static void Abandon() => Unfinished.Keys.ToList().ForEach(Remove);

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
            Remove(temporary);
        }
    }

    private static void Remove(string temporary)
    {
        if (Unfinished.TryRemove(temporary, out _) && File.Exists(temporary))
        {
            File.Delete(temporary);
        }
    }
}
