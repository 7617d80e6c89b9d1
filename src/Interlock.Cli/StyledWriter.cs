using Interlock.Output;

namespace Interlock.Cli;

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
    public static Styled Of(Verdict verdict, string? text = null) =>
        new(
            text ?? Phrases.Of(verdict),
            verdict switch
            {
                Verdict.Holds => Style.Green,
                Verdict.Fails => Style.Red,
                _ => Style.Yellow,
            }
        );
}

/// <summary>Writes lines and tables, in colour where a person is looking.</summary>
internal sealed class StyledWriter(Stream stream, bool isScreen, int width) : IDisposable
{
    private const int Gap = 2,
        NarrowestColumn = 20;

    private readonly StreamWriter _writer = new(stream, bufferSize: 1 << 16, leaveOpen: true) { NewLine = "\n" };
    private readonly bool _hasColours =
        isScreen
        && Environment.GetEnvironmentVariable("NO_COLOR") is null or ""
        && Environment.GetEnvironmentVariable("TERM") != "dumb";

    public void Write(Styled part) =>
        _writer.Write(
            _hasColours && part.Style != Style.Plain
                ? $"\e[{(int)part.Style}m{Phrases.Printable(part.Text)}\e[0m"
                : Phrases.Printable(part.Text)
        );

    public void WriteLine(string text = "") => _writer.WriteLine(Phrases.Printable(text));

    /// <summary>Only the last column is wrapped.</summary>
    public void WriteTable(IEnumerable<string> headings, IEnumerable<Styled[]> body)
    {
        List<Styled[]> rows =
        [
            [.. headings.Select(heading => new Styled(heading, Style.Strong))],
            .. body,
        ];
        int[] widths = new int[rows[0].Length - 1];
        int indent = 0;
        for (int column = 0; column < widths.Length; indent += widths[column++])
        {
            rows.ForEach(row => widths[column] = Math.Max(widths[column], row[column].Text.Length + Gap));
        }

        foreach (var row in rows)
        {
            for (int column = 0; column < widths.Length; column++)
            {
                Write(row[column]);
                _writer.Write(new string(' ', widths[column] - row[column].Text.Length));
            }

            string margin = "";
            foreach (string line in Wrapped(row[^1].Text, Math.Max(NarrowestColumn, width - indent)))
            {
                _writer.Write(margin);
                Write(row[^1] with { Text = line });
                _writer.WriteLine();
                margin = new string(' ', indent);
            }
        }
    }

    public void Dispose() => _writer.Dispose();

    private static IEnumerable<string> Wrapped(string text, int room)
    {
        while (text.Length > room)
        {
            int end = text.LastIndexOf(' ', room) is > 0 and var space ? space : room;
            yield return text[..end];
            text = text[end..].TrimStart(' ');
        }

        yield return text;
    }
}
