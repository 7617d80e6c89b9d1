using System.Text.RegularExpressions;
using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Engines.Evidence.Checkers;

namespace Interlock.Engines.Evidence.Explaining;

/// <summary>Names the values that settle a circuit's failure. Of a false gate, one false input is reason enough, which is what keeps them few.</summary>
internal sealed partial class CircuitExplainer
{
    /// <summary>How far back the registers of an observer are followed.</summary>
    private const int MostPositions = 200;

    /// <summary>More sentences would tell more of a wide disjunction, and hide the first of them.</summary>
    private const int MostRemarks = 8;

    /// <summary>The causes of one undefined value leave room for those of the failure itself.</summary>
    private const int MostLeading = 3;

    private readonly Circuit _circuit;
    private readonly CircuitRun _run;
    private readonly Trace _trace;
    private readonly Property _property;
    private readonly List<Signal> _named;
    private readonly Dictionary<int, Signal> _owners = [];
    private readonly Dictionary<int, Valuation> _values = [];

    public CircuitExplainer(Circuit circuit, Property property, CircuitRun run, Trace trace)
    {
        _circuit = circuit;
        _run = run;
        _trace = trace;
        _property = property;

        // The gates of a hardware property also watch the assumptions, whose signals say nothing about the failure.
        HashSet<string> words = new(
            Word().Matches(property.Text).Select(word => word.Value),
            StringComparer.OrdinalIgnoreCase
        );
        _named =
        [
            .. circuit.Signals.Where(signal =>
                circuit.ShowsCycles && Word().Matches(signal.Name) is [.., var last] && words.Contains(last.Value)
            ),
        ];

        // Of two names for one wire, the property's comes first.
        _named
            .Union(circuit.Signals)
            .Except(property.Outputs)
            .ToList()
            .ForEach(signal =>
                signal.Bits.Where(bit => !bit.IsConstant).ToList().ForEach(bit => _owners.TryAdd(bit.Node, signal))
            );
    }

    /// <summary>
    /// Explains the trace by the property's own account of it or, with none, by what its formula blames.
    /// </summary>
    public Explanation? Explain(Func<List<BlamedCondition>> blame)
    {
        RunValues values = new(_trace.Steps.Count, _trace.Loop, (literal, position) => At(position)[literal]);
        var remarks = _property.Narration?.Subject == _property.Formula ? _property.Narration.Tell(values) : [];
        if (remarks.Count > 0)
        {
            var roots =
                from remark in remarks
                from condition in remark.Conditions
                select new TimedNode(condition.Node, remark.Position);
            return Finish(Explain(remarks), [.. roots]);
        }

        var findings = blame();
        if (Explain(findings) is not { } explanation)
        {
            return null;
        }

        // An invariant's atom also watches the assumptions, which are not what fails.
        TimedNode RootOf(BlamedCondition atom) =>
            new((_property.Facts?.Claimed ?? atom.Part.Literal).Node, atom.Position);
        return Finish(explanation, [.. findings.Where(finding => finding.Part.IsAtom).Select(RootOf)]);
    }

    [GeneratedRegex(@"[A-Za-z]\w*")]
    private static partial Regex Word();

    private Explanation Explain(IReadOnlyList<Remark> remarks)
    {
        List<Cause> causes = [];
        foreach (var remark in remarks)
        {
            foreach (var condition in remark.Conditions)
            {
                causes.AddRange(Reasons(condition, remark.Position, [], mayNameRoot: true));
            }
        }

        // What drives the last condition comes after all that the text names.
        var last = remarks[^1];
        causes.AddRange(last.Conditions.SelectMany(condition => Reasons(condition, last.Position, [])));
        if (last.Awaited is { } goal)
        {
            causes.InsertRange(0, new BlockingVariables(_circuit, _run, goal).Find());
        }

        string summary = string.Join(' ', remarks.Select(remark => remark.Sentence).Distinct().Take(MostRemarks));
        return new Explanation(last.Position, summary, last.Place.Location, [.. Few(causes)]);
    }

    /// <summary>
    /// Leads with a range that is left, and marks the values at power-up, if the failure rests on those.
    /// </summary>
    private Explanation Finish(Explanation explanation, List<TimedNode> roots)
    {
        if (_property.Facts is not { } facts || facts.Subject != _property.Formula)
        {
            return explanation;
        }

        var (check, position, registers) = UndefinedValues.In(new DynamicSlice(_circuit, _run, roots), facts);
        List<Cause> leading = [];
        if (check is not null)
        {
            leading.AddRange(Reasons(check.Happens, position, [], mayNameRoot: true).Take(MostLeading));
            string summary = $"At step {position}, {check.Message}{check.InInstance}. {explanation.Summary}";
            explanation = explanation with { Summary = summary, Place = check.Place.Location };
        }

        var powerUp = registers.Take(MostLeading).Select(name => new Cause(name, 0, PowerUpHint.Role)).ToList();
        leading.RemoveAll(cause => cause.Since(_trace) == 0 && powerUp.Exists(register => register.Name == cause.Name));
        return explanation with { Causes = [.. Few([.. leading, .. powerUp, .. explanation.Causes])] };
    }

    private IEnumerable<Cause> Few(List<Cause> causes) =>
        causes
            .Where(cause => _trace.Steps.ElementAtOrDefault(cause.Step)?.Values.ContainsKey(cause.Name) == true)
            .DistinctBy(cause => (cause.Name, cause.Since(_trace)))
            .Take(Explanation.MostCauses);

    private Explanation? Explain(List<BlamedCondition> findings)
    {
        if (findings is not [.., var last])
        {
            return null;
        }

        var conditions = findings.ConvertAll(Narrowed);
        List<Cause> causes =
        [
            .. Enumerable
                .Reverse(findings)
                .Where(own => own.Part.IsAtom)
                .SelectMany(own => Reasons(own.Part.Literal, own.Position, _named)),
        ];
        if (last is { IsEndless: true, Part.IsAtom: true })
        {
            causes.InsertRange(0, new BlockingVariables(_circuit, _run, !last.Part.Literal).Find());
        }
        else if (
            causes.Count is > 0 and < Explanation.MostCauses
            && causes.MaxBy(cause => cause.Since(_trace)) is { } latest
            && latest.Since(_trace) is > 0 and int step
        )
        {
            var bits = _circuit
                .Signals.First(signal => signal.Name == latest.Name)
                .Bits.Where(bit => _circuit.Graph.Reads(bit, LeafKinds.Current) && !_circuit.Graph.IsGate(bit.Node));
            causes.AddRange(
                bits.SelectMany(bit => Settling(Literal.OfNode(bit.Node), step))
                    .SelectMany(literal => Reasons(literal, step - 1, []))
                    .Where(own => own.Name != latest.Name)
                    .Select(own => own with { Role = $"this led to that value of {latest.Name}" })
            );
        }

        return new Explanation(
            last.Position,
            Blame.Summary(findings.Zip(conditions, (own, wording) => (wording, own.Position, own.IsEndless))),
            (conditions[^1]?.Place ?? _property.Place).Location,
            [.. Few(causes).OrderBy(cause => _named.Count == 0 ? 0 : cause.Since(_trace))]
        );
    }

    private Valuation At(int position) =>
        _values.TryGetValue(position, out var known)
            ? known
            : _values[position] = Replay.ValuationAt(_circuit, _run, position);

    /// <summary>The smallest part of a false condition that is false too.</summary>
    private FormulaSource? Narrowed(BlamedCondition finding)
    {
        var wording = finding.Part.Wording;
        while (
            !finding.IsEndless
            && wording is { Sense: false }
            && wording.Parts.FirstOrDefault(part => !At(finding.Position)[part.Holds]).Wording is { } part
        )
        {
            wording = part with { Sense = false };
        }

        return wording;
    }

    /// <summary>What gave a latch its value at a position, as literals of the step before.</summary>
    private IEnumerable<Literal> Settling(Literal latch, int position) =>
        _circuit
            .Processes[_run.Moves[position - 1].Process]
            .Constraints.Select(constraint =>
                (Constraint: constraint, Index: constraint.Defines.ToList().IndexOf(new Latch(latch).Next))
            )
            .Where(own => own.Index >= 0)
            .Select(own => own.Constraint.Values?[own.Index] ?? own.Constraint.Holds);

    private List<Cause> Reasons(Literal root, int start, List<Signal> wanted, bool mayNameRoot = false)
    {
        var (graph, causes, seen) = (_circuit.Graph, new List<Cause>(), new HashSet<(int, int)>());
        for (
            Queue<(int Node, int Position)> pending = new([(root.Node, start)]);
            pending.TryDequeue(out var own) && causes.Count < 4 * Explanation.MostCauses;

        )
        {
            var (node, position) = own;
            if (node == 0 || !seen.Add(own))
            {
                continue;
            }

            if (_owners.TryGetValue(node, out var signal) && (mayNameRoot || node != root.Node || !graph.IsGate(node)))
            {
                causes.AddRange(wanted.Count == 0 || wanted.Contains(signal) ? [new Cause(signal.Name, position)] : []);
            }
            else if (graph.IsGate(node))
            {
                Literal[] inputs = [graph.Left(node), graph.Right(node)];
                var needed = At(position)[Literal.OfNode(node)]
                    ? inputs
                    : inputs
                        .Where(input => !At(position)[input])
                        .OrderBy(input => !seen.Contains((input.Node, position)))
                        .Take(1);
                needed.ToList().ForEach(input => pending.Enqueue((input.Node, position)));
            }
            else if (
                graph.Reads(Literal.OfNode(node), LeafKinds.Current)
                && position > 0
                && start - position < MostPositions
            )
            {
                Settling(Literal.OfNode(node), position)
                    .ToList()
                    .ForEach(literal => pending.Enqueue((literal.Node, position - 1)));
            }
        }

        return causes;
    }
}
