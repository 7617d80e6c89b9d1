using System.Runtime.InteropServices;
using Interlock.Cli;
using Interlock.Cli.TerminalUi;
using Interlock.Output.Files;

// Wrappers such as 'timeout' deliver one signal twice, so signals this close together count as one.
const int RepeatedSignalMilliseconds = 250;

Application.WarmUp(args);
using CancellationTokenSource interruption = new();
long firstSignalTime = 0;

// The first signal stops the work and keeps the verdicts so far; a second one ends the process.
void OnSignal(PosixSignalContext context)
{
    Interlocked.CompareExchange(ref firstSignalTime, Environment.TickCount64, 0);
    bool isFirstSignal = Environment.TickCount64 - firstSignalTime < RepeatedSignalMilliseconds;
    context.Cancel = isFirstSignal;
    interruption.Cancel();
    if (!isFirstSignal)
    {
        AtomicFile.DeleteUnfinished();
    }
}

using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, OnSignal);
using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, OnSignal);
return (int)new Application(Terminal.OfProcess()).Run(args, interruption.Token);
