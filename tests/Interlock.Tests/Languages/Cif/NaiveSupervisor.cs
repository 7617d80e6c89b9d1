namespace Interlock.Tests.Languages.Cif;

/// <summary>
/// The meaning of a <see cref="RandomPlant"/>, and its supervisor, state by state from the definitions.
/// </summary>
internal sealed class NaiveSupervisor
{
    /// <summary>The number that stands for a change of the input. It is odd, as an uncontrollable event's is.</summary>
    private const int InputChange = RandomPlant.Events + 1;

    private readonly RandomPlant _plant;
    private readonly Dictionary<string, State> _states = [];
    private readonly List<State> _initial = [];

    public NaiveSupervisor(RandomPlant plant)
    {
        _plant = plant;
        foreach (int first in plant.StartsAnywhere ? [-1, 0, 1] : (int[])[0])
        {
            foreach (int input in plant.HasInput ? [0, 1] : (int[])[0])
            {
                int[] values = [0, first, .. new int[plant.InputSlot - 2], input];
                if (Meets(values, number: null, isRequirement: false))
                {
                    _initial.Add(Explore(values));
                }
            }
        }
    }

    public int PlantStates => _states.Count;

    public bool IsSafe => _states.Values.All(state => !state.BreaksInvariant && state.Forbidden.Count == 0);

    public bool IsNonblocking => Coreachable([.. _states.Values], (_, _) => true).Count == _states.Count;

    public bool HasDeadlock => _states.Values.Any(state => state.Steps.Count == 0 && !state.IsMarked);

    /// <summary>The numbers of states and of steps under the maximally permissive supervisor.</summary>
    public (int States, int Steps) Supervise()
    {
        HashSet<State> good =
        [
            .. _states.Values.Where(state => !state.BreaksInvariant && state.Forbidden.All(RandomPlant.IsControllable)),
        ];
        int before;
        do
        {
            before = good.Count;
            good = Coreachable(good, IsAllowed);
            good.RemoveWhere(state =>
                state.Steps.Exists(step => !RandomPlant.IsControllable(step.Event) && !good.Contains(step.Target))
            );
        } while (good.Count < before);

        List<State> reached = [.. _initial.Where(good.Contains)];
        int steps = 0;
        for (int next = 0; next < reached.Count; next++)
        {
            var state = reached[next];
            var taken = state.Steps.FindAll(step => IsAllowed(state, step.Event) && good.Contains(step.Target));
            steps += taken.Count(step => RandomPlant.IsControllable(step.Event));
            reached.AddRange(taken.Select(step => step.Target).Except(reached).ToList());
        }

        return (reached.Count, steps);
    }

    private static bool IsAllowed(State state, int number) => !state.Forbidden.Contains(number);

    private static HashSet<State> Coreachable(HashSet<State> within, Func<State, int, bool> isAllowed)
    {
        HashSet<State> found = [.. within.Where(state => state.IsMarked)];
        int before;
        do
        {
            before = found.Count;
            found.UnionWith(
                within
                    .Where(state =>
                        state.Steps.Exists(step => isAllowed(state, step.Event) && found.Contains(step.Target))
                    )
                    .ToList()
            );
        } while (found.Count > before);

        return found;
    }

    private bool Meets(int[] values, int? number, bool isRequirement) =>
        _plant.Invariants.TrueForAll(invariant =>
            invariant.IsRequirement != isRequirement || invariant.Event != number || invariant.Holds.ValueIn(values)
        );

    private State Explore(int[] values)
    {
        string key = string.Join(' ', values);
        if (_states.TryGetValue(key, out var known))
        {
            return known;
        }

        bool isMarked = _plant.Automata.Index().All(entry => entry.Item.Marked[values[2 * entry.Index]]);
        State state = new(isMarked, breaksInvariant: !Meets(values, number: null, isRequirement: true));
        _states[key] = state;
        for (int number = 0; number < RandomPlant.Events; number++)
        {
            AddSteps(state, values, number);
        }

        int[] changed = [.. values[..^1], 1 - values[^1]];
        if (_plant.HasInput && Meets(changed, number: null, isRequirement: false))
        {
            state.Steps.Add((InputChange, Explore(changed)));
        }

        return state;
    }

    private void AddSteps(State state, int[] values, int number)
    {
        var participants = _plant
            .Automata.Index()
            .Where(entry => entry.Item.Edges.Exists(edge => edge.Event == number))
            .ToList();
        List<int[]> targets = participants.Count > 0 && Meets(values, number, isRequirement: false) ? [values] : [];
        bool isRefused = !Meets(values, number, isRequirement: true);
        foreach (var (index, automaton) in participants)
        {
            var edges = automaton.Edges.FindAll(edge =>
                edge.Event == number && edge.Source == values[2 * index] && edge.Guard.ValueIn(values)
            );
            if (edges.Count > 0 || !(automaton.IsMonitor || automaton.IsRequirement))
            {
                targets = [.. targets.SelectMany(target => edges.Select(edge => After(edge, index, values, target)))];
            }

            isRefused |= edges.Count == 0 && automaton.IsRequirement && !automaton.IsMonitor;
        }

        bool leavesRange =
            targets.RemoveAll(target =>
                target.Where((_, slot) => slot % 2 == 1).Any(x => x is < RandomPlant.Low or > RandomPlant.High)
            ) > 0;
        targets.RemoveAll(target => !Meets(target, number: null, isRequirement: false));
        if (leavesRange || (isRefused && targets.Count > 0))
        {
            state.Forbidden.Add(number);
        }

        foreach (int[] target in targets)
        {
            state.Steps.Add((number, Explore(target)));
        }
    }

    private static int[] After(PlantEdge edge, int automaton, int[] source, int[] soFar)
    {
        int[] target = [.. soFar];
        target[2 * automaton] = edge.Target;
        target[(2 * automaton) + 1] = edge.Update?.ValueIn(source) ?? source[(2 * automaton) + 1];
        return target;
    }

    private sealed class State(bool isMarked, bool breaksInvariant)
    {
        public bool IsMarked => isMarked;

        public bool BreaksInvariant => breaksInvariant;

        /// <summary>The events that can occur here, but would break a requirement or leave a range.</summary>
        public HashSet<int> Forbidden { get; } = [];

        public List<(int Event, State Target)> Steps { get; } = [];
    }
}
