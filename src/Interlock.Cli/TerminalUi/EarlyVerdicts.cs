using System.Collections.Concurrent;
using Interlock.Core;

namespace Interlock.Cli.TerminalUi;

/// <summary>
/// Shows each verdict of a long check as it is reached. A check that ends within
/// <see cref="Terminal.EarlyVerdictDelay"/> shows nothing here, so that its report stays short.
/// </summary>
internal sealed class EarlyVerdicts : IProgress<PropertyResult>, IDisposable
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(100);

    private readonly Lock _showing = new();
    private readonly ConcurrentQueue<PropertyResult> _waiting = [];
    private readonly HashSet<Trace> _shown = [];
    private readonly TerminalReport _report;
    private readonly ProgressLine? _progress;
    private readonly Timer _timer;
    private bool _isOver;

    public EarlyVerdicts(TerminalReport report, ProgressLine? progress, TimeSpan patience)
    {
        _report = report;
        _progress = progress;
        _timer = new Timer(_ => ShowWaiting(), null, patience, Interval);
    }

    /// <summary>The traces that the final report need not repeat. It is complete once this is disposed.</summary>
    public IReadOnlySet<Trace> Shown => _shown;

    public void Report(PropertyResult value) => _waiting.Enqueue(value);

    public void Dispose()
    {
        _timer.Dispose();
        lock (_showing)
        {
            _isOver = true;
        }
    }

    private void ShowWaiting()
    {
        lock (_showing)
        {
            while (!_isOver && _waiting.TryDequeue(out var result))
            {
                try
                {
                    Show(result);
                }
                catch (Exception)
                {
                    // Whatever goes wrong here does so again in the final report, which deals with it.
                    _isOver = true;
                }
            }
        }
    }

    private void Show(PropertyResult result)
    {
        var trace = _report.RoomForTraces(_shown.Count) > 0 ? result.Trace : null;

        // The explanation is lazy, and may need more stack than a timer's thread has.
        DeepStack.Run(() => trace?.Explanation);
        if (_progress is null)
        {
            _report.ShowEarly(result, trace);
        }
        else
        {
            _progress.Suspend(() => _report.ShowEarly(result, trace));
        }

        if (trace is not null)
        {
            _shown.Add(trace);
        }
    }
}
