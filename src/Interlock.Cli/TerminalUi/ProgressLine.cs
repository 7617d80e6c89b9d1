using System.Diagnostics;
using System.Text;

namespace Interlock.Cli.TerminalUi;

/// <summary>One line on standard error that is rewritten as the work goes on, and wiped at the end.</summary>
internal sealed class ProgressLine(Terminal terminal, Stopwatch clock) : IProgress<CheckProgress>, IDisposable
{
    private readonly Lock _writing = new();
    private int _shownLength;
    private bool _finished;

    public void Report(CheckProgress value)
    {
        string decided = value.Total > 0 ? $"{value.Decided} of {value.Total} decided, " : "";
        string memory = value.MemoryBytes > 0 ? $"{value.MemoryBytes >> 20} MiB: " : "";
        Rewrite($"{clock.Elapsed.TotalSeconds:0.0} s, {decided}{memory}{value.Activity}");
    }

    /// <summary>Wipes the line, and keeps it away while something else is written.</summary>
    public void Suspend(Action write)
    {
        lock (_writing)
        {
            Rewrite("");
            write();
        }
    }

    public void Dispose()
    {
        lock (_writing)
        {
            Rewrite("");
            _finished = true;
        }
    }

    private void Rewrite(string text)
    {
        lock (_writing)
        {
            if (_finished || (_shownLength == 0 && text.Length == 0))
            {
                return;
            }

            // A line that wraps could not be overwritten. The padding wipes the rest of the old one.
            text = text[..Math.Min(text.Length, terminal.Width - 1)];
            terminal.Error.Write(Encoding.UTF8.GetBytes($"\r{text.PadRight(_shownLength)}\r"));
            _shownLength = text.Length;
        }
    }
}
