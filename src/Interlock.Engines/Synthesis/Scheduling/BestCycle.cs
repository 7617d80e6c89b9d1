using Interlock.Core;
using Interlock.Core.Scheduling;
using Interlock.Engines.Checking;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Scheduling;

/// <summary>
/// Finds the cycle with the greatest ratio of reward to time. A small system is listed and solved exactly by
/// <see cref="CycleRatio"/>. A large one is approached from both sides: the cycles of a growing sample of its steps
/// give lower bounds, and symbolic potentials give upper bounds and guide the sampling.
/// </summary>
/// <param name="system">The system.</param>
/// <param name="kinds">Its steps, split by their weights.</param>
/// <param name="live">The states from which time can go on for ever.</param>
/// <param name="check">Checks each upper bound before it is reported.</param>
/// <param name="onBetterCycles">Gets some equally good cycles, whenever they beat all earlier ones.</param>
/// <param name="onBound">Gets each upper bound that has been proved.</param>
internal sealed class BestCycle(
    WeightedSystem system,
    List<StepKind> kinds,
    Bdd live,
    ScheduleCheck check,
    Action<StepGraph, List<List<Arc>>> onBetterCycles,
    Action<Ratio> onBound
)
{
    /// <summary>Up to this size the graph is listed: that takes memory for each step, but needs no search.</summary>
    private const long MostStatesToList = 100_000;
    private const long MostStepsToList = 1_000_000;

    /// <summary>The limit even when the user asks for the explicit engine.</summary>
    private const long MostStepsToStore = 50_000_000;

    /// <summary>The memory that is counted for a listed step, besides the text of a state.</summary>
    private const int BytesPerStep = 200;

    /// <summary>
    /// The steps that are sampled after a round, for each round so far. More close a cycle sooner, and each of them
    /// costs images.
    /// </summary>
    private const int SampledStepsPerRound = 40;

    // The tasks of the symbolic search. A probe is a rate between the best cycle's and the upper bound.
    private const int BoundBestRate = 0;
    private const int BoundProbe = 1;
    private const int ReachProbe = 2;
    private const int TaskCount = 3;

    private readonly List<StepWeights> _weights = [.. kinds.Select(kind => kind.Weights).Distinct()];
    private readonly StepGraph _sample = new();
    private Ratio? _best;
    private Ratio? _bound;

    /// <summary>Whether a cycle earns a reward in no time.</summary>
    private bool _isUnbounded;

    /// <summary>Runs the search, and gives the name of the engine that it used.</summary>
    public string Search(EngineKind engine)
    {
        if (TryList(engine) is { } graph)
        {
            SolveExplicitly(graph);
            return "explicit";
        }

        if (engine == EngineKind.Explicit)
        {
            throw LimitException.OutOfMemory();
        }

        SolveSymbolically();
        return "bdd";
    }

    private StepGraph? TryList(EngineKind engine)
    {
        if (engine == EngineKind.Bdd)
        {
            return null;
        }

        if (engine != EngineKind.Explicit)
        {
            return StepGraph.TryList(system, kinds, live, MostStatesToList, MostStepsToList);
        }

        int bytesPerStep = BytesPerStep + (sizeof(char) * system.StateVariables.Length);
        long limit = Math.Min(MostStepsToStore, system.Budget.MemoryLimit / bytesPerStep);
        return StepGraph.TryList(system, kinds, live, mostStates: limit, mostSteps: limit);
    }

    private void SolveExplicitly(StepGraph graph)
    {
        var solution = SolveAndReport(graph);
        if (solution.Best is { } best)
        {
            var potentialOfState = graph.Nodes.Keys.Zip(solution.Potentials).ToDictionary();
            check.VerifyBound(best, live, potentialOfState, _weights);
            onBound(best);
        }
    }

    /// <summary>Solves a listed graph, and reports its best cycles if they beat the best so far.</summary>
    private CycleRatio SolveAndReport(StepGraph graph)
    {
        var solution = new CycleRatio(graph, system.Budget).Solve();
        if (solution.ZeroTimeCycle is { } cycle)
        {
            _best = null;
            _isUnbounded = true;
            onBetterCycles(graph, [cycle]);
        }
        else if (solution.Best is { } ratio && (_best is null || _best.Value.IsBelow(ratio)))
        {
            _best = ratio;
            _isUnbounded = false;
            onBetterCycles(graph, solution.FindShortCycles());
        }

        return solution;
    }

    private void Sample(Ratio rate, Potential potential, Bdd starts, int steps)
    {
        new StepSampler(system, kinds, rate, potential).AddTo(_sample, starts, steps);
        SolveAndReport(_sample);
    }

    /// <summary>
    /// Bellman-Ford for the best rate so far decides the question in the end, but slowly if that rate is poor. So
    /// the gap is narrowed meanwhile: one task tries to prove that a higher rate cannot be beaten, and another to
    /// reach that rate. Whichever of the three has done the least work goes next.
    /// </summary>
    private void SolveSymbolically()
    {
        SampleUntilCycleIsFound();

        var tasks = new IEnumerator<int>[TaskCount];
        long[] workDone = new long[TaskCount];
        Ratio? rateBeingBounded = null;
        Ratio? probe = null;
        while (_best is { } best && IsBelowBound(best))
        {
            if (rateBeingBounded != best)
            {
                tasks[BoundBestRate] = RunBellmanFord(best);
                rateBeingBounded = best;
            }

            bool isProbeInGap = probe is { } current && best.IsBelow(current) && IsBelowBound(current);
            if (workDone[BoundBestRate] > 0 && !isProbeInGap)
            {
                probe = Ratio.Between(best, _bound);
                if (probe is not null)
                {
                    tasks[BoundProbe] = RunBellmanFord(probe.Value);
                    tasks[ReachProbe] = RunEnergyGame(probe.Value);
                    Array.Fill(workDone, 1);
                }
            }

            int next = probe is null ? BoundBestRate : Enumerable.Range(0, TaskCount).MinBy(task => workDone[task]);
            long workBefore = system.Manager.Work;
            tasks[next].MoveNext();

            // The first task's work counts double, so it gets half the share of each of the others.
            long work = system.Manager.Work - workBefore + 1;
            workDone[next] += next == BoundBestRate ? 2 * work : work;
        }
    }

    private void SampleUntilCycleIsFound()
    {
        for (int steps = SampledStepsPerRound; _best is null && !_isUnbounded; steps *= 2)
        {
            Sample(new Ratio(0, 1), new Potential([(0, live)]), live, steps);
        }
    }

    private bool IsBelowBound(Ratio rate) => _bound is not { } bound || rate.IsBelow(bound);

    /// <summary>
    /// Proves that a rate is an upper bound, or samples towards a cycle that beats it. Yields each round.
    /// </summary>
    private IEnumerator<int> RunBellmanFord(Ratio rate)
    {
        BellmanFord iteration = new(system, kinds, live, rate);
        for (int round = 1; !iteration.HasConverged; round++)
        {
            var improvedBefore = iteration.Improved;
            iteration.Advance();

            // A bound from before convergence is loose, and worth its check only if there is none yet.
            if (iteration.Bound is not null && (iteration.HasConverged || _bound is null))
            {
                var (bound, potential) = iteration.Bound.Value;
                check.VerifyBound(bound, live, potential.Levels, _weights);
                _bound = bound;
                onBound(bound);
            }

            if (IsBelowBound(_best!.Value))
            {
                var starts = iteration.HasConverged ? improvedBefore : iteration.Improved;
                Sample(rate, iteration.Potential, starts, SampledStepsPerRound * round);
            }

            yield return round;
        }
    }

    /// <summary>Looks for states that can sustain a rate, and then samples from them. Yields each round.</summary>
    private IEnumerator<int> RunEnergyGame(Ratio rate)
    {
        EnergyGame game = new(system, kinds, live, rate);
        for (int round = 1; !game.Advance(); round++)
        {
            yield return round;
        }

        int steps = SampledStepsPerRound;
        while (true)
        {
            Sample(rate, game.Potential, game.Potential.Levels[^1].AtLeast, steps);
            yield return steps;
            steps = Math.Min(2 * steps, int.MaxValue / 4);
        }
    }
}
