using Interlock.Core;
using Interlock.Core.StateSpaces;

namespace Interlock.Engines.Checking;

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
                continue;
            }
            catch (Exception limit) when (limit is LimitException or OutOfMemoryException)
            {
                return LimitException.ReasonOf(limit);
            }
        }
    }
}
