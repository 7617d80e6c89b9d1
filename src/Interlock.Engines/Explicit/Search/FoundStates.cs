using System.Runtime.CompilerServices;
using Interlock.Solvers.Tables;

namespace Interlock.Engines.Explicit.Search;

/// <summary>The state numbers from <paramref name="Start"/> up to, and without, <paramref name="End"/>.</summary>
internal readonly record struct StateRange(int Start, int End)
{
    public int Count => End - Start;
}

/// <summary>
/// Stores states for one thread, and lists those that were new. The thread's cursor gives out consecutive numbers, so
/// a few ranges list many states. This is a mutable struct, to spare the hot loop an indirection: do not copy it.
/// </summary>
internal struct FoundStates(KeyTable roots)
{
    private readonly KeyTable.Cursor _cursor = roots.NewCursor();

    // The range that is still growing, and is not yet in the list.
    private int _openStart;
    private int _openEnd;

    public List<StateRange> Ranges { get; } = [];

    /// <summary>Gives the number of the state with a key, whether it is new or not.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Add(ulong key, int maxRangeLength)
    {
        int state = roots.Intern(key, _cursor);
        if (state >= 0)
        {
            return state;
        }

        // The table gives the number of a new key complemented.
        state = ~state;
        if (state != _openEnd || state - _openStart >= maxRangeLength)
        {
            CloseRange();
            _openStart = state;
        }

        _openEnd = state + 1;
        return state;
    }

    /// <summary>Makes <see cref="Ranges"/> include all new states so far.</summary>
    public void CloseRange()
    {
        if (_openEnd > _openStart)
        {
            Ranges.Add(new StateRange(_openStart, _openEnd));
            _openStart = _openEnd;
        }
    }
}
