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
}

/// <summary>Finds shortest paths by breadth-first search, and turns paths into runs of the circuit.</summary>
internal sealed class PathFinder(SymbolicSystem system)
{
    /// <summary>The states at each distance from some states, without leaving a set.</summary>
    public IEnumerable<Bdd> Layers(Bdd from, Bdd within)
    {
        for (Bdd layer = from, seen = from; !layer.IsFalse; seen |= layer)
        {
            system.Budget.ThrowIfSpent();
            yield return layer;
            layer = (system.ImageOfChanges(layer) & within) - seen;
        }
    }

    /// <summary>A shortest path from some states to a goal that does not leave a set, or null if there is none.</summary>
    public StatePath? Shortest(Bdd from, Bdd within, Bdd goal)
    {
        List<Bdd> layers = [];
        foreach (var layer in Layers(from, within))
        {
            if (!layer.Intersects(goal))
            {
                layers.Add(layer);
                continue;
            }

            return Through(layers, system.Pick(layer & goal));
        }

        return null;
    }

    /// <summary>A path with a state in each of some layers, and then one of the next.</summary>
    public StatePath Through(List<Bdd> layers, SymbolicState end)
    {
        var path = StatePath.At(end);
        for (int distance = layers.Count - 1; distance >= 0; distance--)
        {
            var (step, source) = StepInto(path.Last, layers[distance])
                ?? throw new InvalidOperationException("A state of a layer has no predecessor.");
            path.Append(step, source);
        }

        path.States.Reverse();
        path.Steps.Reverse();
        return path;
    }

    /// <summary>A step to a state from one of a set, if there is any.</summary>
    public (TransitionRelation Step, SymbolicState Source)? StepInto(SymbolicState target, Bdd from)
    {
        system.Budget.ThrowIfSpent();
        foreach (var transition in system.Transitions)
        {
            if (transition.PreImage(target.Set, from) is { IsFalse: false } sources)
            {
                return (transition, system.Pick(sources));
            }
        }

        return null;
    }

    /// <summary>Extends a path by one of some steps, into the first of the given sets that it can reach.</summary>
    public void TakeStep(StatePath path, StepSet steps, params IEnumerable<Bdd> preferences)
    {
        var images = steps
            .Members.Select(member => (member.Transition, States: member.Transition.Image(path.Last.Set & member.From)))
            .ToList();
        var (step, targets) = preferences
            .SelectMany(wanted =>
                images
                    .Where(image => image.States.Intersects(wanted))
                    .Select(image => (image.Transition, image.States & wanted))
            )
            .First();
        path.Append(step, system.Pick(targets));
    }

    /// <summary>The run along a path. If it loops, the path's last state is the one that it returns to.</summary>
    public CircuitRun ToRun(StatePath path, int? loop = null)
    {
        var circuit = system.Circuit;
        var positions = system.StateVariables.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        CircuitStep MoveOf(TransitionRelation step, int i)
        {
            bool[] inputs = step.InputsFor(path.States[i].Set, variable =>
                path.States[i + 1].Values[positions[variable]]
            );
            return new CircuitStep(
                step.Process,
                circuit.Inputs.Where((_, input) => inputs[input]).Select(input => input.Node).ToHashSet()
            );
        }

        var states = path
            .States.SkipLast(loop is null ? 0 : 1)
            .Select(state =>
                circuit.Latches.Where((_, latch) => state.Values[latch]).Select(latch => latch.Current.Node).ToHashSet()
            );
        return new CircuitRun([.. states], [.. path.Steps.Select(MoveOf)], loop);
    }
}
