using Interlock.Core;
using Interlock.Core.Text;

namespace Interlock.Languages.WordLevel.Execution;

/// <summary>Writes loops out round by round, until their count is reached or every path has left them.</summary>
internal static class LoopUnrolling
{
    /// <summary>More would let longer loops be read, and an endless one take longer to be refused.</summary>
    private const int MostRounds = 1 << 20;

    /// <summary>
    /// The same for a loop that some paths leave in each round. It may never end for the unrolling, though it does for
    /// each real run, and its gates grow with each round.
    /// </summary>
    private const int MostExits = 1 << 10;

    /// <summary>Runs a loop.</summary>
    /// <param name="execution">The run that it is part of.</param>
    /// <param name="rounds">Their number, or null if the loop goes on until it is left.</param>
    /// <param name="runRound">Runs the round with a number from 0, and is given the place that leaves the loop.</param>
    /// <param name="place">Where the loop is written.</param>
    /// <param name="budget">The limits.</param>
    public static void RunLoop(
        this SymbolicExecution execution,
        long? rounds,
        Action<long, JoinPoint> runRound,
        SourceSpan place,
        Budget budget
    )
    {
        execution.RunBlock(RunRounds, place);

        void RunRounds(JoinPoint exit)
        {
            for (long round = 0; execution.HasLivePaths && round != rounds; round++)
            {
                budget.ThrowIfSpent();
                if (round > MostRounds || (rounds is null && exit.Arrivals.Count > MostExits))
                {
                    string message = $"this loop has not ended after {round - 1:N0} rounds";
                    const string Hint = "in hardware, the number of rounds must have a constant bound";
                    throw new InputException(DiagnosticCode.TooLarge, place, message, Hint);
                }

                runRound(round, exit);
            }
        }
    }
}
