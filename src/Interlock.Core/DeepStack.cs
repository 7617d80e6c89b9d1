using System.Globalization;
using System.Runtime.ExceptionServices;

namespace Interlock.Core;

/// <summary>Runs recursive work on threads whose stacks suit generated models, whatever the caller's thread has.</summary>
internal static class DeepStack
{
    private const int StackBytes = 512 << 20;

    /// <summary>Large tables take time to free.</summary>
    private const double SlackForLongWork = 1.05;

    private static readonly TimeSpan Patrol = TimeSpan.FromMilliseconds(100);

    public static T Run<T>(Func<T> work)
    {
        T result = default!;
        RunOnThreads(1, () => result = work());
        return result;
    }

    /// <summary>
    /// Runs work that should heed a budget. If it is still running some time after that is spent, it is left behind to stop when it next looks, and
    /// the caller goes on.
    /// </summary>
    /// <exception cref="LimitException">It was left behind.</exception>
    public static T Run<T>(Func<T> work, Budget budget, TimeSpan grace)
    {
        T result = default!;
        ExceptionDispatchInfo? failure = null;
        var thread = Start(() => Keeping(() => result = work(), ref failure));
        for (TimeSpan? spentAt = null; !thread.Join(Patrol); spentAt ??= budget.IsSpent ? budget.Elapsed : null)
        {
            if (budget.Elapsed > (spentAt * SlackForLongWork) + grace)
            {
                budget.ThrowIfSpent();
            }
        }

        failure?.Throw();
        return result;
    }

    /// <summary>A host program's culture must not get into names, values or generated code; some write another minus sign.</summary>
    public static T Invariantly<T>(Func<T> work)
    {
        var own = CultureInfo.CurrentCulture;
        try
        {
            CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
            return work();
        }
        finally
        {
            CultureInfo.CurrentCulture = own;
        }
    }

    /// <summary>Starts work that must throw nothing.</summary>
    public static Thread Start(Action work)
    {
        Thread thread = new(() => work(), StackBytes) { IsBackground = true };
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
            threads[i] = Start(() => Keeping(work, ref failure));
        }

        Array.ForEach(threads, thread => thread.Join());
        failure?.Throw();
    }

    private static void Keeping(Action work, ref ExceptionDispatchInfo? firstFailure)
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
