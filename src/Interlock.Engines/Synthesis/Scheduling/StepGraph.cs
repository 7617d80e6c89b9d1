using Interlock.Core.Circuits;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Scheduling;

internal readonly record struct Arc(int From, int To, StepKind Kind);

/// <summary>Some states, listed one by one, and some steps among them.</summary>
internal sealed class StepGraph
{
    public OrderedDictionary<string, List<Arc>> Nodes { get; } = [];

    public int Count => Nodes.Count;

    public List<Arc> this[int node] => Nodes.GetAt(node).Value;

    /// <summary>All steps among some states; null if there are too many.</summary>
    public static StepGraph? Of(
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

        var (graph, latches, inspector) = (
            new StepGraph(),
            system.Circuit.Latches.Index().ToDictionary(own => own.Item, own => own.Index),
            system.Manager.Inspector
        );
        inspector.ForEachAssignment(states.Edge, system.StateVariables, bits => graph.NodeOf(new string(bits)));
        foreach (var kind in kinds)
        {
            IReadOnlyList<Latch> writes = system.Circuit.Processes[kind.Transition.Process].Writes;
            int[] variables =
                [.. system.StateVariables, .. writes.Select(latch => system.Encoding.VariableOf(latch.Next))],
                places = [.. writes.Select(latch => latches[latch])];
            var steps = system.ForSomeCommand(kind.Transition.StepsFrom(states & kind.From));
            if (
                (mostSteps -= (long)System.Numerics.BigInteger.Min(steps.CountAssignments(variables), int.MaxValue)) < 0
            )
            {
                return null;
            }

            system.Budget.ThrowIfSpent();
            inspector.ForEachAssignment(steps.Edge, variables, bits =>
            {
                char[] next = bits[..latches.Count];
                int from = graph.Nodes.IndexOf(new string(next));
                for (int i = 0; i < places.Length; i++)
                {
                    next[places[i]] = bits[latches.Count + i];
                }

                if (graph.Nodes.IndexOf(new string(next)) is >= 0 and int to)
                {
                    graph[from].Add(new Arc(from, to, kind));
                }
            });
        }

        return graph;
    }

    public string StateOf(int node) => Nodes.GetAt(node).Key;

    public int NodeOf(string state)
    {
        Nodes.TryAdd(state, [], out int node);
        return node;
    }
}
