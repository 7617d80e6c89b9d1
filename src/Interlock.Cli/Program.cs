using System.Runtime.InteropServices;
using Interlock.Cli;

Application.WarmUp(args);
using CancellationTokenSource interruption = new();

// The first signal stops the work and keeps the verdicts so far; a second one ends the process.
void Interrupt(PosixSignalContext context)
{
    context.Cancel = !interruption.IsCancellationRequested;
    interruption.Cancel();
    if (!context.Cancel)
    {
        Interlock.Output.AtomicFile.Abandon();
    }
}

using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
return (int)new Application(Terminal.OfProcess()).Run(args, interruption.Token);
