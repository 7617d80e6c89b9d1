using System.Diagnostics;
using System.Text;

namespace Interlock.Cli;

/// <summary>One line on standard error that is rewritten as the work goes on, and wiped at the end.</summary>
internal sealed class ProgressLine(Terminal terminal, Stopwatch clock) : IProgress<CheckProgress>, IDisposable
{
    private readonly Lock _writing = new();
    private int _shown;
    private bool _finished;

    public void Report(CheckProgress value)
    {
        string decided = value.Total > 0 ? $"{value.Decided} of {value.Total} decided, " : "";
        Rewrite(
            $"{clock.Elapsed.TotalSeconds:0.0} s, {decided}{(value.MemoryBytes > 0 ? $"{value.MemoryBytes >> 20} MiB: " : "")}{value.Activity}",
            finish: false
        );
    }

    /// <summary>Wipes the line, and keeps it away while something else is written.</summary>
    public void Suspend(Action write)
    {
        lock (_writing)
        {
            Rewrite("", finish: false);
            write();
        }
    }

    public void Dispose() => Rewrite("", finish: true);

    private void Rewrite(string text, bool finish)
    {
        lock (_writing)
        {
            if (!_finished && _shown + text.Length > 0)
            {
                text = text[..Math.Min(text.Length, terminal.Width - 1)];
                terminal.Error.Write(Encoding.UTF8.GetBytes($"\r{text.PadRight(_shown)}\r"));
                _shown = text.Length;
            }

            _finished |= finish;
        }
    }
}
