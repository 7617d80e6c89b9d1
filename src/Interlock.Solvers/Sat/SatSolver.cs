using Interlock.Core;

namespace Interlock.Solvers.Sat;

internal enum SatResult
{
    Unknown,
    Satisfiable,
    Unsatisfiable,
}

/// <summary>
/// An incremental solver by conflict-driven clause learning, in the manner of MiniSat (Eén and Sörensson, SAT 2003), made for many
/// small queries on a circuit. A query may bring a clause of its own, and looks only at the gates that it depends on.
/// A literal is twice its variable, plus one if negated.
/// </summary>
internal sealed unsafe partial class SatSolver : IDisposable
{
    /// <summary>A literal that is always false.</summary>
    public const int False = 2;

    /// <summary>Assumed in a query that has a clause of its own; that clause, and all that is learnt from it, has its negation.</summary>
    private const int Activation = 0;
    private const int NoClause = -1;
    private const int RestartUnit = 100;
    private const int ConflictsBeforeHeap = 500;
    private const int BytesPerVariable = 128;

    // For the budget's meter. Each takes about as long as this many steps of a BDD operation; an assignment counts one.
    private const int WorkPerVariable = 20;
    private const int WorkPerQuery = 20;
    private const int WorkPerConflict = 100;

    private readonly Budget _budget;

    /// <summary>The work since the budget was last told.</summary>
    private long _work;
    private readonly VariableQueue _queue = new();

    /// <summary>For each literal: 1 if true, -1 if false, else 0.</summary>
    private NativeList<sbyte> _values;
    private NativeList<Variable> _variables;
    private NativeList<int> _trail;
    private NativeList<int> _levelStarts;
    private NativeList<int> _assumptions;
    private int _propagated;
    private bool _isContradictory;
    private bool _isQueueFilled;
    private long _reserved;

    public SatSolver(Budget budget)
    {
        _budget = budget;
        NewVariable();
        AddClause(NewVariable() ^ 1);
    }

    public long Conflicts { get; private set; }

    /// <summary>Makes a variable, and gives its positive literal.</summary>
    /// <param name="operands">For a gate, the literals that its defining clauses read.</param>
    public int NewVariable(ReadOnlySpan<int> operands = default)
    {
        foreach (int operand in operands)
        {
            _operands.Add(operand >> 1);
        }

        _variables.Add(new Variable { OperandsEnd = _operands.Count, Phase = 1 });
        _scope.Add(Scope.Outside);
        _queue.AddVariable();
        _work += WorkPerVariable;
        for (int sign = 0; sign < 2; sign++)
        {
            _values.Add(0);
            _watches.Add(default);
        }

        // The trail is written without a check for room.
        _trail.Reserve(_variables.Count);
        return 2 * (_variables.Count - 1);
    }

    /// <summary>Adds a clause that holds in all later queries.</summary>
    public void AddClause(params ReadOnlySpan<int> literals)
    {
        Reset();
        Widen(literals, Scope.Always);
        Insert(literals);
    }

    /// <summary>Adds one of the clauses that make a gate a function of its operands.</summary>
    public void AddDefinition(params ReadOnlySpan<int> literals)
    {
        Reset();
        Insert(literals);
    }

    /// <summary>Looks for an assignment.</summary>
    /// <param name="assumptions">Literals that must be true in it.</param>
    /// <param name="clause">If not empty, one of these must be too.</param>
    /// <param name="mostConflicts">The effort after which the answer is unknown.</param>
    /// <param name="keepsScope">The query is much like the last, so that one's gates may serve.</param>
    public SatResult Solve(
        ReadOnlySpan<int> assumptions,
        ReadOnlySpan<int> clause = default,
        long mostConflicts = long.MaxValue,
        bool keepsScope = false
    )
    {
        Reset();
        Poll();
        ClearCore();
        _isContradictory = _isContradictory || Propagate() != NoClause;
        if (_isContradictory)
        {
            return SatResult.Unsatisfiable;
        }

        TidyClauses();
        _assumptions.Count = 0;
        if (!clause.IsEmpty && !InsertTemporary(clause))
        {
            return SatResult.Unsatisfiable;
        }

        foreach (int assumption in assumptions)
        {
            _assumptions.Add(assumption);
        }

        Focus(assumptions, clause, keepsScope);
        _work += WorkPerQuery + (_focused.Count / 4);
        var answer = SatResult.Unknown;
        for (
            long start = Conflicts, round = 1, unit = 1;
            answer == SatResult.Unknown && Conflicts - start < mostConflicts;

        )
        {
            answer = Search(
                Math.Min(unit * RestartUnit, mostConflicts),
                isHard: Conflicts - start >= ConflictsBeforeHeap
            );

            // Luby's sequence, by Knuth's reluctant doubling.
            (round, unit) = (round & -round) == unit ? (round + 1, 1) : (round, 2 * unit);
        }

        return answer;
    }

    /// <summary>A literal's value in the assignment just found; null if the query did not depend on it.</summary>
    public bool? ValueOf(int literal) => _values[literal] == 0 ? null : _values[literal] > 0;

    /// <summary>A literal's value if the clauses alone have been found to fix it.</summary>
    public bool? FixedValueOf(int literal) => _variables[literal >> 1].Level == 0 ? ValueOf(literal) : null;

    public void Dispose()
    {
        foreach (ref var watches in _watches.Span)
        {
            watches.Free();
        }

        _watches.Free();
        _values.Free();
        _variables.Free();
        _trail.Free();
        _levelStarts.Free();
        _assumptions.Free();
        _arena.Free();
        _learnts.Free();
        _temporaries.Free();
        _draft.Free();
        _marked.Free();
        _core.Free();
        _scope.Free();
        _operands.Free();
        _always.Free();
        _focused.Free();
        _queue.Dispose();
        _budget.Release(_reserved);
        _reserved = 0;
    }

    private void Poll()
    {
        _budget.Count(_work);
        _work = 0;
        _budget.ThrowIfSpent();
        long bytes = ((long)_variables.Count * BytesPerVariable) + (_arena.Count * 12L);
        if (bytes > _reserved)
        {
            _budget.Reserve(bytes - _reserved);
            _reserved = bytes;
        }
    }

    /// <summary>Forgets the last query.</summary>
    private void Reset()
    {
        _isQueueFilled = false;
        Backtrack(0);
        DropTemporaries();
    }

    private SatResult Search(long conflicts, bool isHard)
    {
        _isQueueFilled = false;
        Backtrack(0);
        Poll();
        if (_learnts.Count > _learntLimit)
        {
            _isContradictory = Propagate() != NoClause;
            ForgetIdleClauses();
        }

        while (!_isContradictory)
        {
            int conflict = Propagate();
            if (conflict != NoClause)
            {
                Conflicts++;
                _work += WorkPerConflict;
                conflicts--;
                if (_levelStarts.Count == 0)
                {
                    _isContradictory = true;
                    break;
                }

                Learn(conflict);
            }
            else if (conflicts <= 0)
            {
                return SatResult.Unknown;
            }
            else if (_levelStarts.Count < _assumptions.Count)
            {
                int assumption = _assumptions[_levelStarts.Count];
                if (_values[assumption] < 0)
                {
                    FindCore(assumption);
                    break;
                }

                _levelStarts.Add(_trail.Count);
                if (_values[assumption] == 0)
                {
                    Assign(assumption, NoClause);
                }
            }
            else if (!Decide(isHard))
            {
                return SatResult.Satisfiable;
            }
        }

        return SatResult.Unsatisfiable;
    }

    private bool Decide(bool isHard)
    {
        // Many queries are settled by their assumptions, and never need the queue.
        if (!_isQueueFilled)
        {
            _queue.Clear(isHard);
            Enqueue(_always.Span);
            Enqueue(_focused.Span);
            _isQueueFilled = true;
        }

        for (int variable; (variable = _queue.Pop()) >= 0; )
        {
            if (_values[2 * variable] == 0)
            {
                _levelStarts.Add(_trail.Count);
                Assign((2 * variable) + _variables[variable].Phase, NoClause);
                return true;
            }
        }

        return false;
    }

    private void Enqueue(Span<int> variables)
    {
        foreach (int variable in variables)
        {
            if (_values[2 * variable] == 0)
            {
                _queue.Insert(variable);
            }
        }
    }

    private struct Variable
    {
        public int Level;
        public int Reason;
        public int OperandsEnd;
        public byte Phase;
        public Mark Mark;
        public bool IsInCore;
    }
}
