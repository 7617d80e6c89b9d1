namespace Interlock.Solvers.Sat;

// The clause store. The clauses lie one after another in an arena of integers, and each is known by its offset there.
// It has a header of three words (its size, its kind, and the conflict that last used it), and then its literals. The
// kind of a learnt clause is its literal block distance, or LBD: the number of decision levels in it (Audemard and
// Simon, IJCAI 2009). Unit clauses are not stored, but assigned at level 0.
internal sealed unsafe partial class SatSolver
{
    // The header. The size is at offset 0.
    private const int KindOffset = 1;
    private const int LastUseOffset = 2;
    private const int HeaderSize = 3;

    // The kinds other than an LBD.
    private const int Original = 0;
    private const int Temporary = -1;
    private const int Removed = -2;

    /// <summary>Learnt clauses up to this LBD are kept for ever. More prune more, and slow propagation down.</summary>
    private const int MaxGlueLbd = 2;

    // How many deletable clauses there may be before a reduction, at first and more after each. The trade is the same.
    private const int FirstDeletableLimit = 2000;
    private const int DeletableLimitStep = 100;

    /// <summary>Added to the conflicts since a clause's last use, so that among recent ones the LBD decides.</summary>
    private const long MinIdleConflicts = 100;

    private NativeList<int> _arena;

    /// <summary>The clause being built, by conflict analysis or from the caller's literals.</summary>
    private NativeList<int> _newClause;

    /// <summary>The learnt clauses that a reduction may remove.</summary>
    private NativeList<int> _deletableClauses;

    /// <summary>The query's own clause, and those learnt from it.</summary>
    private NativeList<int> _temporaryClauses;
    private int _deletableLimit = FirstDeletableLimit;

    /// <summary>The words of the arena that removed clauses take up.</summary>
    private int _garbageWords;

    private Span<int> LiteralsOf(int clause) => new(_arena.Items + clause + HeaderSize, _arena[clause]);

    /// <summary>
    /// At level 0, copies literals to the new clause, without false and repeated ones. Gives false if the clause is
    /// not needed, because it is true already or a tautology.
    /// </summary>
    private bool TrySimplify(ReadOnlySpan<int> literals)
    {
        bool isTrue = false;
        _newClause.Count = 0;
        foreach (int literal in literals)
        {
            var mark = SignOf(literal) == 0 ? Mark.Positive : Mark.Negative;
            var earlierMark = _variables[VariableOf(literal)].Mark;
            isTrue |= _values[literal] > 0 || (earlierMark != Mark.None && earlierMark != mark);
            if (_values[literal] == 0 && earlierMark == Mark.None)
            {
                SetMark(VariableOf(literal), mark);
                _newClause.Add(literal);
            }
        }

        ClearMarks();
        return !isTrue;
    }

    private void InsertPermanent(ReadOnlySpan<int> literals)
    {
        if (!TrySimplify(literals))
        {
            return;
        }

        if (_newClause.Count == 0)
        {
            _isContradictory = true;
        }
        else if (_newClause.Count == 1)
        {
            Assign(_newClause[0], NoClause);
            _isContradictory |= Propagate() != NoClause;
        }
        else
        {
            StoreNewClause(Original);
        }
    }

    /// <summary>Adds a query's own clause, under the activation literal; false if it is false already.</summary>
    private bool TryInsertTemporary(ReadOnlySpan<int> literals)
    {
        if (!TrySimplify(literals))
        {
            return true;
        }

        if (_newClause.Count == 0)
        {
            return false;
        }

        _newClause.Add(Not(Activation));
        StoreNewClause(Temporary);
        _assumptions.Add(Activation);
        return true;
    }

    /// <summary>Appends the new clause, which has two literals or more, to the arena, and gives its offset.</summary>
    private int StoreNewClause(int kind)
    {
        int clause = _arena.Count;
        _arena.Reserve(clause + HeaderSize + _newClause.Count);
        _arena.Count += HeaderSize + _newClause.Count;
        _arena[clause] = _newClause.Count;
        _arena[clause + KindOffset] = kind;
        _arena[clause + LastUseOffset] = (int)Conflicts;
        _newClause.Span.CopyTo(LiteralsOf(clause));
        Attach(clause);
        return clause;
    }

    /// <summary>Watches a clause's first two literals, and lists it by its kind.</summary>
    private void Attach(int clause)
    {
        var literals = LiteralsOf(clause);
        int reference = literals.Length == 2 ? ~clause : clause;
        int kind = _arena[clause + KindOffset];
        _watches[literals[0]].Add(new Watch(literals[1], reference));
        _watches[literals[1]].Add(new Watch(literals[0], reference));
        if (kind == Temporary)
        {
            _temporaryClauses.Add(clause);
        }
        else if (kind > MaxGlueLbd)
        {
            _deletableClauses.Add(clause);
        }
    }

    private void Detach(int clause)
    {
        foreach (int literal in LiteralsOf(clause)[..2])
        {
            // The watch of a recent clause is likely near the end.
            ref var watches = ref _watches[literal];
            int position = watches.Count - 1;
            while (watches[position].Clause != clause && watches[position].Clause != ~clause)
            {
                position--;
            }

            watches[position] = watches[--watches.Count];
        }
    }

    /// <summary>At level 0, removes all that depended on the last query's own clause.</summary>
    private void DropTemporaryClauses()
    {
        // The newest go first, so that the arena can mostly just shrink.
        while (_temporaryClauses.Count > 0)
        {
            int clause = _temporaryClauses[--_temporaryClauses.Count];
            Detach(clause);
            Remove(clause);
        }

        if (_values[Activation] != 0)
        {
            UnassignActivation();
        }
    }

    /// <summary>
    /// Undoes the negated activation literal, which was derived at level 0. No clause has the positive one, so it has
    /// implied nothing, and can be taken off the trail alone.
    /// </summary>
    private void UnassignActivation()
    {
        int position = _trail.Span.LastIndexOf(Not(Activation));
        _trail.Span[(position + 1)..].CopyTo(_trail.Span[position..]);
        _trail.Count--;
        if (_propagatedCount > position)
        {
            _propagatedCount--;
        }

        _values[Activation] = 0;
        _values[Not(Activation)] = 0;
    }

    private void Remove(int clause)
    {
        int words = HeaderSize + _arena[clause];
        _arena[clause + KindOffset] = Removed;
        if (clause + words == _arena.Count)
        {
            _arena.Count = clause;
        }
        else
        {
            _garbageWords += words;
        }
    }

    private void CompactIfMostlyGarbage()
    {
        if (_garbageWords > _arena.Count / 2)
        {
            Compact();
        }
    }

    /// <summary>
    /// Removes half of the deletable clauses: those whose idle time, weighted by the LBD, is longest.
    /// </summary>
    private void ReduceLearntClauses()
    {
        // A key has the score in its high half, and the clause in its low half.
        long[] sortKeys = new long[_deletableClauses.Count];
        for (int i = 0; i < sortKeys.Length; i++)
        {
            int clause = _deletableClauses[i];

            // The stamp has only the low 32 bits of the count, so the difference is taken modulo 2^32.
            uint idleConflicts = (uint)((int)Conflicts - _arena[clause + LastUseOffset]);
            int lbd = _arena[clause + KindOffset];
            long score = Math.Min((idleConflicts + MinIdleConflicts) * lbd, int.MaxValue);
            sortKeys[i] = (score << 32) + clause;
        }

        Array.Sort(sortKeys);
        foreach (long key in sortKeys.AsSpan(sortKeys.Length / 2))
        {
            int clause = (int)key;
            _arena[clause + KindOffset] = Removed;
        }

        _deletableLimit += DeletableLimitStep;
        Compact();
    }

    /// <summary>
    /// Closes the gaps in the arena, drops what the fixed literals make true or false, and rebuilds the watches.
    /// It needs level 0 with complete propagation: then no reason is read again, and every clause that is not true
    /// keeps two literals.
    /// </summary>
    private void Compact()
    {
        foreach (ref var watches in _watches.Span)
        {
            watches.Count = 0;
        }

        int oldEnd = _isContradictory ? 0 : _arena.Count;
        _arena.Count = 0;
        _deletableClauses.Count = 0;
        _temporaryClauses.Count = 0;
        _garbageWords = 0;

        // The arena is rewritten in place. No clause grows, so the writing never overtakes the reading.
        int clause = 0;
        while (clause < oldEnd)
        {
            int kind = _arena[clause + KindOffset];
            int lastUse = _arena[clause + LastUseOffset];
            int next = clause + HeaderSize + _arena[clause];
            if (kind != Removed && TrySimplify(LiteralsOf(clause)))
            {
                int moved = StoreNewClause(kind);
                _arena[moved + LastUseOffset] = lastUse;
            }

            clause = next;
        }
    }
}
