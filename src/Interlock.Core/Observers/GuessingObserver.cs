using Interlock.Core.Circuits;

namespace Interlock.Core.Observers;

/// <summary>
/// An observer for any obligation. Inputs of its own guess which debts to take on, and a breakpoint sees to it that none is put off
/// for ever (Miyano and Hayashi, TCS 1984). A run meets the obligation just if some guesses are always right and reach the breakpoint again and again.
/// </summary>
/// <param name="IsRight">The guesses so far, this cycle's included, cover what is owed.</param>
/// <param name="IsPaid">All that is owed is settled in this cycle.</param>
/// <param name="IsAtBreakpoint">Every debt that was due at the last breakpoint has been paid.</param>
internal sealed record GuessingObserver(Literal IsRight, Literal IsPaid, Literal IsAtBreakpoint)
{
    public static GuessingObserver Build(ObserverLatches observer, Obligation obligation)
    {
        var (graph, debts, start) = (observer.Graph, obligation.Debts(), observer.AddLatch(true));
        Dictionary<ObligationState, (Latch Latch, Literal Guess)> Guesses(IEnumerable<ObligationState> some) =>
            some.ToDictionary(debt => debt, _ => (observer.AddLatch(false), observer.AddInput()));
        var (owed, overdue) = (Guesses(debts), Guesses(debts.Where(debt => debt.Waiting == Recurrence.Forbidden)));
        Literal Met(IEnumerable<(Literal IsDue, Obligation Step)> due, Func<ObligationState, Literal> isTakenOn)
        {
            Dictionary<Obligation, Literal> done = [];
            return graph.And(
                due.Select(own =>
                    graph.Implies(
                        own.IsDue,
                        own.Step.Fold(
                            leaf => leaf.Debt is null ? leaf.Condition : isTakenOn(leaf.Debt),
                            graph.And,
                            graph.Or,
                            done
                        )
                    )
                )
            );
        }

        Literal StaysOverdue(ObligationState debt) =>
            graph.And(owed[debt].Guess, overdue.TryGetValue(debt, out var own) ? own.Guess : Literal.True);
        List<(Literal, Obligation)> all =
        [
            (start.Current, obligation),
            .. owed.Select(own => (own.Value.Latch.Current, own.Key.Step)),
        ];
        var isRight = graph.And(
            Met(all, debt => owed[debt].Guess),
            Met(overdue.Select(own => (own.Value.Latch.Current, own.Key.Step)), StaysOverdue)
        );
        var (wasRight, isAtBreakpoint) = (
            !observer.Remember(!isRight),
            !graph.Or(overdue.Values.Select(own => own.Latch.Current))
        );
        observer.Assign(start, Literal.False);
        owed.Values.ToList().ForEach(own => observer.Assign(own.Latch, own.Guess));
        overdue
            .ToList()
            .ForEach(own =>
                observer.Assign(own.Value.Latch, graph.Ite(isAtBreakpoint, owed[own.Key].Guess, StaysOverdue(own.Key)))
            );
        return new GuessingObserver(
            graph.And(wasRight, isRight),
            graph.And(wasRight, Met(all, _ => Literal.False)),
            graph.And(wasRight, isAtBreakpoint)
        );
    }
}
