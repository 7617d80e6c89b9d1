using System.ComponentModel;
using System.Diagnostics;
using CellSimulator;

const int StepsPerFrame = 3,
    MillisecondsPerFrame = 30;

// With no command, the protocol is on this program's own standard input and output.
bool isFast = args is ["--fast", ..],
    draws = !Console.IsErrorRedirected;
string[] command = isFast ? args[1..] : args;
Cell cell = new();
var sinceFrame = Stopwatch.StartNew();
void Show()
{
    if (draws && (isFast ? sinceFrame.ElapsedMilliseconds >= MillisecondsPerFrame : cell.Steps % StepsPerFrame == 0))
    {
        Console.Error.Write($"\e[H{new Picture(cell).Draw()}\e[J");
        Thread.Sleep((int)Math.Max(0, MillisecondsPerFrame - sinceFrame.ElapsedMilliseconds));
        sinceFrame.Restart();
    }
}

try
{
    using var controller = command is [var program, .. var arguments]
        ? Process.Start(
            new ProcessStartInfo(program, arguments) { RedirectStandardInput = true, RedirectStandardOutput = true }
        )
        : null;

    // Ctrl-C reaches the controller too, which then ends the run.
    Console.CancelKeyPress += (_, press) => press.Cancel = controller is not null;
    Console.Error.Write(draws ? "\e[2J" : "");
    new Protocol(cell).Serve(controller?.StandardOutput ?? Console.In, controller?.StandardInput ?? Console.Out, Show);
    controller?.WaitForExit();
    Console.Error.WriteLine(
        $"{cell.Forged} plates forged in {cell.Steps} steps; {(cell.Accidents.Count == 0 ? "no error code" : string.Join(", ", cell.Accidents.Select(accident => $"error {(int)accident} ({accident})")))}"
    );
    return cell.Accidents.Count > 0 ? 1 : controller?.ExitCode ?? 0;
}
catch (Exception error) when (error is IOException or Win32Exception)
{
    Console.Error.WriteLine($"simulator: {error.Message}");
    return 2;
}
