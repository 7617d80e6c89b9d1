// Runs the generated controller against a plant that speaks FZI's protocol, until enough plates have been delivered.
// It writes a log of all events, which 'interlock simulate --replay' can check against the model.

using CellHost;
using Level4Control;

if (args is not [var count, var logFile] || !long.TryParse(count, out long platesWanted))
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
    using StreamWriter commands = new(Console.OpenStandardOutput()) { NewLine = "\n" };
    using var log = File.CreateText(logFile);
    FziPlant plant = new(commands, Console.In);
    plant.Delivery += (_, _) =>
    {
        if (plant.Delivered >= platesWanted)
        {
            stop.Cancel();
        }
    };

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
