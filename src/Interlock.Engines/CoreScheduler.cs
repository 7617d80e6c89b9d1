using System.Diagnostics;
using System.Runtime.ExceptionServices;
using Interlock.Core;

namespace Interlock.Engines;

/// <summary>An engine's claim on the cores, where there are too few for all.</summary>
internal enum CoreShare
{
    Small = 1,
    Medium = 2,
    Large = 4,
    Most = 16,
}

/// <summary>An engine in a race. It starts after a delay, and gives null if it gives up.</summary>
internal sealed record RacingEngine<T>(CoreShare Share, TimeSpan Delay, Func<Budget, T?> Work);

/// <summary>
/// Lets any number of engines work on a given number of cores. Each has a thread, and hands its core over when it next looks at its
/// budget, if another has had less than its share.
/// </summary>
internal sealed class CoreScheduler(int cores)
{
    private static readonly long Slice = Stopwatch.Frequency / 100;

    private readonly List<Turn> _turns = [];

    /// <summary>Does some work on this thread, but only while it has a core.</summary>
    public T Run<T>(CoreShare share, Budget budget, Func<Budget, T> work)
    {
        Turn turn = new(share);
        try
        {
            lock (_turns)
            {
                turn.Used = _turns.Count == 0 ? 0 : _turns.Min(other => other.Used);
                _turns.Add(turn);
                Await(turn, budget);
            }

            return work(budget.Watched(() => Review(turn, budget)));
        }
        finally
        {
            lock (_turns)
            {
                _turns.Remove(turn);
                Monitor.PulseAll(_turns);
            }
        }
    }

    /// <summary>The first answer. The others stop in their own time.</summary>
    /// <exception cref="LimitException">All have stopped without one.</exception>
    public T Race<T>(Budget budget, IReadOnlyList<RacingEngine<T>> entrants)
        where T : class
    {
        TaskCompletionSource<T?> first = new();
        var (open, limit, failure) = (entrants.Count, (LimitException?)null, (ExceptionDispatchInfo?)null);
        var shared = budget.Until(() => first.Task.IsCompleted);
        foreach (var entrant in entrants)
        {
            DeepStack.Start(() =>
            {
                T? answer = null;
                try
                {
                    answer = first.Task.Wait(entrant.Delay) ? null : Run(entrant.Share, shared, entrant.Work);
                }
                catch (Exception error) when (error is LimitException or OutOfMemoryException)
                {
                    limit = error as LimitException ?? LimitException.OutOfMemory();
                }
                catch (Exception error)
                {
                    failure = ExceptionDispatchInfo.Capture(error);
                }

                _ =
                    (answer is not null || Interlocked.Decrement(ref open) == 0 || failure is not null)
                    && first.TrySetResult(answer);
            });
        }

        var result = first.Task.Result;
        failure?.Throw();
        return result ?? throw limit!;
    }

    private void Review(Turn turn, Budget budget)
    {
        if (Stopwatch.GetTimestamp() - turn.Since is var used && used > Slice)
        {
            lock (_turns)
            {
                (turn.Used, turn.IsRunning) = (turn.Used + (used / (int)turn.Share), false);
                Monitor.PulseAll(_turns);
                Await(turn, budget);
            }
        }
    }

    private void Await(Turn turn, Budget budget)
    {
        while (_turns.Count(other => other.IsRunning || other.Used < turn.Used) >= cores)
        {
            Monitor.Wait(_turns);
            budget.ThrowIfSpent();
        }

        (turn.IsRunning, turn.Since) = (true, Stopwatch.GetTimestamp());
    }

    private sealed class Turn(CoreShare share)
    {
        public CoreShare Share => share;

        /// <summary>The time that it has had, divided by its share.</summary>
        public long Used { get; set; }

        public long Since { get; set; }

        public bool IsRunning { get; set; }
    }
}
