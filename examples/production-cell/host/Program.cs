using CellHost;
using Level4Control;

if (args is not [var count, var logFile] || !long.TryParse(count, out long plates))
{
    Console.Error.WriteLine("usage: CellHost PLATES LOG, with the plant on standard input and output");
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
    using StreamWriter commands = new(Console.OpenStandardOutput()) { NewLine = "\n" },
        log = File.CreateText(logFile);
    FziPlant plant = new(commands, Console.In);
    plant.Delivery += (_, _) => (plant.Delivered >= plates ? stop : null)?.Cancel();
    plant.Home();
    var outcome = await Controller.RunAsync(plant, new RunOptions { Log = log }, stop.Token);
    commands.WriteLine("system_quit");
    Console.Error.WriteLine($"{plant.Delivered} plates delivered; {outcome.Message}");
    return outcome.Ending == Ending.Stopped ? 0 : 1;
}
catch (Exception error) when (error is IOException or UnauthorizedAccessException or FormatException)
{
    Console.Error.WriteLine($"controller: {error.Message}");
    return 1;
}
