using Interlock.Core.Actions;

namespace Interlock;

/// <summary>
/// All the states and steps of a model. The initial state is 0, and the internal action is <c>tau</c>.
/// </summary>
public sealed class TransitionSystem
{
    internal TransitionSystem(Lts lts) => Lts = lts;

    /// <summary>The number of states.</summary>
    public int States => Lts.States;

    /// <summary>The steps, in the order of the states that they leave.</summary>
    public IEnumerable<TraceEdge> Transitions => Enumerable.Range(0, States).SelectMany(TransitionsFrom);

    internal Lts Lts { get; }

    private IEnumerable<TraceEdge> TransitionsFrom(int state) =>
        Lts[state].ToArray().Select(edge => new TraceEdge(state, Lts.Labels[edge.Label], edge.Target));
}
