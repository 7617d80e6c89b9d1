using System.Text;
using Interlock.Core.Text;

namespace Interlock.Languages.Promela.Generation;

/// <summary>Lines of C#, and the ways in which the user's text may enter them.</summary>
internal static class CodeText
{
    /// <summary>A literal that holds any text.</summary>
    public static string Literal(string text) => $"\"{Escaped(text)}\"";

    public static string Escaped(string text) =>
        string.Concat(
            text.Select(c =>
                c switch
                {
                    '"' or '\\' => $"\\{c}",
                    '\n' => "\\n",
                    < ' ' or > '~' => $"\\u{(int)c:x4}",
                    _ => $"{c}",
                }
            )
        );

    /// <summary>Text that cannot end a comment's line.</summary>
    public static string Plain(string text) => string.Concat(text.Select(c => c is < ' ' or > '~' ? '?' : c));

    public static string Where(SourceSpan place) =>
        Plain($"{Path.GetFileName(place.Source.Path)}:{place.Location.Line}");

    public static string Pascal(string name) =>
        string.Concat(
            string.Concat(name.Select(c => char.IsAsciiLetterOrDigit(c) ? c : ' '))
                .Split(' ', StringSplitOptions.RemoveEmptyEntries)
                .Select(word => char.ToUpperInvariant(word[0]) + word[1..])
        )
            is [var first, ..] joined
        && char.IsAsciiLetter(first)
            ? joined
            : $"X{name.Length}";

    public static IEnumerable<string> Block(string heading, IEnumerable<string> lines) =>
        [heading, "{", .. Indented(lines), "}"];

    public static IEnumerable<string> Indented(IEnumerable<string> lines) =>
        lines.Select(line => line.Length == 0 ? line : "    " + line);

    /// <summary>The parts that are not empty, with a blank line between two.</summary>
    public static IEnumerable<string> Paragraphs(params IEnumerable<IEnumerable<string>> parts) =>
        parts
            .Select(part => part.ToList())
            .Where(part => part.Count > 0)
            .SelectMany((part, index) => index == 0 ? part : part.Prepend(""));

    public static string Joined(IEnumerable<string> lines) =>
        lines.Aggregate(new StringBuilder(), (text, line) => text.Append(line).Append('\n')).ToString();
}

/// <summary>Keeps the user's names where C# allows, and apart from one another and from the runtime's.</summary>
internal sealed class Namer(IEnumerable<string> reserved, StringComparer comparer)
{
    private static readonly HashSet<string> Keywords =
    [
        .. (
            "abstract as async await base bool break byte case catch char checked class const continue decimal default delegate do double else enum event explicit extern false "
            + "field finally fixed float for foreach goto if implicit in int interface internal is lock long nameof namespace new null object operator out override params private protected public readonly ref return sbyte "
            + "sealed short sizeof stackalloc static string struct switch this throw true try typeof uint ulong unchecked unsafe ushort using var virtual void volatile while yield __arglist __makeref __reftype __refvalue"
        ).Split(' '),
    ];

    private readonly HashSet<string> _taken = new(reserved, comparer);

    public IEnumerable<string> Taken => _taken;

    public static string Escaped(string name) => Keywords.Contains(name) ? $"@{name}" : name;

    public string For(string name)
    {
        string stem = string.Concat(name.Select(c => char.IsAsciiLetterOrDigit(c) ? c : '_')),
            fresh = stem;
        for (int copy = 2; !_taken.Add(fresh); copy++)
        {
            fresh = $"{stem}_{copy}";
        }

        return Escaped(fresh);
    }
}
