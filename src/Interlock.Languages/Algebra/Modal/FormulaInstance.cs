using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Core.Text;
using Interlock.Languages.Algebra.Data;

namespace Interlock.Languages.Algebra.Modal;

/// <summary>
/// Gives a formula's data their values, node by node. A quantifier that no condition bounds ranges over the values in
/// the labels and one stranger, which stands for all the others. That is exact for as long as the stranger is only compared
/// with labels; a node that asks more of it is undecided.
/// </summary>
internal sealed class FormulaInstance(Signature signature, FormulaBinder formula, IReadOnlyList<Term> labels, Budget budget)
{
    private const int BytesPerNode = 300;

    private readonly Rewriter _rewriter = signature.Rewriter;
    private readonly Dictionary<object[], Node> _nodes = new(SameItems.Comparer);
    private readonly Dictionary<Slot, Unknown> _strangers = [];
    private readonly Dictionary<Unknown, Unknown> _derived = [];

    public ModalNode Root => signature.Exclusively(budget, () => NodeOf(formula.Root, new Term[formula.Frame.Size]));

    private List<Term> LabelValues => field ??= [.. labels.SelectMany(label => label.Arguments).SelectMany(action => action.Arguments).Distinct().SelectMany(Subterms).Distinct()];

    private static IEnumerable<Term> Subterms(Term term) => term.Arguments.SelectMany(Subterms).Prepend(term);

    private static IEnumerable<Fact> Guards(ModalExpr body, bool isConjunction) =>
        body is Fact fact ? [fact] : body is Junction && body.IsConjunction != isConjunction ? body.Parts.SelectMany(part => Guards(part, isConjunction)) : [];

    private Node Share(object[] key, Func<int, Node> make)
    {
        if (!_nodes.TryGetValue(key, out var node))
        {
            budget.Reserve(BytesPerNode);
            _nodes[key] = node = make(_nodes.Count);
        }

        return node;
    }

    private Node NodeOf(ModalExpr expr, Term[] values)
    {
        if (expr is not Jump { Fixpoint: var fixpoint } jump)
        {
            return Share([expr, .. expr.Free.Select(slot => values[slot])], number => new Node(this, number, expr, values, ModalNode.NoFixpoint));
        }

        Term[] inner = [.. values];
        foreach (var (parameter, argument) in fixpoint.Parameters.Zip(jump.Arguments))
        {
            // Of a value computed from a stranger, nothing is known.
            var value = _rewriter.Evaluate(argument, values);
            inner[parameter.Index] = value is Unknown || value.WaitsFor is not { } source ? value
                : _derived.TryGetValue(source.Root, out var derived) ? derived
                : _derived[source.Root] = source.Root.Part(Sort.Any);
        }

        return Share([fixpoint, .. fixpoint.Body.Free.Select(slot => inner[slot])], number => new Node(this, number, fixpoint.Body, inner, fixpoint.Priority));
    }

    private Node Undecided(Term truth, ModalExpr at) => Share([at, (object?)truth.WaitsFor?.Root ?? truth, this], number => new Node(this, number, new Junction(at.Place, isConjunction: false), [], ModalNode.NoFixpoint)
    {
        Problem = truth.WaitsFor is { } unknown
            ? Enumerator.Unbounded(unknown.Root).Diagnostic
            : new Diagnostic(Severity.Error, DiagnosticCode.UndefinedValue, at.Place, $"this is neither true nor false: it comes down to {TermText.Of(truth)}"),
    });

    /// <summary>Adds a formula's parts to a node, and tells whether one of them settles the node at once.</summary>
    private bool Gather(ModalExpr expr, Term[] values, Node node, List<ModalNode> now, List<(Modality, Term[])> later)
    {
        switch (expr)
        {
            case Fact fact:
                var truth = _rewriter.Evaluate(fact.Condition, values);
                now.AddRange(truth.IsValue ? [] : [Undecided(truth, fact)]);
                return truth == _rewriter.Pool.Truth(!node.IsConjunction);
            case Junction { Parts: [] }:
                return expr.IsConjunction != node.IsConjunction;
            case Junction when expr.IsConjunction == node.IsConjunction:
                return expr.Parts.Any(part => Gather(part, values, node, now, later));
            case Quantified quantified when expr.IsConjunction == node.IsConjunction:
                return Instances(quantified, values).Exists(instance => Gather(expr.Parts[0], instance, node, now, later));
            case Modality modality when expr.IsConjunction == node.IsConjunction:
                later.Add((modality, values));
                return false;
            default:
                now.Add(NodeOf(expr, values));
                return false;
        }
    }

    private List<Term[]> Instances(Quantified quantified, Term[] values)
    {
        var (pool, logic, slots) = (_rewriter.Pool, _rewriter.Logic, Array.FindAll(quantified.Variables, slot => quantified.Parts[0].Free.Contains(slot.Index)));
        Term[] open = [.. values];
        Unknown[] unknowns = [.. slots.Select(slot => (Unknown)(open[slot.Index] = new Unknown(slot.Sort, slot.Name, quantified.Place)))];
        var guards = Guards(quantified.Parts[0], quantified.IsConjunction).ToList();
        Term Matters() => guards.Select(guard => _rewriter.Evaluate(guard.Condition, open)).Aggregate(pool.True, (all, truth) => logic.And(all, quantified.IsConjunction ? logic.Not(truth) : truth));
        Unknown? Needs() => Pending.BlockerOf(Array.ConvertAll(unknowns, _rewriter.Current));
        List<Term[]> instances = [];
        bool isListed = true;
        bool Visit(Term truth)
        {
            instances.Add(Array.ConvertAll(open, value => value is null ? null! : _rewriter.Current(value)));
            return isListed = truth == pool.True;
        }

        if (_rewriter.Enumerator.Search(unknowns, Matters, Needs, Visit, Enumerator.FullEffort) is null && isListed)
        {
            return instances;
        }

        return slots.Aggregate((List<Term[]>)[values], (partial, slot) => Range(slot, quantified) is var range ? [.. partial.SelectMany(instance => range.Select(value => With(instance, slot, value)))] : []);
    }

    private static Term[] With(Term[] values, Slot slot, Term value)
    {
        Term[] changed = [.. values];
        changed[slot.Index] = value;
        return changed;
    }

    private List<Term> Range(Slot slot, Quantified quantified)
    {
        if (slot.Sort.IsFinite() && _rewriter.Enumerator.Values(slot.Sort, _ => _rewriter.Pool.True, Enumerator.FullEffort) is { } all)
        {
            return all;
        }

        var stranger = _strangers.TryGetValue(slot, out var known) ? known : _strangers[slot] = new Unknown(slot.Sort, slot.Name, quantified.Place);
        formula.Actions.Strangers.Add(stranger);
        return [.. LabelValues.Where(value => _rewriter.Enumerator.Admits(stranger, value)), stranger];
    }

    private ModalNode[] After(List<(Modality Modality, Term[] Values)> later, int label) => signature.Exclusively<ModalNode[]>(budget, () =>
    [
        .. later.Select(own => _rewriter.Evaluate(own.Modality.Condition, With(own.Values, formula.Label, labels[label])) is var truth && !truth.IsValue ? Undecided(truth, own.Modality)
            : truth == _rewriter.Pool.True ? NodeOf(own.Modality.Parts[0], own.Values)
            : null).OfType<Node>().Distinct(),
    ]);

    private (ModalNode[] Now, List<(Modality, Term[])> Later) PartsOf(Node node, ModalExpr expr, Term[] values) => signature.Exclusively<(ModalNode[], List<(Modality, Term[])>)>(budget, () =>
    {
        List<ModalNode> now = [];
        List<(Modality, Term[])> later = [];
        return Gather(expr, values, node, now, later)
            ? ([Share([expr, this], number => new Node(this, number, new Junction(expr.Place, !node.IsConjunction), [], ModalNode.NoFixpoint))], [])
            : ([.. now.Distinct()], later);
    });

    private sealed class Node(FormulaInstance instance, int number, ModalExpr expr, Term[] values, int priority) : ModalNode
    {
        private (ModalNode[] Now, List<(Modality, Term[])> Later)? _parts;

        public Diagnostic? Problem { get; init; }

        public override int Number => number;

        public override bool IsConjunction => expr.IsConjunction;

        public override int Priority => priority;

        public override Diagnostic? Undecided => Problem;

        public override ModalNode[] Now => Parts.Now;

        public override bool LooksAhead => Parts.Later.Count > 0;

        public override string Text => string.Join(' ', expr.Place.Source.Content.Substring(expr.Place.Start, expr.Place.Length).Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));

        private (ModalNode[] Now, List<(Modality, Term[])> Later) Parts => _parts ??= instance.PartsOf(this, expr, values);

        public override ModalNode[] After(int label) => instance.After(Parts.Later, label);
    }
}
