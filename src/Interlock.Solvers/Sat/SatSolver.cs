using System.Runtime.CompilerServices;
using Interlock.Core;

namespace Interlock.Solvers.Sat;

internal enum SatResult
{
    /// <summary>The limit on conflicts was reached.</summary>
    Unknown,
    Satisfiable,
    Unsatisfiable,
}

/// <summary>
/// An incremental SAT solver by conflict-driven clause learning, in the manner of MiniSat (Eén and Sörensson, SAT
/// 2003), made for many small queries on a circuit. A query may bring a temporary clause, and looks only at the gates
/// that it depends on. A literal is twice its variable, plus one if negated.
/// </summary>
/// <remarks>
/// This file has the interface and the search loop. The others have the clause store, unit propagation, conflict
/// analysis, and the scope of a query.
/// </remarks>
internal sealed unsafe partial class SatSolver : IDisposable
{
    /// <summary>A literal that is always false: that of variable 1.</summary>
    public const int False = 2;

    /// <summary>
    /// The activation literal, and also its variable. A query with a temporary clause assumes it. That clause, and so
    /// all that is learnt from it, contains its negation, which tells what must be dropped after the query.
    /// </summary>
    private const int Activation = 0;

    /// <summary>
    /// The reason of a decision or of a unit clause, and the result of a propagation without conflict.
    /// </summary>
    private const int NoClause = -1;

    /// <summary>
    /// The conflicts in the shortest run between restarts. Fewer leave a bad start sooner, and redo more.
    /// </summary>
    private const int RestartUnit = 100;

    /// <summary>After this many conflicts, a query is hard enough to pay for an exact order of decisions.</summary>
    private const int ConflictsBeforeHeap = 500;

    // Estimates for the budget's memory, with the watches and the spare room of the lists.
    private const int BytesPerVariable = 128;
    private const long BytesPerArenaWord = 12;

    // For the budget's meter. Each takes about as long as this many steps of a BDD operation; an assignment counts one.
    private const int WorkPerVariable = 20;
    private const int WorkPerQuery = 20;
    private const int WorkPerConflict = 100;
    private const int ScopeVariablesPerWork = 4;

    private readonly Budget _budget;
    private readonly VariableQueue _queue = new();
    private long _unreportedWork;

    /// <summary>For each literal: 1 if true, -1 if false, 0 if unassigned.</summary>
    private NativeList<sbyte> _values;
    private NativeList<VariableState> _variables;

    /// <summary>The true literals, in the order of their assignment.</summary>
    private NativeList<int> _trail;

    /// <summary>Where each decision level above 0 starts on the trail. Its length is the current level.</summary>
    private NativeList<int> _levelStarts;

    /// <summary>Those of the current query. Each has a decision level to itself, even if it was true already.</summary>
    private NativeList<int> _assumptions;

    /// <summary>How much of the trail has been propagated.</summary>
    private int _propagatedCount;

    /// <summary>The clauses are unsatisfiable without any assumption.</summary>
    private bool _isContradictory;

    /// <summary>While this holds, the queue has every unassigned variable in the scope.</summary>
    private bool _isQueueFilled;
    private long _reservedBytes;

    public SatSolver(Budget budget)
    {
        _budget = budget;
        AddReservedVariables();
    }

    /// <summary>The conflicts in all queries so far.</summary>
    public long Conflicts { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Not(int literal) => literal ^ 1;

    /// <summary>Makes a variable, and gives its positive literal.</summary>
    /// <param name="operands">For a gate, the literals that its defining clauses read.</param>
    public int NewVariable(ReadOnlySpan<int> operands = default)
    {
        foreach (int operand in operands)
        {
            _operands.Add(VariableOf(operand));
        }

        _variables.Add(new VariableState { OperandsEnd = _operands.Count, SavedSign = 1 });
        _scope.Add(Scope.Outside);
        _queue.AddVariable();
        _unreportedWork += WorkPerVariable;
        for (int sign = 0; sign < 2; sign++)
        {
            _values.Add(0);
            _watches.Add(default);
        }

        // The trail is written without a check for room.
        _trail.Reserve(_variables.Count);
        return PositiveLiteral(_variables.Count - 1);
    }

    /// <summary>Adds a clause that holds in all later queries.</summary>
    public void AddClause(params ReadOnlySpan<int> literals)
    {
        ForgetLastQuery();
        AddConesToScope(literals, Scope.Always);
        InsertPermanent(literals);
    }

    /// <summary>
    /// Adds one of the clauses that make a gate a function of its operands. Only queries that depend on the gate look
    /// at it, so it must not constrain the operands.
    /// </summary>
    public void AddDefinition(params ReadOnlySpan<int> literals)
    {
        ForgetLastQuery();
        InsertPermanent(literals);
    }

    /// <summary>Looks for a satisfying assignment.</summary>
    /// <param name="assumptions">Literals that must be true in it.</param>
    /// <param name="clause">If not empty, one of these must be too. It holds for this query only.</param>
    /// <param name="mostConflicts">The effort after which the result is unknown.</param>
    /// <param name="keepsScope">The query is much like the last, so that one's scope is extended, not rebuilt.</param>
    public SatResult Solve(
        ReadOnlySpan<int> assumptions,
        ReadOnlySpan<int> clause = default,
        long mostConflicts = long.MaxValue,
        bool keepsScope = false
    )
    {
        ForgetLastQuery();
        PollBudget();
        ClearCore();
        if (_isContradictory || Propagate() != NoClause)
        {
            _isContradictory = true;
            return SatResult.Unsatisfiable;
        }

        CompactIfMostlyGarbage();
        _assumptions.Count = 0;
        if (!clause.IsEmpty && !TryInsertTemporary(clause))
        {
            return SatResult.Unsatisfiable;
        }

        foreach (int assumption in assumptions)
        {
            _assumptions.Add(assumption);
        }

        SetQueryScope(assumptions, clause, keepsScope);
        _unreportedWork += WorkPerQuery + (_queryVariables.Count / ScopeVariablesPerWork);
        return SearchWithRestarts(mostConflicts);
    }

    /// <summary>A literal's value in the assignment just found; null if the query did not depend on it.</summary>
    public bool? ValueOf(int literal) => _values[literal] == 0 ? null : _values[literal] > 0;

    /// <summary>A literal's value if the clauses alone have been found to fix it.</summary>
    public bool? FixedValueOf(int literal) => _variables[VariableOf(literal)].Level == 0 ? ValueOf(literal) : null;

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
        _deletableClauses.Free();
        _temporaryClauses.Free();
        _newClause.Free();
        _markedVariables.Free();
        _coreVariables.Free();
        _scope.Free();
        _operands.Free();
        _permanentVariables.Free();
        _queryVariables.Free();
        _queue.Dispose();
        _budget.Release(_reservedBytes);
        _reservedBytes = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int VariableOf(int literal) => literal >> 1;

    /// <summary>1 for a negative literal, and 0 for a positive one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int SignOf(int literal) => literal & 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int PositiveLiteral(int variable) => 2 * variable;

    /// <summary>Makes the variables of <see cref="Activation"/> and <see cref="False"/>.</summary>
    private void AddReservedVariables()
    {
        NewVariable();
        NewVariable();
        AddClause(Not(False));
    }

    /// <summary>Tells the budget of the work and memory used, and throws if it is spent.</summary>
    private void PollBudget()
    {
        _budget.Count(_unreportedWork);
        _unreportedWork = 0;
        _budget.ThrowIfSpent();
        long bytes = ((long)_variables.Count * BytesPerVariable) + (_arena.Count * BytesPerArenaWord);
        if (bytes > _reservedBytes)
        {
            _budget.Reserve(bytes - _reservedBytes);
            _reservedBytes = bytes;
        }
    }

    /// <summary>A query's assignment stays on the trail until here, so that the caller can read it.</summary>
    private void ForgetLastQuery()
    {
        _isQueueFilled = false;
        Backtrack(0);
        DropTemporaryClauses();
    }

    /// <summary>The runs follow Luby's sequence 1, 1, 2, 1, 1, 2, 4, made by Knuth's reluctant doubling.</summary>
    private SatResult SearchWithRestarts(long mostConflicts)
    {
        long conflictsBefore = Conflicts;
        long round = 1;
        long runLength = 1;
        var result = SatResult.Unknown;
        while (result == SatResult.Unknown && Conflicts - conflictsBefore < mostConflicts)
        {
            bool usesHeap = Conflicts - conflictsBefore >= ConflictsBeforeHeap;
            result = Search(Math.Min(runLength * RestartUnit, mostConflicts), usesHeap);

            long lowestBitOfRound = round & -round;
            if (runLength == lowestBitOfRound)
            {
                round++;
                runLength = 1;
            }
            else
            {
                runLength *= 2;
            }
        }

        return result;
    }

    /// <summary>One run from level 0, until there is a result or it is time to restart.</summary>
    private SatResult Search(long conflictsLeft, bool usesHeap)
    {
        _isQueueFilled = false;
        Backtrack(0);
        PollBudget();
        if (_deletableClauses.Count > _deletableLimit)
        {
            _isContradictory = Propagate() != NoClause;
            ReduceLearntClauses();
        }

        while (!_isContradictory)
        {
            int conflict = Propagate();
            if (conflict != NoClause)
            {
                Conflicts++;
                _unreportedWork += WorkPerConflict;
                conflictsLeft--;
                if (_levelStarts.Count == 0)
                {
                    _isContradictory = true;
                    break;
                }

                LearnFrom(conflict);
            }
            else if (conflictsLeft <= 0)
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
            else if (!TryDecide(usesHeap))
            {
                return SatResult.Satisfiable;
            }
        }

        return SatResult.Unsatisfiable;
    }

    /// <summary>Opens a level with the most active unassigned variable; false if all in scope are assigned.</summary>
    private bool TryDecide(bool usesHeap)
    {
        // Many queries are settled by their assumptions, and never need the queue.
        if (!_isQueueFilled)
        {
            _queue.Clear(usesHeap);
            EnqueueUnassigned(_permanentVariables.Span);
            EnqueueUnassigned(_queryVariables.Span);
            _isQueueFilled = true;
        }

        while (true)
        {
            int variable = _queue.Pop();
            if (variable < 0)
            {
                return false;
            }

            // Propagation leaves the variables that it assigns in the queue.
            if (_values[PositiveLiteral(variable)] == 0)
            {
                _levelStarts.Add(_trail.Count);
                Assign(PositiveLiteral(variable) + _variables[variable].SavedSign, NoClause);
                return true;
            }
        }
    }

    private void EnqueueUnassigned(Span<int> variables)
    {
        foreach (int variable in variables)
        {
            if (_values[PositiveLiteral(variable)] == 0)
            {
                _queue.Insert(variable);
            }
        }
    }

    private struct VariableState
    {
        /// <summary>The decision level of its latest assignment.</summary>
        public int Level;

        /// <summary>The clause that implied its latest assignment, or <see cref="NoClause"/>.</summary>
        public int Reason;

        /// <summary>Where its operands end in the list of all. They start where the previous variable's end.</summary>
        public int OperandsEnd;

        /// <summary>Phase saving: the sign of its latest assignment, which a decision repeats.</summary>
        public byte SavedSign;
        public Mark Mark;
        public bool IsInCore;
    }
}
