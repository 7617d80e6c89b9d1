using Interlock.Core.Actions;
using Interlock.Core.StateSpaces;

namespace Interlock.Engines.Explicit.Search;

/// <summary>
/// A run through a <see cref="StateGraph"/>. In a lasso, the last step leads back to the state at position
/// <paramref name="Loop"/>.
/// </summary>
internal sealed record GraphPath(int Start, List<Edge> Steps, int? Loop = null)
{
    public int End => Steps.Count > 0 ? Steps[^1].Target : Start;

    /// <summary>The same run with vectors in place of state numbers.</summary>
    public SpaceRun ToRun(Func<int, ulong[]> vectorOf)
    {
        var states = Steps.Select(step => step.Target).Prepend(Start);
        if (Loop is not null)
        {
            // A run does not repeat the state that closes its loop.
            states = states.SkipLast(1);
        }

        return new SpaceRun([.. states.Select(vectorOf)], [.. Steps.Select(step => step.Label)], Loop);
    }
}
