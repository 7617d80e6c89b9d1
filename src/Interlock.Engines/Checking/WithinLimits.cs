using Interlock.Core;
using Interlock.Core.StateSpaces;

namespace Interlock.Engines.Checking;

/// <summary>
/// Turns a limit on time, memory or work from an exception into a value: the reason that goes with the verdict
/// "unknown".
/// </summary>
internal static class WithinLimits
{
    /// <summary>Does some work, again if its space is outgrown, and gives the limit that stopped it.</summary>
    public static string? Run(Action work)
    {
        while (true)
        {
            try
            {
                work();
                return null;
            }
            catch (SpaceOutgrownException)
            {
                // The model has widened its layout, so the next attempt gets further.
                continue;
            }
            catch (Exception limit) when (limit is LimitException or OutOfMemoryException)
            {
                return LimitException.ReasonOf(limit);
            }
        }
    }
}
