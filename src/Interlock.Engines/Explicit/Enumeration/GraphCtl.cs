using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.StateSpaces;
using Interlock.Engines.Explicit.Search;

namespace Interlock.Engines.Explicit.Enumeration;

/// <summary>Labels a whole graph with the CTL formulas that are true under fairness (Clarke, Emerson and Sistla, TOPLAS 1986).</summary>
internal sealed class GraphCtl(StateGraph graph, StateSpace space, Func<Literal, bool[]> statesWhere, Budget budget)
{
    private readonly Dictionary<Formula, bool[]> _known = [];
    private readonly Dictionary<Formula, (bool[] States, FairComponents Components)> _endless = [];
    private int[] _firstSource = [];
    private int[] _sources = [];

    /// <summary>The states that have a fair run.</summary>
    public bool[] Fair => field ??= Staying(Where(_ => true)).States;

    /// <summary>Lets go of what was kept for one property.</summary>
    public void Forget()
    {
        _known.Clear();
        _endless.Clear();
    }

    public bool[] Satisfying(Formula formula) =>
        _known.TryGetValue(formula, out bool[]? states) ? states : _known[formula] = Evaluate(formula);

    /// <summary>For a "release", the states with a fair run on which it is never released, and the components that such runs end in.</summary>
    public (bool[] States, FairComponents Components) NeverReleased(Formula release)
    {
        var (released, held) = (Satisfying(release.Left), Satisfying(release.Right));
        return _endless.TryGetValue(release, out var endless)
            ? endless
            : _endless[release] = Staying(Where(state => held[state] && !released[state]));
    }

    /// <summary>For each state of a set, the number of states on the longest path from it that stays in the set; null if there is no longest.</summary>
    public int?[] LongestStays(bool[] within)
    {
        int?[] lengths = Array.ConvertAll(within, inside => inside ? null : (int?)0);
        int[] waiting = new int[graph.Bound];
        for (int state = 0; state < graph.Bound; state++)
        {
            foreach (var edge in graph[state])
            {
                waiting[state] += within[edge.Target] ? 1 : 0;
            }
        }

        Queue<int> settled = new(Enumerable.Range(0, graph.Bound).Where(state => within[state] && waiting[state] == 0));
        settled.ToList().ForEach(state => lengths[state] = 1);
        while (settled.TryDequeue(out int state))
        {
            foreach (int source in SourcesOf(state))
            {
                if (within[source] && --waiting[source] == 0)
                {
                    lengths[source] = lengths[state] + 1;
                    settled.Enqueue(source);
                }
            }
        }

        return lengths;
    }

    public bool[] Where(Func<int, bool> condition)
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
        if (formula.IsAtom || formula.Paths == PathQuantifier.All)
        {
            return formula.IsAtom
                ? statesWhere(formula.Literal)
                : Array.ConvertAll(Satisfying(!formula), holds => !holds);
        }

        bool[] right = Satisfying(formula.Right),
            left = formula.Operator == FormulaOperator.Next ? right : Satisfying(formula.Left);
        return formula.Operator switch
        {
            FormulaOperator.And => Where(state => left[state] && right[state]),
            FormulaOperator.Or => Where(state => left[state] || right[state]),
            FormulaOperator.Next => Where(state => HasStepInto(state, right)),
            FormulaOperator.Until => Reaching(Where(state => right[state] && Fair[state]), left),
            _ => NeverReleased(formula).States is var endless
                ? Reaching(Where(state => endless[state] || (left[state] && right[state] && Fair[state])), right)
                : [],
        };
    }

    private bool HasStepInto(int state, bool[] targets)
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

    private (bool[] States, FairComponents Components) Staying(bool[] within)
    {
        FairComponents components = new(graph, space, within, budget);
        return (Reaching(Where(state => components.Of(state) is not null), within), components);
    }

    /// <summary>Adds to some goals the states that reach them through others.</summary>
    private bool[] Reaching(bool[] goals, bool[] through)
    {
        Stack<int> pending = new(Enumerable.Range(0, graph.Bound).Where(state => goals[state]));
        while (pending.TryPop(out int state))
        {
            foreach (int source in SourcesOf(state))
            {
                if (through[source] && !goals[source])
                {
                    goals[source] = true;
                    pending.Push(source);
                }
            }
        }

        return goals;
    }

    private ReadOnlySpan<int> SourcesOf(int state)
    {
        if (_firstSource.Length == 0)
        {
            Reverse();
        }

        return _sources.AsSpan(_firstSource[state].._firstSource[state + 1]);
    }

    private void Reverse()
    {
        int[] ends = new int[graph.Bound + 1];
        void ForEachEdge(Action<int, int> visit)
        {
            for (int state = 0; state < graph.Bound; state++)
            {
                foreach (var edge in graph[state])
                {
                    visit(state, edge.Target);
                }
            }
        }

        ForEachEdge((_, target) => ends[target]++);
        for (int state = 1; state < ends.Length; state++)
        {
            ends[state] =
                (long)ends[state] + ends[state - 1] < Array.MaxLength
                    ? ends[state] + ends[state - 1]
                    : throw LimitException.OutOfMemory();
        }

        _sources = new int[ends[^1]];
        ForEachEdge((source, target) => _sources[--ends[target]] = source);
        _firstSource = ends;
    }
}
