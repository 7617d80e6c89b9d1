namespace Interlock.Cli;

/// <summary>Where a command writes, and whether a person is looking.</summary>
internal sealed record Terminal(Stream Output, Stream Error, bool OutputIsScreen = false, bool ErrorIsScreen = false)
{
    private const int DefaultWidth = 120;

    /// <summary>Where a person's answers come from.</summary>
    public Func<string?> ReadLine { get; init; } = () => null;

    public int Width => (OutputIsScreen || ErrorIsScreen) && Console.WindowWidth > 20 ? Console.WindowWidth : DefaultWidth;

    public static Terminal OfProcess() => new(Console.OpenStandardOutput(), Console.OpenStandardError(), !Console.IsOutputRedirected, !Console.IsErrorRedirected) { ReadLine = Console.ReadLine };
}
