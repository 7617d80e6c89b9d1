using System.Runtime.CompilerServices;

namespace Interlock.Solvers.Sat;

// Unit propagation with two watched literals (Moskewicz et al., DAC 2001). A clause is in the watch lists of its first
// two literals, and in no others. It can only become unit or false when one of those becomes false, so it is visited
// only then, and backtracking changes no watch.
//
// A watch carries another literal of its clause, the blocker. If that is true, the clause need not be read. The same
// goes if it is outside the scope of the query: it is not assigned, so the clause cannot become false.
internal sealed unsafe partial class SatSolver
{
    /// <summary>For each literal, the clauses to visit when it becomes false.</summary>
    private NativeList<NativeList<Watch>> _watches;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Assign(int literal, int reason)
    {
        _values[literal] = 1;
        _values[Not(literal)] = -1;
        ref var state = ref _variables[VariableOf(literal)];
        state.Level = _levelStarts.Count;
        state.Reason = reason;
        _trail[_trail.Count++] = literal;
    }

    /// <summary>Undoes all assignments above a decision level.</summary>
    private void Backtrack(int level)
    {
        if (_levelStarts.Count <= level)
        {
            return;
        }

        int start = _levelStarts[level];
        _unreportedWork += _trail.Count - start;
        for (int i = _trail.Count - 1; i >= start; i--)
        {
            // The values of a variable's two literals are neighbours, and one write clears both.
            int variable = VariableOf(_trail[i]);
            ((short*)_values.Items)[variable] = 0;
            _variables[variable].SavedSign = (byte)SignOf(_trail[i]);
            if (_isQueueFilled)
            {
                _queue.Insert(variable);
            }
        }

        _propagatedCount = start;
        _trail.Count = start;
        _levelStarts.Count = level;
    }

    /// <summary>
    /// Assigns what the trail implies. Gives a clause that has become false, or <see cref="NoClause"/>.
    /// </summary>
    private int Propagate()
    {
        sbyte* values = _values.Items;
        int* arena = _arena.Items;
        Scope* scope = _scope.Items;

        // What follows without assumptions is kept for ever, so it has to be complete.
        var ignoredScope = _levelStarts.Count > 0 ? Scope.Outside : Scope.OfNoVariable;
        while (_propagatedCount < _trail.Count)
        {
            int falsified = Not(_trail[_propagatedCount++]);
            ref var watches = ref _watches[falsified];
            for (Watch* watch = watches.Items, end = watch + watches.Count; watch < end; watch++)
            {
                int other = watch->Blocker;
                if (values[other] > 0 || scope[VariableOf(other)] == ignoredScope)
                {
                    continue;
                }

                int clause = watch->Clause;
                if (clause < 0)
                {
                    // A binary clause: the blocker is all the rest of it.
                    clause = ~clause;
                }
                else
                {
                    // One of the two watched literals is the falsified one, and cancels.
                    int* literals = arena + clause + HeaderSize;
                    other = literals[0] ^ literals[1] ^ falsified;
                    watch->Blocker = other;
                    if (values[other] > 0 || scope[VariableOf(other)] == ignoredScope)
                    {
                        continue;
                    }

                    int* replacement = literals + 2;
                    int* literalsEnd = literals + arena[clause];
                    while (replacement < literalsEnd && values[*replacement] < 0)
                    {
                        replacement++;
                    }

                    if (replacement < literalsEnd)
                    {
                        // The replacement is not false, so its list is another one, and this list does not move.
                        literals[0] = other;
                        literals[1] = *replacement;
                        *replacement = falsified;
                        _watches[literals[1]].Add(*watch);

                        // The last watch fills the gap, and is visited next.
                        *watch-- = *--end;
                        watches.Count--;
                        continue;
                    }
                }

                // All literals but the other watched one are false.
                if (values[other] < 0)
                {
                    return clause;
                }

                Assign(other, clause);
            }
        }

        return NoClause;
    }

    private struct Watch(int blocker, int clause)
    {
        public int Blocker = blocker;

        /// <summary>The clause's offset; for a binary clause, which propagation never reads, its complement.</summary>
        public int Clause = clause;
    }
}
