using Interlock.Core.Circuits;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>
/// Some goals as the one condition of GR(1): if each premise is true again and again, so is the counter's goal. That
/// is exact if all goals have the same premises. If not, it asks for too much, and its relaxation for too little.
/// </summary>
/// <param name="Premises">The premises.</param>
/// <param name="Counter">Counts the goals off.</param>
internal sealed record LivenessCondition(List<Literal> Premises, GoalCounter Counter)
{
    /// <summary>If this asks for too much: the condition in which each goal has the premises of all.</summary>
    public LivenessCondition? Relaxation { get; private init; }

    public static LivenessCondition Of(List<RecurrenceGoal> goals, ObserverLatches observer)
    {
        List<Literal> all = [.. goals.SelectMany(goal => goal.Premises).Distinct()];
        var shared = all.FindAll(premise => goals.TrueForAll(goal => goal.Premises.Contains(premise)));
        LivenessCondition underAll = new(
            all,
            GoalCounter.Build(observer, [.. goals.Select(goal => goal.Recurs).Distinct()])
        );
        if (shared.Count == all.Count)
        {
            return underAll;
        }

        var responses = goals.ConvertAll(goal => Response([.. goal.Premises.Except(shared)], goal.Recurs, observer));
        return new LivenessCondition(shared, GoalCounter.Build(observer, responses)) { Relaxation = underAll };
    }

    /// <summary>
    /// A literal that recurs if a goal is met after each time that all of some premises have been. That implies
    /// <c>G F premises -> G F goal</c>, and needs no premise itself.
    /// </summary>
    private static Literal Response(List<Literal> premises, Literal goal, ObserverLatches observer)
    {
        if (premises.Count == 0)
        {
            return goal;
        }

        var graph = observer.Graph;
        var wasOwed = observer.AddLatch(initially: false);
        var isOwed = graph.And(graph.Or(wasOwed.Current, GoalCounter.Build(observer, premises).Goal), !goal);
        observer.Assign(wasOwed, isOwed);
        return !isOwed;
    }
}
