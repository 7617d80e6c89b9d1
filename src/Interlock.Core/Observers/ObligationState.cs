namespace Interlock.Core.Observers;

/// <summary>Whether a run may stay for ever among some states of an automaton.</summary>
internal enum Recurrence
{
    /// <summary>They have no cycle.</summary>
    Impossible,

    /// <summary>They are accepting, as those of "always" are.</summary>
    Allowed,

    /// <summary>They are rejecting, as those of "eventually" are.</summary>
    Forbidden,
}

/// <summary>
/// A state of a weak alternating automaton (Bustan, Fisman and Havlicek, 2005): something that is required from the
/// next cycle on. Each state is made together with its dual, so negation costs nothing.
/// </summary>
internal sealed class ObligationState
{
    private Obligation _step = Obligation.Trivial;

    public ObligationState(Recurrence recurrence)
    {
        Recurrence = recurrence;
        Negation = new ObligationState(DualOf(recurrence), this);
    }

    private ObligationState(Recurrence recurrence, ObligationState negation)
    {
        Recurrence = recurrence;
        Negation = negation;
    }

    public Recurrence Recurrence { get; }

    /// <summary>A run must leave it in the end.</summary>
    public bool IsRejecting => Recurrence == Recurrence.Forbidden;

    public ObligationState Negation { get; }

    /// <summary>Its transition: what it requires of the cycle in which it is active.</summary>
    public Obligation Step
    {
        get => _step;
        set
        {
            _step = value;
            Negation._step = !value;
        }
    }

    private static Recurrence DualOf(Recurrence recurrence) =>
        recurrence switch
        {
            Recurrence.Allowed => Recurrence.Forbidden,
            Recurrence.Forbidden => Recurrence.Allowed,
            _ => recurrence,
        };
}
