using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Engines.Explicit.Enumeration;

namespace Interlock.Engines.Evidence.Explaining;

/// <summary>
/// Where a run is stuck for good, finds the variables whose change alone would let it reach its goal (counterfactual
/// causes; Halpern and Pearl, 2005). Many changes do, by skipping some of the work. The root cause is taken to be the
/// one that skips least, which leaves the goal furthest away.
/// </summary>
internal sealed class BlockingVariables(Circuit circuit, CircuitRun run, Literal goal)
{
    /// <summary>The steps of all searches together. More would explain larger models, and delay the report.</summary>
    private const int MostSteps = 60_000;

    /// <summary>The states of one search. More would find longer ways out, and leave less for other changes.</summary>
    private const int MostStatesPerSearch = 500;

    /// <summary>The widest variable that is changed. Each further bit doubles the searches for it.</summary>
    private const int MostBits = 4;

    /// <summary>How many equally good causes are named. More would crowd out the other causes of the failure.</summary>
    private const int MostNamed = 2;

    /// <summary>A backstop for circuits whose single steps are costly, which the limits above do not bound.</summary>
    private static readonly TimeSpan TimeLimit = TimeSpan.FromSeconds(2);

    private readonly Budget _budget = new(TimeLimit);
    private int _stepCount;

    private CircuitSpace Space =>
        field ??= new CircuitSpace(circuit with { Justice = [], Compassion = [] }, [], _budget);

    private CircuitSpace.Stepper Stepper => field ??= Space.NewExpander();

    public List<Cause> Find()
    {
        if (run.Loop is not int loop || circuit.Graph.Reads(goal, LeafKinds.Step))
        {
            return [];
        }

        var remedies = FindRemedies([.. run.States.Skip(loop)]);
        if (remedies.Count == 0)
        {
            return [];
        }

        int furthest = remedies.Max(remedy => remedy.Distance);
        var rootCauses = remedies.Where(remedy => remedy.Distance == furthest).Take(MostNamed);
        return [.. rootCauses.Select(remedy => new Cause(remedy.Variable.Name, loop, Describe(remedy)))];
    }

    private static string Describe(Remedy remedy)
    {
        string steps = remedy.Distance == 1 ? "step" : "steps";
        return $"this holds the run up; were it {remedy.Value}, the wait could end {remedy.Distance} {steps} later";
    }

    private static bool IsConstantIn(List<IReadOnlySet<int>> states, Literal bit) =>
        states.TrueForAll(state => state.Contains(bit.Node) == states[0].Contains(bit.Node));

    private static HashSet<int> WithValue(IReadOnlySet<int> state, Signal variable, int code)
    {
        var otherLatches = state.Except(variable.Bits.Select(bit => bit.Node));
        var setBits = variable.Bits.Where((_, index) => ((code >> index) & 1) == 1);
        return [.. otherLatches, .. setBits.Select(bit => bit.Node)];
    }

    private List<Remedy> FindRemedies(List<IReadOnlySet<int>> loop)
    {
        // To change what the goal reads would be no explanation, and what changes in the loop is not what is stuck.
        var readByGoal = circuit.Graph.Support(goal);
        bool IsCandidate(Signal variable) =>
            variable.Bits.Count <= MostBits
            && !variable.Bits.Any(readByGoal.Contains)
            && variable.Bits.All(bit => IsConstantIn(loop, bit));

        List<Remedy> remedies = [];
        try
        {
            bool isStuckForGood = SearchGoal(loop[0]) is (Distance: null, IsExhaustive: true);
            if (!isStuckForGood)
            {
                return [];
            }

            foreach (var variable in circuit.StateVariables().Where(IsCandidate))
            {
                if (FindFurthestRemedy(loop[0], variable) is { } remedy)
                {
                    remedies.Add(remedy);
                }
            }
        }
        catch (LimitException)
        {
            // Each remedy that was found by then is a true one.
        }

        return remedies;
    }

    /// <summary>Of the values of a variable that make the goal reachable, the one that leaves it furthest.</summary>
    private Remedy? FindFurthestRemedy(IReadOnlySet<int> stuck, Signal variable)
    {
        Remedy? furthest = null;
        for (int code = 0; code < 1 << variable.Bits.Count; code++)
        {
            var changed = WithValue(stuck, variable, code);
            if (changed.SetEquals(stuck) || !IsWithinDomains(changed))
            {
                continue;
            }

            if (SearchGoal(changed).Distance is int distance && distance > (furthest?.Distance ?? 0))
            {
                furthest = new Remedy(variable, variable.Format(code), distance);
            }
        }

        return furthest;
    }

    private bool IsWithinDomains(HashSet<int> state)
    {
        var values = ValuationOf(state);
        return circuit.Domains.All(domain => circuit.Graph.Reads(domain, LeafKinds.Step) || values[domain]);
    }

    private Valuation ValuationOf(IReadOnlySet<int> state) => new(circuit.Graph, leaf => state.Contains(leaf.Node));

    /// <summary>A breadth-first search: the fewest steps to the goal, or else whether all states were seen.</summary>
    private (int? Distance, bool IsExhaustive) SearchGoal(IReadOnlySet<int> start)
    {
        ulong[] first = Pack(start);
        HashSet<string> seen = [string.Join(' ', first)];
        Queue<(ulong[] State, int Distance)> pending = new([(first, 0)]);
        while (pending.TryDequeue(out var current))
        {
            _budget.ThrowIfSpent();
            if (ValuationOf(Space.LatchesSetIn(current.State))[goal])
            {
                return (current.Distance, IsExhaustive: false);
            }

            bool VisitAndGoOn(CircuitSpace.Step step)
            {
                if (seen.Add(string.Join(' ', step.Target)))
                {
                    pending.Enqueue((step.Target, current.Distance + 1));
                }

                CountStep();
                return seen.Count < MostStatesPerSearch;
            }

            for (int process = 0; process < circuit.Processes.Count; process++)
            {
                if (!Stepper.VisitSteps(current.State, process, VisitAndGoOn))
                {
                    return (Distance: null, IsExhaustive: false);
                }
            }
        }

        return (Distance: null, IsExhaustive: true);
    }

    private void CountStep()
    {
        _stepCount++;
        if (_stepCount >= MostSteps)
        {
            throw new LimitException("the search for a remedy is too long");
        }
    }

    /// <summary>A state as <see cref="CircuitSpace"/> has it, with one bit for each latch.</summary>
    private ulong[] Pack(IReadOnlySet<int> state)
    {
        ulong[] words = new ulong[Space.Words];
        foreach (var (index, latch) in circuit.Latches.Index())
        {
            if (state.Contains(latch.Current.Node))
            {
                words[index / 64] |= 1UL << (index % 64);
            }
        }

        return words;
    }

    /// <summary>With this value of the variable, the goal is that many steps away.</summary>
    private sealed record Remedy(Signal Variable, string Value, int Distance);
}
