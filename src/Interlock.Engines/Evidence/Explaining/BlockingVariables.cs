using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Engines.Explicit.Enumeration;

namespace Interlock.Engines.Evidence.Explaining;

/// <summary>
/// Where a run is stuck for good, finds the variables whose change alone would let it reach its goal (counterfactual causes; Halpern and Pearl, 2005).
/// Many do, by skipping some of the work. The root is the one that skips least, so that the goal is furthest away.
/// </summary>
internal sealed class BlockingVariables(Circuit circuit, CircuitRun run, Literal goal)
{
    private const int MostSteps = 60_000,
        MostStatesEach = 500,
        WidestVariable = 4,
        MostNamed = 2;

    private readonly Budget _budget = new(TimeSpan.FromSeconds(2));
    private int _steps;

    private CircuitSpace Space =>
        field ??= new CircuitSpace(circuit with { Justice = [], Compassion = [] }, [], _budget);

    private CircuitSpace.Stepper Stepper => field ??= Space.NewExpander();

    public List<Cause> Find()
    {
        List<(Signal Variable, string Value, int Distance)> remedies = [];
        try
        {
            var (loop, read) = (run.States.Skip(run.Loop ?? run.States.Count).ToList(), circuit.Graph.Support(goal));
            if (
                loop.Count == 0
                || circuit.Graph.Reads(goal, LeafKinds.Step)
                || Search(loop[0]) is not (null, IsComplete: true)
            )
            {
                return [];
            }

            foreach (
                var variable in circuit
                    .StateVariables()
                    .Where(own =>
                        own.Bits.Count <= WidestVariable
                        && !own.Bits.Any(read.Contains)
                        && own.Bits.All(bit =>
                            loop.TrueForAll(state => state.Contains(bit.Node) == loop[0].Contains(bit.Node))
                        )
                    )
            )
            {
                remedies.AddRange(
                    Enumerable
                        .Range(0, 1 << variable.Bits.Count)
                        .Select(code => (Code: code, State: With(loop[0], variable, code)))
                        .Where(own => !own.State.SetEquals(loop[0]) && IsWithinDomains(own.State))
                        .Select(own => (variable, variable.Format(own.Code), Search(own.State).Distance ?? 0))
                        .Where(own => own.Item3 > 0)
                        .OrderByDescending(own => own.Item3)
                        .Take(1)
                );
            }
        }
        catch (LimitException)
        {
            // Each remedy that was found by then is a true one.
        }

        return
        [
            .. remedies
                .Where(own => own.Distance == remedies.Max(other => other.Distance))
                .Take(MostNamed)
                .Select(own => new Cause(
                    own.Variable.Name,
                    run.Loop!.Value,
                    $"this holds the run up; were it {own.Value}, the wait could end {own.Distance} step{(own.Distance == 1 ? "" : "s")} later"
                )),
        ];
    }

    private static HashSet<int> With(IReadOnlySet<int> state, Signal variable, int code) =>
        [
            .. state.Except(variable.Bits.Select(bit => bit.Node)),
            .. variable.Bits.Where((_, bit) => ((code >> bit) & 1) == 1).Select(bit => bit.Node),
        ];

    private bool IsWithinDomains(HashSet<int> state) =>
        new Valuation(circuit.Graph, leaf => state.Contains(leaf.Node)) is var values
        && circuit.Domains.All(domain => circuit.Graph.Reads(domain, LeafKinds.Step) || values[domain]);

    /// <summary>The fewest steps to the goal, if it is found, and whether all states were seen.</summary>
    private (int? Distance, bool IsComplete) Search(IReadOnlySet<int> start)
    {
        ulong[] first = new ulong[Space.Words];
        circuit
            .Latches.Index()
            .Where(own => start.Contains(own.Item.Current.Node))
            .ToList()
            .ForEach(own => first[own.Index >> 6] |= 1UL << own.Index);
        HashSet<string> seen = [string.Join(' ', first)];
        for (Queue<(ulong[] State, int Distance)> pending = new([(first, 0)]); pending.TryDequeue(out var own); )
        {
            _budget.ThrowIfSpent();
            if (
                Space.LatchesSetIn(own.State) is var set
                && new Valuation(circuit.Graph, leaf => set.Contains(leaf.Node))[goal]
            )
            {
                return (own.Distance, false);
            }

            bool Add(CircuitSpace.Step step)
            {
                (seen.Add(string.Join(' ', step.Target)) ? pending : null)?.Enqueue((step.Target, own.Distance + 1));
                return ++_steps < MostSteps
                    ? seen.Count < MostStatesEach
                    : throw new LimitException("the search for a remedy is too long");
            }

            if (!Enumerable.Range(0, circuit.Processes.Count).All(process => Stepper.List(own.State, process, Add)))
            {
                return (null, false);
            }
        }

        return (null, true);
    }
}
