using StateSet = System.Collections.Generic.HashSet<int[]>;

namespace Interlock.Tests.Engines.Reference;

/// <summary>Fair CTL, with SMV's bounded operators, by labelling. Every set has only fair states in it.</summary>
internal sealed class NaiveCtl(NaiveChecker graph)
{
    /// <summary>The states in which a formula is true. A missing operand stands for true.</summary>
    public StateSet Satisfying(RandomFormula? formula)
    {
        if (formula is null)
        {
            return [.. graph.Fair];
        }

        if (formula.Atom is { } atom)
        {
            return [.. graph.Fair.Where(state => atom.Value(NaiveChecker.At(state)))];
        }

        var left = Satisfying(formula.Left);
        var right = Satisfying(formula.Right);
        return formula.Operator switch
        {
            "EX" => SomeNext(right),
            "AX" => AllNext(right),
            "EF" or "EU" => SomeUntil(left, right),
            "AG" => Not(SomeUntil(left, Not(right))),
            "EG" => graph.FairWithin(right),
            "AF" or "AU" => AllUntil(left, right),
            "EBF" or "EBU" => BoundedUntil(left, right, SomeNext, formula.From, formula.To),
            "ABF" or "ABU" => BoundedUntil(left, right, AllNext, formula.From, formula.To),
            "EBG" => Not(BoundedUntil(left, Not(right), AllNext, formula.From, formula.To)),
            "ABG" => Not(BoundedUntil(left, Not(right), SomeNext, formula.From, formula.To)),
            _ => [.. graph.Fair.Where(state => formula.Connect(left.Contains(state), right.Contains(state)))],
        };
    }

    /// <summary>The goal comes after a number of steps within the bounds, and the other set holds until then.</summary>
    private static StateSet BoundedUntil(StateSet hold, StateSet goal, Func<StateSet, StateSet> next, int from, int to)
    {
        if (to == 0)
        {
            return goal;
        }

        var later = hold.Intersect(next(BoundedUntil(hold, goal, next, from - 1, to - 1)));
        return from <= 0 ? [.. later, .. goal] : [.. later];
    }

    private StateSet Not(StateSet states) => [.. graph.Fair.Except(states)];

    private StateSet SomeNext(StateSet states) =>
        [.. graph.Steps.Where(step => states.Contains(step.To)).Select(step => step.From)];

    private StateSet AllNext(StateSet states) => Not(SomeNext(Not(states)));

    /// <summary>A shortest path repeats no state, so the number of states is bound enough.</summary>
    private StateSet SomeUntil(StateSet hold, StateSet goal) =>
        BoundedUntil(hold, goal, SomeNext, from: 0, to: graph.Fair.Count);

    private StateSet AllUntil(StateSet hold, StateSet goal)
    {
        var mayNeverArrive = graph.FairWithin(Not(goal));
        var mayLeaveEarly = SomeUntil(Not(goal), Not([.. hold, .. goal]));
        return Not([.. mayNeverArrive, .. mayLeaveEarly]);
    }
}
