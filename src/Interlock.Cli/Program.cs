using System.Runtime.InteropServices;
using Interlock.Cli;

Application.WarmUp(args);
using CancellationTokenSource interruption = new();
long firstSignal = 0;

// The first signal stops the work and keeps the verdicts so far; a second one ends the process. Wrappers such as 'timeout' deliver one signal twice.
void Interrupt(PosixSignalContext context)
{
    const int EchoMilliseconds = 250;
    Interlocked.CompareExchange(ref firstSignal, Environment.TickCount64, 0);
    context.Cancel = Environment.TickCount64 - firstSignal < EchoMilliseconds;
    interruption.Cancel();
    if (!context.Cancel)
    {
        Interlock.Output.AtomicFile.Abandon();
    }
}

using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
return (int)new Application(Terminal.OfProcess()).Run(args, interruption.Token);
