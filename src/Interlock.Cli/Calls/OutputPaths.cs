using Interlock.Cli.Commands;
using Interlock.Core.Text;
using Interlock.Output.Files;
using Interlock.Output.Models;

namespace Interlock.Cli.Calls;

/// <summary>Checks, before any work is done, that no file which a call is to write would destroy a model.</summary>
internal static class OutputPaths
{
    /// <summary>
    /// The options whose output is never a model. If the user forgets the name after one, the parser takes the next
    /// word, which is a model's file.
    /// </summary>
    private static readonly string[] ReportOptions = ["--report", "--junit", "--csv", "--journal", "--witness"];

    /// <summary>Files that belong to a model, though no front end starts from them.</summary>
    private static readonly string[] PartsOfModels = [".mcf", ".h", ".inc", ".cif", ".st", ".scl"];

    /// <exception cref="InputException">One of them must not be written.</exception>
    public static void Check(CommandLine call, SourceFiles files)
    {
        var guard = GuardFor(call, files);
        HashSet<string> seen = [];
        foreach (var (option, path) in Given(call, [.. ReportOptions, "-o", "--certificate"]))
        {
            bool isCircuit = option == "--certificate" && AigerFiles.IsCircuit(path);
            if (option != "-o" && !isCircuit && !Directory.Exists(path) && HasModelExtension(path, call))
            {
                throw Refusal($"{option} would overwrite or create '{path}', which is named like a model", option);
            }

            if (isCircuit && IsOtherCircuit(guard.Allow(path)))
            {
                throw Refusal($"{option} would overwrite '{path}', which is no certificate", option);
            }

            // Several kinds of evidence may share a folder, and several reports a device.
            bool isFile = Path.HasExtension(path) && !Directory.Exists(path);
            if (isFile && !seen.Add(OutputGuard.CanonicalPath(path)) && option != "-o")
            {
                throw new InputException(DiagnosticCode.BadCall, null, $"two outputs would be written to '{path}'");
            }

            guard.Allow(path);
        }
    }

    /// <summary>Guards the files that the call names, and those that have been read for it so far.</summary>
    public static OutputGuard GuardFor(CommandLine call, SourceFiles files)
    {
        List<string> inputs =
        [
            .. call.Models.Select(path => LibraryCall.FileOf(path, files)),
            .. files.Opened.Select(file => file.Path),
        ];
        foreach (var (_, path) in Given(call, ["--formula", "--evidence", "--replay"]))
        {
            if (Directory.Exists(path))
            {
                inputs.AddRange(EvidenceIn(path));
            }
            else
            {
                inputs.Add(path);
            }
        }

        return new OutputGuard(inputs);
    }

    private static IEnumerable<(string Option, string Path)> Given(CommandLine call, string[] options) =>
        from given in call.GivenOptions
        where options.Contains(given.Option.Name)
        from token in given.Tokens
        select (given.Option.Name, token.Value);

    private static IEnumerable<string> EvidenceIn(string folder) =>
        Directory
            .EnumerateFiles(folder, "*", new EnumerationOptions())
            .Where(path => AigerFiles.IsCircuit(path) || path.EndsWith(".json", StringComparison.OrdinalIgnoreCase));

    private static bool HasModelExtension(string path, CommandLine call)
    {
        string extension = Path.GetExtension(path);
        var extensions = PartsOfModels.Concat(call.Models.Select(Path.GetExtension));
        return FrontEnds.IsModel(path)
            || (extension.Length > 0 && extensions.Contains(extension, StringComparer.OrdinalIgnoreCase));
    }

    /// <summary>Whether an AIGER file is no certificate. One has no output, and one bad state with a name.</summary>
    private static bool IsOtherCircuit(string path)
    {
        if (!File.Exists(path) || new FileInfo(path).Length == 0)
        {
            return false;
        }

        string content = SourceText.Read(path, mayBeBinary: true).Content;

        // The header is "aag M I L O A B", with the numbers of outputs and of bad states as O and B.
        bool hasOneBadState = content.Split('\n', 2)[0].Split(' ') is ["aag" or "aig", _, _, _, "0", _, "1", ..];
        return !hasOneBadState || !content.Contains("b0 ", StringComparison.Ordinal);
    }

    private static InputException Refusal(string message, string option) =>
        new(DiagnosticCode.BadCall, null, message, $"was the name after {option} forgotten?");
}
