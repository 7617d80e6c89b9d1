namespace Interlock.Solvers.Sat;

// Learning at the first unique implication point, with recursive minimisation (Sörensson and Biere, SAT 2009).
internal sealed unsafe partial class SatSolver
{
    private const int DeepestMinimisation = 100;

    private NativeList<int> _draft;
    private NativeList<int> _marked;
    private NativeList<int> _core;

    private enum Mark : byte
    {
        None,
        Implied,
        Needed,
    }

    /// <summary>After an unsatisfiable query, whether an assumption was among the reasons.</summary>
    public bool IsInCore(int assumption) => _variables[assumption >> 1].IsInCore;

    private void Learn(int conflict)
    {
        _draft.Count = 0;
        _draft.Add(0);
        int pivot = -1,
            open = 0,
            place = _trail.Count;
        do
        {
            _arena[conflict + LastUse] = (int)Conflicts;
            foreach (int literal in LiteralsOf(conflict))
            {
                ref var variable = ref _variables[literal >> 1];
                if (variable.Mark == Mark.None && variable.Level > 0)
                {
                    SetMark(literal >> 1, Mark.Implied);
                    _queue.Bump(literal >> 1);
                    if (variable.Level == _levelStarts.Count)
                    {
                        open++;
                    }
                    else
                    {
                        _draft.Add(literal);
                    }
                }
            }

            do
            {
                pivot = _trail[--place];
            } while (_variables[pivot >> 1].Mark == Mark.None);
            conflict = _variables[pivot >> 1].Reason;
        } while (--open > 0);

        _draft[0] = pivot ^ 1;
        Minimise();
        ClearMarks();
        _queue.Age();
        Assert();
    }

    private void Minimise()
    {
        ulong levels = 0;
        foreach (int literal in _draft.Span[1..])
        {
            levels |= 1UL << _variables[literal >> 1].Level;
        }

        int kept = 1;
        foreach (int literal in _draft.Span[1..])
        {
            if (!IsImplied(literal >> 1, levels, 0))
            {
                _draft[kept++] = literal;
            }
        }

        _draft.Count = kept;
    }

    private bool IsImplied(int index, ulong levels, int depth)
    {
        int reason = _variables[index].Reason;
        if (reason == NoClause || depth > DeepestMinimisation)
        {
            return false;
        }

        foreach (int literal in LiteralsOf(reason))
        {
            ref var variable = ref _variables[literal >> 1];
            if (literal >> 1 == index || variable.Level == 0)
            {
                continue;
            }

            if (variable.Mark == Mark.None)
            {
                SetMark(
                    literal >> 1,
                    (levels >> variable.Level & 1) != 0 && IsImplied(literal >> 1, levels, depth + 1)
                        ? Mark.Implied
                        : Mark.Needed
                );
            }

            if (variable.Mark == Mark.Needed)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Goes back to where the learnt clause implies its first literal.</summary>
    private void Assert()
    {
        int level = 0;
        ulong levels = 0;
        bool isTemporary = _draft[0] == (Activation ^ 1);
        for (int i = 1; i < _draft.Count; i++)
        {
            int own = _variables[_draft[i] >> 1].Level;
            levels |= 1UL << own;
            isTemporary |= _draft[i] == (Activation ^ 1);
            if (own > level)
            {
                (level, _draft[1], _draft[i]) = (own, _draft[i], _draft[1]);
            }
        }

        // The queue lacks what the assumptions had implied when it was filled, and gets that back here.
        Backtrack(level);
        int clause = _draft.Count == 1 ? NoClause : Store(isTemporary ? Temporary : (int)ulong.PopCount(levels) + 1);
        Assign(_draft[0], clause);
    }

    private void FindCore(int failed)
    {
        AddToCore(failed >> 1);
        SetMark(failed >> 1, Mark.Implied);
        for (int i = 0; i < _marked.Count; i++)
        {
            ref var variable = ref _variables[_marked[i]];
            if (variable.Level > 0 && variable.Reason == NoClause)
            {
                AddToCore(_marked[i]);
            }
            else if (variable.Level > 0)
            {
                foreach (int literal in LiteralsOf(variable.Reason))
                {
                    if (_variables[literal >> 1].Mark == Mark.None)
                    {
                        SetMark(literal >> 1, Mark.Implied);
                    }
                }
            }
        }

        ClearMarks();
    }

    private void AddToCore(int variable)
    {
        _variables[variable].IsInCore = true;
        _core.Add(variable);
    }

    private void ClearCore()
    {
        foreach (int variable in _core.Span)
        {
            _variables[variable].IsInCore = false;
        }

        _core.Count = 0;
    }

    private void SetMark(int variable, Mark mark)
    {
        _variables[variable].Mark = mark;
        _marked.Add(variable);
    }

    private void ClearMarks()
    {
        foreach (int variable in _marked.Span)
        {
            _variables[variable].Mark = Mark.None;
        }

        _marked.Count = 0;
    }
}
