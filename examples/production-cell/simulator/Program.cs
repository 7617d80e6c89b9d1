// Simulates the production cell, and draws it on the terminal.
// usage: CellSimulator [--fast] [CONTROLLER [ARGUMENT...]]
// With no controller to start, the protocol is on this program's own standard input and output.

using System.ComponentModel;
using System.Diagnostics;
using CellSimulator;

const int StepsPerFrame = 3;
const int MillisecondsPerFrame = 30;
const string ClearScreen = "\e[2J";
const string CursorToTop = "\e[H";
const string ClearBelowCursor = "\e[J";

bool isFast = args is ["--fast", ..];
string[] controllerCommand = isFast ? args[1..] : args;
bool hasTerminal = !Console.IsErrorRedirected;
Cell cell = new();
var sinceLastFrame = Stopwatch.StartNew();

try
{
    using var controller = StartController();

    // Ctrl-C reaches the controller too, which then ends the run.
    Console.CancelKeyPress += (_, press) => press.Cancel = controller is not null;
    if (hasTerminal)
    {
        Console.Error.Write(ClearScreen);
    }

    TextReader commands = controller?.StandardOutput ?? Console.In;
    TextWriter replies = controller?.StandardInput ?? Console.Out;
    new Protocol(cell).Serve(commands, replies, afterStep: DrawFrameIfDue);
    controller?.WaitForExit();

    Console.Error.WriteLine($"{cell.PlatesForged} plates forged in {cell.Steps} steps; {DescribeAccidents()}");
    return cell.Accidents.Count > 0 ? 1 : controller?.ExitCode ?? 0;
}
catch (Exception error) when (error is IOException or Win32Exception)
{
    Console.Error.WriteLine($"simulator: {error.Message}");
    return 2;
}

Process? StartController()
{
    if (controllerCommand is not [var program, .. var arguments])
    {
        return null;
    }

    ProcessStartInfo start = new(program, arguments) { RedirectStandardInput = true, RedirectStandardOutput = true };
    return Process.Start(start);
}

// A fast run draws whenever a frame's time has passed. A normal one draws every few steps, and waits for the frame.
void DrawFrameIfDue()
{
    bool isDue = isFast ? sinceLastFrame.ElapsedMilliseconds >= MillisecondsPerFrame : cell.Steps % StepsPerFrame == 0;
    if (!hasTerminal || !isDue)
    {
        return;
    }

    Console.Error.Write(CursorToTop + new Picture(cell).Draw() + ClearBelowCursor);
    Thread.Sleep((int)Math.Max(0, MillisecondsPerFrame - sinceLastFrame.ElapsedMilliseconds));
    sinceLastFrame.Restart();
}

string DescribeAccidents()
{
    if (cell.Accidents.Count == 0)
    {
        return "no error code";
    }

    return string.Join(", ", cell.Accidents.Select(accident => $"error {(int)accident} ({accident})"));
}
