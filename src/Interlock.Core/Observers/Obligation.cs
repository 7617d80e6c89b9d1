using Interlock.Core.Circuits;
using Interlock.Core.Logic;

namespace Interlock.Core.Observers;

internal enum Duty
{
    Condition,
    Both,
    Either,
    Later,
}

/// <summary>Whether a run may stay for ever among some states.</summary>
internal enum Waiting
{
    /// <summary>They have no cycle.</summary>
    Impossible,
    Allowed,
    Forbidden,
}

/// <summary>A state of a weak alternating automaton (Bustan, Fisman and Havlicek, 2005): something that is owed from the next cycle on.</summary>
internal sealed class Debt
{
    private Obligation _step = Obligation.Of(Literal.True);

    public Debt(Waiting waiting)
        : this(waiting, null) { }

    private Debt(Waiting waiting, Debt? negation) =>
        (Waiting, Negation) = (
            waiting,
            negation
                ?? new Debt(
                    waiting switch
                    {
                        Waiting.Allowed => Waiting.Forbidden,
                        Waiting.Forbidden => Waiting.Allowed,
                        _ => waiting,
                    },
                    this
                )
        );

    public Waiting Waiting { get; }

    public Debt Negation { get; }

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

    private Obligation(Duty duty, Literal condition, Debt? debt, Obligation[] parts, Obligation? negation = null)
    {
        (Duty, Condition, Debt, Parts) = (duty, condition, debt, parts);
        _negation = negation
            ?? new Obligation(
                duty switch
                {
                    Duty.Both => Duty.Either,
                    Duty.Either => Duty.Both,
                    _ => duty,
                },
                !condition,
                debt?.Negation,
                Array.ConvertAll(parts, part => !part),
                this
            );
    }

    public Duty Duty { get; }

    public Literal Condition { get; }

    public Debt? Debt { get; }

    public Obligation[] Parts { get; }

    public bool IsTrue => Duty == Duty.Condition && Condition == Literal.True;

    public bool IsFalse => Duty == Duty.Condition && Condition == Literal.False;

    /// <summary>A run can break it only at some step, never by waiting for ever.</summary>
    public bool IsSafety => !Debts().Exists(debt => debt.Waiting == Waiting.Forbidden);

    public static Obligation operator !(Obligation obligation) => obligation._negation;

    public static Obligation operator &(Obligation left, Obligation right) =>
        left.IsTrue || right.IsFalse ? right
        : right.IsTrue || left.IsFalse ? left
        : new(Duty.Both, default, null, [left, right]);

    public static Obligation operator |(Obligation left, Obligation right) => !(!left & !right);

    public static Obligation Of(Literal condition) => new(Duty.Condition, condition, null, []);

    public static Obligation Later(Debt debt) => new(Duty.Later, default, debt, []);

    public static Obligation Next(Obligation owed) => Later(new Debt(Waiting.Impossible) { Step = owed });

    public static Obligation Until(Obligation hold, Obligation goal)
    {
        Debt debt = new(Waiting.Forbidden);
        return debt.Step = goal | (hold & Later(debt));
    }

    public static Obligation Always(Obligation owed) => !Until(Of(Literal.True), !owed);

    public static Obligation AgainAndAgain(Literal condition) => Always(Until(Of(Literal.True), Of(condition)));

    /// <summary>What an LTL formula asks; null if it looks back at something that looks ahead. An observer takes the latches that remember.</summary>
    public static Obligation? Of(Formula formula, Observer observer)
    {
        var (graph, meanings) = (observer.Graph, new Dictionary<Formula, Obligation>());
        foreach (var part in formula.Parts())
        {
            bool isUnary = part.Operator is Operator.Next or Operator.Previous or Operator.WeakPrevious;
            var right = part.IsAtom ? Of(part.Literal) : meanings[part.Right];
            var left = part.IsAtom || isUnary ? right : meanings[part.Left];
            bool isPlain = left.Duty == Duty.Condition && right.Duty == Duty.Condition;
            var own = part.Operator switch
            {
                Operator.Atom => right,
                Operator.And => isPlain ? Of(graph.And(left.Condition, right.Condition)) : left & right,
                Operator.Or => isPlain ? Of(graph.Or(left.Condition, right.Condition)) : left | right,
                Operator.Next => Next(right),
                Operator.Until => Until(left, right),
                Operator.Release => !Until(!left, !right),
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
            Debts().ToDictionary(debt => debt, debt => new Debt(debt.Waiting)),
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
                ? (Duty == Duty.Both ? both : either)(
                    left.Fold(leaf, both, either, done),
                    right.Fold(leaf, both, either, done)
                )
                : leaf(this);

    /// <summary>All that can ever be owed.</summary>
    public List<Debt> Debts()
    {
        HashSet<Obligation> seen = [this];
        List<Debt> debts = [];
        for (Queue<Obligation> pending = new(seen); pending.TryDequeue(out var own); )
        {
            debts.AddRange(own.Debt is null ? [] : [own.Debt]);
            (own.Debt is null ? own.Parts : [own.Debt.Step]).Where(seen.Add).ToList().ForEach(pending.Enqueue);
        }

        return [.. debts.Distinct()];
    }

    private static Literal LookingBack(Operator op, Literal left, Literal right, Observer observer)
    {
        var (graph, memory) = (
            observer.Graph,
            observer.AddLatch(initially: op is Operator.WeakPrevious or Operator.Triggered)
        );
        var holds = op switch
        {
            Operator.Since => graph.Or(right, graph.And(left, memory.Current)),
            Operator.Triggered => graph.And(right, graph.Or(left, memory.Current)),
            _ => memory.Current,
        };
        observer.Assign(memory, op is Operator.Since or Operator.Triggered ? holds : right);
        return holds;
    }
}
