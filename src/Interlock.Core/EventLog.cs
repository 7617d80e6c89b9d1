using Interlock.Core.Text;

namespace Interlock.Core;

/// <summary>What a generated controller has done: a heading that names the processes of the environment, and then an event on each line.</summary>
internal sealed class EventLog
{
    public const string Heading = Kind + "1";

    private const string Kind = "interlock-log ";

    private readonly SourceText _source;

    public EventLog(SourceText source)
    {
        string[] lines = source.Content.TrimEnd().Split('\n'),
            heading = lines[0].Split(' ', StringSplitOptions.RemoveEmptyEntries);
        if (string.Join(' ', heading.Take(2)) != Heading)
        {
            throw new InputException(
                DiagnosticCode.UnreadableFile,
                new SourceSpan(source, 0, lines[0].Length),
                $"this is not a log that starts with '{Heading}'",
                "a generated controller writes one to RunOptions.Log"
            );
        }

        (_source, Environment, Events) = (source, heading[2..], Array.ConvertAll(lines[1..], line => line.Trim()));
    }

    public IReadOnlyList<string> Environment { get; }

    public IReadOnlyList<string> Events { get; }

    public static bool IsOne(SourceText source) => source.Content.StartsWith(Kind, StringComparison.Ordinal);

    public SourceSpan PlaceOf(int index) =>
        new(_source, _source.Content.Split('\n').Take(index + 1).Sum(line => line.Length + 1), Events[index].Length);
}
