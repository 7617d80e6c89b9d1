namespace Interlock.Cli;

/// <summary>Where a command writes, and whether a person is looking.</summary>
internal sealed record Terminal(Stream Output, Stream Error, bool OutputIsScreen = false, bool ErrorIsScreen = false)
{
    private const int DefaultWidth = 120;

    /// <summary>Where a person's answers come from.</summary>
    public Func<string?> ReadLine { get; init; } = () => null;

    /// <summary>Once a check has taken this long, it shows each verdict as it is reached.</summary>
    public TimeSpan Patience { get; init; } = Timeout.InfiniteTimeSpan;

    public int Width =>
        (OutputIsScreen || ErrorIsScreen) && Console.WindowWidth > 20 ? Console.WindowWidth : DefaultWidth;

    /// <summary>Writes a line to standard error, if that can be written.</summary>
    public void Tell(string line)
    {
        try
        {
            lock (Error)
            {
                Error.Write(System.Text.Encoding.UTF8.GetBytes($"{Interlock.Output.Phrases.Printable(line)}\n"));
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return;
        }
    }

    public static Terminal OfProcess() =>
        new(
            Console.OpenStandardOutput(),
            Console.OpenStandardError(),
            !Console.IsOutputRedirected,
            !Console.IsErrorRedirected
        )
        {
            ReadLine = Console.ReadLine,
            Patience = TimeSpan.FromSeconds(1),
        };
}
