using System.Diagnostics;
using System.Runtime.CompilerServices;
using Interlock.Core;
using Interlock.Solvers;
using Interlock.Solvers.Tables;

namespace Interlock.Benchmarks;

/// <summary>The state table beside the most that memory gives one core, when it is far larger than the caches.</summary>
internal static class MemoryRate
{
    private const int Keys = 100_000_000,
        Batch = 48;

    public static Figures Measure(Bench _)
    {
        Budget budget = new();
        Safepoint safepoint = new();
        using KeyTable table = new(budget, safepoint);
        var cursor = table.NewCursor();
        safepoint.Enter();
        double adding = Rate(() => Intern(table, cursor, 1)),
            finding = Rate(() => Intern(table, cursor, 0x9E3779B1));
        using var block = NativeBlock.Allocate(budget, budget.MemoryInUse);
        block.Clear();
        double reading = Rate(() => Read(block));
        string Row(string work, double rate, int lines) =>
            $"{work} | {rate:0.0} | {lines} | {100 * rate * lines / reading:0}%";
        return new Figures(
            PerformancePage.Table(
                [
                    $"Work on {block.Bytes >> 20:N0} MiB",
                    "Millions a second",
                    "Cache lines at random for each",
                    "Share of the memory's rate",
                ],
                [
                    Row("Independent reads", reading, 1),
                    Row("Adding a state, growth included", adding, 1),
                    Row("Finding a known state", finding, 2),
                ]
            )
        );
    }

    private static double Rate(Func<long> work)
    {
        var clock = Stopwatch.StartNew();
        GC.KeepAlive(work());
        return Keys / clock.Elapsed.TotalMicroseconds;
    }

    /// <summary>As a search does it: a batch is asked for, and then looked up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static long Intern(KeyTable table, KeyTable.Cursor cursor, ulong stride)
    {
        Span<ulong> keys = stackalloc ulong[Batch];
        long sum = 0;
        for (ulong start = 0; start < Keys; start += Batch)
        {
            for (int i = 0; i < Batch; i++)
            {
                table.Prefetch(keys[i] = (start + (ulong)i) * stride % Keys);
            }

            foreach (ulong key in keys)
            {
                sum += table.Intern(key, cursor);
            }
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static unsafe long Read(NativeBlock block)
    {
        ulong words = (ulong)block.Bytes / sizeof(long);
        long sum = 0;
        for (ulong i = 0; i < Keys; i++)
        {
            ulong mixed = i * 0x9E3779B97F4A7C15;
            sum += ((long*)block.Start)[((((mixed ^ (mixed >> 29)) * 0xBF58476D1CE4E5B9) >> 32) * words) >> 32];
        }

        return sum;
    }
}
