using System.Runtime.InteropServices;
using Interlock.Core;

namespace Interlock.Languages.Promela.Compilation;

/// <summary>Remembers the states inside a long atomic sequence, which is searched depth first, so that none is taken twice and a cycle is seen.</summary>
internal sealed class SequenceGraph(Budget budget) : IDisposable
{
    private const int EntryBytes = 100;

    private readonly Dictionary<(string Vector, int Pid, int Movers), bool> _isOnPath = [];
    private readonly Stack<((string, int, int) State, int Waiting)> _path = new();
    private long _reserved;

    public bool HasCycle { get; private set; }

    /// <summary>Whether a state is new. The number of others still waiting on the search's stack tells which earlier ones it descends from.</summary>
    public bool Enter(ReadOnlySpan<ulong> vector, int pid, int movers, int waiting)
    {
        while (_path.TryPeek(out var top) && top.Waiting > waiting)
        {
            _isOnPath[_path.Pop().State] = false;
        }

        var state = (new string(MemoryMarshal.Cast<ulong, char>(vector)), pid, movers);
        if (!_isOnPath.TryAdd(state, true))
        {
            HasCycle |= _isOnPath[state];
            return false;
        }

        budget.ThrowIfSpent();
        budget.Reserve(EntryBytes + (vector.Length * sizeof(ulong)));
        _reserved += EntryBytes + (vector.Length * sizeof(ulong));
        _path.Push((state, waiting));
        return true;
    }

    public void Dispose() => budget.Release(_reserved);
}
