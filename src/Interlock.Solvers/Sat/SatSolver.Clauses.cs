namespace Interlock.Solvers.Sat;

// The clauses lie one after another: a size, a kind, the conflict that last used it, and the literals. The kind of a learnt
// clause is the number of its levels (Audemard and Simon, IJCAI 2009).
internal sealed unsafe partial class SatSolver
{
    private const int Kind = 1;
    private const int LastUse = 2;
    private const int Header = 3;

    private const int Given = 0;
    private const int Temporary = -1;
    private const int Removed = -2;
    private const int FewLevels = 2;

    private NativeList<int> _arena;
    private NativeList<int> _learnts;
    private NativeList<int> _temporaries;
    private int _learntLimit = 2000;
    private int _garbage;

    private Span<int> LiteralsOf(int clause) => new(_arena.Items + clause + Header, _arena[clause]);

    /// <summary>Copies a clause to the draft, without false and repeated literals; false if it is true already.</summary>
    private bool Draft(ReadOnlySpan<int> literals)
    {
        bool isTrue = false;
        _draft.Count = 0;
        foreach (int literal in literals)
        {
            var (own, earlier) = ((literal & 1) == 0 ? Mark.Implied : Mark.Needed, _variables[literal >> 1].Mark);
            isTrue |= _values[literal] > 0 || (earlier != Mark.None && earlier != own);
            if (_values[literal] == 0 && earlier == Mark.None)
            {
                SetMark(literal >> 1, own);
                _draft.Add(literal);
            }
        }

        ClearMarks();
        return !isTrue;
    }

    private void Insert(ReadOnlySpan<int> literals)
    {
        if (!Draft(literals))
        {
            return;
        }

        _isContradictory |= _draft.Count == 0;
        if (_draft.Count == 1)
        {
            Assign(_draft[0], NoClause);
            _isContradictory |= Propagate() != NoClause;
        }
        else if (_draft.Count > 1)
        {
            Store(Given);
        }
    }

    /// <summary>Adds a query's own clause; false if that is false already.</summary>
    private bool InsertTemporary(ReadOnlySpan<int> literals)
    {
        if (!Draft(literals))
        {
            return true;
        }

        if (_draft.Count == 0)
        {
            return false;
        }

        _draft.Add(Activation ^ 1);
        Store(Temporary);
        _assumptions.Add(Activation);
        return true;
    }

    private int Store(int kind)
    {
        int clause = _arena.Count;
        _arena.Reserve(clause + Header + _draft.Count);
        _arena.Count += Header + _draft.Count;
        (_arena[clause], _arena[clause + Kind], _arena[clause + LastUse]) = (_draft.Count, kind, (int)Conflicts);
        _draft.Span.CopyTo(LiteralsOf(clause));
        Attach(clause);
        return clause;
    }

    private void Attach(int clause)
    {
        var literals = LiteralsOf(clause);
        int watched = literals.Length == 2 ? ~clause : clause,
            kind = _arena[clause + Kind];
        _watches[literals[0]].Add(new Watch(literals[1], watched));
        _watches[literals[1]].Add(new Watch(literals[0], watched));
        if (kind == Temporary)
        {
            _temporaries.Add(clause);
        }
        else if (kind > FewLevels)
        {
            _learnts.Add(clause);
        }
    }

    private void DropTemporaries()
    {
        while (_temporaries.Count > 0)
        {
            int clause = _temporaries[--_temporaries.Count];
            foreach (int literal in LiteralsOf(clause)[..2])
            {
                ref var watches = ref _watches[literal];
                int place = watches.Count - 1;
                while (watches[place].Clause != clause && watches[place].Clause != ~clause)
                {
                    place--;
                }

                watches[place] = watches[--watches.Count];
            }

            Remove(clause);
        }

        // The negated activation implies nothing, so it can be taken off the trail alone.
        if (_values[Activation] != 0)
        {
            int place = _trail.Span.LastIndexOf(Activation ^ 1);
            _trail.Span[(place + 1)..].CopyTo(_trail.Span[place..]);
            _trail.Count--;
            _propagated -= _propagated > place ? 1 : 0;
            _values[Activation] = _values[Activation ^ 1] = 0;
        }
    }

    private void Remove(int clause)
    {
        int length = Header + _arena[clause];
        _arena[clause + Kind] = Removed;
        (_arena.Count, _garbage) =
            clause + length == _arena.Count ? (clause, _garbage) : (_arena.Count, _garbage + length);
    }

    private void TidyClauses()
    {
        if (_garbage > _arena.Count / 2)
        {
            Compact();
        }
    }

    /// <summary>Drops half of the learnt clauses: those that have lain idle longest, by a measure that forgives few levels.</summary>
    private void ForgetIdleClauses()
    {
        long[] ranks = new long[_learnts.Count];
        for (int i = 0; i < ranks.Length; i++)
        {
            int clause = _learnts[i];
            ranks[i] =
                (
                    Math.Min(
                        ((uint)((int)Conflicts - _arena[clause + LastUse]) + 100L) * _arena[clause + Kind],
                        int.MaxValue
                    ) << 32
                ) + clause;
        }

        Array.Sort(ranks);
        foreach (long rank in ranks.AsSpan(ranks.Length / 2))
        {
            _arena[(int)rank + Kind] = Removed;
        }

        _learntLimit += 100;
        Compact();
    }

    /// <summary>Closes the gaps, and drops what the fixed literals make true or false. Propagation must be complete.</summary>
    private void Compact()
    {
        foreach (ref var watches in _watches.Span)
        {
            watches.Count = 0;
        }

        int end = _isContradictory ? 0 : _arena.Count;
        _arena.Count = _learnts.Count = _temporaries.Count = _garbage = 0;
        for (int clause = 0, next; clause < end; clause = next)
        {
            var (kind, lastUse) = (_arena[clause + Kind], _arena[clause + LastUse]);
            next = clause + Header + _arena[clause];
            if (kind != Removed && Draft(LiteralsOf(clause)))
            {
                int moved = Store(kind);
                _arena[moved + LastUse] = lastUse;
            }
        }
    }
}
