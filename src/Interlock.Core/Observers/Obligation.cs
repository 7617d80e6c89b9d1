using Interlock.Core.Circuits;
using Interlock.Core.Logic;

namespace Interlock.Core.Observers;

internal enum ObligationKind
{
    /// <summary>A literal is true in this cycle.</summary>
    Condition,
    And,
    Or,

    /// <summary>A state is active in the next cycle.</summary>
    Later,
}

/// <summary>
/// What a property requires of this cycle and of the rest of the run: a positive Boolean formula over conditions and
/// the states of an alternating automaton.
/// <para>
/// IEEE 1850 judges a run that is cut short, by its end or by an abort, as if every Boolean were true from there on,
/// even "false". So <see cref="Impossible"/>, which fails even then, differs from a false condition. Each operator
/// folds it and <see cref="Trivial"/> away. They are thus never part of a larger obligation, and every state of an
/// automaton is met by a run that is cut short.
/// </para>
/// </summary>
internal sealed class Obligation
{
    private readonly Obligation _negation;

    private Obligation(
        ObligationKind kind,
        Literal condition,
        ObligationState? state,
        Obligation[] parts,
        Obligation? negation = null
    )
    {
        Kind = kind;
        Condition = condition;
        State = state;
        Parts = parts;
        _negation = negation
            ?? new Obligation(DualOf(kind), !condition, state?.Negation, Array.ConvertAll(parts, part => !part), this);
    }

    /// <summary>No run meets it, whatever its Booleans say: a sequence that can never match, for one.</summary>
    public static Obligation Impossible { get; } = Of(Literal.False);

    /// <summary>Every run meets it, whatever its Booleans say.</summary>
    public static Obligation Trivial => !Impossible;

    public ObligationKind Kind { get; }

    /// <summary>The literal of a <see cref="ObligationKind.Condition"/>.</summary>
    public Literal Condition { get; }

    /// <summary>The state of a <see cref="ObligationKind.Later"/>.</summary>
    public ObligationState? State { get; }

    /// <summary>The two operands of a conjunction or a disjunction.</summary>
    public Obligation[] Parts { get; }

    public bool IsTrue => Kind == ObligationKind.Condition && Condition == Literal.True;

    public bool IsFalse => Kind == ObligationKind.Condition && Condition == Literal.False;

    /// <summary>A run can break it only at some step, never by waiting for ever.</summary>
    public bool IsSafety => !ReachableStates().Exists(state => state.IsRejecting);

    private bool IsImpossibleOrTrivial => this == Impossible || this == Trivial;

    public static Obligation operator !(Obligation obligation) => obligation._negation;

    public static Obligation operator &(Obligation left, Obligation right)
    {
        // These two come before the constant conditions, so that they are not lost among those.
        if (left == Impossible || right == Trivial)
        {
            return left;
        }

        if (right == Impossible || left.IsTrue || right.IsFalse)
        {
            return right;
        }

        if (right.IsTrue || left.IsFalse)
        {
            return left;
        }

        return new Obligation(ObligationKind.And, default, null, [left, right]);
    }

    public static Obligation operator |(Obligation left, Obligation right) => !(!left & !right);

    public static Obligation Of(Literal condition) => new(ObligationKind.Condition, condition, null, []);

    /// <summary>What an LTL formula requires; null if it looks back at something that looks ahead.</summary>
    /// <param name="formula">The formula.</param>
    /// <param name="observer">Takes the latches that remember the past.</param>
    public static Obligation? Of(Formula formula, ObserverLatches observer) =>
        new ObligationTranslation(observer).Translate(formula);

    public static Obligation Later(ObligationState state) => new(ObligationKind.Later, default, state, []);

    public static Obligation Next(Obligation required) =>
        required.IsImpossibleOrTrivial
            ? required
            : Later(new ObligationState(Recurrence.Impossible) { Step = required });

    /// <summary>The strong until: the goal must come.</summary>
    public static Obligation Until(Obligation hold, Obligation goal)
    {
        if (goal.IsImpossibleOrTrivial)
        {
            return goal;
        }

        ObligationState waiting = new(Recurrence.Forbidden);
        waiting.Step = goal | (hold & Later(waiting));
        return waiting.Step;
    }

    public static Obligation Always(Obligation required) => !Until(Trivial, !required);

    public static Obligation AgainAndAgain(Literal condition) => Always(Until(Trivial, Of(condition)));

    /// <summary>The same, but nothing more is required from a cycle in which a condition is true.</summary>
    public Obligation AbortedBy(Literal condition)
    {
        if (IsImpossibleOrTrivial)
        {
            return this;
        }

        var copies = ReachableStates().ToDictionary(state => state, state => new ObligationState(state.Recurrence));
        Dictionary<Obligation, Obligation> rewritten = [];
        foreach (var (original, copy) in copies)
        {
            copy.Step = Abortable(original.Step);
        }

        return Abortable(this);

        Obligation Abortable(Obligation step) =>
            Of(condition) | step.Rewrite(leaf => leaf.State is null ? leaf : Later(copies[leaf.State]), rewritten);
    }

    /// <summary>The same with its conditions and states replaced.</summary>
    public Obligation Rewrite(Func<Obligation, Obligation> ofLeaf, Dictionary<Obligation, Obligation> cache) =>
        Fold(ofLeaf, (left, right) => left & right, (left, right) => left | right, cache);

    /// <summary>Evaluates the formula of this cycle from its leaves up. The cache spares shared parts.</summary>
    public T Fold<T>(
        Func<Obligation, T> ofLeaf,
        Func<T, T, T> ofAnd,
        Func<T, T, T> ofOr,
        Dictionary<Obligation, T> cache
    )
    {
        if (cache.TryGetValue(this, out var value))
        {
            return value;
        }

        if (Parts is [var left, var right])
        {
            var combine = Kind == ObligationKind.And ? ofAnd : ofOr;
            value = combine(left.Fold(ofLeaf, ofAnd, ofOr, cache), right.Fold(ofLeaf, ofAnd, ofOr, cache));
        }
        else
        {
            value = ofLeaf(this);
        }

        cache[this] = value;
        return value;
    }

    /// <summary>The states that can ever be active, breadth first.</summary>
    public List<ObligationState> ReachableStates()
    {
        List<ObligationState> states = [];
        HashSet<Obligation> seen = [this];
        Queue<Obligation> pending = new(seen);
        while (pending.TryDequeue(out var obligation))
        {
            var successors = obligation.Parts;
            if (obligation.State is { } state)
            {
                states.Add(state);
                successors = [state.Step];
            }

            foreach (var successor in successors)
            {
                if (seen.Add(successor))
                {
                    pending.Enqueue(successor);
                }
            }
        }

        return [.. states.Distinct()];
    }

    private static ObligationKind DualOf(ObligationKind kind) =>
        kind switch
        {
            ObligationKind.And => ObligationKind.Or,
            ObligationKind.Or => ObligationKind.And,
            _ => kind,
        };
}
