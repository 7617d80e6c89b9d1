using System.Globalization;
using System.Text;
using Interlock.Output;

namespace Interlock.Cli;

/// <summary>Lets a person choose the steps of a simulation. It talks on standard error, which leaves standard output to the report.</summary>
internal sealed class StepPrompt(Terminal terminal, CancellationToken interruption)
{
    private int _shown;

    public int? Ask(SimulationChoice choice)
    {
        List<string> lines = choice.Trace is null ? [] : TraceText.LinesFrom(choice.Trace, _shown, terminal.Width);
        _shown = choice.Trace?.Steps.Count ?? 0;
        Say(
            string.Concat(
                lines
                    .Concat(choice.Options.Select((option, i) => $"[{i + 1}] {Phrases.Printable(option)}"))
                    .Select(line => line + "\n")
            )
        );
        while (true)
        {
            Say($"Step (1-{choice.Options.Count}, Enter for any, q to stop): ");
            var reading = Task.Run(terminal.ReadLine, CancellationToken.None);
            string? answer =
                WaitHandle.WaitAny([((IAsyncResult)reading).AsyncWaitHandle, interruption.WaitHandle]) == 0
                    ? reading.Result?.Trim()
                    : null;
            if (answer is null or "q" or "")
            {
                return answer is "" ? choice.RandomOption : null;
            }

            if (
                int.TryParse(answer, CultureInfo.InvariantCulture, out int number)
                && number >= 1
                && number <= choice.Options.Count
            )
            {
                return number - 1;
            }
        }
    }

    private void Say(string text) => terminal.Error.Write(Encoding.UTF8.GetBytes(text));
}
