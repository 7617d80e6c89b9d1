using Interlock.Core.Circuits;

namespace Interlock.Core.Observers;

/// <summary>
/// A nondeterministic observer for any obligation, by the breakpoint construction (Miyano and Hayashi, TCS 1984).
/// Inputs of its own guess which states are active in the next cycle. A second set follows the rejecting states that
/// were active at the last breakpoint, and the next breakpoint comes when that set is empty. A run meets the obligation
/// just if some guesses are always right, and reach a breakpoint infinitely often.
/// </summary>
/// <param name="IsRight">The guesses so far, this cycle's included, cover what is required.</param>
/// <param name="IsMet">The obligation is met in this cycle, whatever follows.</param>
/// <param name="IsAtBreakpoint">Every rejecting state that was active at the last breakpoint has been left.</param>
internal sealed record GuessingObserver(Literal IsRight, Literal IsMet, Literal IsAtBreakpoint)
{
    public static GuessingObserver Build(ObserverLatches observer, Obligation obligation)
    {
        var graph = observer.Graph;
        var states = obligation.ReachableStates();
        var start = observer.AddLatch(initially: true);
        var active = AddGuessedSet(observer, states);
        var overdue = AddGuessedSet(observer, states.Where(state => state.IsRejecting));

        List<Requirement> required = [new(start.Current, obligation), .. RequirementsOf(active)];
        var isRight = graph.And(
            AreMet(graph, required, state => active[state].Guess),
            AreMet(graph, RequirementsOf(overdue), StaysOverdue)
        );
        var wasRight = !observer.Remember(!isRight);
        var isAtBreakpoint = !graph.Or(overdue.Values.Select(member => member.Latch.Current));

        observer.Assign(start, Literal.False);
        foreach (var member in active.Values)
        {
            observer.Assign(member.Latch, member.Guess);
        }

        foreach (var (state, member) in overdue)
        {
            observer.Assign(member.Latch, graph.Ite(isAtBreakpoint, active[state].Guess, StaysOverdue(state)));
        }

        return new GuessingObserver(
            IsRight: graph.And(wasRight, isRight),
            IsMet: graph.And(wasRight, AreMet(graph, required, _ => Literal.False)),
            IsAtBreakpoint: graph.And(wasRight, isAtBreakpoint)
        );

        // A state that does not reject only has to be active; the second set has no place for it.
        Literal StaysOverdue(ObligationState state) =>
            graph.And(active[state].Guess, overdue.GetValueOrDefault(state)?.Guess ?? Literal.True);
    }

    private static Dictionary<ObligationState, Membership> AddGuessedSet(
        ObserverLatches observer,
        IEnumerable<ObligationState> states
    )
    {
        Dictionary<ObligationState, Membership> set = [];
        foreach (var state in states)
        {
            set[state] = new Membership(observer.AddLatch(initially: false), observer.AddInput());
        }

        return set;
    }

    private static IEnumerable<Requirement> RequirementsOf(Dictionary<ObligationState, Membership> set) =>
        set.Select(entry => new Requirement(entry.Value.Latch.Current, entry.Key.Step));

    /// <summary>Whether this cycle meets all that is due, given which states are active in the next.</summary>
    private static Literal AreMet(
        Aig graph,
        IEnumerable<Requirement> required,
        Func<ObligationState, Literal> isActiveNext
    )
    {
        Dictionary<Obligation, Literal> cache = [];
        return graph.And(required.Select(IsMet));

        Literal IsMet(Requirement requirement) =>
            graph.Implies(requirement.IsDue, requirement.Step.Fold(OfLeaf, graph.And, graph.Or, cache));

        Literal OfLeaf(Obligation leaf) => leaf.State is null ? leaf.Condition : isActiveNext(leaf.State);
    }

    /// <summary>Whether a state is in a set: now, by a latch, and in the next cycle, by an input.</summary>
    private sealed record Membership(Latch Latch, Literal Guess);

    private sealed record Requirement(Literal IsDue, Obligation Step);
}
