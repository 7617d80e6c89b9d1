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

    /// <summary>
    /// Makes each request of a compassion constraint depend on the state alone, as the search for fair cycles needs.
    /// One that reads the step is delayed by a latch, which does not change whether it is true infinitely often.
    /// </summary>
    public static Circuit WithStateRequests(Circuit circuit)
    {
        bool ReadsStep(Compassion pair) => circuit.Graph.Reads(pair.Request, LeafKinds.Step);
        if (!circuit.Compassion.Any(ReadsStep))
        {
            return circuit;
        }

        ObserverLatches observer = new(circuit.Graph.Clone());
        List<Compassion> compassion = [];
        foreach (var pair in circuit.Compassion)
        {
            compassion.Add(ReadsStep(pair) ? observer.WithDelayedRequest(pair) : pair);
        }

        return observer.Attach(circuit) with
        {
            Compassion = compassion,
        };
    }

    public Latch AddLatch(bool initially)
    {
        var latch = Graph.AddLatch();
        _latches.Add(latch);
        _initial.Add(Constraint.Function(Graph, [latch.Current], [Literal.Of(initially)]));
        return latch;
    }

    public Literal AddInput()
    {
        var input = Graph.AddInput();
        _inputs.Add(input);
        return input;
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

    /// <summary>The circuit with all that has been added here.</summary>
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
        var forProcess = Substitution.ForProcess(Graph, process.Running, writes);
        var observerSteps = _steps.Select(forProcess.Apply);
        return process with { Writes = writes, Constraints = [.. process.Constraints, .. observerSteps] };
    }

    private Compassion WithDelayedRequest(Compassion pair)
    {
        var latch = AddLatch(initially: false);
        Assign(latch, pair.Request);
        return pair with { Request = latch.Current };
    }
}
