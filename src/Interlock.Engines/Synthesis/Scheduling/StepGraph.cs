using System.Numerics;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Scheduling;

/// <summary>A step between two nodes of a <see cref="StepGraph"/>.</summary>
internal readonly record struct Arc(int From, int To, StepKind Kind);

/// <summary>An explicit graph of some states of a <see cref="WeightedSystem"/>, and some steps among them.</summary>
internal sealed class StepGraph
{
    /// <summary>The arcs out of each state. A state's position here is its node number.</summary>
    public OrderedDictionary<string, List<Arc>> Nodes { get; } = [];

    public int Count => Nodes.Count;

    public List<Arc> this[int node] => Nodes.GetAt(node).Value;

    /// <summary>Lists some states with all steps among them; null if there are too many of either.</summary>
    public static StepGraph? TryList(
        WeightedSystem system,
        List<StepKind> kinds,
        Bdd states,
        long mostStates,
        long mostSteps
    )
    {
        if (states.CountAssignments(system.StateVariables) > mostStates)
        {
            return null;
        }

        StepGraph graph = new();
        var inspector = system.Manager.Inspector;
        inspector.ForEachAssignment(states.Edge, system.StateVariables, bits => graph.NodeOf(new string(bits)));

        var indexOfLatch = system.Circuit.Latches.Index().ToDictionary(latch => latch.Item, latch => latch.Index);
        long stepsLeft = mostSteps;
        foreach (var kind in kinds)
        {
            // A step is a state, followed by the next values of the latches that its process writes.
            var written = system.Circuit.Processes[kind.Relation.Process].Writes;
            var nextVariables = written.Select(latch => system.Encoding.VariableOf(latch.Next));
            int[] variables = [.. system.StateVariables, .. nextVariables];
            int[] writtenIndices = [.. written.Select(latch => indexOfLatch[latch])];
            var steps = system.ForSomeCommand(kind.Relation.StepsFrom(states & kind.Guard));

            stepsLeft -= (long)BigInteger.Min(steps.CountAssignments(variables), int.MaxValue);
            if (stepsLeft < 0)
            {
                return null;
            }

            system.Budget.ThrowIfSpent();
            inspector.ForEachAssignment(steps.Edge, variables, bits => graph.AddStep(bits, writtenIndices, kind));
        }

        return graph;
    }

    public string StateOf(int node) => Nodes.GetAt(node).Key;

    /// <summary>The node of a state, which is added if it is new.</summary>
    public int NodeOf(string state)
    {
        Nodes.TryAdd(state, [], out int node);
        return node;
    }

    /// <summary>Adds a step, unless it leaves the listed states.</summary>
    private void AddStep(char[] bits, int[] writtenIndices, StepKind kind)
    {
        int latchCount = bits.Length - writtenIndices.Length;
        char[] state = bits[..latchCount];
        int from = Nodes.IndexOf(new string(state));
        for (int i = 0; i < writtenIndices.Length; i++)
        {
            state[writtenIndices[i]] = bits[latchCount + i];
        }

        int to = Nodes.IndexOf(new string(state));
        if (to >= 0)
        {
            this[from].Add(new Arc(from, to, kind));
        }
    }
}
