using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Core.Logic;
using Interlock.Core.Observers;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>
/// Gives a clause the deterministic observers that a game needs. An implication between liveness properties has no
/// single such observer, but each of its sides has. With a latch that remembers whether a side's safety part was ever
/// broken, it is exactly a GR(1) condition (Bloem, Jobstmann, Piterman, Pnueli and Sa'ar, JCSS 2012).
/// </summary>
/// <param name="plant">The plant that the clauses speak of.</param>
/// <param name="observer">Takes the latches.</param>
internal sealed class ClauseObservers(Plant plant, ObserverLatches observer)
{
    /// <summary>A premise that several properties repeat gets one observer, which shows that it is the same.</summary>
    private readonly Dictionary<string, Objective?> _premisesByKey = [];

    private Aig Graph => observer.Graph;

    /// <summary>Null if no single observer can follow the clause.</summary>
    public ObservedClause? TryObserveAssumption(ContractClause clause) =>
        clause.Meaning is { } meaning && DeterministicObserver.Build(observer, meaning, plant.Atoms) is { } outputs
            ? new ObservedClause(clause, outputs.Error, outputs.Recurs)
            : null;

    /// <summary>Null if no game can enforce the clause.</summary>
    public ObservedClause? TryObserveRequirement(ContractClause clause)
    {
        if (clause.Property is { Kind: PropertyKind.Invariant, IsCover: false })
        {
            return new ObservedClause(clause, !clause.Property.Formula.Literal, Literal.True);
        }

        if (clause.Meaning is not { } meaning)
        {
            return TryObserveNonBlocking(clause);
        }

        if (TryObserveAssumption(clause) is { } whole)
        {
            return whole;
        }

        return TryObserveConjuncts(meaning, TryObserveGuarantee) is { } parts
            ? new ObservedClause(clause, parts.Error, Literal.True)
            {
                FurtherGoals = parts.Goals,
                Breach = parts.Breach,
            }
            : null;
    }

    private ObservedClause? TryObserveNonBlocking(ContractClause clause)
    {
        // Under compassion, reaching a state from which a fair run goes on is no question of reachability.
        bool mayBeEnforced = clause.Property.Kind == PropertyKind.Ctl && plant.Circuit.Compassion.Count == 0;
        return mayBeEnforced && NonBlockingFormula.Of(clause.Property.Formula, Graph) is { } formula
            ? new ObservedClause(clause, !formula.Invariant, Literal.True) { Marked = formula.Marked }
            : null;
    }

    private Objective? TryObserveConjuncts(Obligation obligation, Func<Obligation, Objective?> tryObserve)
    {
        Objective all = new(Literal.False, []);
        foreach (var conjunct in ObligationShape.Conjuncts(obligation))
        {
            if (tryObserve(conjunct) is not { } part)
            {
                return null;
            }

            all = new Objective(Graph.Or(all.Error, part.Error), [.. all.Goals, .. part.Goals])
            {
                Breach = Graph.Or(all.Breach, part.Breach),
            };
        }

        return all;
    }

    private Objective? TryObserveGuarantee(Obligation obligation) =>
        TryObserveWhole(obligation) ?? TryObserveImplication(obligation);

    private Objective? TryObservePremise(Obligation obligation)
    {
        string key = ObligationShape.KeyOf(obligation);
        if (!_premisesByKey.TryGetValue(key, out var premise))
        {
            premise = TryObserveWhole(obligation);
            _premisesByKey[key] = premise;
        }

        return premise;
    }

    private Objective? TryObserveWhole(Obligation obligation)
    {
        if (ObligationShape.RecurringCondition(obligation) is { } condition)
        {
            return new Objective(Literal.False, [new RecurrenceGoal(condition, [])]);
        }

        return DeterministicObserver.Build(observer, obligation, plant.Atoms) is { } outputs
            ? new Objective(outputs.Error, [new RecurrenceGoal(outputs.Recurs, [])])
            : null;
    }

    /// <summary>Takes one disjunct as the conclusion, the last if it can, and the others as negated premises.</summary>
    private Objective? TryObserveImplication(Obligation obligation)
    {
        List<Obligation> disjuncts = [.. ObligationShape.Disjuncts(obligation)];
        if (disjuncts.Count == 1)
        {
            return null;
        }

        for (int last = disjuncts.Count - 1; last >= 0; last--)
        {
            var others = disjuncts.Where((_, index) => index != last);
            var assumed = others.Aggregate(Obligation.Trivial, (all, disjunct) => all & !disjunct);
            if (
                TryObserveConjuncts(assumed, TryObservePremise) is { } premise
                && TryObserveConjuncts(disjuncts[last], TryObserveGuarantee) is { } conclusion
            )
            {
                return Implication(premise, conclusion);
            }
        }

        return null;
    }

    /// <summary>
    /// An error in the conclusion is none of the implication, since the premise may still fail later. So "no error so
    /// far" becomes one more goal, and each goal counts as met once the premise has had an error.
    /// </summary>
    private Objective Implication(Objective premise, Objective conclusion)
    {
        var isExcused = HasEverHeld(premise.Error);
        var premises = premise.Goals.Select(goal => goal.Recurs).Where(recurs => recurs != Literal.True).ToList();
        RecurrenceGoal staysSafe = new(!HasEverHeld(conclusion.Error), []);
        var goals = conclusion
            .Goals.Prepend(staysSafe)
            .Select(goal => new RecurrenceGoal(Graph.Or(isExcused, goal.Recurs), [.. premises.Union(goal.Premises)]));
        return new Objective(Literal.False, [.. goals]) { Breach = Graph.Or(conclusion.Error, conclusion.Breach) };
    }

    private Literal HasEverHeld(Literal condition) =>
        condition.IsConstant ? condition : Graph.Or(condition, observer.Remember(condition));

    /// <summary>What a part of a clause asks, in the terms of <see cref="ObservedClause"/>.</summary>
    private sealed record Objective(Literal Error, List<RecurrenceGoal> Goals)
    {
        public Literal Breach { get; init; } = Literal.False;
    }
}
