using Interlock.Core;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>
/// The reasons why a game stays undecided however long it is given: it lies beyond GR(1), and neither the condition
/// that suffices for a controller is met, nor the one that rules any out.
/// </summary>
internal static class UndecidedGame
{
    public const string BlocksOrMissesGoal =
        "one controller is non-blocking and another meets the liveness properties, but none was found that does both";

    public const string PremisesDiffer =
        "the liveness properties have different premises, and a controller was found only for the runs that meet all";

    public static bool IsReasonOf(LimitException limit) => limit.Message is BlocksOrMissesGoal or PremisesDiffer;
}
