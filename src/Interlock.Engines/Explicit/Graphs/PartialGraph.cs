using System.Runtime.InteropServices;
using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Core.StateSpaces;

namespace Interlock.Engines.Explicit.Graphs;

/// <summary>
/// A model's transition system, explored on demand: a state's edges are computed when they are first asked for. States
/// and labels are numbered as they are met, so the initial state is 0. It is not thread-safe.
/// </summary>
internal sealed class PartialGraph(ActionSpace space, Budget budget) : IDisposable
{
    // The memory that is counted against the budget, besides a state's vector.
    private const int BytesPerState = 120;
    private const int BytesPerEdge = 8;

    private readonly Dictionary<ulong[], int> _stateNumbers = new(new VectorComparer());
    private readonly List<ulong[]> _vectors = [];
    private readonly List<Edge[]?> _edges = [];
    private readonly Dictionary<int, int> _labelNumbers = new() { [Lts.Tau] = Lts.Tau };
    private readonly Successors _successors = new(space.Words);
    private Expander? _expander;
    private long _reservedBytes;

    public ActionSpace Space => space;

    /// <summary>The space's label for each of the graph's. It grows as states are expanded.</summary>
    public List<int> SpaceLabels { get; } = [Lts.Tau];

    public int States => _vectors.Count;

    public bool IsExpanded(int state) => _edges[state] is not null;

    public ulong[] VectorOf(int state) => _vectors[state];

    /// <summary>The initial state. This must be called before any state is expanded.</summary>
    public int Start()
    {
        _expander ??= space.NewExpander();
        _expander.Start(_successors);
        return FindOrAddState(_successors[0]);
    }

    public Edge[] StepsOf(int state)
    {
        if (_edges[state] is { } known)
        {
            return known;
        }

        budget.ThrowIfSpent();
        _expander!.Expand(_vectors[state], _successors);
        Reserve((long)_successors.Count * BytesPerEdge);
        var edges = new Edge[_successors.Count];
        for (int i = 0; i < edges.Length; i++)
        {
            edges[i] = new Edge(FindOrAddState(_successors[i]), FindOrAddLabel(_successors.Labels[i]));
        }

        _edges[state] = edges;
        return edges;
    }

    /// <summary>A snapshot, in which the states that have not been expanded have no edges.</summary>
    public Lts ToLts(Budget limits)
    {
        LtsBuilder builder = new(limits);
        foreach (var edges in _edges)
        {
            foreach (var (target, label) in edges ?? [])
            {
                builder.Add(label, target);
            }

            builder.EndState();
        }

        return builder.Build(SpaceLabels.ConvertAll(space.NameOf));
    }

    public void Dispose()
    {
        budget.Release(_reservedBytes);
        _reservedBytes = 0;
    }

    private void Reserve(long bytes)
    {
        budget.Reserve(bytes);
        _reservedBytes += bytes;
    }

    private int FindOrAddState(ReadOnlySpan<ulong> state)
    {
        ulong[] vector = state.ToArray();
        if (!_stateNumbers.TryGetValue(vector, out int number))
        {
            Reserve(BytesPerState + (sizeof(ulong) * vector.Length));
            number = _vectors.Count;
            _stateNumbers[vector] = number;
            _vectors.Add(vector);
            _edges.Add(null);
        }

        return number;
    }

    private int FindOrAddLabel(int spaceLabel)
    {
        if (_labelNumbers.TryAdd(spaceLabel, SpaceLabels.Count))
        {
            SpaceLabels.Add(spaceLabel);
        }

        return _labelNumbers[spaceLabel];
    }

    private sealed class VectorComparer : IEqualityComparer<ulong[]>
    {
        public bool Equals(ulong[]? x, ulong[]? y) => x.AsSpan().SequenceEqual(y);

        public int GetHashCode(ulong[] obj)
        {
            HashCode code = default;
            code.AddBytes(MemoryMarshal.AsBytes(obj.AsSpan()));
            return code.ToHashCode();
        }
    }
}
