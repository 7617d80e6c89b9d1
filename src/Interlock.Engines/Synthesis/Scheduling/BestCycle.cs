using Interlock.Core.Scheduling;
using Interlock.Engines.Checking;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Scheduling;

/// <summary>Looks for the cycle with the best ratio among the states from which time can go on for ever. It tells of each better cycle and each bound that it has proved.</summary>
internal sealed class BestCycle(
    WeightedSystem system,
    List<StepKind> kinds,
    Bdd live,
    ScheduleCheck check,
    Action<StepGraph, List<List<Arc>>> found,
    Action<Ratio> proved
)
{
    private const long MostStatesToList = 100_000,
        MostStepsToList = 1_000_000;

    /// <summary>Even when the user asks for the explicit engine.</summary>
    private const long MostStepsToStore = 50_000_000;

    /// <summary>How many steps are sampled after a round, for each round so far.</summary>
    private const int SamplePerRound = 40;

    private readonly List<StepWeights> _prices = [.. kinds.Select(kind => kind.Price).Distinct()];
    private readonly StepGraph _sample = new();
    private Ratio? _best,
        _bound;
    private bool _isUnbounded;

    /// <summary>Gives the engine's name.</summary>
    public string Search(EngineKind technique)
    {
        long mostSteps =
            technique == EngineKind.Explicit
                ? Math.Min(MostStepsToStore, system.Budget.MemoryLimit / (200 + (2 * system.StateVariables.Length)))
                : MostStepsToList;
        if (
            technique == EngineKind.Bdd
            || StepGraph.Of(
                system,
                kinds,
                live,
                technique == EngineKind.Explicit ? mostSteps : MostStatesToList,
                mostSteps
            )
                is not { } graph
        )
        {
            (technique == EngineKind.Explicit ? throw Core.LimitException.OutOfMemory() : (Action)Iterate)();
            return "bdd";
        }

        var solved = Solve(graph);
        if (solved.Best is { } best)
        {
            check.Bound(best, live, graph.Nodes.Keys.Zip(solved.Potentials).ToDictionary(), _prices);
            proved(best);
        }

        return "explicit";
    }

    private CycleRatio Solve(StepGraph graph)
    {
        var solved = new CycleRatio(graph, system.Budget).Solve();
        if (solved.Free is not null || (solved.Best is { } best && _best?.IsBelow(best) != false))
        {
            (_best, _isUnbounded) = (solved.Best, solved.Free is not null);
            found(graph, solved.Free is null ? solved.ShortCycles() : [solved.Free]);
        }

        return solved;
    }

    private void Sample(Ratio rate, Potential potential, Bdd starts, int steps)
    {
        new StepSampler(system, kinds, rate, potential).AddTo(_sample, starts, steps);
        Solve(_sample);
    }

    /// <summary>
    /// The surpluses for the best rate so far settle the matter in the end, but slowly if that rate is poor. So the gap to the bound is
    /// narrowed meanwhile, from both sides. Whichever of the three has had the least work goes next.
    /// </summary>
    private void Iterate()
    {
        for (int steps = SamplePerRound; _best is null && !_isUnbounded; steps *= 2)
        {
            Sample(new Ratio(0, 1), new Potential([(0, live)]), live, steps);
        }

        var (tasks, spent, settled, probe) = (new IEnumerator<int>[3], new long[3], (Ratio?)null, (Ratio?)null);
        while (_best is { } rate && IsBelowBound(rate))
        {
            if (settled != rate)
            {
                (tasks[0], settled) = (Settling(rate), rate);
            }

            if (
                spent[0] > 0
                && !(probe is { } old && rate.IsBelow(old) && IsBelowBound(old))
                && (probe = Ratio.Between(rate, _bound)) is { } higher
            )
            {
                (tasks[1], tasks[2]) = (Settling(higher), KeepingUp(higher));
                Array.Fill(spent, 1);
            }

            var (turn, before) = (
                Enumerable.Range(0, probe is null ? 1 : 3).MinBy(index => spent[index]),
                system.Manager.Work
            );
            tasks[turn].MoveNext();
            spent[turn] += (system.Manager.Work - before + 1) * (turn == 0 ? 2 : 1);
        }
    }

    private bool IsBelowBound(Ratio rate) => _bound is not { } bound || rate.IsBelow(bound);

    private IEnumerator<int> Settling(Ratio rate)
    {
        BellmanFord iteration = new(system, kinds, live, rate);
        for (int round = 1; !iteration.Gaining.IsFalse; round++)
        {
            var gaining = iteration.Gaining;
            iteration.Advance();
            if (iteration.Bound is var (bound, potential) && (iteration.Gaining.IsFalse || _bound is null))
            {
                check.Bound(bound, live, potential.Levels, _prices);
                proved((_bound = bound).Value);
            }

            if (IsBelowBound(_best!.Value))
            {
                Sample(
                    rate,
                    iteration.Potential,
                    iteration.Gaining.IsFalse ? gaining : iteration.Gaining,
                    SamplePerRound * round
                );
            }

            yield return round;
        }
    }

    private IEnumerator<int> KeepingUp(Ratio rate)
    {
        EnergyGame iteration = new(system, kinds, live, rate);
        for (int round = 1; !iteration.Advance(); round++)
        {
            yield return round;
        }

        for (int steps = SamplePerRound; ; steps = Math.Min(2 * steps, int.MaxValue / 4))
        {
            Sample(rate, iteration.Potential, iteration.Potential.Levels[^1].AtLeast, steps);
            yield return steps;
        }
    }
}
