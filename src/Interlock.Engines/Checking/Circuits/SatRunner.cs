using Interlock.Core;
using Interlock.Core.Circuits;

namespace Interlock.Engines.Checking;

/// <summary>
/// Takes tasks through the SAT engines in rounds of growing length, so that a hard one does not keep the easy ones
/// waiting.
/// </summary>
internal static class SatRunner
{
    /// <summary>
    /// A task starts afresh in each round. A larger factor repeats less work, and keeps the other tasks waiting longer.
    /// </summary>
    private const int Growth = 6;

    /// <summary>A longer one would settle more tasks at the first go, and delay the easy ones that come late.</summary>
    private static readonly TimeSpan FirstRound = TimeSpan.FromSeconds(0.5);

    public static void Run(
        IEnumerable<CheckTask> tasks,
        Func<Circuit, Budget, ICircuitChecker> newChecker,
        Budget budget
    )
    {
        var nextRound = tasks.ToDictionary(task => task, _ => FirstRound);
        IEnumerable<CheckTask> Open() => nextRound.Keys.Where(task => !task.IsSettled);

        while (Open().MinBy(task => nextRound[task]) is { } task)
        {
            budget.ThrowIfSpent();
            var end = budget.Elapsed + nextRound[task];
            List<CheckTask> others = [.. Open().Where(other => other != task)];
            bool isCutShort = false;
            bool MustYield()
            {
                // The last open task runs on without a break.
                if (budget.Elapsed > end && others.Exists(other => !other.IsSettled))
                {
                    isCutShort = true;
                }

                return isCutShort;
            }

            using var checker = newChecker(task.Cone.Circuit, budget.Until(() => task.IsSettled || MustYield()));
            nextRound[task] *= Growth;
            bool isSettled = task.Run(checker);

            // Any limit but the end of the round would strike again in the next one.
            if (isSettled || !isCutShort)
            {
                nextRound.Remove(task);
            }

            task.RecordExtent(checker);
        }
    }
}
