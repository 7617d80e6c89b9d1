using Interlock.Core.Circuits;

namespace Interlock.Core.Observers;

/// <summary>An obligation as a restriction on runs. A run meets it just if it can satisfy both literals.</summary>
/// <param name="Holds">Must be true in every cycle.</param>
/// <param name="Recurs">Must be true infinitely often.</param>
internal sealed record AssumedObligation(Literal Holds, Literal Recurs)
{
    public static AssumedObligation Build(ObserverLatches observer, Obligation obligation, IReadOnlySet<int> atoms)
    {
        if (obligation.IsSafety && DeterministicObserver.Build(observer, obligation, atoms) is { } outputs)
        {
            return new AssumedObligation(!outputs.Error, Literal.True);
        }

        var guesses = GuessingObserver.Build(observer, obligation);
        return new AssumedObligation(guesses.IsRight, obligation.IsSafety ? Literal.True : guesses.IsAtBreakpoint);
    }
}
