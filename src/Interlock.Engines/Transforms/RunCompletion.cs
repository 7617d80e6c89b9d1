using Interlock.Core;
using Interlock.Core.Circuits;

namespace Interlock.Engines.Transforms;

/// <summary>
/// Extends a run of a cone of influence to the whole circuit. The cone left out only definitions, which always have a
/// solution. They are solved one by one, each after those that it reads. The loop of a lasso is unrolled until the
/// added latches repeat as well.
/// </summary>
internal sealed class RunCompletion
{
    /// <summary>
    /// How far a loop is unrolled. More would complete more lassos, such as those beside a wide counter, into traces
    /// that are too long to read.
    /// </summary>
    private const int MostAddedSteps = 2_000;

    private readonly Circuit _whole;
    private readonly Budget _budget;
    private readonly HashSet<int> _leavesInCone;

    /// <summary>For the initial constraints and those of each process, the definitions to solve, in order.</summary>
    private readonly Dictionary<IReadOnlyList<Constraint>, List<Definition>> _definitionsToSolve = new(
        ReferenceEqualityComparer.Instance
    );

    /// <summary>The value of each node in the current step, where null is unknown.</summary>
    private readonly bool?[] _values;

    private RunCompletion(Circuit whole, Circuit cone, Budget budget)
    {
        _whole = whole;
        _budget = budget;
        _values = new bool?[whole.Graph.Count];
        _values[Literal.False.Node] = false;
        _leavesInCone =
        [
            .. cone.Latches.Select(latch => latch.Current.Node),
            .. cone.Latches.Select(latch => latch.Next.Node),
            .. cone.Inputs.Select(input => input.Node),
        ];
    }

    /// <summary>The run of the whole circuit, or null if its loop would be too long to be of use.</summary>
    public static CircuitRun? Complete(CircuitRun run, Circuit cone, Circuit whole, Budget budget) =>
        new RunCompletion(whole, cone, budget).Complete(run);

    /// <summary>
    /// Adds a step to a finite run, since the last cycle of a waveform has inputs too. They are all false. If the
    /// restrictions forbid that, the run stays as it is.
    /// </summary>
    public static CircuitRun WithLastInputs(CircuitRun run, Circuit hardware)
    {
        var valuation = new Valuation(hardware.Graph, leaf => run.States[^1].Contains(leaf.Node));
        var constraints = hardware.Processes[0].Constraints;
        bool isForbidden = constraints.Any(constraint => !constraint.IsDefinition && !valuation[constraint.Holds]);
        if (run.Loop is not null || isForbidden)
        {
            return run;
        }

        HashSet<int> nextState = [];
        foreach (var constraint in constraints)
        {
            foreach (var (leaf, function) in constraint.Defines.Zip(constraint.Values ?? []))
            {
                if (valuation[function])
                {
                    nextState.Add(hardware.Graph.LatchOf(leaf).Current.Node);
                }
            }
        }

        CircuitStep lastMove = new(Process: 0, Inputs: new HashSet<int>());
        return new CircuitRun([.. run.States, nextState], [.. run.Moves, lastMove], Loop: null);
    }

    private CircuitRun? Complete(CircuitRun run)
    {
        LoadLeaves(run.States[0], inputs: new HashSet<int>(), nextInCone: run.States[0]);
        SolveDefinitions(_whole.Initial);
        List<IReadOnlySet<int>> states = [ReadState(latch => latch.Current)];
        List<CircuitStep> moves = [];

        // The completed run closes its loop when it is at the same position of the cone's run with the same state.
        Dictionary<string, int> firstVisits = [];
        for (int position = 0; run.After(position) is int next; position = next)
        {
            _budget.ThrowIfSpent();
            if (position >= run.Loop)
            {
                string visit = $"{position}:{string.Join(' ', states[^1].Order())}";
                if (!firstVisits.TryAdd(visit, states.Count - 1))
                {
                    return new CircuitRun(states[..^1], moves, firstVisits[visit]);
                }
            }

            if (states.Count > run.States.Count + MostAddedSteps)
            {
                return null;
            }

            var move = run.Moves[position];
            LoadLeaves(states[^1], move.Inputs, run.States[next]);
            SolveDefinitions(_whole.Processes[move.Process].Constraints);
            moves.Add(move with { Inputs = ReadInputs() });
            states.Add(ReadState(latch => latch.Next));
        }

        return new CircuitRun(states, moves, Loop: null);
    }

    private HashSet<int> ReadState(Func<Latch, Literal> leafOf) =>
        [.. _whole.Latches.Where(latch => _values[leafOf(latch).Node] == true).Select(latch => latch.Current.Node)];

    private HashSet<int> ReadInputs() =>
        [.. _whole.Inputs.Select(input => input.Node).Where(node => _values[node] == true)];

    /// <summary>Sets up a step. As a first guess, each latch outside the cone keeps its value.</summary>
    private void LoadLeaves(IReadOnlySet<int> state, IReadOnlySet<int> inputs, IReadOnlySet<int> nextInCone)
    {
        foreach (var latch in _whole.Latches)
        {
            int node = latch.Current.Node;
            var nextState = _leavesInCone.Contains(node) ? nextInCone : state;
            _values[node] = state.Contains(node);
            _values[latch.Next.Node] = nextState.Contains(node);
        }

        foreach (var input in _whole.Inputs)
        {
            _values[input.Node] = inputs.Contains(input.Node);
        }
    }

    private void SolveDefinitions(IReadOnlyList<Constraint> constraints)
    {
        if (!_definitionsToSolve.TryGetValue(constraints, out var definitions))
        {
            definitions = SortDefinitionsOutsideCone(constraints);
            _definitionsToSolve[constraints] = definitions;
        }

        foreach (var definition in definitions)
        {
            // Keeping the first guess where it is allowed closes loops early, and keeps needless changes out of traces.
            if (Evaluate(definition) != true)
            {
                Solve(definition);
            }
        }
    }

    /// <summary>Gives values to the leaves of a definition whose gates have just been evaluated.</summary>
    private void Solve(Definition definition)
    {
        var leaves = definition.Constraint.Defines;
        if (definition.Constraint.Values is { } functions)
        {
            foreach (var (leaf, function) in leaves.Zip(functions))
            {
                _values[leaf.Node] = ValueOf(function);
            }

            return;
        }

        foreach (var leaf in leaves)
        {
            _values[leaf.Node] = null;
        }

        if (!SearchSolution(definition, leaves.Count - 1))
        {
            throw new EvidenceException("a definition outside the cone of influence has no solution");
        }
    }

    /// <summary>Backtracks over the bits from the highest down. Three-valued evaluation prunes the search.</summary>
    private bool SearchSolution(Definition definition, int bit)
    {
        _budget.ThrowIfSpent();
        bool? holds = Evaluate(definition);
        if (holds == false || bit < 0)
        {
            return holds == true;
        }

        int node = definition.Constraint.Defines[bit].Node;
        foreach (bool value in (ReadOnlySpan<bool>)[false, true])
        {
            _values[node] = value;
            if (SearchSolution(definition, bit - 1))
            {
                return true;
            }
        }

        _values[node] = null;
        return false;
    }

    /// <summary>Whether a definition is met, in three values: the operators of <c>bool?</c> are Kleene's.</summary>
    private bool? Evaluate(Definition definition)
    {
        foreach (int gate in definition.Gates)
        {
            _values[gate] = ValueOf(_whole.Graph.Left(gate)) & ValueOf(_whole.Graph.Right(gate));
        }

        return ValueOf(definition.Constraint.Holds);
    }

    private bool? ValueOf(Literal literal) => _values[literal.Node] ^ literal.IsNegated;

    /// <summary>A topological order: each definition comes after those whose leaves it reads.</summary>
    private List<Definition> SortDefinitionsOutsideCone(IReadOnlyList<Constraint> constraints)
    {
        var definitionByLeaf = IndexDefinitionsOutsideCone(constraints);
        List<Definition> sorted = [];
        HashSet<Constraint> visited = new(ReferenceEqualityComparer.Instance);

        void Visit(Constraint constraint)
        {
            if (!visited.Add(constraint))
            {
                return;
            }

            var nodes = _whole.Graph.Cone([constraint.Holds, .. constraint.Values ?? []]);
            foreach (int leaf in nodes.Where(definitionByLeaf.ContainsKey))
            {
                Visit(definitionByLeaf[leaf]);
            }

            sorted.Add(new Definition(constraint, nodes.FindAll(_whole.Graph.IsGate)));
        }

        foreach (var constraint in definitionByLeaf.Values)
        {
            Visit(constraint);
        }

        return sorted;
    }

    private Dictionary<int, Constraint> IndexDefinitionsOutsideCone(IReadOnlyList<Constraint> constraints)
    {
        Dictionary<int, Constraint> definitionByLeaf = [];
        foreach (var constraint in constraints)
        {
            // A cone has all the leaves of a definition, or none.
            if (constraint.IsDefinition && !_leavesInCone.Contains(constraint.Defines[0].Node))
            {
                foreach (var leaf in constraint.Defines)
                {
                    definitionByLeaf[leaf.Node] = constraint;
                }
            }
        }

        return definitionByLeaf;
    }

    /// <summary>A constraint with the gates that it reads, in evaluation order.</summary>
    private sealed record Definition(Constraint Constraint, List<int> Gates);
}
