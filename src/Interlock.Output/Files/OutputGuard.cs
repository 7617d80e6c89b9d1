using Interlock.Core.Text;

namespace Interlock.Output.Files;

/// <summary>Keeps an output from replacing one of the call's inputs, or source code that a person wrote.</summary>
/// <param name="inputs">The files that the call reads.</param>
internal sealed class OutputGuard(IEnumerable<string> inputs)
{
    /// <summary>The languages that both people and Interlock write source in.</summary>
    private static readonly string[] SourceExtensions = [".vhd", ".vhdl", ".psl", ".smv", ".cif", ".c", ".h", ".cs"];

    /// <summary>Each generated source has one of these in its first two lines, whichever release wrote it.</summary>
    private static readonly string[] Headings =
    [
        "Interlock controller, format ",
        "Interlock contract, format ",
        "Interlock test bench, format ",
    ];

    private readonly HashSet<string> _inputs = new(inputs.Select(CanonicalPath));

    /// <summary>For a caller whose inputs are not known. It still guards other people's source.</summary>
    public static OutputGuard WithoutInputs { get; } = new([]);

    /// <summary>A canonical path, which is the same for all paths that lead to one file.</summary>
    public static string CanonicalPath(string path)
    {
        string realPath = ConfinedFolder.RealPath(path);
        bool ignoresCase = OperatingSystem.IsWindows() || OperatingSystem.IsMacOS();
        return ignoresCase ? realPath.ToUpperInvariant() : realPath;
    }

    /// <summary>Gives a path back if it may be written.</summary>
    /// <exception cref="InputException">It may not.</exception>
    public string Allow(string path)
    {
        if (File.Exists(path) && _inputs.Contains(CanonicalPath(path)))
        {
            string message = $"an output would overwrite '{path}', which this call reads";
            throw new InputException(DiagnosticCode.BadCall, null, message, "give the output a name of its own");
        }

        if (SourceExtensions.Contains(Path.GetExtension(path).ToLowerInvariant()) && IsWrittenByOthers(path))
        {
            string message = $"'{path}' was not written by Interlock, so it is not replaced";
            throw new InputException(DiagnosticCode.UnwritableFile, null, message, "move it, or choose another name");
        }

        return path;
    }

    /// <summary>Whether there is a file with some content, and without the heading of a generated one.</summary>
    public static bool IsWrittenByOthers(string path)
    {
        try
        {
            if (!File.Exists(path) || new FileInfo(path).Length == 0)
            {
                return false;
            }

            return !File.ReadLines(path).Take(2).Any(line => Headings.Any(line.Contains));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(DiagnosticCode.UnwritableFile, null, $"cannot write '{path}': {error.Message}");
        }
    }
}
