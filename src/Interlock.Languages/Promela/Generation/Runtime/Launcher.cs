using System.Globalization;

namespace GeneratedRuntime;

/// <summary>The command line of a program that has no plant.</summary>
internal static class Launcher
{
    /// <summary>Returns the exit code: 0 for a good run, 1 for a deadlock or a failure, 2 for a bad call.</summary>
    public static async Task<int> RunAsync(string[] arguments, Func<RunOptions, CancellationToken, Task<Outcome>> run)
    {
        var given = arguments.Chunk(2).ToLookup(pair => pair[0], pair => pair.ElementAtOrDefault(1));
        if (arguments.Length % 2 != 0 || ParseOptions(given) is not { } options)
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
            var outcome = await run(options with { Log = log, Output = Console.Out }, stop.Token);
            await Console.Error.WriteLineAsync(outcome.Message);
            return outcome.Ending is Ending.Finished or Ending.Stopped ? 0 : 1;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            await Console.Error.WriteLineAsync(error.Message);
            return 2;
        }
    }

    /// <summary>Null if an option is unknown, or its number is bad.</summary>
    private static RunOptions? ParseOptions(ILookup<string, string?> given)
    {
        bool areAllKnown = given.All(option => option.Key is "--seed" or "--steps" or "--log");
        long? seed = ParseNumber(given, "--seed", fallback: 0);
        long? steps = ParseNumber(given, "--steps", fallback: long.MaxValue);
        if (!areAllKnown || seed is null or > int.MaxValue || steps is null)
        {
            return null;
        }

        return new RunOptions { Seed = (int)seed.Value, MostSteps = steps.Value };
    }

    private static long? ParseNumber(ILookup<string, string?> given, string option, long fallback)
    {
        if (!given.Contains(option))
        {
            return fallback;
        }

        string? text = given[option].Last();
        return long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out long value) ? value : null;
    }
}
