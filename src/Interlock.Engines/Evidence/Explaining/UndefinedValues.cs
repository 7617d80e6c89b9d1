using Interlock.Core.Logic;

namespace Interlock.Engines.Evidence.Explaining;

/// <summary>The values that a failure rests on, and that the design's text does not give.</summary>
/// <param name="Check">The first range check whose failure it rests on, if any.</param>
/// <param name="Position">The cycle in which that check fails.</param>
/// <param name="Registers">The signals whose values at power-up it rests on.</param>
internal sealed record UndefinedValues(RangeCheck? Check, int Position, IReadOnlyList<string> Registers)
{
    /// <summary>Each candidate costs another simulation of the run. The first is nearly always the cause.</summary>
    private const int MostCandidates = 8;

    /// <summary>The slice gives the candidates, and ternary simulation confirms that they matter.</summary>
    public static UndefinedValues In(DynamicSlice slice, DesignFacts facts)
    {
        List<RangeCheck> checks = [.. facts.Checks];
        if (checks.Count == 0 && facts.FreeLatches.Count == 0)
        {
            return new UndefinedValues(Check: null, Position: 0, Registers: []);
        }

        List<(RangeCheck Check, int Position)> failedChecks = [];
        List<int> freeLatches = [];
        foreach (var (position, values, nodes) in slice.Cycles())
        {
            HashSet<int> inSlice = [.. nodes];
            var failed = checks.Where(check => values[check.Happens] && check.Effects.Any(inSlice.Contains));

            // The cycles come last first, and the earliest failure is wanted.
            failedChecks.InsertRange(0, failed.Select(check => (check, position)));
            if (position == 0)
            {
                freeLatches = nodes.FindAll(facts.FreeLatches.ContainsKey);
            }
        }

        bool Matter(IEnumerable<int> nodes, int position) =>
            slice.DependsOn(nodes.Select(node => new TimedNode(node, position)));

        var cause = failedChecks
            .Take(MostCandidates)
            .FirstOrDefault(candidate => Matter(candidate.Check.Effects, candidate.Position));
        var registers = Matter(freeLatches, position: 0) ? freeLatches.Select(node => facts.FreeLatches[node]) : [];
        return new UndefinedValues(cause.Check, cause.Position, [.. registers.Distinct()]);
    }
}
