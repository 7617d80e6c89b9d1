using Interlock.Core.Circuits;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>
/// Turns several recurrence goals into one that recurs just if all do (degeneralisation). A binary counter stays at
/// the first goal that has not been met since the counter last went round.
/// </summary>
/// <param name="Goal">True at a step where the counter goes round.</param>
/// <param name="Latches">The counter's bits, from the lowest up.</param>
internal sealed record GoalCounter(Literal Goal, List<Latch> Latches)
{
    public static GoalCounter Build(ObserverLatches observer, List<Literal> goals)
    {
        if (goals.Count == 0)
        {
            return new GoalCounter(Literal.True, []);
        }

        var graph = observer.Graph;
        int width = goals.Count == 1 ? 0 : int.Log2(goals.Count - 1) + 1;
        List<Latch> latches = [];
        for (int bit = 0; bit < width; bit++)
        {
            latches.Add(observer.AddLatch(false));
        }

        // A goal is due if the counter stands at it, or if the one before was due and is met in this step.
        var isDue = Literal.False;
        var next = new Literal[width];
        foreach (var (index, goal) in goals.Index())
        {
            var standsHere = graph.And(latches.Select((latch, bit) => latch.Current.NegatedIf(!HasBit(index, bit))));
            isDue = graph.Or(isDue, standsHere);
            for (int bit = 0; bit < width; bit++)
            {
                if (HasBit(index, bit))
                {
                    next[bit] = graph.Or(next[bit], graph.And(isDue, !goal));
                }
            }

            isDue = graph.And(isDue, goal);
        }

        foreach (var (latch, value) in latches.Zip(next))
        {
            observer.Assign(latch, value);
        }

        return new GoalCounter(isDue, latches);
    }

    private static bool HasBit(int number, int bit) => ((number >> bit) & 1) == 1;
}
