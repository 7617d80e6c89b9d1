using System.Diagnostics;
using System.Runtime.CompilerServices;
using Interlock.Core;
using Interlock.Solvers;
using Interlock.Solvers.Tables;

namespace Interlock.Benchmarks;

/// <summary>
/// How near the state table comes to the limit of the hardware. A table far larger than the caches is bound by random
/// memory accesses, so its rate is set beside that of plain random reads by one core, on as much memory.
/// </summary>
internal static class MemoryRate
{
    private const int Keys = 100_000_000;

    /// <summary>How many keys are prefetched before the first of them is looked up.</summary>
    private const int BatchSize = 48;

    /// <summary>Coprime to <see cref="Keys"/>, so stepping by it visits every key, in a scattered order.</summary>
    private const ulong ScatteringStride = 0x9E3779B1;

    public static Figures Measure(Bench _)
    {
        Budget budget = new();
        Safepoint safepoint = new();
        using KeyTable table = new(budget, safepoint);
        var cursor = table.NewCursor();
        safepoint.Enter();
        double addRate = MillionsPerSecond(() => InternAll(table, cursor, stride: 1));
        double findRate = MillionsPerSecond(() => InternAll(table, cursor, ScatteringStride));

        using var block = NativeBlock.Allocate(budget, budget.MemoryInUse);
        block.Clear();
        double readRate = MillionsPerSecond(() => ReadAtRandom(block));

        string Row(string work, double rate, int cacheLines) =>
            $"{work} | {rate:0.0} | {cacheLines} | {100 * rate * cacheLines / readRate:0}%";

        string[] headings =
        [
            $"Work on {block.Bytes >> 20:N0} MiB",
            "Millions a second",
            "Cache lines at random for each",
            "Share of the memory's rate",
        ];
        string[] rows =
        [
            Row("Independent reads", readRate, cacheLines: 1),
            Row("Adding a state, growth included", addRate, cacheLines: 1),
            Row("Finding a known state", findRate, cacheLines: 2),
        ];
        return new Figures(PerformancePage.Table(headings, rows));
    }

    /// <summary>The work returns a checksum, so that the compiler cannot drop it.</summary>
    private static double MillionsPerSecond(Func<long> work)
    {
        var clock = Stopwatch.StartNew();
        GC.KeepAlive(work());
        return Keys / clock.Elapsed.TotalMicroseconds;
    }

    /// <summary>Uses the table as a search does: a batch of keys is prefetched, and then looked up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static long InternAll(KeyTable table, KeyTable.Cursor cursor, ulong stride)
    {
        Span<ulong> batch = stackalloc ulong[BatchSize];
        long checksum = 0;
        for (ulong start = 0; start < Keys; start += BatchSize)
        {
            for (int i = 0; i < BatchSize; i++)
            {
                ulong key = (start + (ulong)i) * stride % Keys;
                batch[i] = key;
                table.Prefetch(key);
            }

            foreach (ulong key in batch)
            {
                checksum += table.Intern(key, cursor);
            }
        }

        return checksum;
    }

    /// <summary>No address depends on an earlier read, so the processor can overlap the reads.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static unsafe long ReadAtRandom(NativeBlock block)
    {
        long* words = (long*)block.Start;
        ulong wordCount = (ulong)block.Bytes / sizeof(long);
        long checksum = 0;
        for (ulong i = 0; i < Keys; i++)
        {
            ulong hash = i * 0x9E3779B97F4A7C15;
            hash = (hash ^ (hash >> 29)) * 0xBF58476D1CE4E5B9;

            // Scales the top 32 bits of the hash to an index, with no division.
            ulong index = ((hash >> 32) * wordCount) >> 32;
            checksum += words[index];
        }

        return checksum;
    }
}
