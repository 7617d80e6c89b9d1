using System.Globalization;
using System.Text.RegularExpressions;

namespace Interlock.Tests.Languages.Promela;

/// <summary>
/// Spin's verifier, <c>pan</c>, for one program. It is built without Spin's optimisations and reduction, so that its
/// states are those of the program as written.
/// </summary>
internal sealed partial class SpinVerifier(Scratch scratch)
{
    /// <summary>Stands for an answer where the verifier refuses a program, as it does a bare loop of skips.</summary>
    public const char NoAnswer = '?';

    private string Executable => Path.Combine(scratch.Folder, "pan");

    /// <summary>Builds it with a flag for the C compiler; null for one of the few programs that Spin refuses.</summary>
    public static SpinVerifier? Build(Scratch scratch, string text, string compilerFlag)
    {
        ReferenceTool.Run("spin", scratch.Folder, "-o1", "-o2", "-o3", "-a", scratch.Write("model.pml", text));
        ReferenceTool.Run("gcc", scratch.Folder, "-w", "-DNOREDUCE", compilerFlag, "-o", "pan", "pan.c");
        SpinVerifier verifier = new(scratch);
        return File.Exists(verifier.Executable) ? verifier : null;
    }

    /// <summary>The number of states, searching on past all errors.</summary>
    public string CountStates() => StoredStates().Match(Run("-n", "-c0", "-A", "-E")).Groups[1].Value;

    /// <summary>The number of errors, searching on past them all.</summary>
    public string CountErrors()
    {
        var errors = Errors().Match(Run("-n", "-c0"));
        return errors.Success ? errors.Groups[1].Value : $"{NoAnswer}";
    }

    /// <summary>'h' if the property that the flags select holds, and 'f' if it fails.</summary>
    public char Verdict(params string[] flags)
    {
        var errors = Errors().Match(Run(["-n", .. flags]));
        if (!errors.Success)
        {
            return NoAnswer;
        }

        return int.Parse(errors.Groups[1].Value, CultureInfo.InvariantCulture) == 0 ? 'h' : 'f';
    }

    public string LtlVerdicts(string[] names) => string.Concat(names.Select(name => Verdict("-a", "-N", name)));

    /// <summary>The lines of the assertions that are never reached, sorted as text.</summary>
    public string UnreachedAssertionLines()
    {
        string listing = Run("-E");
        var lines = UnreachedAssertion().Matches(listing).Select(match => match.Groups[1].Value);
        return Errors().IsMatch(listing) ? string.Join(' ', lines.Distinct().Order()) : $"{NoAnswer}";
    }

    private string Run(params string[] flags) =>
        ReferenceTool.Run(Executable, scratch.Folder, ["-w18", "-m400000", .. flags]);

    [GeneratedRegex(@"(\d+) states, stored")]
    private static partial Regex StoredStates();

    [GeneratedRegex(@"model\.pml:(\d+), state \d+, ""assert")]
    private static partial Regex UnreachedAssertion();

    [GeneratedRegex(@"errors: (\d+)")]
    private static partial Regex Errors();
}
