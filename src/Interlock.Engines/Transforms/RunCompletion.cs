using Interlock.Core;
using Interlock.Core.Circuits;

namespace Interlock.Engines.Transforms;

/// <summary>
/// Extends a run of a cone to the whole circuit. What the cone left out are definitions, which are solved one by one,
/// each after those that it reads. A lasso is gone round until the added latches repeat as well.
/// </summary>
internal sealed class RunCompletion
{
    private const int MostAddedSteps = 2_000;

    private readonly Circuit _whole;
    private readonly Budget _budget;
    private readonly HashSet<int> _inCone;
    private readonly Dictionary<IReadOnlyList<Constraint>, List<Definition>> _plans = new(
        ReferenceEqualityComparer.Instance
    );
    private readonly bool?[] _values;

    private RunCompletion(Circuit whole, Circuit cone, Budget budget)
    {
        (_whole, _budget, _values) = (whole, budget, new bool?[whole.Graph.Count]);
        _inCone =
        [
            .. cone.Latches.SelectMany(latch => (int[])[latch.Current.Node, latch.Next.Node]),
            .. cone.Inputs.Select(input => input.Node),
        ];
        _values[0] = false;
    }

    /// <summary>The run of the whole circuit, or null if its loop would be too long to be of use.</summary>
    public static CircuitRun? Complete(CircuitRun run, Circuit cone, Circuit whole, Budget budget) =>
        new RunCompletion(whole, cone, budget).Complete(run);

    /// <summary>In hardware the last cycle has inputs too. Where the failure does not depend on them, they are all clear, if that is allowed.</summary>
    public static CircuitRun WithLastInputs(CircuitRun run, Circuit hardware)
    {
        var (valuation, constraints) = (
            new Valuation(hardware.Graph, leaf => run.States[^1].Contains(leaf.Node)),
            hardware.Processes[0].Constraints
        );
        var set = constraints
            .SelectMany(constraint => constraint.Defines.Zip(constraint.Values ?? []))
            .Where(pair => valuation[pair.Second]);
        return
            run.Loop is not null
            || constraints.Any(constraint => !constraint.IsDefinition && !valuation[constraint.Holds])
            ? run
            : new CircuitRun(
                [.. run.States, set.Select(pair => hardware.Graph.LatchOf(pair.First).Current.Node).ToHashSet()],
                [.. run.Moves, new CircuitStep(0, new HashSet<int>())],
                null
            );
    }

    private CircuitRun? Complete(CircuitRun run)
    {
        Load(run.States[0], [], run.States[0]);
        Solve(_whole.Initial);
        List<IReadOnlySet<int>> states = [SetLatches(latch => latch.Current)];
        List<CircuitStep> moves = [];
        Dictionary<string, int> seenInLoop = [];
        for (int position = 0; run.After(position) is int next; position = next)
        {
            _budget.ThrowIfSpent();
            string key = position >= run.Loop ? $"{position}:{string.Join(' ', states[^1].Order())}" : "";
            if (position >= run.Loop && !seenInLoop.TryAdd(key, states.Count - 1))
            {
                return new CircuitRun(states[..^1], moves, seenInLoop[key]);
            }

            if (states.Count > run.States.Count + MostAddedSteps)
            {
                return null;
            }

            var move = run.Moves[position];
            Load(states[^1], [.. move.Inputs], run.States[next]);
            Solve(_whole.Processes[move.Process].Constraints);
            moves.Add(
                move with
                {
                    Inputs = _whole.Inputs.Select(input => input.Node).Where(node => _values[node] == true).ToHashSet(),
                }
            );
            states.Add(SetLatches(latch => latch.Next));
        }

        return new CircuitRun(states, moves, null);
    }

    private HashSet<int> SetLatches(Func<Latch, Literal> leaf) =>
        [.. _whole.Latches.Where(latch => _values[leaf(latch).Node] == true).Select(latch => latch.Current.Node)];

    private void Load(IReadOnlySet<int> state, HashSet<int> inputs, IReadOnlySet<int> nextInCone)
    {
        foreach (var latch in _whole.Latches)
        {
            int node = latch.Current.Node;
            (_values[node], _values[latch.Next.Node]) = (
                state.Contains(node),
                (_inCone.Contains(node) ? nextInCone : state).Contains(node)
            );
        }

        foreach (var input in _whole.Inputs)
        {
            _values[input.Node] = inputs.Contains(input.Node);
        }
    }

    private void Solve(IReadOnlyList<Constraint> constraints)
    {
        if (!_plans.TryGetValue(constraints, out var plan))
        {
            _plans[constraints] = plan = Plan(constraints);
        }

        // Keeping a value where that is allowed closes loops early, and keeps traces quiet.
        foreach (var definition in plan.Where(definition => Evaluate(definition, definition.Constraint.Holds) != true))
        {
            var (leaves, values) = (definition.Constraint.Defines, definition.Constraint.Values);
            for (int i = 0; i < leaves.Count; i++)
            {
                _values[leaves[i].Node] = values is null ? null : ValueOf(values[i]);
            }

            if (values is null && !Search(definition, leaves.Count - 1))
            {
                throw new EvidenceException("a definition outside the cone of influence has no solution");
            }
        }
    }

    /// <summary>Tries each bit from the highest down; three-valued evaluation cuts a hopeless branch short.</summary>
    private bool Search(Definition definition, int bit)
    {
        _budget.ThrowIfSpent();
        bool? holds = Evaluate(definition, definition.Constraint.Holds);
        if (holds == false || bit < 0)
        {
            return holds == true;
        }

        int node = definition.Constraint.Defines[bit].Node;
        foreach (bool value in (ReadOnlySpan<bool>)[false, true])
        {
            _values[node] = value;
            if (Search(definition, bit - 1))
            {
                return true;
            }
        }

        _values[node] = null;
        return false;
    }

    private bool? Evaluate(Definition definition, Literal literal)
    {
        foreach (int gate in definition.Gates)
        {
            _values[gate] = ValueOf(_whole.Graph.Left(gate)) & ValueOf(_whole.Graph.Right(gate));
        }

        return ValueOf(literal);
    }

    private bool? ValueOf(Literal literal) => _values[literal.Node] ^ literal.IsNegated;

    private List<Definition> Plan(IReadOnlyList<Constraint> constraints)
    {
        var graph = _whole.Graph;
        Dictionary<int, Constraint> definedBy = [];
        foreach (
            var constraint in constraints.Where(constraint =>
                constraint.IsDefinition && !_inCone.Contains(constraint.Defines[0].Node)
            )
        )
        {
            constraint.Defines.ToList().ForEach(leaf => definedBy[leaf.Node] = constraint);
        }

        List<Definition> plan = [];
        HashSet<Constraint> planned = new(ReferenceEqualityComparer.Instance);
        void Visit(Constraint constraint)
        {
            if (planned.Add(constraint))
            {
                var cone = graph.Cone([constraint.Holds, .. constraint.Values ?? []]);
                cone.Where(definedBy.ContainsKey).ToList().ForEach(leaf => Visit(definedBy[leaf]));
                plan.Add(new Definition(constraint, cone.FindAll(graph.IsGate)));
            }
        }

        definedBy.Values.ToList().ForEach(Visit);
        return plan;
    }

    private sealed record Definition(Constraint Constraint, List<int> Gates);
}
