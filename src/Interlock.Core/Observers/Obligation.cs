using Interlock.Core.Circuits;
using Interlock.Core.Logic;

namespace Interlock.Core.Observers;

internal enum ObligationKind
{
    Condition,
    Both,
    Either,
    Later,
}

/// <summary>Whether a run may stay for ever among some states.</summary>
internal enum Recurrence
{
    /// <summary>They have no cycle.</summary>
    Impossible,
    Allowed,
    Forbidden,
}

/// <summary>A state of a weak alternating automaton (Bustan, Fisman and Havlicek, 2005): something that is owed from the next cycle on.</summary>
internal sealed class ObligationState
{
    private Obligation _step = Obligation.Of(Literal.True);

    public ObligationState(Recurrence waiting)
        : this(waiting, null) { }

    private ObligationState(Recurrence waiting, ObligationState? negation) =>
        (Waiting, Negation) = (
            waiting,
            negation
                ?? new ObligationState(
                    waiting switch
                    {
                        Recurrence.Allowed => Recurrence.Forbidden,
                        Recurrence.Forbidden => Recurrence.Allowed,
                        _ => waiting,
                    },
                    this
                )
        );

    public Recurrence Waiting { get; }

    public ObligationState Negation { get; }

    /// <summary>What it asks of the cycle in which it is due.</summary>
    public Obligation Step
    {
        get => _step;
        set => (_step, Negation._step) = (value, !value);
    }
}

/// <summary>What a property asks of this cycle, and of the rest of the run.</summary>
internal sealed class Obligation
{
    private readonly Obligation _negation;

    private Obligation(
        ObligationKind duty,
        Literal condition,
        ObligationState? debt,
        Obligation[] parts,
        Obligation? negation = null
    )
    {
        (Duty, Condition, Debt, Parts) = (duty, condition, debt, parts);
        _negation = negation
            ?? new Obligation(
                duty switch
                {
                    ObligationKind.Both => ObligationKind.Either,
                    ObligationKind.Either => ObligationKind.Both,
                    _ => duty,
                },
                !condition,
                debt?.Negation,
                Array.ConvertAll(parts, part => !part),
                this
            );
    }

    public ObligationKind Duty { get; }

    public Literal Condition { get; }

    public ObligationState? Debt { get; }

    public Obligation[] Parts { get; }

    public bool IsTrue => Duty == ObligationKind.Condition && Condition == Literal.True;

    public bool IsFalse => Duty == ObligationKind.Condition && Condition == Literal.False;

    /// <summary>A run can break it only at some step, never by waiting for ever.</summary>
    public bool IsSafety => !Debts().Exists(debt => debt.Waiting == Recurrence.Forbidden);

    public static Obligation operator !(Obligation obligation) => obligation._negation;

    public static Obligation operator &(Obligation left, Obligation right) =>
        left.IsTrue || right.IsFalse ? right
        : right.IsTrue || left.IsFalse ? left
        : new(ObligationKind.Both, default, null, [left, right]);

    public static Obligation operator |(Obligation left, Obligation right) => !(!left & !right);

    public static Obligation Of(Literal condition) => new(ObligationKind.Condition, condition, null, []);

    public static Obligation Later(ObligationState debt) => new(ObligationKind.Later, default, debt, []);

    public static Obligation Next(Obligation owed) => Later(new ObligationState(Recurrence.Impossible) { Step = owed });

    public static Obligation Until(Obligation hold, Obligation goal)
    {
        ObligationState debt = new(Recurrence.Forbidden);
        return debt.Step = goal | (hold & Later(debt));
    }

    public static Obligation Always(Obligation owed) => !Until(Of(Literal.True), !owed);

    public static Obligation AgainAndAgain(Literal condition) => Always(Until(Of(Literal.True), Of(condition)));

    /// <summary>What an LTL formula asks; null if it looks back at something that looks ahead. An observer takes the latches that remember.</summary>
    public static Obligation? Of(Formula formula, ObserverLatches observer)
    {
        var (graph, meanings) = (observer.Graph, new Dictionary<Formula, Obligation>());
        foreach (var part in formula.Parts())
        {
            bool isUnary =
                part.Operator is FormulaOperator.Next or FormulaOperator.Previous or FormulaOperator.WeakPrevious;
            var right = part.IsAtom ? Of(part.Literal) : meanings[part.Right];
            var left = part.IsAtom || isUnary ? right : meanings[part.Left];
            bool isPlain = left.Duty == ObligationKind.Condition && right.Duty == ObligationKind.Condition;
            var own = part.Operator switch
            {
                FormulaOperator.Atom => right,
                FormulaOperator.And => isPlain ? Of(graph.And(left.Condition, right.Condition)) : left & right,
                FormulaOperator.Or => isPlain ? Of(graph.Or(left.Condition, right.Condition)) : left | right,
                FormulaOperator.Next => Next(right),
                FormulaOperator.Until => Until(left, right),
                FormulaOperator.Release => !Until(!left, !right),
                _ => isPlain ? Of(LookingBack(part.Operator, left.Condition, right.Condition, observer)) : null,
            };
            if (own is null)
            {
                return null;
            }

            meanings[part] = own;
        }

        return meanings[formula];
    }

    /// <summary>The same, but nothing more is owed from a cycle in which a condition is true.</summary>
    public Obligation AbortedBy(Literal condition)
    {
        var (copies, rebuilt) = (
            Debts().ToDictionary(debt => debt, debt => new ObligationState(debt.Waiting)),
            new Dictionary<Obligation, Obligation>()
        );
        Obligation Copy(Obligation own) =>
            Of(condition) | own.Rewrite(leaf => leaf.Debt is null ? leaf : Later(copies[leaf.Debt]), rebuilt);
        copies.ToList().ForEach(pair => pair.Value.Step = Copy(pair.Key.Step));
        return Copy(this);
    }

    /// <summary>The same with its conditions and debts replaced.</summary>
    public Obligation Rewrite(Func<Obligation, Obligation> leaf, Dictionary<Obligation, Obligation> done) =>
        Fold(leaf, (left, right) => left & right, (left, right) => left | right, done);

    public T Fold<T>(
        Func<Obligation, T> leaf,
        Func<T, T, T> both,
        Func<T, T, T> either,
        Dictionary<Obligation, T> done
    ) =>
        done.TryGetValue(this, out var known)
            ? known
            : done[this] = Parts is [var left, var right]
                ? (Duty == ObligationKind.Both ? both : either)(
                    left.Fold(leaf, both, either, done),
                    right.Fold(leaf, both, either, done)
                )
                : leaf(this);

    /// <summary>All that can ever be owed.</summary>
    public List<ObligationState> Debts()
    {
        HashSet<Obligation> seen = [this];
        List<ObligationState> debts = [];
        for (Queue<Obligation> pending = new(seen); pending.TryDequeue(out var own); )
        {
            debts.AddRange(own.Debt is null ? [] : [own.Debt]);
            (own.Debt is null ? own.Parts : [own.Debt.Step]).Where(seen.Add).ToList().ForEach(pending.Enqueue);
        }

        return [.. debts.Distinct()];
    }

    private static Literal LookingBack(FormulaOperator op, Literal left, Literal right, ObserverLatches observer)
    {
        var (graph, memory) = (
            observer.Graph,
            observer.AddLatch(initially: op is FormulaOperator.WeakPrevious or FormulaOperator.Triggered)
        );
        var holds = op switch
        {
            FormulaOperator.Since => graph.Or(right, graph.And(left, memory.Current)),
            FormulaOperator.Triggered => graph.And(right, graph.Or(left, memory.Current)),
            _ => memory.Current,
        };
        observer.Assign(memory, op is FormulaOperator.Since or FormulaOperator.Triggered ? holds : right);
        return holds;
    }
}
