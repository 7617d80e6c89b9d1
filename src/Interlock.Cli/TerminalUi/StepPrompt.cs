using System.Globalization;
using System.Text;
using Interlock.Output;
using Interlock.Output.Text;

namespace Interlock.Cli.TerminalUi;

/// <summary>
/// Lets a person choose the steps of a simulation. It prompts on standard error, which leaves standard output to the
/// report.
/// </summary>
internal sealed class StepPrompt(Terminal terminal, CancellationToken interruption)
{
    private int _stepsShown;

    /// <summary>The index of the chosen option; null to stop the simulation.</summary>
    public int? Ask(SimulationChoice choice)
    {
        ShowNewStepsAndOptions(choice);
        int count = choice.Options.Count;
        while (true)
        {
            Write($"Step (1-{count}, Enter for any, q to stop): ");
            string? answer = ReadAnswer();
            if (answer is null or "q")
            {
                return null;
            }

            if (answer == "")
            {
                return choice.RandomOption;
            }

            if (int.TryParse(answer, CultureInfo.InvariantCulture, out int number) && number >= 1 && number <= count)
            {
                return number - 1;
            }
        }
    }

    private void ShowNewStepsAndOptions(SimulationChoice choice)
    {
        List<string> lines = choice.Trace is null ? [] : TraceText.LinesFrom(choice.Trace, _stepsShown, terminal.Width);
        _stepsShown = choice.Trace?.Steps.Count ?? 0;
        lines.AddRange(choice.Options.Select((option, i) => $"[{i + 1}] {Phrases.Printable(option)}"));
        Write(string.Concat(lines.Select(line => line + "\n")));
    }

    /// <summary>Null at the end of the input, and on an interruption.</summary>
    private string? ReadAnswer()
    {
        // Reading the console cannot be cancelled, so it is left to another thread.
        var reading = Task.Run(terminal.ReadLine, CancellationToken.None);
        int first = WaitHandle.WaitAny([((IAsyncResult)reading).AsyncWaitHandle, interruption.WaitHandle]);
        return first == 0 ? reading.Result?.Trim() : null;
    }

    private void Write(string text) => terminal.Error.Write(Encoding.UTF8.GetBytes(text));
}
