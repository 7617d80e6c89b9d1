using Interlock.Core.Control;

namespace Interlock.Output.Controllers.Printing;

/// <summary>
/// The comment that opens the code of a controller: what it was made from, and what was proved of it.
/// </summary>
internal static class CodeHeader
{
    /// <summary><see cref="Files.OutputGuard"/> knows a generated file by the start of this line.</summary>
    private const string Heading = "Interlock controller, format 2. It holds only for the sources below.";

    public static void Write(CodeText code, CodeOrigin origin)
    {
        code.Comments(Heading, "");
        code.Comment($"Tool:     Interlock {typeof(CodeHeader).Assembly.GetName().Version!.ToString(3)}");
        code.Comment($"Command:  {origin.Command}");
        code.Comment("Sources, by their SHA-256:");
        code.Comments(origin.Sources.Select(source => $" {source.FileDigest}  {source.Path}"));

        var byProof = origin.Results.ToLookup(result => result.Verdict == Verdict.Holds);
        WriteList(code, "Proved:", [.. byProof[true].Select(result => $"{result.Name}: {Claim(result)}")]);
        WriteList(code, "NOT proved:", [.. byProof[false].Select(result => Excuse(result, origin)), .. origin.Unread]);
        code.Blank();
    }

    private static string Excuse(PropertyResult result, CodeOrigin origin)
    {
        string verdict = result.Verdict == Verdict.Fails ? "fails" : "is undecided";
        string cause = origin.LeftOut.Contains(result.Name) ? " was left out by --property, and" : "";
        return $"{result.Name}{cause} {verdict}: {Claim(result)}";
    }

    private static string Claim(PropertyResult result) => result.Kind == "cover" ? $"cover {result.Text}" : result.Text;

    private static void WriteList(CodeText code, string heading, List<string> items)
    {
        if (items.Count > 0)
        {
            code.Comment(heading);
            code.Comments(items.Select(item => $" * {item}"));
        }
    }
}
