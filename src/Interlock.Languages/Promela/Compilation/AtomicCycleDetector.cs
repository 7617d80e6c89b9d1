using System.Runtime.InteropServices;
using Interlock.Core;

namespace Interlock.Languages.Promela.Compilation;

/// <summary>
/// Remembers the states inside a long atomic sequence, so that none is expanded twice. The sequence is searched depth
/// first, so it has a cycle exactly if a state is met again while it is on the search's path.
/// </summary>
internal sealed class AtomicCycleDetector(Budget budget) : IDisposable
{
    /// <summary>An estimate of the memory that a state takes here, besides its vector.</summary>
    private const int EntryBytes = 100;

    /// <summary>For each state that has been visited, whether it is on the search's path.</summary>
    private readonly Dictionary<StateKey, bool> _isOnPath = [];
    private readonly Stack<(StateKey State, int StackHeight)> _path = new();
    private long _reservedBytes;

    public bool HasCycle { get; private set; }

    /// <summary>Records a state that has just been taken off the search's stack, and tells whether it is new.</summary>
    /// <param name="vector">The state.</param>
    /// <param name="pid">The process that goes on from it.</param>
    /// <param name="label">The label of the sequence up to it.</param>
    /// <param name="stackHeight">How many other states are still on the stack.</param>
    public bool TryVisit(ReadOnlySpan<ulong> vector, int pid, int label, int stackHeight)
    {
        // The descendants of a state lie above the height at which it was taken off. Below that, it is finished.
        while (_path.TryPeek(out var ancestor) && ancestor.StackHeight > stackHeight)
        {
            _path.Pop();
            _isOnPath[ancestor.State] = false;
        }

        StateKey state = new(new string(MemoryMarshal.Cast<ulong, char>(vector)), pid, label);
        if (!_isOnPath.TryAdd(state, true))
        {
            HasCycle |= _isOnPath[state];
            return false;
        }

        int bytes = EntryBytes + (vector.Length * sizeof(ulong));
        budget.ThrowIfSpent();
        budget.Reserve(bytes);
        _reservedBytes += bytes;
        _path.Push((state, stackHeight));
        return true;
    }

    public void Dispose() => budget.Release(_reservedBytes);

    /// <summary>The vector is kept as a string, which is hashed and compared by its contents.</summary>
    private readonly record struct StateKey(string Vector, int Pid, int Label);
}
