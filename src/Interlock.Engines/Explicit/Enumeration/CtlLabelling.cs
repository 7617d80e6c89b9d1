using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.StateSpaces;
using Interlock.Engines.Explicit.Search;

namespace Interlock.Engines.Explicit.Enumeration;

/// <summary>
/// Labels a whole graph with the CTL formulas that are true under fairness (Clarke, Emerson and Sistla, TOPLAS 1986).
/// A set of states is an array of flags, by state number.
/// </summary>
/// <remarks>
/// A universal formula is the complement of its existential dual. EU is a search backwards from its fair goals. A fair
/// run that stays in a set for ever ends in a fair component of that set, so EG is a search backwards from those.
/// </remarks>
internal sealed class CtlLabelling(
    StateGraph graph,
    StateSpace space,
    Func<Literal, bool[]> evaluateAtom,
    Budget budget
)
{
    private readonly Dictionary<Formula, bool[]> _statesByFormula = [];
    private readonly Dictionary<Formula, (bool[] States, FairComponents Components)> _neverReleasedByFormula = [];

    // The reversed graph, made when first needed. A state's predecessors start at its index and end at the next one's.
    private int[] _firstPredecessor = [];
    private int[] _predecessors = [];

    /// <summary>The states that have a fair run.</summary>
    public bool[] Fair => field ??= ExistsGlobally(StatesWhere(_ => true)).States;

    /// <summary>Lets go of what was kept for one property.</summary>
    public void ClearCache()
    {
        _statesByFormula.Clear();
        _neverReleasedByFormula.Clear();
    }

    /// <summary>The states in which a formula is true. The caller must not change the array.</summary>
    public bool[] Satisfying(Formula formula)
    {
        if (!_statesByFormula.TryGetValue(formula, out bool[]? states))
        {
            states = Evaluate(formula);
            _statesByFormula[formula] = states;
        }

        return states;
    }

    /// <summary>
    /// For <c>a R b</c>, the states with a fair run on which b always holds and a never does, and the components that
    /// such runs end in.
    /// </summary>
    public (bool[] States, FairComponents Components) NeverReleased(Formula release)
    {
        bool[] isReleased = Satisfying(release.Left);
        bool[] isHeld = Satisfying(release.Right);
        if (!_neverReleasedByFormula.TryGetValue(release, out var neverReleased))
        {
            neverReleased = ExistsGlobally(StatesWhere(state => isHeld[state] && !isReleased[state]));
            _neverReleasedByFormula[release] = neverReleased;
        }

        return neverReleased;
    }

    /// <summary>
    /// For each state, the number of states on the longest path from it that stays in a set; null if it can reach a
    /// cycle there.
    /// </summary>
    public int?[] LongestPathsWithin(bool[] within)
    {
        int?[] lengths = Array.ConvertAll(within, isInside => isInside ? null : (int?)0);
        int[] unsettledSuccessors = new int[graph.Bound];
        Queue<int> settled = [];
        for (int state = 0; state < graph.Bound; state++)
        {
            foreach (var edge in graph[state])
            {
                unsettledSuccessors[state] += within[edge.Target] ? 1 : 0;
            }

            if (within[state] && unsettledSuccessors[state] == 0)
            {
                lengths[state] = 1;
                settled.Enqueue(state);
            }
        }

        // The queue is in the order of the lengths, so the last successor to be settled has the longest path.
        while (settled.TryDequeue(out int state))
        {
            foreach (int predecessor in PredecessorsOf(state))
            {
                if (!within[predecessor])
                {
                    continue;
                }

                unsettledSuccessors[predecessor]--;
                if (unsettledSuccessors[predecessor] == 0)
                {
                    lengths[predecessor] = lengths[state] + 1;
                    settled.Enqueue(predecessor);
                }
            }
        }

        return lengths;
    }

    public bool[] StatesWhere(Func<int, bool> condition)
    {
        budget.ThrowIfSpent();
        bool[] states = new bool[graph.Bound];
        for (int state = 0; state < states.Length; state++)
        {
            states[state] = condition(state);
        }

        return states;
    }

    private bool[] Evaluate(Formula formula)
    {
        if (formula.IsAtom)
        {
            return evaluateAtom(formula.Literal);
        }

        if (formula.Paths == PathQuantifier.All)
        {
            return Array.ConvertAll(Satisfying(!formula), holds => !holds);
        }

        bool[] right = Satisfying(formula.Right);
        if (formula.Operator == FormulaOperator.Next)
        {
            return StatesWhere(state => HasFairSuccessorIn(state, right));
        }

        bool[] left = Satisfying(formula.Left);
        return formula.Operator switch
        {
            FormulaOperator.And => StatesWhere(state => left[state] && right[state]),
            FormulaOperator.Or => StatesWhere(state => left[state] || right[state]),
            FormulaOperator.Until => ExistsUntil(left, goals: StatesWhere(state => right[state] && Fair[state])),
            _ => ExistsRelease(formula, left, right),
        };
    }

    private bool HasFairSuccessorIn(int state, bool[] targets)
    {
        foreach (var edge in graph[state])
        {
            if (targets[edge.Target] && Fair[edge.Target])
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>E[a R b]: b holds up to a state in which a holds too, or from which it holds for ever.</summary>
    private bool[] ExistsRelease(Formula release, bool[] left, bool[] right)
    {
        bool[] neverReleased = NeverReleased(release).States;
        bool[] goals = StatesWhere(state => neverReleased[state] || (left[state] && right[state] && Fair[state]));
        return ExistsUntil(right, goals);
    }

    /// <summary>EG: the states with a fair run that stays in a set, and the components that such runs end in.</summary>
    private (bool[] States, FairComponents Components) ExistsGlobally(bool[] within)
    {
        var components = FairComponents.Find(graph, space, within, budget);
        bool[] inComponent = StatesWhere(state => components.ComponentOf(state) is not null);
        return (ExistsUntil(within, goals: inComponent), components);
    }

    /// <summary>EU: adds to the goals, in place, the states that reach them through a set.</summary>
    private bool[] ExistsUntil(bool[] through, bool[] goals)
    {
        Stack<int> pending = new(Enumerable.Range(0, graph.Bound).Where(state => goals[state]));
        while (pending.TryPop(out int state))
        {
            foreach (int predecessor in PredecessorsOf(state))
            {
                if (through[predecessor] && !goals[predecessor])
                {
                    goals[predecessor] = true;
                    pending.Push(predecessor);
                }
            }
        }

        return goals;
    }

    private ReadOnlySpan<int> PredecessorsOf(int state)
    {
        if (_firstPredecessor.Length == 0)
        {
            ReverseGraph();
        }

        return _predecessors.AsSpan(_firstPredecessor[state].._firstPredecessor[state + 1]);
    }

    /// <summary>A counting sort of the edges by their targets.</summary>
    private void ReverseGraph()
    {
        int[] offsets = new int[graph.Bound + 1];
        for (int source = 0; source < graph.Bound; source++)
        {
            foreach (var edge in graph[source])
            {
                offsets[edge.Target]++;
            }
        }

        for (int state = 1; state < offsets.Length; state++)
        {
            if ((long)offsets[state] + offsets[state - 1] >= Array.MaxLength)
            {
                throw LimitException.OutOfMemory();
            }

            offsets[state] += offsets[state - 1];
        }

        // Each offset is now the end of a state's list. Filling the list from there leaves it at the start.
        _predecessors = new int[offsets[^1]];
        for (int source = 0; source < graph.Bound; source++)
        {
            foreach (var edge in graph[source])
            {
                offsets[edge.Target]--;
                _predecessors[offsets[edge.Target]] = source;
            }
        }

        _firstPredecessor = offsets;
    }
}
