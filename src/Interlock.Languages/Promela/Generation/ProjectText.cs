using System.Text;
using Interlock.Core.Text;

namespace Interlock.Languages.Promela.Generation;

/// <summary>
/// Lays out lines of C#, and makes the user's text safe to put in them: as a literal, a comment or an identifier.
/// </summary>
internal static class ProjectText
{
    /// <summary>A string literal that holds any text.</summary>
    public static string Literal(string text) => $"\"{EscapeForLiteral(text)}\"";

    public static string EscapeForLiteral(string text) => string.Concat(text.Select(EscapeCharacter));

    /// <summary>Leaves only printable ASCII, so that nothing can end the comment's line.</summary>
    public static string EscapeForComment(string text) =>
        string.Concat(text.Select(character => character is < ' ' or > '~' ? '?' : character));

    /// <summary>A place as <c>file:line</c>, fit for a comment.</summary>
    public static string FileAndLine(SourceSpan place) =>
        EscapeForComment($"{Path.GetFileName(place.Source.Path)}:{place.Location.Line}");

    /// <summary>An identifier in Pascal case. A name that gives none becomes <c>X</c> and its length.</summary>
    public static string PascalCase(string name)
    {
        string spaced = string.Concat(name.Select(character => char.IsAsciiLetterOrDigit(character) ? character : ' '));
        string[] words = spaced.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        string joined = string.Concat(words.Select(word => char.ToUpperInvariant(word[0]) + word[1..]));
        return joined.Length > 0 && char.IsAsciiLetter(joined[0]) ? joined : $"X{name.Length}";
    }

    public static string DocComment(string summary) => $"/// <summary>{summary}</summary>";

    public static string CommaSeparated(IEnumerable<string> items) => string.Join(", ", items);

    public static List<string> Block(string heading, IEnumerable<string> lines) =>
        [heading, "{", .. Indent(lines), "}"];

    public static IEnumerable<string> Indent(IEnumerable<string> lines) =>
        lines.Select(line => line.Length == 0 ? line : "    " + line);

    /// <summary>The parts that are not empty, with a blank line between two.</summary>
    public static List<string> Paragraphs(params IEnumerable<IEnumerable<string>> parts)
    {
        List<string> lines = [];
        foreach (var part in parts)
        {
            List<string> paragraph = [.. part];
            if (lines.Count > 0 && paragraph.Count > 0)
            {
                lines.Add("");
            }

            lines.AddRange(paragraph);
        }

        return lines;
    }

    /// <summary>A text in which each line ends with a line feed.</summary>
    public static string JoinLines(IEnumerable<string> lines)
    {
        StringBuilder text = new();
        foreach (string line in lines)
        {
            text.Append(line).Append('\n');
        }

        return text.ToString();
    }

    private static string EscapeCharacter(char character) =>
        character switch
        {
            '"' or '\\' => $"\\{character}",
            '\n' => "\\n",
            < ' ' or > '~' => $"\\u{(int)character:x4}",
            _ => $"{character}",
        };
}
