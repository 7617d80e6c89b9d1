using System.Runtime.CompilerServices;

namespace Interlock.Solvers.Sat;

// Unit propagation with two watched literals (Moskewicz et al., DAC 2001). A watch has a second literal of its clause, which often
// shows that the clause need not be read.
internal sealed unsafe partial class SatSolver
{
    /// <summary>For each literal, the clauses to visit when it becomes false.</summary>
    private NativeList<NativeList<Watch>> _watches;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Assign(int literal, int reason)
    {
        _values[literal] = 1;
        _values[literal ^ 1] = -1;
        ref var variable = ref _variables[literal >> 1];
        variable.Level = _levelStarts.Count;
        variable.Reason = reason;
        _trail[_trail.Count++] = literal;
    }

    private void Backtrack(int level)
    {
        if (_levelStarts.Count <= level)
        {
            return;
        }

        int start = _levelStarts[level];
        _work += _trail.Count - start;
        for (int i = _trail.Count - 1; i >= start; i--)
        {
            int variable = _trail[i] >> 1;
            ((short*)_values.Items)[variable] = 0;
            _variables[variable].Phase = (byte)(_trail[i] & 1);
            if (_isQueueFilled)
            {
                _queue.Insert(variable);
            }
        }

        _trail.Count = _propagated = start;
        _levelStarts.Count = level;
    }

    /// <summary>Gives a clause that has become false, if one has.</summary>
    private int Propagate()
    {
        sbyte* values = _values.Items;
        int* arena = _arena.Items;
        var scope = _scope.Items;

        // What follows without assumptions is kept for ever, so it has to be complete.
        var ignored = _levelStarts.Count > 0 ? Scope.Outside : Scope.Never;
        while (_propagated < _trail.Count)
        {
            int falsified = _trail[_propagated++] ^ 1;
            ref var watches = ref _watches[falsified];
            for (Watch* watch = watches.Items, end = watch + watches.Count; watch < end; watch++)
            {
                int other = watch->Other;
                if (values[other] > 0 || scope[other >> 1] == ignored)
                {
                    continue;
                }

                int clause = watch->Clause;
                if (clause < 0)
                {
                    clause = ~clause;
                }
                else
                {
                    int* literals = arena + clause + Header;
                    watch->Other = other = literals[0] ^ literals[1] ^ falsified;
                    if (values[other] > 0 || scope[other >> 1] == ignored)
                    {
                        continue;
                    }

                    int* candidate = literals + 2,
                        last = literals + arena[clause];
                    while (candidate < last && values[*candidate] < 0)
                    {
                        candidate++;
                    }

                    if (candidate < last)
                    {
                        literals[0] = other;
                        literals[1] = *candidate;
                        *candidate = falsified;
                        _watches[literals[1]].Add(*watch);
                        *watch-- = *--end;
                        watches.Count--;
                        continue;
                    }
                }

                if (values[other] < 0)
                {
                    return clause;
                }

                Assign(other, clause);
            }
        }

        return NoClause;
    }

    /// <summary>A clause of two literals is known by the complement of its place, and is never read.</summary>
    private struct Watch(int other, int clause)
    {
        public int Other = other;
        public int Clause = clause;
    }
}
