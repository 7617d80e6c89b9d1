using Interlock.Core.Logic;

namespace Interlock.Engines.Evidence.Explaining;

/// <summary>The values that a failure rests on, and that the design's text does not give.</summary>
/// <param name="Check">The first range check whose failure it rests on, if any.</param>
/// <param name="Position">The cycle of that.</param>
/// <param name="Registers">The signals whose values at power-up it rests on.</param>
internal sealed record UndefinedValues(RangeCheck? Check, int Position, IReadOnlyList<string> Registers)
{
    /// <summary>
    /// Each candidate costs one more simulation of the run, and the first is nearly always the cause.
    /// </summary>
    private const int MostCandidates = 8;

    public static UndefinedValues In(DynamicSlice slice, DesignFacts facts)
    {
        List<RangeCheck> checks = [.. facts.Checks];
        List<(RangeCheck Check, int Position)> candidates = [];
        List<int> latches = [];
        if (checks.Count + facts.FreeLatches.Count == 0)
        {
            return new UndefinedValues(null, 0, []);
        }

        foreach (var (position, values, nodes) in slice.Cycles())
        {
            HashSet<int> inSlice = [.. nodes];
            var effective = checks.Where(check => values[check.Happens] && check.Effects.Any(inSlice.Contains));
            candidates.InsertRange(0, effective.Select(check => (check, position)));
            if (position == 0)
            {
                latches = nodes.FindAll(facts.FreeLatches.ContainsKey);
            }
        }

        var (cause, when) = candidates
            .Take(MostCandidates)
            .FirstOrDefault(candidate =>
                slice.DependsOn(candidate.Check.Effects.Select(node => new TimedNode(node, candidate.Position)))
            );
        bool restsOnPowerUp = slice.DependsOn(latches.Select(node => new TimedNode(node, 0)));
        var registers = restsOnPowerUp ? latches.Select(node => facts.FreeLatches[node]).Distinct() : [];
        return new UndefinedValues(cause, when, [.. registers]);
    }
}
