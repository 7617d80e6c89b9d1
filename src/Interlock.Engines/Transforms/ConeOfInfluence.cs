using Interlock.Core.Circuits;

namespace Interlock.Engines.Transforms;

/// <summary>
/// Cone-of-influence reduction: cuts away what cannot affect a question. Only definitions are dropped. They can always
/// be met, so every run of what remains extends to a run of the whole. Whatever can block a run or make it unfair is
/// in every cone.
/// <para>A cone is a set of variables. Each is the node of an input, or of the current leaf of a latch.</para>
/// </summary>
internal sealed class ConeOfInfluence
{
    private readonly Circuit _circuit;
    private readonly Dictionary<int, List<Constraint>> _definitionsByVariable = [];
    private readonly Dictionary<Constraint, int[]> _variablesByDefinition = new(ReferenceEqualityComparer.Instance);

    /// <summary>The cone of the restrictions and the fairness constraints.</summary>
    private readonly HashSet<int> _inEveryCone;

    public ConeOfInfluence(Circuit circuit)
    {
        _circuit = circuit;
        List<Constraint> constraints =
        [
            .. circuit.Initial,
            .. circuit.Processes.SelectMany(process => process.Constraints),
        ];
        IndexDefinitions(constraints);

        var restrictions = constraints.Where(constraint => !constraint.IsDefinition);
        _inEveryCone = Extend(
            [],
            [.. restrictions.Select(constraint => constraint.Holds), .. circuit.FairnessLiterals]
        );
    }

    /// <summary>The variables that some literals depend on, now or through earlier steps.</summary>
    public HashSet<int> Of(IEnumerable<Literal> observed) => Extend(_inEveryCone, observed);

    /// <summary>The part of the circuit in a cone; the circuit itself if that is all of it.</summary>
    public Circuit Restrict(HashSet<int> cone)
    {
        if (cone.Count == _circuit.Latches.Count + _circuit.Inputs.Count)
        {
            return _circuit;
        }

        bool KeepsLatch(Latch latch) => cone.Contains(latch.Current.Node);

        bool KeepsConstraint(Constraint constraint) =>
            !constraint.IsDefinition || constraint.Defines.Any(leaf => cone.Contains(VariableOf(leaf)));

        bool AreInCone(IEnumerable<Literal> literals) => VariablesReadBy(literals).All(cone.Contains);

        CircuitProcess RestrictProcess(CircuitProcess process) =>
            process with
            {
                Writes = [.. process.Writes.Where(KeepsLatch)],
                Constraints = [.. process.Constraints.Where(KeepsConstraint)],
            };

        return _circuit with
        {
            Latches = [.. _circuit.Latches.Where(KeepsLatch)],
            Inputs = [.. _circuit.Inputs.Where(input => cone.Contains(input.Node))],
            Initial = [.. _circuit.Initial.Where(KeepsConstraint)],
            Processes = [.. _circuit.Processes.Select(RestrictProcess)],
            Domains = [.. _circuit.Domains.Where(domain => AreInCone([domain]))],
            Signals = [.. _circuit.Signals.Where(signal => AreInCone(signal.Bits))],
        };
    }

    private void IndexDefinitions(List<Constraint> constraints)
    {
        foreach (var constraint in constraints)
        {
            foreach (int variable in constraint.Defines.Select(VariableOf))
            {
                _definitionsByVariable.TryAdd(variable, []);
                _definitionsByVariable[variable].Add(constraint);
            }
        }
    }

    /// <summary>The smallest cone that contains another cone and the variables of some literals.</summary>
    private HashSet<int> Extend(HashSet<int> smallerCone, IEnumerable<Literal> observed)
    {
        HashSet<int> cone = [.. smallerCone];
        Stack<int> pending = new();

        void Include(IEnumerable<int> variables)
        {
            foreach (int variable in variables)
            {
                if (cone.Add(variable))
                {
                    pending.Push(variable);
                }
            }
        }

        Include(VariablesReadBy(observed));
        while (pending.TryPop(out int next))
        {
            foreach (var definition in _definitionsByVariable.GetValueOrDefault(next) ?? [])
            {
                Include(VariablesOf(definition));
            }
        }

        return cone;
    }

    /// <summary>What a definition reads and what it defines: it is kept or dropped as a whole.</summary>
    private int[] VariablesOf(Constraint definition)
    {
        if (!_variablesByDefinition.TryGetValue(definition, out int[]? variables))
        {
            variables = [.. VariablesReadBy([definition.Holds, .. definition.Defines, .. definition.Values ?? []])];
            _variablesByDefinition[definition] = variables;
        }

        return variables;
    }

    private IEnumerable<int> VariablesReadBy(IEnumerable<Literal> literals) =>
        _circuit
            .Graph.Support(literals)
            .Where(leaf => !_circuit.Graph.Reads(leaf, LeafKinds.Running))
            .Select(VariableOf);

    private int VariableOf(Literal leaf) => _circuit.Graph.LatchOf(leaf).Current.Node;
}
