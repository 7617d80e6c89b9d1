using System.Globalization;
using System.Runtime.ExceptionServices;

namespace Interlock.Core;

/// <summary>Runs recursive work on threads whose stacks suit generated models, whatever the caller's thread has.</summary>
internal static class DeepStack
{
    private const int StackBytes = 512 << 20;

    public static T Run<T>(Func<T> work)
    {
        T result = default!;
        RunOnThreads(1, () => result = work());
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
        void Guarded()
        {
            try
            {
                work();
            }
            catch (Exception error)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(error), null);
            }
        }

        var threads = new Thread[count];
        for (int i = 0; i < count; i++)
        {
            threads[i] = Start(Guarded);
        }

        Array.ForEach(threads, thread => thread.Join());
        failure?.Throw();
    }
}
