using Interlock.Core;
using Interlock.Core.Circuits;

namespace Interlock.Engines.Evidence.Checkers;

/// <summary>
/// Simulates a circuit gate by gate along an engine's run. It refuses the run unless that starts in an initial state,
/// takes only steps that the processes allow and, if it is a lasso, is fair. It shares nothing with the engines.
/// </summary>
internal sealed class CircuitReplay
{
    private readonly Circuit _circuit;
    private readonly CircuitRun _run;

    /// <summary>For the node of each observed literal, its value at each position.</summary>
    private readonly Dictionary<int, bool[]> _observedValues = [];

    /// <summary>For each position, the value of each signal as the user sees it.</summary>
    private readonly List<string[]> _signalValues = [];

    /// <summary>Checks a run, and records the values of the observed literals along it.</summary>
    /// <exception cref="EvidenceException">It is no fair run of the circuit.</exception>
    public CircuitReplay(Circuit circuit, CircuitRun run, IEnumerable<Literal> observed, Budget budget)
    {
        _circuit = circuit;
        _run = run;
        Require(IsWellFormed(run), "is malformed");
        Simulate(observed.Concat(circuit.FairnessLiterals), budget);
        Require(IsFair(), "is not fair");
    }

    public ObservedRun Observed => new(_run.States.Count, _run.Loop, IsTrue, IsSettledAtEnd);

    private Aig Graph => _circuit.Graph;

    /// <summary>What is wrong with the start of a run, or with the step out of one of its states; else null.</summary>
    public static string? FindFlaw(Circuit circuit, CircuitRun run, int position, Valuation valuation)
    {
        var process = run.After(position) is null ? null : circuit.Processes[run.Moves[position].Process];
        if (position == 0 && !circuit.Initial.All(constraint => valuation[constraint.Holds]))
        {
            return "does not start in an initial state";
        }

        if (process is null)
        {
            return null;
        }

        if (!process.Constraints.All(constraint => valuation[constraint.Holds]))
        {
            return $"takes a step that the model forbids after step {position}";
        }

        HashSet<Latch> changed = [.. circuit.Latches.Where(latch => valuation[latch.Current] != valuation[latch.Next])];
        return changed.IsSubsetOf(process.Writes) ? null : $"changes what its process cannot after step {position}";
    }

    /// <summary>The values in a state and the step out of it. With no such step, the step's leaves are false.</summary>
    public static Valuation ValuationAt(Circuit circuit, CircuitRun run, int position)
    {
        var graph = circuit.Graph;
        var move = position < run.Moves.Count ? run.Moves[position] : null;

        bool ValueOf(Literal leaf)
        {
            if (graph.Reads(leaf, LeafKinds.Current))
            {
                return run.States[position].Contains(leaf.Node);
            }

            if (move is null)
            {
                return false;
            }

            if (graph.Reads(leaf, LeafKinds.Next))
            {
                var nextState = run.States[run.After(position)!.Value];
                return nextState.Contains(graph.LatchOf(leaf).Current.Node);
            }

            return graph.Reads(leaf, LeafKinds.Input)
                ? move.Inputs.Contains(leaf.Node)
                : leaf == circuit.Processes[move.Process].Running;
        }

        return new Valuation(graph, ValueOf);
    }

    /// <summary>Refuses a counterexample unless a condition holds. The text says what it does otherwise.</summary>
    public static void Require(bool condition, string otherwise)
    {
        if (!condition)
        {
            throw new EvidenceException($"a counterexample {otherwise}");
        }
    }

    /// <summary>The value of an observed literal at a position.</summary>
    public bool IsTrue(Literal literal, int position) => _observedValues[literal.Node][position] != literal.IsNegated;

    /// <summary>A prefix of the run in the user's names or, with no length, all of it with its loop.</summary>
    public Trace ToTrace(int? length = null, string? note = null)
    {
        List<TraceStep> steps = [];
        for (int position = 0; position < (length ?? _run.States.Count); position++)
        {
            var values = NamedValuesAt(position);
            steps.Add(new TraceStep(NameOfMove(position - 1), () => values));
        }

        int? loop = length is null ? _run.Loop : null;
        Lazy<ILookup<string, Signal>> declaredSignals = new(() =>
            _circuit.Signals.Where(signal => signal.Place.Source is not null).ToLookup(signal => signal.Name)
        );
        return new Trace(steps)
        {
            Places = name => declaredSignals.Value[name].FirstOrDefault()?.Place.Location,
            Loop = loop,
            LoopAction = loop is null ? null : NameOfMove(steps.Count - 1),
            Note = note,
            Interface = _circuit.Interface,
        };
    }

    private static bool IsWellFormed(CircuitRun run)
    {
        int stateCount = run.States.Count;
        if (run.Loop is int loop)
        {
            return loop >= 0 && loop < stateCount && run.Moves.Count == stateCount;
        }

        return stateCount > 0 && run.Moves.Count == stateCount - 1;
    }

    private void Simulate(IEnumerable<Literal> observed, Budget budget)
    {
        foreach (var literal in observed)
        {
            _observedValues[literal.Node] = new bool[_run.States.Count];
        }

        for (int position = 0; position < _run.States.Count; position++)
        {
            budget.ThrowIfSpent();
            var valuation = ValuationAt(_circuit, _run, position);
            string? objection = FindFlaw(_circuit, _run, position, valuation);
            Require(objection is null, objection!);
            foreach (var (node, values) in _observedValues)
            {
                values[position] = valuation[Literal.OfNode(node)];
            }

            _signalValues.Add([.. _circuit.Signals.Select(signal => signal.ValueIn(valuation))]);
        }
    }

    /// <summary>Fairness speaks only of infinite runs, so a finite one passes.</summary>
    private bool IsFair()
    {
        if (_run.Loop is not int loop)
        {
            return true;
        }

        bool Recurs(Literal literal) =>
            Enumerable.Range(loop, _run.States.Count - loop).Any(position => IsTrue(literal, position));

        return _circuit.Justice.All(Recurs)
            && _circuit.Compassion.All(pair => !Recurs(pair.Request) || Recurs(pair.Response));
    }

    /// <summary>A trace that ends at a position shows the inputs there, if any, but not the rest of the step.</summary>
    private bool IsSettledAtEnd(Literal atom, int position)
    {
        if (Graph.Reads(atom, LeafKinds.Next | LeafKinds.Running))
        {
            return false;
        }

        return position < _run.Moves.Count || !Graph.Reads(atom, LeafKinds.Input);
    }

    /// <summary>The signals at a position. Where no step follows, those that read the step are left out.</summary>
    private OrderedDictionary<string, string> NamedValuesAt(int position)
    {
        OrderedDictionary<string, string> values = new(_circuit.Signals.Count);
        bool hasStep = position < _run.Moves.Count;
        foreach (var (index, signal) in _circuit.Signals.Index())
        {
            if (hasStep || !signal.Bits.Any(bit => Graph.Reads(bit, LeafKinds.Step)))
            {
                values[signal.Name] = _signalValues[position][index];
            }
        }

        return values;
    }

    /// <summary>The process that takes a move, if there is such a move and more than one process.</summary>
    private string? NameOfMove(int move) =>
        move >= 0 && _circuit.Processes.Count > 1 ? _circuit.Processes[_run.Moves[move].Process].Name : null;
}
