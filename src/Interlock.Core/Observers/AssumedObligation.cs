using Interlock.Core.Circuits;

namespace Interlock.Core.Observers;

/// <summary>An obligation as a restriction: the runs that meet it are those that can make one literal always true, and another again and again.</summary>
internal sealed record AssumedObligation(Literal Holds, Literal Recurs)
{
    public static AssumedObligation Build(ObserverLatches observer, Obligation obligation, IReadOnlySet<int> atoms)
    {
        if (obligation.IsSafety && DeterministicObserver.Build(observer, obligation, atoms) is var (error, _, _))
        {
            return new AssumedObligation(!error, Literal.True);
        }

        var guesses = GuessingObserver.Build(observer, obligation);
        return new AssumedObligation(guesses.IsRight, obligation.IsSafety ? Literal.True : guesses.IsAtBreakpoint);
    }
}
