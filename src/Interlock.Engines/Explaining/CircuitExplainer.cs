using System.Text.RegularExpressions;
using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Text;
using Interlock.Engines.Evidence;

namespace Interlock.Engines.Explaining;

/// <summary>Names the values that settle a circuit's failure. Of a false gate, one false input is reason enough, which is what keeps them few.</summary>
internal sealed partial class CircuitExplainer
{
    /// <summary>How far back the registers of an observer are followed.</summary>
    private const int MostPositions = 200;

    private readonly Circuit _circuit;
    private readonly CircuitRun _run;
    private readonly Trace _trace;
    private readonly SourceSpan _place;
    private readonly List<Signal> _named;
    private readonly Dictionary<int, Signal> _owners = [];
    private readonly Dictionary<int, Valuation> _values = [];

    public CircuitExplainer(Circuit circuit, Property property, CircuitRun run, Trace trace)
    {
        (_circuit, _run, _trace, _place) = (circuit, run, trace, property.Place);

        // The gates of a hardware property also watch the assumptions, whose signals say nothing about the failure.
        HashSet<string> words = new(Word().Matches(property.Text).Select(word => word.Value), StringComparer.OrdinalIgnoreCase);
        _named = [.. circuit.Signals.Where(signal => circuit.IsHardware && Word().Matches(signal.Name) is [.., var last] && words.Contains(last.Value))];

        // Of two names for one wire, the property's comes first.
        _named.Union(circuit.Signals).Except(property.Outputs).ToList().ForEach(signal => signal.Bits.Where(bit => !bit.IsConstant).ToList().ForEach(bit => _owners.TryAdd(bit.Node, signal)));
    }

    public Explanation? Explain(List<Finding> findings)
    {
        if (findings is not [.., var last])
        {
            return null;
        }

        var conditions = findings.ConvertAll(Narrowed);
        List<Cause> causes = [.. Enumerable.Reverse(findings).Where(own => own.Part.IsAtom).SelectMany(own => Reasons(own.Part.Literal, own.Position, _named))];
        if (last is { IsEndless: true, Part.IsAtom: true })
        {
            causes.InsertRange(0, new Obstacles(_circuit, _run, !last.Part.Literal).Find());
        }
        else if (causes.Count is > 0 and < Explanation.MostCauses && causes.MaxBy(cause => cause.Since(_trace)) is { } latest && latest.Since(_trace) is > 0 and int step)
        {
            var bits = _circuit.Signals.First(signal => signal.Name == latest.Name).Bits.Where(bit => _circuit.Graph.Reads(bit, Leaves.Current) && !_circuit.Graph.IsGate(bit.Node));
            causes.AddRange(bits.SelectMany(bit => Settling(Literal.OfNode(bit.Node), step)).SelectMany(literal => Reasons(literal, step - 1, [])).Where(own => own.Name != latest.Name).Select(own => own with { Role = $"this led to that value of {latest.Name}" }));
        }

        return new Explanation(
            last.Position,
            Blame.Summary(findings.Zip(conditions, (own, wording) => (wording, own.Position, own.IsEndless))),
            (conditions[^1]?.Place ?? _place).Location,
            [.. causes.Where(own => _trace.Steps.ElementAtOrDefault(own.Step)?.Values.ContainsKey(own.Name) == true).DistinctBy(own => (own.Name, own.Since(_trace))).Take(Explanation.MostCauses).OrderBy(own => _named.Count == 0 ? 0 : own.Since(_trace))]);
    }

    [GeneratedRegex(@"[A-Za-z]\w*")]
    private static partial Regex Word();

    private Valuation At(int position) => _values.TryGetValue(position, out var known) ? known : _values[position] = Replay.ValuationAt(_circuit, _run, position);

    /// <summary>The smallest part of a false condition that is false too.</summary>
    private Wording? Narrowed(Finding finding)
    {
        var wording = finding.Part.Wording;
        while (!finding.IsEndless && wording is { Sense: false } && wording.Parts.FirstOrDefault(part => !At(finding.Position)[part.Holds]).Wording is { } part)
        {
            wording = part with { Sense = false };
        }

        return wording;
    }

    /// <summary>What gave a latch its value at a position, as literals of the step before.</summary>
    private IEnumerable<Literal> Settling(Literal latch, int position) => _circuit.Processes[_run.Moves[position - 1].Process].Constraints
        .Select(constraint => (Constraint: constraint, Index: constraint.Defines.ToList().IndexOf(new Latch(latch).Next))).Where(own => own.Index >= 0).Select(own => own.Constraint.Values?[own.Index] ?? own.Constraint.Holds);

    private List<Cause> Reasons(Literal root, int start, List<Signal> wanted)
    {
        var (graph, causes, seen) = (_circuit.Graph, new List<Cause>(), new HashSet<(int, int)>());
        for (Queue<(int Node, int Position)> pending = new([(root.Node, start)]); pending.TryDequeue(out var own) && causes.Count < 4 * Explanation.MostCauses;)
        {
            var (node, position) = own;
            if (node == 0 || !seen.Add(own))
            {
                continue;
            }

            if (_owners.TryGetValue(node, out var signal) && (node != root.Node || !graph.IsGate(node)))
            {
                causes.AddRange(wanted.Count == 0 || wanted.Contains(signal) ? [new Cause(signal.Name, position)] : []);
            }
            else if (graph.IsGate(node))
            {
                Literal[] inputs = [graph.Left(node), graph.Right(node)];
                var needed = At(position)[Literal.OfNode(node)] ? inputs : inputs.Where(input => !At(position)[input]).OrderBy(input => !seen.Contains((input.Node, position))).Take(1);
                needed.ToList().ForEach(input => pending.Enqueue((input.Node, position)));
            }
            else if (graph.Reads(Literal.OfNode(node), Leaves.Current) && position > 0 && start - position < MostPositions)
            {
                Settling(Literal.OfNode(node), position).ToList().ForEach(literal => pending.Enqueue((literal.Node, position - 1)));
            }
        }

        return causes;
    }
}
