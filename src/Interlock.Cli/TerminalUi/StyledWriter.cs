using Interlock.Output;

namespace Interlock.Cli.TerminalUi;

/// <summary>The styles of text, by their codes in ANSI.</summary>
internal enum Style
{
    Plain = 0,
    Strong = 1,
    Red = 31,
    Green = 32,
    Yellow = 33,
    Blue = 34,
}

/// <summary>Some text in a style.</summary>
internal sealed record Styled(string Text, Style Style = Style.Plain)
{
    /// <summary>A verdict's word, or another text, in the verdict's colour.</summary>
    public static Styled Of(Verdict verdict, string? text = null) =>
        new(text ?? Phrases.Of(verdict), ColourOf(verdict));

    private static Style ColourOf(Verdict verdict) =>
        verdict switch
        {
            Verdict.Holds => Style.Green,
            Verdict.Fails => Style.Red,
            _ => Style.Yellow,
        };
}

/// <summary>Writes lines and tables, in colour where a person is looking.</summary>
internal sealed class StyledWriter(Stream stream, bool isScreen, int width) : IDisposable
{
    private const int ColumnGap = 2;

    /// <summary>The last column gets this much even on a narrow screen, where it then overflows.</summary>
    private const int MinLastColumnWidth = 20;

    /// <summary>A longer table is scanned and not read, so each of its rows is cut to one line.</summary>
    private const int MaxWrappedRows = 64;

    private readonly StreamWriter _writer = new(stream, bufferSize: 1 << 16, leaveOpen: true) { NewLine = "\n" };
    private readonly bool _hasColours =
        isScreen
        && Environment.GetEnvironmentVariable("NO_COLOR") is null or ""
        && Environment.GetEnvironmentVariable("TERM") != "dumb";

    public void Write(Styled part)
    {
        string text = Phrases.Printable(part.Text);
        _writer.Write(_hasColours && part.Style != Style.Plain ? $"\e[{(int)part.Style}m{text}\e[0m" : text);
    }

    public void WriteLine(string text = "") => _writer.WriteLine(Phrases.Printable(text));

    public void WriteLines(IEnumerable<string> lines)
    {
        foreach (string line in lines)
        {
            WriteLine(line);
        }
    }

    /// <summary>Each column is as wide as its longest cell, but for the last, which is wrapped or cut.</summary>
    public void WriteTable(IEnumerable<string> headings, IEnumerable<Styled[]> body)
    {
        Styled[] head = [.. headings.Select(heading => new Styled(heading, Style.Strong))];
        List<Styled[]> rows = [head, .. body];
        int[] widths = new int[head.Length - 1];
        for (int column = 0; column < widths.Length; column++)
        {
            widths[column] = rows.Max(row => row[column].Text.Length) + ColumnGap;
        }

        int indent = widths.Sum();
        int room = Math.Max(MinLastColumnWidth, width - indent);
        foreach (var row in rows)
        {
            for (int column = 0; column < widths.Length; column++)
            {
                Write(row[column]);
                _writer.Write(new string(' ', widths[column] - row[column].Text.Length));
            }

            var last = row[^1];
            string text = rows.Count > MaxWrappedRows ? Phrases.Shortened(last.Text, room) : last.Text;
            WriteLastCell(last with { Text = text }, indent, room);
        }
    }

    public void Dispose() => _writer.Dispose();

    private static IEnumerable<string> Wrapped(string text, int room)
    {
        while (text.Length > room)
        {
            int space = text.LastIndexOf(' ', room);
            int end = space > 0 ? space : room;
            yield return text[..end];
            text = text[end..].TrimStart(' ');
        }

        yield return text;
    }

    private void WriteLastCell(Styled cell, int indent, int room)
    {
        string margin = "";
        foreach (string line in Wrapped(cell.Text, room))
        {
            _writer.Write(margin);
            Write(cell with { Text = line });
            _writer.WriteLine();
            margin = new string(' ', indent);
        }
    }
}
