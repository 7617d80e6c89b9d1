using System.Runtime.InteropServices;
using Interlock.Core.Actions;
using Interlock.Core.StateSpaces;

namespace Interlock.Engines.Explicit.Search;

/// <summary>Finds a predecessor for each of some vectors, among the steps that several threads offer.</summary>
internal sealed class PredecessorTable
{
    private readonly Dictionary<int, List<Entry>> _entriesByHash = [];
    private readonly Lock _writing = new();
    private volatile int _missing;

    public PredecessorTable(IEnumerable<ulong[]> wanted)
    {
        foreach (ulong[] vector in wanted.Where(vector => Find(vector) is null))
        {
            _entriesByHash.TryAdd(HashOf(vector), []);
            _entriesByHash[HashOf(vector)].Add(new Entry(vector));
            _missing++;
        }
    }

    public bool IsComplete => _missing == 0;

    /// <summary>The state that leads to a wanted vector, as the edge's target, and the label of its step.</summary>
    public Edge Of(ulong[] vector) =>
        Find(vector)!.Predecessor ?? throw new EvidenceException("a state was found, but no step leads to it");

    public void Offer(int state, Successors steps)
    {
        for (int i = 0; i < steps.Count; i++)
        {
            if (Find(steps[i]) is not { } entry)
            {
                continue;
            }

            lock (_writing)
            {
                if (entry.Predecessor is null)
                {
                    entry.Predecessor = new Edge(state, steps.Labels[i]);
                    _missing--;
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

    private Entry? Find(ReadOnlySpan<ulong> vector)
    {
        foreach (var entry in CollectionsMarshal.AsSpan(_entriesByHash.GetValueOrDefault(HashOf(vector))))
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
        public Edge? Predecessor { get; set; }
    }
}
