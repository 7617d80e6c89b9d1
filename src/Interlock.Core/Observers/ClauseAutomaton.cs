using Interlock.Core.Circuits;

namespace Interlock.Core.Observers;

/// <summary>A way into a clause: from the clause with an index, under a condition.</summary>
internal readonly record struct ClauseTransition(int From, Literal When);

/// <summary>
/// An obligation's alternating automaton as a universal one. Its states are clauses: sets of the original states, of
/// which at least one must be met. The successors of a clause are those of the conjunctive normal form of its step,
/// and all of them must be met. So attempts that overlap share their clauses, and no choice is ever guessed.
/// </summary>
internal sealed class ClauseAutomaton
{
    /// <summary>
    /// The index of the empty clause, which nothing meets. Entering it is the error. Nothing has to leave it, so as a
    /// source the same index stands for the first cycle.
    /// </summary>
    public const int Empty = 0;

    /// <summary>
    /// More would let larger properties have a deterministic observer, and make giving up take longer.
    /// </summary>
    private const int MostCases = 200_000;

    private readonly Aig _graph;
    private readonly AtomAssignment _assignment;
    private readonly OrderedDictionary<HashSet<ObligationState>, List<ClauseTransition>> _clauses = new(
        HashSet<ObligationState>.CreateSetComparer()
    );

    private int _cases;

    private ClauseAutomaton(Aig graph, IReadOnlySet<int> atoms)
    {
        _graph = graph;
        _assignment = new AtomAssignment(graph, atoms);
    }

    public int Count => _clauses.Count;

    private bool IsTooLarge => _cases >= MostCases;

    /// <summary>Null if it would be too large.</summary>
    /// <param name="graph">Where the conditions are.</param>
    /// <param name="obligation">What is required in the first cycle.</param>
    /// <param name="atoms">The nodes of the user's expressions, of which all conditions are made.</param>
    public static ClauseAutomaton? Build(Aig graph, Obligation obligation, IReadOnlySet<int> atoms)
    {
        ClauseAutomaton automaton = new(graph, atoms);
        automaton._clauses[[]] = [];
        automaton.AddSuccessors(Empty, obligation);
        for (int from = Empty + 1; from < automaton.Count && !automaton.IsTooLarge; from++)
        {
            automaton.AddSuccessors(from, AnyOf(automaton.StatesOf(from).Select(state => state.Step)));
        }

        return automaton.IsTooLarge ? null : automaton;
    }

    public HashSet<ObligationState> StatesOf(int clause) => _clauses.GetAt(clause).Key;

    public List<ClauseTransition> TransitionsInto(int clause) => _clauses.GetAt(clause).Value;

    private static IEnumerable<Obligation> Disjuncts(Obligation obligation) =>
        obligation.Kind == ObligationKind.Or ? obligation.Parts.SelectMany(Disjuncts) : [obligation];

    private static Obligation AnyOf(IEnumerable<Obligation> disjuncts) =>
        disjuncts.Aggregate(Obligation.Impossible, (any, disjunct) => any | disjunct);

    private void AddSuccessors(int from, Obligation step)
    {
        List<Successor> successors = [];
        Expand(step, Literal.True, successors);
        if (IsTooLarge)
        {
            return;
        }

        var bySize = successors
            .Where(successor => successor.Clause.Count > 0)
            .ToLookup(successor => successor.Clause.Count);
        foreach (var successor in successors)
        {
            var smaller = bySize.Where(group => group.Key < successor.Clause.Count).SelectMany(group => group);
            if (!IsTooLarge && !IsSubsumed(successor, smaller))
            {
                _clauses.TryAdd(successor.Clause, []);
                _clauses[successor.Clause].Add(new ClauseTransition(from, successor.When));
            }
        }
    }

    /// <summary>A clause adds nothing if, whenever it is required, so is a subset of it.</summary>
    private bool IsSubsumed(Successor successor, IEnumerable<Successor> smaller)
    {
        var subsets = smaller.Where(other => other.Clause.IsSubsetOf(successor.Clause)).ToList();
        if (subsets.Count == 0)
        {
            return false;
        }

        var isCovered = _graph.Or(subsets.Select(subset => subset.When));
        return !MayHold(_graph.And(successor.When, !isCovered));
    }

    /// <summary>Decides a condition by splitting on its atoms. Out of cases, it answers that it may hold.</summary>
    private bool MayHold(Literal condition)
    {
        if (_assignment.ValueOf(condition) is bool value)
        {
            return value;
        }

        _cases++;
        int atom = _assignment.OpenAtomOf(condition);
        return IsTooLarge || MayHoldWith(true) || MayHoldWith(false);

        bool MayHoldWith(bool atomValue)
        {
            _assignment.Assign(atom, atomValue);
            bool mayHold = MayHold(condition);
            _assignment.Unassign(atom);
            return mayHold;
        }
    }

    /// <summary>
    /// Adds the clauses of an obligation's conjunctive normal form, each under the condition that needs it.
    /// </summary>
    private void Expand(Obligation obligation, Literal when, List<Successor> successors)
    {
        // A condition that is true meets the disjunction, so the rest matters only where all of them are false.
        List<Obligation> open = [];
        foreach (var disjunct in Disjuncts(obligation).Distinct())
        {
            if (disjunct.Kind == ObligationKind.Condition)
            {
                when = _graph.And(when, !disjunct.Condition);
            }
            else
            {
                open.Add(disjunct);
            }
        }

        if (when == Literal.False)
        {
            return;
        }

        _cases++;
        if (IsTooLarge)
        {
            return;
        }

        var conjunction = open.Find(disjunct => disjunct.Kind == ObligationKind.And);
        if (conjunction is null)
        {
            successors.Add(new Successor([.. open.Select(later => later.State!)], when));
            return;
        }

        // Deciding the conditions first keeps out the clauses that no run can reach.
        var rest = AnyOf(open);
        int atom = open.Count > 1 ? _assignment.OpenAtomOf(rest) : AtomAssignment.None;
        if (atom != AtomAssignment.None)
        {
            SplitOn(atom, rest, when, successors);
            return;
        }

        foreach (var conjunct in conjunction.Parts)
        {
            Expand(AnyOf(open.Select(disjunct => disjunct == conjunction ? conjunct : disjunct)), when, successors);
        }
    }

    private void SplitOn(int atom, Obligation obligation, Literal when, List<Successor> successors)
    {
        foreach (bool value in (bool[])[true, false])
        {
            _assignment.Assign(atom, value);
            var simplified = _assignment.Simplify(obligation);
            Expand(simplified, _graph.And(when, Literal.OfNode(atom).NegatedIf(!value)), successors);
        }

        _assignment.Unassign(atom);
    }

    private sealed record Successor(HashSet<ObligationState> Clause, Literal When);
}
