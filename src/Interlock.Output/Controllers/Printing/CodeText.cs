using System.Text;
using Interlock.Core.Text;

namespace Interlock.Output.Controllers.Printing;

/// <summary>The text of a generated file: indented statements and comments, within 120 columns.</summary>
/// <param name="commentMark">What opens a comment that runs to the end of its line.</param>
/// <param name="indentation">The number of spaces for each level.</param>
internal sealed class CodeText(string commentMark, int indentation = 4)
{
    /// <summary>No line of a comment starts with a user's word, which a tool might take for a directive.</summary>
    private const string Continuation = " ... ";

    /// <summary>A break before a connective is preferred, unless it leaves a line shorter than this.</summary>
    private const int ShortestLine = 30;

    private static readonly string[] Connectives = ["&& ", "|| ", "& ", "| ", "and ", "or ", ": ", "else "];

    /// <summary>What opens or closes a block comment in C or SMV, and the start of a trigraph.</summary>
    private static readonly string[] Delimiters = ["/*", "*/", "/-", "-/", "??", "??"];

    private readonly StringBuilder _text = new();
    private int _depth;

    /// <summary>The length of the text when a block was last opened.</summary>
    private int _blockStart;

    private string Margin => new(' ', _depth * indentation);

    /// <summary>A statement, broken at spaces if it is long.</summary>
    /// <param name="statement">The statement.</param>
    /// <param name="opening">What stands before its first line.</param>
    /// <param name="continuation">What stands before each later one.</param>
    public void Line(string statement, string opening = "", string continuation = "    ")
    {
        var rest = statement.AsSpan();
        string margin = Margin + opening;
        while (margin.Length + rest.Length > LineWrapping.Columns)
        {
            int space = FindBreak(rest, LineWrapping.Columns - margin.Length);
            if (space < 0)
            {
                break;
            }

            _text.Append(margin).Append(rest[..space]).Append('\n');
            rest = rest[(space + 1)..];
            margin = Margin + continuation;
        }

        _text.Append(margin).Append(rest).Append('\n');
    }

    public void Lines(params IEnumerable<string> statements)
    {
        foreach (string statement in statements)
        {
            Line(statement);
        }
    }

    /// <summary>A line that the following ones are indented under.</summary>
    public void Open(string statement)
    {
        Line(statement);
        _depth++;
        _blockStart = _text.Length;
    }

    /// <summary>Ends what <see cref="Open"/> began, with a line or without.</summary>
    public void Close(string? statement = null)
    {
        _depth--;
        if (statement is not null)
        {
            Line(statement);
        }
    }

    /// <summary>A line such as <c>else</c>, which ends one block and opens the next.</summary>
    public void Reopen(string statement)
    {
        Close();
        Open(statement);
    }

    /// <summary>An empty line, unless there is one already or a block starts here.</summary>
    public void Blank()
    {
        if (_text.Length > _blockStart && _text[^2] != '\n')
        {
            _text.Append('\n');
        }
    }

    /// <summary>Whole lines that are laid out already.</summary>
    public void Verbatim(string lines) => _text.Append(lines);

    /// <summary>A comment, which stays one whatever the text holds after its first word.</summary>
    public void Comment(string text)
    {
        var rest = Harmless(text).AsSpan();
        string margin = $"{Margin}{commentMark} ";
        while (margin.Length + rest.Length > LineWrapping.Columns)
        {
            int room = LineWrapping.Columns - margin.Length;
            int space = rest[..(room + 1)].LastIndexOf(' ');
            int end = space > ShortestLine ? space : room;
            _text.Append(margin).Append(rest[..end]).Append('\n');
            rest = rest[end..].TrimStart();
            margin = $"{Margin}{commentMark} {Continuation}";
        }

        _text.Append($"{margin}{rest}".TrimEnd()).Append('\n');
    }

    public void Comments(params IEnumerable<string> texts)
    {
        foreach (string text in texts)
        {
            Comment(text);
        }
    }

    public override string ToString() => _text.ToString();

    /// <summary>Replaces whatever could end a comment or join two lines.</summary>
    private static string Harmless(string text)
    {
        string plain = string.Concat(text.Select(letter => letter is >= ' ' and <= '~' ? letter : '_'));
        return Delimiters.Aggregate(plain.Replace('\\', '/'), (safe, pair) =>
            safe.Replace(pair, pair.Insert(1, " "), StringComparison.Ordinal)
        );
    }

    /// <summary>
    /// The space to break at: before the outermost connective that fits, or else the last that fits, or else the first.
    /// Quoted text stays whole. It is -1 if there is no space.
    /// </summary>
    private static int FindBreak(ReadOnlySpan<char> text, int room)
    {
        int anySpace = -1;
        int beforeConnective = -1;
        int leastDepth = int.MaxValue;
        int depth = 0;
        for (int at = 0; at < text.Length && (at <= room || anySpace < 0); at = EndOfToken(text, at))
        {
            depth += text[at] == '(' ? 1 : 0;
            depth -= text[at] == ')' ? 1 : 0;
            if (text[at] != ' ' || at == 0)
            {
                continue;
            }

            anySpace = at;
            if (at >= ShortestLine && depth <= leastDepth && StartsWithConnective(text[(at + 1)..]))
            {
                beforeConnective = at;
                leastDepth = depth;
            }
        }

        return beforeConnective >= 0 ? beforeConnective : anySpace;
    }

    /// <summary>The position after a string, a character in quotes, or else a single character.</summary>
    private static int EndOfToken(ReadOnlySpan<char> text, int at) =>
        text[at..] switch
        {
            ['\'', _, '\'', ..] => at + 3,
            ['"', .. var rest] => at + rest.IndexOf('"') + 2,
            _ => at + 1,
        };

    private static bool StartsWithConnective(ReadOnlySpan<char> text)
    {
        foreach (string connective in Connectives)
        {
            if (text.StartsWith(connective, StringComparison.Ordinal))
            {
                return true;
            }
        }

        return false;
    }
}
