using Interlock.Core.Circuits;

namespace Interlock.Core.Observers;

/// <summary>
/// A deterministic observer for an obligation. It has a latch for each set of debts of which at least one must be paid, so attempts that
/// overlap share their latches, and alternatives are followed side by side. A breakpoint sees to it that no set waits for ever unless it may.
/// </summary>
internal sealed class DeterministicObserver
{
    private const int MostCases = 200_000;

    private readonly Aig _graph;
    private readonly IReadOnlySet<int> _atoms;
    private readonly OrderedDictionary<HashSet<ObligationState>, List<(int From, Literal When)>> _sets = new(
        HashSet<ObligationState>.CreateSetComparer()
    );
    private readonly Dictionary<int, bool> _assumed = [];
    private int _cases;

    private DeterministicObserver(Aig graph, IReadOnlySet<int> atoms) => (_graph, _atoms) = (graph, atoms);

    /// <summary>Builds it, unless it would be too large or would have to guess, as for "eventually always".</summary>
    /// <param name="observer">Takes its latches.</param>
    /// <param name="obligation">What is owed in the first cycle.</param>
    /// <param name="atoms">The nodes of the user's expressions, of which all conditions are made.</param>
    /// <returns>Whether the run breaks it in this cycle, whether an attempt is under way and undecided, and what must be true again and again.</returns>
    public static (Literal Error, Literal Pending, Literal Recurs)? Build(
        ObserverLatches observer,
        Obligation obligation,
        IReadOnlySet<int> atoms
    )
    {
        var (graph, builder) = (observer.Graph, new DeterministicObserver(observer.Graph, atoms));
        var sets = builder._sets;

        // The empty set cannot be paid. Its latch is the one that is set in the first cycle.
        sets[[]] = [];
        for (int from = 0; from < sets.Count && builder._cases < MostCases; from++)
        {
            builder.Expand(
                from == 0
                    ? obligation
                    : sets.GetAt(from).Key.Select(debt => debt.Step).Aggregate((any, step) => any | step),
                from,
                Literal.True
            );
        }

        if (builder._cases >= MostCases || sets.Keys.Any(debts => MustEnd(debts) is null))
        {
            return null;
        }

        // What "always" owes is owed in every cycle, and needs no latch.
        bool IsPermanent(int index) =>
            index > 0
            && sets.GetAt(index).Value.Contains((0, Literal.True))
            && sets.GetAt(index).Value.Contains((index, Literal.True));
        var latches = Enumerable
            .Range(0, sets.Count)
            .Select(index => IsPermanent(index) ? null : observer.AddLatch(initially: index == 0))
            .ToList();
        Literal IsOwed(int index) => latches[index]?.Current ?? !latches[0]!.Current;
        Literal Entered(int index) =>
            graph.Or(
                sets.GetAt(index)
                    .Value.GroupBy(way => way.When, way => way.From)
                    .Select(same =>
                        graph.And(
                            same.Key,
                            same.Contains(0) && same.Any(IsPermanent) ? Literal.True : graph.Or(same.Select(IsOwed))
                        )
                    )
            );
        var (error, pending) = (Entered(0), Literal.False);
        foreach (var (index, latch) in latches.Index().Where(entry => entry.Item is not null))
        {
            var next = index == 0 ? Literal.False : Entered(index);
            observer.Assign(latch!, next);
            pending = graph.Or(pending, next);
        }

        return (error, graph.And(pending, !error), builder.Breakpoint(observer, IsOwed, Entered));
    }

    /// <summary>Whether a run must leave a set of debts; null if that depends on whether one that may wait is the old one, or is taken on anew.</summary>
    private static bool? MustEnd(HashSet<ObligationState> debts)
    {
        var byWaiting = debts.ToLookup(debt => debt.Waiting);
        return !byWaiting.Contains(Recurrence.Forbidden) ? false
            : !byWaiting.Contains(Recurrence.Allowed) ? true
            : byWaiting[Recurrence.Allowed]
                .Except(byWaiting[Recurrence.Forbidden].SelectMany(debt => debt.Step.Debts()))
                .Any()
                ? false
            : null;
    }

    private static IEnumerable<Obligation> Alternatives(Obligation obligation) =>
        obligation.Duty == ObligationKind.Either ? obligation.Parts.SelectMany(Alternatives) : [obligation];

    private static Obligation AnyOf(IEnumerable<Obligation> alternatives) =>
        alternatives.Aggregate(Obligation.Of(Literal.False), (any, own) => any | own);

    private Literal Breakpoint(ObserverLatches observer, Func<int, Literal> isOwed, Func<int, Literal> entered)
    {
        List<int> urgent =
        [
            .. Enumerable.Range(0, _sets.Count).Where(index => MustEnd(_sets.GetAt(index).Key) == true),
        ];
        var overdue = urgent.Count == 1 ? [] : urgent.ToDictionary(index => index, _ => observer.AddLatch(false));
        Literal Stays(int index) =>
            _graph.Or(
                _sets
                    .GetAt(index)
                    .Value.Where(way => urgent.Contains(way.From))
                    .Select(way =>
                        _graph.And(way.When, overdue.GetValueOrDefault(way.From)?.Current ?? isOwed(way.From))
                    )
            );
        var isPaid = !_graph.Or(urgent.Select(Stays));
        overdue
            .ToList()
            .ForEach(own => observer.Assign(own.Value, _graph.Ite(isPaid, entered(own.Key), Stays(own.Key))));
        return isPaid;
    }

    private void Expand(Obligation obligation, int from, Literal when)
    {
        List<Obligation> open = [];
        foreach (var alternative in Alternatives(obligation).Distinct())
        {
            when = _graph.And(
                when,
                alternative.Duty == ObligationKind.Condition ? !alternative.Condition : Literal.True
            );
            open.AddRange(alternative.Duty == ObligationKind.Condition ? [] : [alternative]);
        }

        if (when == Literal.False || ++_cases >= MostCases)
        {
            return;
        }

        if (open.Find(own => own.Duty == ObligationKind.Both) is not { } compound)
        {
            HashSet<ObligationState> debts = [.. open.Select(own => own.Debt!)];
            _sets.TryAdd(debts, []);
            _sets[debts].Add((from, when));
        }
        else if (
            open.Count > 1
            && AnyOf(open) is var rest
            && rest.Fold(leaf => leaf.Debt is null ? OpenAtom(leaf.Condition) : 0, Math.Max, Math.Max, [])
                is > 0
                    and int atom
        )
        {
            // Deciding the conditions first keeps out the sets that no run can reach.
            foreach (bool value in (bool[])[true, false])
            {
                _assumed[atom] = value;
                Expand(
                    rest.Rewrite(
                        leaf =>
                            leaf.Debt is null && ValueOf(leaf.Condition) is bool known
                                ? Obligation.Of(Literal.Of(known))
                                : leaf,
                        []
                    ),
                    from,
                    _graph.And(when, Literal.OfNode(atom).NegatedIf(!value))
                );
            }

            _assumed.Remove(atom);
        }
        else
        {
            Array.ForEach(compound.Parts, part =>
                Expand(AnyOf(open.Select(own => own == compound ? part : own)), from, when)
            );
        }
    }

    private bool IsAtom(int node) => _atoms.Contains(node) || !_graph.IsGate(node);

    private bool? ValueOf(Literal literal) =>
        literal.IsNegated
        ^ (
            literal.IsConstant ? false
            : _assumed.TryGetValue(literal.Node, out bool value) ? value
            : IsAtom(literal.Node) ? null
            : ValueOf(_graph.Left(literal.Node)) & ValueOf(_graph.Right(literal.Node))
        );

    /// <summary>The node of an atom that a condition still depends on, or 0.</summary>
    private int OpenAtom(Literal literal) =>
        ValueOf(literal) is not null ? 0
        : IsAtom(literal.Node) ? literal.Node
        : Math.Max(OpenAtom(_graph.Left(literal.Node)), OpenAtom(_graph.Right(literal.Node)));
}
