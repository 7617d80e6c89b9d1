using Interlock.Core.Text;

namespace Interlock.Core;

/// <summary>
/// What a generated controller has done: a heading that names the processes of the environment, and then an event on
/// each line.
/// </summary>
internal sealed class EventLog
{
    public const string Heading = Kind + "1";

    private const string Kind = "interlock-log ";
    private const int WordsInHeading = 2;

    private readonly SourceText _source;

    /// <exception cref="InputException">The text is no such log, or is of another version.</exception>
    public EventLog(SourceText source)
    {
        string[] lines = source.Content.TrimEnd().Split('\n');
        string[] firstLine = lines[0].Split(' ', StringSplitOptions.RemoveEmptyEntries);
        if (string.Join(' ', firstLine.Take(WordsInHeading)) != Heading)
        {
            throw new InputException(
                DiagnosticCode.UnreadableFile,
                new SourceSpan(source, 0, lines[0].Length),
                $"this is not a log that starts with '{Heading}'",
                "a generated controller writes one to RunOptions.Log"
            );
        }

        _source = source;
        Environment = firstLine[WordsInHeading..];
        Events = Array.ConvertAll(lines[1..], line => line.Trim());
    }

    public IReadOnlyList<string> Environment { get; }

    public IReadOnlyList<string> Events { get; }

    /// <summary>Whether a text is such a log, of any version.</summary>
    public static bool IsOne(SourceText source) => source.Content.StartsWith(Kind, StringComparison.Ordinal);

    /// <summary>Where the event with some index is written.</summary>
    public SourceSpan PlaceOf(int index)
    {
        var linesBefore = _source.Content.Split('\n').Take(index + 1);
        int start = linesBefore.Sum(line => line.Length + 1);
        return new SourceSpan(_source, start, Events[index].Length);
    }
}
