using Interlock.Core.Circuits;

namespace Interlock.Languages.Psl;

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
        : this(waiting, null)
    {
    }

    private Debt(Waiting waiting, Debt? negation) =>
        (Waiting, Negation) = (waiting, negation ?? new Debt(waiting switch { Waiting.Allowed => Waiting.Forbidden, Waiting.Forbidden => Waiting.Allowed, _ => waiting }, this));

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
        _negation = negation ?? new Obligation(duty switch { Duty.Both => Duty.Either, Duty.Either => Duty.Both, _ => duty }, !condition, debt?.Negation, Array.ConvertAll(parts, part => !part), this);
    }

    public Duty Duty { get; }

    public Literal Condition { get; }

    public Debt? Debt { get; }

    public Obligation[] Parts { get; }

    public bool IsTrue => Duty == Duty.Condition && Condition == Literal.True;

    public bool IsFalse => Duty == Duty.Condition && Condition == Literal.False;

    public static Obligation operator !(Obligation obligation) => obligation._negation;

    public static Obligation operator &(Obligation left, Obligation right) => left.IsTrue || right.IsFalse ? right : right.IsTrue || left.IsFalse ? left : new(Duty.Both, default, null, [left, right]);

    public static Obligation operator |(Obligation left, Obligation right) => !(!left & !right);

    public static Obligation Of(Literal condition) => new(Duty.Condition, condition, null, []);

    public static Obligation Later(Debt debt) => new(Duty.Later, default, debt, []);

    public static Obligation Next(Obligation owed) => Later(new Debt(Waiting.Impossible) { Step = owed });

    public static Obligation Until(Obligation hold, Obligation goal)
    {
        Debt debt = new(Waiting.Forbidden);
        return debt.Step = goal | (hold & Later(debt));
    }

    /// <summary>Some match of a sequence ends in a cycle that meets an obligation.</summary>
    public static Obligation Matching(Sequence sequence, Obligation atEnd, Waiting waiting)
    {
        var endless = sequence.EndlessStates();
        Debt[] debts = [.. Enumerable.Range(0, sequence.States).Select(state => new Debt(endless.Contains(state) ? waiting : Waiting.Impossible))];
        var moves = sequence.Moves.ToLookup(move => move.From);
        foreach (var (state, debt) in debts.Index())
        {
            debt.Step = moves[state].Aggregate(Of(Literal.False), (any, move) => any | (Of(move.When) & (move.To == Sequence.End ? atEnd : Later(debts[move.To]))));
        }

        return debts[0].Step;
    }

    /// <summary>The same, but nothing more is owed from a cycle in which a condition is true.</summary>
    public Obligation AbortedBy(Literal condition)
    {
        var (copies, rebuilt) = (Debts().ToDictionary(debt => debt, debt => new Debt(debt.Waiting)), new Dictionary<Obligation, Obligation>());
        Obligation Copy(Obligation own) => Of(condition) | own.Rewrite(leaf => leaf.Debt is null ? leaf : Later(copies[leaf.Debt]), rebuilt);
        copies.ToList().ForEach(pair => pair.Value.Step = Copy(pair.Key.Step));
        return Copy(this);
    }

    /// <summary>The same with its conditions and debts replaced.</summary>
    public Obligation Rewrite(Func<Obligation, Obligation> leaf, Dictionary<Obligation, Obligation> done) => Fold(leaf, (left, right) => left & right, (left, right) => left | right, done);

    public T Fold<T>(Func<Obligation, T> leaf, Func<T, T, T> both, Func<T, T, T> either, Dictionary<Obligation, T> done) => done.TryGetValue(this, out var known) ? known
        : done[this] = Parts is [var left, var right] ? (Duty == Duty.Both ? both : either)(left.Fold(leaf, both, either, done), right.Fold(leaf, both, either, done)) : leaf(this);

    /// <summary>All that can ever be owed.</summary>
    public List<Debt> Debts()
    {
        HashSet<Obligation> seen = [this];
        List<Debt> debts = [];
        for (Queue<Obligation> pending = new(seen); pending.TryDequeue(out var own);)
        {
            debts.AddRange(own.Debt is null ? [] : [own.Debt]);
            (own.Debt is null ? own.Parts : [own.Debt.Step]).Where(seen.Add).ToList().ForEach(pending.Enqueue);
        }

        return [.. debts.Distinct()];
    }
}
