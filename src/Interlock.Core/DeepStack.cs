using System.Globalization;
using System.Runtime.ExceptionServices;

namespace Interlock.Core;

/// <summary>
/// Runs recursive work on threads whose stacks suit generated models, whatever the caller's thread has.
/// </summary>
internal static class DeepStack
{
    /// <summary>Only address space is taken up front; a page costs memory once the recursion reaches it.</summary>
    private const int StackBytes = 512 << 20;

    /// <summary>
    /// Work may overrun by this factor before it is left behind, since large tables take time to free.
    /// </summary>
    private const double SlackForLongWork = 1.05;

    /// <summary>How often a waiting caller looks at the budget. A shorter time would only wake it more often.</summary>
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(100);

    public static T Run<T>(Func<T> work)
    {
        T result = default!;
        RunOnThreads(1, () => result = work());
        return result;
    }

    /// <summary>
    /// Runs work that should heed a budget. If it is still running some time after that is spent, it is left behind to
    /// stop when it next looks, and the caller goes on.
    /// </summary>
    /// <exception cref="LimitException">It was left behind.</exception>
    public static T Run<T>(Func<T> work, Budget budget, TimeSpan grace)
    {
        T result = default!;
        ExceptionDispatchInfo? failure = null;
        var thread = Start(() => RunCapturingFailure(() => result = work(), ref failure));
        TimeSpan? deadline = null;
        while (!thread.Join(PollInterval))
        {
            if (budget.Elapsed > deadline)
            {
                budget.ThrowIfSpent();
            }

            if (deadline is null && budget.IsSpent)
            {
                deadline = (budget.Elapsed * SlackForLongWork) + grace;
            }
        }

        failure?.Throw();
        return result;
    }

    /// <summary>
    /// Runs work under the invariant culture. A host program's culture must not get into names, values or generated
    /// code; some write another minus sign.
    /// </summary>
    public static T Invariantly<T>(Func<T> work)
    {
        var original = CultureInfo.CurrentCulture;
        try
        {
            CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
            return work();
        }
        finally
        {
            CultureInfo.CurrentCulture = original;
        }
    }

    /// <summary>Starts work that must throw nothing.</summary>
    public static Thread Start(Action work)
    {
        Thread thread = new(() => work(), StackBytes) { IsBackground = true };

        // A thread inherits the culture of the code that starts it.
        return Invariantly(() =>
        {
            thread.Start();
            return thread;
        });
    }

    /// <summary>Runs the same work on several threads, waits for all, and rethrows the first exception.</summary>
    public static void RunOnThreads(int count, Action work)
    {
        ExceptionDispatchInfo? failure = null;
        var threads = new Thread[count];
        for (int i = 0; i < count; i++)
        {
            threads[i] = Start(() => RunCapturingFailure(work, ref failure));
        }

        foreach (var thread in threads)
        {
            thread.Join();
        }

        failure?.Throw();
    }

    private static void RunCapturingFailure(Action work, ref ExceptionDispatchInfo? firstFailure)
    {
        try
        {
            work();
        }
        catch (Exception error)
        {
            Interlocked.CompareExchange(ref firstFailure, ExceptionDispatchInfo.Capture(error), null);
        }
    }
}
