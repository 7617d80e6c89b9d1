using Interlock.Core;
using Interlock.Core.Circuits;

namespace Interlock.Engines.Evidence.Checkers;

/// <summary>
/// Runs a circuit gate by gate along an engine's run, and refuses the run unless it starts in an initial state, takes
/// only steps that its processes allow and, if it is a lasso, is fair. It shares nothing with the engines.
/// </summary>
internal sealed class Replay
{
    private readonly Circuit _circuit;
    private readonly CircuitRun _run;
    private readonly Dictionary<int, bool[]> _history = [];
    private readonly List<string[]> _values = [];

    /// <summary>Checks a run, and records the values of the observed literals along it.</summary>
    public Replay(Circuit circuit, CircuitRun run, IEnumerable<Literal> observed, Budget budget)
    {
        (_circuit, _run) = (circuit, run);
        Require(
            run.States.Count > 0
                && run.Moves.Count == run.States.Count - (run.Loop is null ? 1 : 0)
                && (run.Loop ?? 0) >= 0
                && (run.Loop ?? 0) < run.States.Count,
            "is malformed"
        );
        foreach (var literal in observed.Concat(circuit.FairnessLiterals))
        {
            _history[literal.Node] = new bool[run.States.Count];
        }

        for (int position = 0; position < run.States.Count; position++)
        {
            budget.ThrowIfSpent();
            var valuation = ValuationAt(circuit, run, position);
            string? objection = Objection(circuit, run, position, valuation);
            Require(objection is null, objection!);
            foreach (var (node, values) in _history)
            {
                values[position] = valuation[Literal.OfNode(node)];
            }

            _values.Add([.. circuit.Signals.Select(signal => signal.ValueIn(valuation))]);
        }

        if (run.Loop is int loop)
        {
            bool Recurs(Literal literal) =>
                Enumerable.Range(loop, run.States.Count - loop).Any(position => IsTrue(literal, position));
            Require(
                circuit.Justice.All(Recurs)
                    && circuit.Compassion.All(pair => !Recurs(pair.Request) || Recurs(pair.Response)),
                "is not fair"
            );
        }
    }

    public ObservedRun Observed =>
        new(_run.States.Count, _run.Loop, IsTrue, (atom, position) =>
            !Graph.Reads(atom, LeafKinds.Next | LeafKinds.Running)
            && (position < _run.Moves.Count || !Graph.Reads(atom, LeafKinds.Input))
        );

    private Aig Graph => _circuit.Graph;

    /// <summary>What is wrong with the start of a run, or with the step out of one of its states.</summary>
    public static string? Objection(Circuit circuit, CircuitRun run, int position, Valuation valuation)
    {
        var process = run.After(position) is null ? null : circuit.Processes[run.Moves[position].Process];
        return position == 0 && !circuit.Initial.All(constraint => valuation[constraint.Holds])
                ? "does not start in an initial state"
            : process is null ? null
            : !process.Constraints.All(constraint => valuation[constraint.Holds])
                ? $"takes a step that the model forbids after step {position}"
            : !circuit
                .Latches.Where(latch => valuation[latch.Current] != valuation[latch.Next])
                .ToHashSet()
                .IsSubsetOf(process.Writes)
                ? $"changes what its process cannot after step {position}"
            : null;
    }

    public static Valuation ValuationAt(Circuit circuit, CircuitRun run, int position)
    {
        var (graph, move) = (circuit.Graph, position < run.Moves.Count ? run.Moves[position] : null);
        return new Valuation(graph, leaf => graph.Reads(leaf, LeafKinds.Current)
                ? run.States[position].Contains(leaf.Node)
                : move is not null
                    && (
                        graph.Reads(leaf, LeafKinds.Next)
                            ? run.States[run.After(position)!.Value].Contains(graph.LatchOf(leaf).Current.Node)
                        : graph.Reads(leaf, LeafKinds.Input) ? move.Inputs.Contains(leaf.Node)
                        : circuit.Processes[move.Process].Running == leaf
                    ));
    }

    public static void Require(bool condition, string otherwise)
    {
        if (!condition)
        {
            throw new EvidenceException($"a counterexample {otherwise}");
        }
    }

    public bool IsTrue(Literal literal, int position) => _history[literal.Node][position] != literal.IsNegated;

    /// <summary>The first states of the run in the user's names or, with no length, all of it with its loop.</summary>
    public Trace ToTrace(int? length = null, string? note = null)
    {
        string? ActionOf(int move) =>
            move >= 0 && _circuit.Processes.Count > 1 ? _circuit.Processes[_run.Moves[move].Process].Name : null;
        List<TraceStep> steps = [];
        for (int position = 0; position < (length ?? _run.States.Count); position++)
        {
            OrderedDictionary<string, string> values = new(_circuit.Signals.Count);
            foreach (var (index, signal) in _circuit.Signals.Index())
            {
                if (position < _run.Moves.Count || !signal.Bits.Any(bit => Graph.Reads(bit, LeafKinds.Step)))
                {
                    values[signal.Name] = _values[position][index];
                }
            }

            steps.Add(new TraceStep(ActionOf(position - 1), () => values));
        }

        int? loop = length is null ? _run.Loop : null;
        Lazy<ILookup<string, Signal>> signals = new(() =>
            _circuit.Signals.Where(signal => signal.Place.Source is not null).ToLookup(signal => signal.Name)
        );
        return new Trace(steps)
        {
            Places = name => signals.Value[name].FirstOrDefault()?.Place.Location,
            Loop = loop,
            LoopAction = loop is null ? null : ActionOf(steps.Count - 1),
            Note = note,
            Interface = _circuit.Interface,
        };
    }
}
