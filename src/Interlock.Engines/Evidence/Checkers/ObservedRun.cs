using Interlock.Core.Circuits;

namespace Interlock.Engines.Evidence.Checkers;

/// <summary>The values of a formula's atoms along a replayed run.</summary>
/// <param name="Length">The number of states.</param>
/// <param name="Loop">In a lasso, the state that follows the last.</param>
/// <param name="IsTrue">An atom's value at a position.</param>
/// <param name="IsSettledAtEnd">Whether it has that value even if the run is cut off at that position.</param>
internal sealed record ObservedRun(
    int Length,
    int? Loop,
    Func<Literal, int, bool> IsTrue,
    Func<Literal, int, bool> IsSettledAtEnd
);
