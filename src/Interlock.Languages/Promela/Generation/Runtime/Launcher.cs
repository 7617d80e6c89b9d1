using System.Globalization;

namespace GeneratedRuntime;

/// <summary>The command line of a program that has no plant.</summary>
internal static class Launcher
{
    public static async Task<int> RunAsync(string[] arguments, Func<RunOptions, CancellationToken, Task<Outcome>> run)
    {
        var given = arguments.Chunk(2).ToLookup(pair => pair[0], pair => pair.ElementAtOrDefault(1));
        long? Number(string option, long usual) =>
            !given.Contains(option) ? usual
            : long.TryParse(given[option].Last(), NumberStyles.None, CultureInfo.InvariantCulture, out long value)
                ? value
            : null;
        if (
            arguments.Length % 2 != 0
            || given.Any(option => option.Key is not ("--seed" or "--steps" or "--log"))
            || Number("--seed", 0) is not (long seed and <= int.MaxValue)
            || Number("--steps", long.MaxValue) is not long steps
        )
        {
            await Console.Error.WriteLineAsync("options: [--seed N] [--steps N] [--log FILE]");
            return 2;
        }

        using CancellationTokenSource stop = new();
        Console.CancelKeyPress += (_, press) =>
        {
            press.Cancel = true;
            stop.Cancel();
        };
        try
        {
            await using var log = given["--log"].LastOrDefault() is { } path ? File.CreateText(path) : null;
            var outcome = await run(
                new RunOptions
                {
                    Seed = (int)seed,
                    MostSteps = steps,
                    Log = log,
                    Output = Console.Out,
                },
                stop.Token
            );
            await Console.Error.WriteLineAsync(outcome.Message);
            return outcome.Ending is Ending.Finished or Ending.Stopped ? 0 : 1;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            await Console.Error.WriteLineAsync(error.Message);
            return 2;
        }
    }
}
