using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Events;
using Interlock.Engines.Sat;
using Interlock.Engines.Synthesis.Events;
using Interlock.Solvers.Bdds;
using Interlock.Solvers.Sat;

namespace Interlock.Engines.Synthesis.Supervisors;

/// <summary>Decides the claims that stand between a supervisor and its code.</summary>
internal static class Claims
{
    /// <summary>The index of the first claim that does not follow from an assumption; null if all do.</summary>
    public static int? FirstInvalid(Aig graph, Literal assumption, IReadOnlyList<Literal> claims, Budget budget)
    {
        using SatSolver solver = new(budget);
        GateEncoder gates = new(new GateCovers(graph), solver);
        foreach (var (index, claim) in claims.Index())
        {
            if (solver.Solve([gates[assumption], gates[!claim]]) != SatResult.Unsatisfiable)
            {
                return index;
            }
        }

        return null;
    }

    /// <summary>The index of the first set that has a reachable state of a system; null if none has.</summary>
    public static int? FirstReachable(EventSystem system, IReadOnlyList<Literal> sets, Budget budget)
    {
        // Mostly the sets are empty, which is much cheaper to find than the reachable states.
        if (FirstInvalid(system.Circuit.Graph, Literal.True, [.. sets.Select(set => !set)], budget) is null)
        {
            return null;
        }

        using EventEncoding encoding = new(system, EventOrder.BySpans(system), SiftingPolicy.Thrifty, budget);
        var reachable = new ClosedLoopCheck(encoding).Reachable;
        int first = encoding.Convert(sets).FindIndex(set => reachable.Intersects(set));
        return first < 0 ? null : first;
    }
}
