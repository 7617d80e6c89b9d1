using Interlock.Core;
using Interlock.Core.Circuits;

namespace Interlock.Engines.Checking;

/// <summary>
/// Takes jobs through the SAT engines in rounds of growing length, so that a hard one does not keep the easy ones
/// waiting.
/// </summary>
internal static class SatRunner
{
    private const int Growth = 6;

    private static readonly TimeSpan FirstRound = TimeSpan.FromSeconds(0.5);

    public static void Run(
        IEnumerable<CheckTask> jobs,
        Func<Circuit, Budget, ICircuitChecker> newChecker,
        Budget budget
    )
    {
        var rounds = jobs.ToDictionary(job => job, _ => FirstRound);
        IEnumerable<CheckTask> Open() => rounds.Keys.Where(job => !job.IsSettled);
        while (Open().MinBy(job => rounds[job]) is { } job)
        {
            budget.ThrowIfSpent();
            var end = budget.Elapsed + rounds[job];
            List<CheckTask> others = [.. Open().Where(other => other != job)];
            bool isCutShort = false;
            bool MustYield() => isCutShort |= budget.Elapsed > end && others.Exists(other => !other.IsSettled);

            using var checker = newChecker(job.Cone.Circuit, budget.Until(() => job.IsSettled || MustYield()));
            rounds[job] *= Growth;
            if (job.Run(checker) || !isCutShort)
            {
                rounds.Remove(job);
            }

            job.RecordExtent(checker);
        }
    }
}
