using Interlock.Core.Circuits;
using Interlock.Engines.Evidence.Checkers;

namespace Interlock.Engines.Evidence.Explaining;

/// <summary>
/// Walks back from a value in a run, through gates and unnamed latches, to the nearest signals that justify it. A true
/// gate needs both its inputs. For a false gate, one false input is reason enough, which keeps the causes few.
/// </summary>
/// <param name="circuit">The circuit.</param>
/// <param name="run">The run.</param>
/// <param name="signals">The signals to stop at. Of two names for one wire, the first is used.</param>
internal sealed class CauseSearch(Circuit circuit, CircuitRun run, IEnumerable<Signal> signals)
{
    /// <summary>How many steps back unnamed latches are followed. Each costs one evaluation of the circuit.</summary>
    private const int MostStepsBack = 200;

    /// <summary>More than are shown, since the bits of one signal give the same cause several times.</summary>
    private const int MostCausesCollected = 4 * Explanation.MostCauses;

    private readonly Dictionary<int, Signal> _signalByNode = IndexByNode(signals);
    private readonly Dictionary<int, Valuation> _valuations = [];

    private Aig Graph => circuit.Graph;

    public bool IsTrue(Literal literal, int position)
    {
        if (!_valuations.TryGetValue(position, out var valuation))
        {
            valuation = CircuitReplay.ValuationAt(circuit, run, position);
            _valuations[position] = valuation;
        }

        return valuation[literal];
    }

    /// <summary>The causes of a literal's value at a position, the nearest first.</summary>
    /// <param name="root">The literal.</param>
    /// <param name="start">The position.</param>
    /// <param name="mayNameRoot">Whether a root that is a named gate is its own cause, or is looked into.</param>
    /// <param name="only">If there are any, the signals to report. The search still stops at the others.</param>
    public List<Cause> Find(Literal root, int start, bool mayNameRoot = false, List<Signal>? only = null)
    {
        List<Cause> causes = [];
        HashSet<TimedNode> seen = [];
        Queue<TimedNode> pending = new([new TimedNode(root.Node, start)]);
        while (causes.Count < MostCausesCollected && pending.TryDequeue(out var current))
        {
            var (node, position) = current;
            if (node == Literal.False.Node || !seen.Add(current))
            {
                continue;
            }

            bool mayName = mayNameRoot || node != root.Node || !Graph.IsGate(node);
            if (mayName && _signalByNode.TryGetValue(node, out var signal))
            {
                if (only is null or [] || only.Contains(signal))
                {
                    causes.Add(new Cause(signal.Name, position));
                }
            }
            else if (Graph.IsGate(node))
            {
                foreach (var input in JustifyingInputs(node, position, seen))
                {
                    pending.Enqueue(new TimedNode(input.Node, position));
                }
            }
            else if (IsLatch(node) && position > 0 && start - position < MostStepsBack)
            {
                foreach (var driver in DriversOf(node, position))
                {
                    pending.Enqueue(new TimedNode(driver.Node, position - 1));
                }
            }
        }

        return causes;
    }

    /// <summary>The causes, in the step before, of the value that a signal's latches take on at a position.</summary>
    public List<Cause> FindCausesOfChange(Signal signal, int position)
    {
        List<Cause> causes = [];
        foreach (var bit in signal.Bits.Where(bit => IsLatch(bit.Node)))
        {
            foreach (var driver in DriversOf(bit.Node, position))
            {
                causes.AddRange(Find(driver, position - 1));
            }
        }

        return causes;
    }

    private static Dictionary<int, Signal> IndexByNode(IEnumerable<Signal> signals)
    {
        Dictionary<int, Signal> signalByNode = [];
        foreach (var signal in signals)
        {
            foreach (var bit in signal.Bits.Where(bit => !bit.IsConstant))
            {
                signalByNode.TryAdd(bit.Node, signal);
            }
        }

        return signalByNode;
    }

    private bool IsLatch(int node) => !Graph.IsGate(node) && Graph.Reads(Literal.OfNode(node), LeafKinds.Current);

    private Literal[] JustifyingInputs(int gate, int position, HashSet<TimedNode> seen)
    {
        Literal[] inputs = [Graph.Left(gate), Graph.Right(gate)];
        if (IsTrue(Literal.OfNode(gate), position))
        {
            return inputs;
        }

        // Of two false inputs, one that is already among the reasons adds no further cause.
        var falseInputs = inputs.Where(input => !IsTrue(input, position));
        return [falseInputs.MaxBy(input => seen.Contains(new TimedNode(input.Node, position)))];
    }

    /// <summary>What gave a latch its value at a position: its function or relation in the step before.</summary>
    private IEnumerable<Literal> DriversOf(int latch, int position)
    {
        var next = new Latch(Literal.OfNode(latch)).Next;
        var process = circuit.Processes[run.Moves[position - 1].Process];
        foreach (var constraint in process.Constraints)
        {
            int index = constraint.Defines.ToList().IndexOf(next);
            if (index >= 0)
            {
                yield return constraint.Values?[index] ?? constraint.Holds;
            }
        }
    }
}
