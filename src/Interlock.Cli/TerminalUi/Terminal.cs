using System.Text;
using Interlock.Output;

namespace Interlock.Cli.TerminalUi;

/// <summary>A call's standard streams, and whether each goes to a screen. Tests give it streams of their own.</summary>
internal sealed record Terminal(Stream Output, Stream Error, bool OutputIsScreen = false, bool ErrorIsScreen = false)
{
    private const int DefaultWidth = 120;

    /// <summary>A console that reports no more than this does not know its width.</summary>
    private const int ImplausibleWidth = 20;

    /// <summary>Where a person's answers come from.</summary>
    public Func<string?> ReadLine { get; init; } = () => null;

    /// <summary>Once a check has taken this long, it shows each verdict as it is reached.</summary>
    public TimeSpan EarlyVerdictDelay { get; init; } = Timeout.InfiniteTimeSpan;

    public int Width =>
        (OutputIsScreen || ErrorIsScreen) && Console.WindowWidth > ImplausibleWidth
            ? Console.WindowWidth
            : DefaultWidth;

    /// <summary>Writes a line to standard error, if that can be written.</summary>
    public void WriteErrorLine(string line)
    {
        try
        {
            lock (Error)
            {
                Error.Write(Encoding.UTF8.GetBytes($"{Phrases.Printable(line)}\n"));
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // There is nowhere left to report this.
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
            EarlyVerdictDelay = TimeSpan.FromSeconds(1),
        };
}
