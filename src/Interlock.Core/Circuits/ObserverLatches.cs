namespace Interlock.Core.Circuits;

/// <summary>Latches that are added to a circuit to watch it. They step along with every process.</summary>
internal sealed class ObserverLatches(Aig graph)
{
    private readonly List<Literal> _inputs = [];
    private readonly List<Latch> _latches = [];
    private readonly List<Constraint> _initial = [];
    private readonly List<Constraint> _steps = [];

    public Aig Graph { get; } = graph;

    public bool IsEmpty => _latches.Count == 0;

    /// <summary>Gives the circuit requests that depend on the state alone, as the search for fair cycles needs.</summary>
    public static Circuit WithStateRequests(Circuit circuit)
    {
        if (!circuit.Compassion.Any(pair => circuit.Graph.Reads(pair.Request, LeafKinds.Step)))
        {
            return circuit;
        }

        var observer = new ObserverLatches(circuit.Graph.Clone());
        Compassion Delayed(Compassion pair)
        {
            var latch = observer.AddLatch(false);
            observer.Assign(latch, pair.Request);
            return pair with { Request = latch.Current };
        }

        List<Compassion> compassion =
        [
            .. circuit.Compassion.Select(pair =>
                circuit.Graph.Reads(pair.Request, LeafKinds.Step) ? Delayed(pair) : pair
            ),
        ];
        return observer.Attach(circuit) with { Compassion = compassion };
    }

    public Latch AddLatch(bool initially)
    {
        _latches.Add(Graph.AddLatch());
        _initial.Add(Constraint.Function(Graph, [_latches[^1].Current], [Literal.Of(initially)]));
        return _latches[^1];
    }

    public Literal AddInput()
    {
        _inputs.Add(Graph.AddInput());
        return _inputs[^1];
    }

    /// <summary>A latch that is set from the step after a literal is first true.</summary>
    public Literal Remember(Literal literal)
    {
        var latch = AddLatch(false);
        Assign(latch, Graph.Or(latch.Current, literal));
        return latch.Current;
    }

    public void Assign(Latch latch, Literal next) => _steps.Add(Constraint.Function(Graph, [latch.Next], [next]));

    public void Require(Literal ofEveryStep) => _steps.Add(Constraint.Restriction(ofEveryStep));

    public Circuit Attach(Circuit watched) =>
        watched with
        {
            Graph = Graph,
            Latches = [.. watched.Latches, .. _latches],
            Inputs = [.. watched.Inputs, .. _inputs],
            Initial = [.. watched.Initial, .. _initial],
            Processes = [.. watched.Processes.Select(Attach)],
        };

    private CircuitProcess Attach(CircuitProcess process)
    {
        List<Latch> writes = [.. process.Writes, .. _latches];
        var own = Substitution.ForProcess(Graph, process.Running, writes);
        return process with { Writes = writes, Constraints = [.. process.Constraints, .. _steps.Select(own.Apply)] };
    }
}
