using System.Runtime.CompilerServices;
using Interlock.Solvers.Tables;

namespace Interlock.Engines.Explicit.Search;

/// <summary>Consecutive state numbers.</summary>
internal readonly record struct StateRange(int Start, int End);

/// <summary>Stores states for one thread, and lists those that were new. It is a struct to spare the hot loop an indirection.</summary>
internal struct FoundStates(KeyTable roots)
{
    private readonly KeyTable.Cursor _cursor = roots.NewCursor();
    private int _start;
    private int _end;

    public List<StateRange> Ranges { get; } = [];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Add(ulong key, int longestRange)
    {
        int state = roots.Intern(key, _cursor);
        if (state >= 0)
        {
            return state;
        }

        state = ~state;
        if (state != _end || state - _start >= longestRange)
        {
            CloseRange();
            _start = state;
        }

        _end = state + 1;
        return state;
    }

    public void CloseRange()
    {
        if (_end > _start)
        {
            Ranges.Add(new StateRange(_start, _end));
            _start = _end;
        }
    }
}
