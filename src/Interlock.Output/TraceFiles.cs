using Interlock.Core.Text;

namespace Interlock.Output;

/// <summary>Saves each counterexample in a folder, as JSON and as VCD, named after its property.</summary>
internal static class TraceFiles
{
    public static void Write(string folder, Report report)
    {
        HashSet<string> taken = new(StringComparer.OrdinalIgnoreCase);
        foreach (var result in report.Results)
        {
            if (result.Trace is not { } trace)
            {
                continue;
            }

            string stem = string.Concat(result.Name.Take(200).Select(c => char.IsAsciiLetterOrDigit(c) || c is '.' or '-' ? c : '_')), name = stem;
            for (int copy = 2; !taken.Add(name); copy++)
            {
                name = $"{stem}_{copy}";
            }

            WriteAtomically(Path.Combine(folder, name + ".json"), stream => JsonReport.WriteTraceFile(stream, result));
            WriteAtomically(Path.Combine(folder, name + ".vcd"), stream =>
            {
                using var writer = new StreamWriter(stream, leaveOpen: true);
                VcdTrace.Write(writer, trace);
            });
        }
    }

    /// <summary>The file appears whole or not at all, and an older one is kept until then.</summary>
    private static void WriteAtomically(string path, Action<Stream> write)
    {
        string temporary = $"{path}.{Environment.ProcessId}.tmp";
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            using (var stream = File.Create(temporary))
            {
                write(stream);
            }

            File.Move(temporary, path, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            if (File.Exists(temporary))
            {
                File.Delete(temporary);
            }

            throw new InputException(DiagnosticCode.UnwritableFile, null, $"cannot write '{path}': {error.Message}");
        }
    }
}
