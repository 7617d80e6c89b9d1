using System.Runtime.InteropServices;
using Interlock.Core.StateSpaces;

namespace Interlock.Engines.Explicit.Search;

/// <summary>
/// Finds a predecessor for each of some vectors, among the steps that several threads offer. The set of vectors is
/// fixed, so a look-up takes no lock.
/// </summary>
internal sealed class PredecessorTable
{
    private readonly Dictionary<int, List<Entry>> _entriesByHash = [];

    /// <summary>Guards the changes to the predecessors and to their count.</summary>
    private readonly Lock _writeLock = new();
    private volatile int _missingCount;

    public PredecessorTable(IEnumerable<ulong[]> wanted)
    {
        foreach (ulong[] vector in wanted)
        {
            AddWanted(vector);
        }
    }

    public bool IsComplete => _missingCount == 0;

    /// <summary>The state that leads to a wanted vector, and the label of its step.</summary>
    public (int State, int Label) PredecessorOf(ulong[] vector) =>
        Find(vector)!.Predecessor ?? throw new EvidenceException("a state was found, but no step leads to it");

    /// <summary>Makes a state the predecessor of each wanted successor that has none yet.</summary>
    public void Offer(int state, Successors successors)
    {
        for (int i = 0; i < successors.Count; i++)
        {
            if (Find(successors[i]) is not { } entry)
            {
                continue;
            }

            lock (_writeLock)
            {
                if (entry.Predecessor is null)
                {
                    entry.Predecessor = (state, successors.Labels[i]);
                    _missingCount--;
                }
            }
        }
    }

    private static int HashOf(ReadOnlySpan<ulong> vector)
    {
        // Any odd multiplier will do: a collision costs only a comparison.
        ulong hash = 0;
        foreach (ulong word in vector)
        {
            hash = (hash ^ word ^ (hash >> 29)) * 0x9E3779B97F4A7C15;
        }

        return (int)(hash >> 32);
    }

    private void AddWanted(ulong[] vector)
    {
        if (Find(vector) is not null)
        {
            return;
        }

        int hash = HashOf(vector);
        _entriesByHash.TryAdd(hash, []);
        _entriesByHash[hash].Add(new Entry(vector));
        _missingCount++;
    }

    private Entry? Find(ReadOnlySpan<ulong> vector)
    {
        // A null list gives an empty span.
        var bucket = _entriesByHash.GetValueOrDefault(HashOf(vector));
        foreach (var entry in CollectionsMarshal.AsSpan(bucket))
        {
            if (vector.SequenceEqual(entry.Vector))
            {
                return entry;
            }
        }

        return null;
    }

    private sealed record Entry(ulong[] Vector)
    {
        public (int State, int Label)? Predecessor { get; set; }
    }
}
