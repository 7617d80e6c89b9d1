using Interlock.Core.Circuits;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Symbolic.ModelChecking;

/// <summary>A finite path: one more state than steps.</summary>
internal sealed record StatePath(List<SymbolicState> States, List<TransitionRelation> Steps)
{
    public SymbolicState Last => States[^1];

    public static StatePath At(SymbolicState state) => new([state], []);

    public void Append(TransitionRelation step, SymbolicState state)
    {
        Steps.Add(step);
        States.Add(state);
    }

    /// <summary>Adds a path that starts where this one ends.</summary>
    public void Append(StatePath rest)
    {
        Steps.AddRange(rest.Steps);
        States.AddRange(rest.States.Skip(1));
    }

    public void Reverse()
    {
        States.Reverse();
        Steps.Reverse();
    }
}

/// <summary>
/// Finds shortest paths, and turns paths into runs of the circuit. A breadth-first search keeps its layers (the "onion
/// rings"); every state of a layer has a predecessor in the layer before, so a path is picked backwards from the goal.
/// </summary>
internal sealed class PathFinder(SymbolicSystem system)
{
    /// <summary>The states at each distance from some states, without leaving a set.</summary>
    public IEnumerable<Bdd> Layers(Bdd from, Bdd within)
    {
        var layer = from;
        var seen = from;
        while (!layer.IsFalse)
        {
            system.Budget.ThrowIfSpent();
            yield return layer;
            layer = (system.ImageOfChanges(layer) & within) - seen;
            seen |= layer;
        }
    }

    /// <summary>A shortest path from some states to a goal that does not leave a set; null if there is none.</summary>
    public StatePath? Shortest(Bdd from, Bdd within, Bdd goal)
    {
        List<Bdd> layers = [];
        foreach (var layer in Layers(from, within))
        {
            if (layer.Intersects(goal))
            {
                return Through(layers, system.Pick(layer & goal));
            }

            layers.Add(layer);
        }

        return null;
    }

    /// <summary>A path with a state in each of some layers, and then one of the next.</summary>
    public StatePath Through(List<Bdd> layers, SymbolicState end)
    {
        var path = StatePath.At(end);
        for (int distance = layers.Count - 1; distance >= 0; distance--)
        {
            if (!TryStepBack(path, layers[distance]))
            {
                throw new InvalidOperationException("A state of a layer has no predecessor.");
            }
        }

        path.Reverse();
        return path;
    }

    /// <summary>Extends a path that is being built backwards by a predecessor from a set, if there is any.</summary>
    public bool TryStepBack(StatePath backwards, Bdd from)
    {
        system.Budget.ThrowIfSpent();
        foreach (var transition in system.Transitions)
        {
            var sources = transition.PreImage(backwards.Last.Set, from);
            if (!sources.IsFalse)
            {
                backwards.Append(transition, system.Pick(sources));
                return true;
            }
        }

        return false;
    }

    /// <summary>Extends a path by one of some steps, into the first of the given sets that it can reach.</summary>
    public void TakeStep(StatePath path, StepSet steps, params IEnumerable<Bdd> preferences)
    {
        List<(TransitionRelation Transition, Bdd Successors)> images = [];
        foreach (var (transition, sources) in steps.Members)
        {
            images.Add((transition, transition.Image(path.Last.Set & sources)));
        }

        foreach (var preferred in preferences)
        {
            foreach (var (transition, successors) in images)
            {
                if (successors.Intersects(preferred))
                {
                    path.Append(transition, system.Pick(successors & preferred));
                    return;
                }
            }
        }

        throw new InvalidOperationException("No step leads into any of the sets.");
    }

    /// <summary>The run along a path. If it loops, the path's last state is the one that it returns to.</summary>
    public CircuitRun ToRun(StatePath path, int? loop = null)
    {
        var circuit = system.Circuit;
        var latchOfVariable = system.StateVariables.Index().ToDictionary(entry => entry.Item, entry => entry.Index);

        HashSet<int> LatchesSetIn(SymbolicState state) =>
            [.. circuit.Latches.Where((_, index) => state.Values[index]).Select(latch => latch.Current.Node)];

        CircuitStep StepAt(TransitionRelation transition, int position)
        {
            var source = path.States[position];
            var target = path.States[position + 1];
            bool[] values = transition.InputsFor(source.Set, variable => target.Values[latchOfVariable[variable]]);
            var inputsSet = circuit.Inputs.Where((_, index) => values[index]).Select(input => input.Node);
            return new CircuitStep(transition.Process, inputsSet.ToHashSet());
        }

        var states = path.States.SkipLast(loop is null ? 0 : 1).Select(LatchesSetIn);
        return new CircuitRun([.. states], [.. path.Steps.Select(StepAt)], loop);
    }
}
