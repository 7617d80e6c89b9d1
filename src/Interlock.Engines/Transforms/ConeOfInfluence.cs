using Interlock.Core.Circuits;

namespace Interlock.Engines.Transforms;

/// <summary>
/// Cuts away what cannot affect a question. Only definitions are dropped: they can always be met, so every run of what
/// remains extends to a run of the whole. Whatever can block a run or make it unfair is in every cone.
/// </summary>
internal sealed class ConeOfInfluence
{
    private readonly Circuit _circuit;
    private readonly Dictionary<int, List<Constraint>> _definitions = [];
    private readonly Dictionary<Constraint, int[]> _reads = new(ReferenceEqualityComparer.Instance);
    private readonly HashSet<int> _always = [];

    public ConeOfInfluence(Circuit circuit)
    {
        _circuit = circuit;
        List<Constraint> constraints =
        [
            .. circuit.Initial,
            .. circuit.Processes.SelectMany(process => process.Constraints),
        ];
        foreach (var definition in constraints)
        {
            foreach (int key in definition.Defines.Select(KeyOf))
            {
                _definitions.TryAdd(key, []);
                _definitions[key].Add(definition);
            }
        }

        _always = Of([
            .. constraints.Where(constraint => !constraint.IsDefinition).Select(constraint => constraint.Holds),
            .. circuit.FairnessLiterals,
        ]);
    }

    /// <summary>The inputs, and the latches by their current leaves, that the literals depend on over time.</summary>
    public HashSet<int> Of(IEnumerable<Literal> observed)
    {
        HashSet<int> cone = [.. _always];
        Stack<int> pending = new(Keys(_circuit.Graph.Support(observed)).Where(cone.Add));
        while (pending.TryPop(out int key))
        {
            foreach (var definition in _definitions.GetValueOrDefault(key) ?? [])
            {
                if (!_reads.TryGetValue(definition, out int[]? reads))
                {
                    _reads[definition] = reads = [
                        .. Keys(
                            _circuit.Graph.Support([
                                definition.Holds,
                                .. definition.Defines,
                                .. definition.Values ?? [],
                            ])
                        ),
                    ];
                }

                foreach (int read in reads.Where(cone.Add))
                {
                    pending.Push(read);
                }
            }
        }

        return cone;
    }

    /// <summary>The part of the circuit in a cone; the circuit itself if that is all of it.</summary>
    public Circuit Restrict(HashSet<int> cone)
    {
        if (cone.Count == _circuit.Latches.Count + _circuit.Inputs.Count)
        {
            return _circuit;
        }

        bool Keeps(Constraint constraint) =>
            !constraint.IsDefinition || constraint.Defines.Any(leaf => cone.Contains(KeyOf(leaf)));
        bool Inside(IEnumerable<Literal> literals) => Keys(_circuit.Graph.Support(literals)).All(cone.Contains);
        return _circuit with
        {
            Latches = [.. _circuit.Latches.Where(latch => cone.Contains(latch.Current.Node))],
            Inputs = [.. _circuit.Inputs.Where(input => cone.Contains(input.Node))],
            Initial = [.. _circuit.Initial.Where(Keeps)],
            Processes =
            [
                .. _circuit.Processes.Select(process =>
                    process with
                    {
                        Writes = [.. process.Writes.Where(latch => cone.Contains(latch.Current.Node))],
                        Constraints = [.. process.Constraints.Where(Keeps)],
                    }
                ),
            ],
            Domains = [.. _circuit.Domains.Where(domain => Inside([domain]))],
            Signals = [.. _circuit.Signals.Where(signal => Inside(signal.Bits))],
        };
    }

    private int KeyOf(Literal leaf) => _circuit.Graph.LatchOf(leaf).Current.Node;

    private IEnumerable<int> Keys(IEnumerable<Literal> leaves) =>
        leaves.Where(leaf => !_circuit.Graph.Reads(leaf, LeafKinds.Running)).Select(KeyOf);
}
