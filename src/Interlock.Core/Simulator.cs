namespace Interlock.Core;

/// <summary>One run of a model that grows a step at a time.</summary>
internal abstract class Simulator
{
    /// <summary>The name of the built-in property that the run has broken, if it has.</summary>
    public virtual string? Broken => null;

    /// <summary>The run so far; null until an initial state has been chosen.</summary>
    public abstract Trace? Trace { get; }

    /// <summary>Works out what can happen next; where that is too much to list, a random sample.</summary>
    public abstract int CountChoices(Random random);

    /// <summary>One of the latest choices, in words.</summary>
    public abstract string Describe(int choice);

    /// <summary>Takes one of the latest choices.</summary>
    public abstract void Take(int choice);

    /// <summary>
    /// Follows a saved trace from the start as far as the model can, and gives why it could go no further, or null.
    /// </summary>
    public abstract string? Follow(Trace saved);
}
