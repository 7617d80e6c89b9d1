namespace Interlock.Solvers.Sat;

// Conflict analysis. A false clause is resolved with the reasons of its literals until one literal of the current
// level is left: the first unique implication point (UIP). Literals that the others imply are then dropped, by
// recursive minimisation (Sörensson and Biere, SAT 2009). The same walk along reasons gives the unsatisfiable core.
//
// A set of levels is a 64-bit word here. A shift takes its count modulo 64, so levels that far apart share a bit.
internal sealed unsafe partial class SatSolver
{
    /// <summary>A bound on the recursion. Deeper may find shorter clauses, and takes more time and stack.</summary>
    private const int MaxMinimisationDepth = 100;

    private NativeList<int> _markedVariables;
    private NativeList<int> _coreVariables;

    /// <summary>A scratch note on a variable. Every use ends with <see cref="ClearMarks"/>.</summary>
    private enum Mark : byte
    {
        None,

        /// <summary>The analysis has reached it. In minimisation: it is in the clause, or follows from it.</summary>
        Seen,

        /// <summary>In minimisation: it was not shown to follow from the clause.</summary>
        NotImplied,

        /// <summary>It occurs unnegated in the clause that is being simplified.</summary>
        Positive,

        /// <summary>It occurs negated in the clause that is being simplified.</summary>
        Negative,
    }

    /// <summary>After an unsatisfiable query, whether an assumption was among the reasons.</summary>
    public bool IsInCore(int assumption) => _variables[VariableOf(assumption)].IsInCore;

    private void LearnFrom(int conflict)
    {
        // The first place is kept for the literal of the UIP.
        _newClause.Count = 0;
        _newClause.Add(0);
        int clause = conflict;
        int unresolvedAtCurrentLevel = 0;
        int trailPosition = _trail.Count;
        int pivot;
        do
        {
            _arena[clause + LastUseOffset] = (int)Conflicts;
            foreach (int literal in LiteralsOf(clause))
            {
                // This skips the pivot too, which is marked.
                ref var state = ref _variables[VariableOf(literal)];
                if (state.Mark == Mark.None && state.Level > 0)
                {
                    SetMark(VariableOf(literal), Mark.Seen);
                    _queue.Bump(VariableOf(literal));
                    if (state.Level == _levelStarts.Count)
                    {
                        unresolvedAtCurrentLevel++;
                    }
                    else
                    {
                        _newClause.Add(literal);
                    }
                }
            }

            // The next pivot is the marked literal that was assigned last.
            do
            {
                pivot = _trail[--trailPosition];
            } while (_variables[VariableOf(pivot)].Mark == Mark.None);

            clause = _variables[VariableOf(pivot)].Reason;
            unresolvedAtCurrentLevel--;
        } while (unresolvedAtCurrentLevel > 0);

        _newClause[0] = Not(pivot);
        MinimiseNewClause();
        ClearMarks();
        _queue.DecayActivities();
        BackjumpAndAssert();
    }

    private void MinimiseNewClause()
    {
        ulong levels = 0;
        foreach (int literal in _newClause.Span[1..])
        {
            levels |= 1UL << _variables[VariableOf(literal)].Level;
        }

        int kept = 1;
        foreach (int literal in _newClause.Span[1..])
        {
            if (!IsImplied(VariableOf(literal), levels, depth: 0))
            {
                _newClause[kept++] = literal;
            }
        }

        _newClause.Count = kept;
    }

    /// <summary>Whether a variable's assignment follows, by its reasons, from the others in the new clause.</summary>
    private bool IsImplied(int variable, ulong levelsInClause, int depth)
    {
        int reason = _variables[variable].Reason;
        if (reason == NoClause || depth > MaxMinimisationDepth)
        {
            return false;
        }

        foreach (int literal in LiteralsOf(reason))
        {
            int antecedent = VariableOf(literal);
            ref var state = ref _variables[antecedent];
            if (antecedent == variable || state.Level == 0)
            {
                continue;
            }

            if (state.Mark == Mark.None)
            {
                // At a level that the clause does not have, the reasons would lead to that level's decision.
                bool isLevelInClause = ((levelsInClause >> state.Level) & 1) != 0;
                bool isImplied = isLevelInClause && IsImplied(antecedent, levelsInClause, depth + 1);
                SetMark(antecedent, isImplied ? Mark.Seen : Mark.NotImplied);
            }

            if (state.Mark == Mark.NotImplied)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Goes back to the level where the new clause implies its first literal, and adds it there.</summary>
    private void BackjumpAndAssert()
    {
        int backjumpLevel = 0;
        ulong levels = 0;
        bool isTemporary = _newClause[0] == Not(Activation);
        for (int i = 1; i < _newClause.Count; i++)
        {
            int level = _variables[VariableOf(_newClause[i])].Level;
            levels |= 1UL << level;
            isTemporary |= _newClause[i] == Not(Activation);

            // The second watch must be the false literal that backtracking frees first.
            if (level > backjumpLevel)
            {
                backjumpLevel = level;
                (_newClause[1], _newClause[i]) = (_newClause[i], _newClause[1]);
            }
        }

        // The queue lacks what the assumptions had implied when it was filled, and gets that back here.
        Backtrack(backjumpLevel);
        int reason = NoClause;
        if (_newClause.Count > 1)
        {
            // The first literal has a level of its own.
            int lbd = (int)ulong.PopCount(levels) + 1;
            reason = StoreNewClause(isTemporary ? Temporary : lbd);
        }

        Assign(_newClause[0], reason);
    }

    /// <summary>Collects the assumptions that make another one false, together with that one.</summary>
    private void FindCore(int failedAssumption)
    {
        AddToCore(VariableOf(failedAssumption));
        SetMark(VariableOf(failedAssumption), Mark.Seen);

        // The list of marked variables is the queue of a search along the reasons.
        for (int i = 0; i < _markedVariables.Count; i++)
        {
            ref var state = ref _variables[_markedVariables[i]];
            if (state.Level == 0)
            {
                continue;
            }

            // All decisions so far are assumptions.
            if (state.Reason == NoClause)
            {
                AddToCore(_markedVariables[i]);
                continue;
            }

            foreach (int literal in LiteralsOf(state.Reason))
            {
                if (_variables[VariableOf(literal)].Mark == Mark.None)
                {
                    SetMark(VariableOf(literal), Mark.Seen);
                }
            }
        }

        ClearMarks();
    }

    private void AddToCore(int variable)
    {
        _variables[variable].IsInCore = true;
        _coreVariables.Add(variable);
    }

    private void ClearCore()
    {
        foreach (int variable in _coreVariables.Span)
        {
            _variables[variable].IsInCore = false;
        }

        _coreVariables.Count = 0;
    }

    private void SetMark(int variable, Mark mark)
    {
        _variables[variable].Mark = mark;
        _markedVariables.Add(variable);
    }

    private void ClearMarks()
    {
        foreach (int variable in _markedVariables.Span)
        {
            _variables[variable].Mark = Mark.None;
        }

        _markedVariables.Count = 0;
    }
}
