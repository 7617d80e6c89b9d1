using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Core.Text;
using Interlock.Languages.Algebra.Data;
using Interlock.Languages.Algebra.Processes;
using Interlock.Languages.Algebra.Syntax;

namespace Interlock.Languages.Algebra.Modal;

/// <summary>
/// Gives a formula's data their values, node by node. A quantifier that no condition bounds ranges over the values in
/// the labels and one stranger, which stands for all the others. That is exact for as long as the stranger is only compared
/// with labels; a node that asks more of it is undecided.
/// </summary>
internal sealed class FormulaInstance(
    Signature signature,
    FormulaBinder formula,
    ActionSpace space,
    IReadOnlyList<int> labels,
    Budget budget
) : ModalFormula
{
    private const int BytesPerNode = 300;

    private readonly Rewriter _rewriter = signature.Rewriter;
    private readonly Dictionary<object[], Node> _nodes = new(ArrayIdentityComparer.Comparer);
    private readonly Dictionary<Slot, UnknownTerm> _strangers = [];
    private readonly Dictionary<(UnknownTerm Root, Slot Parameter, bool IsStranger), UnknownTerm> _passed = [];
    private readonly List<Term> _labels = [];
    private List<Term>? _labelValues;
    private int _labelsCovered = int.MaxValue;
    private long _evaluations;

    public override ModalNode Root => Exclusively(() => NodeOf(formula.Root, new Term[formula.Frame.Size]));

    public override int LabelsCovered => _labelsCovered;

    public override long Evaluations => _evaluations;

    /// <summary>The labels that have been found so far, as terms.</summary>
    private List<Term> Labels
    {
        get
        {
            while (_labels.Count < labels.Count)
            {
                _labels.Add(TermOf(labels[_labels.Count]));
            }

            return _labels;
        }
    }

    public override List<Diagnostic> UnmatchedActions(long? statesSeen) =>
        Exclusively(() => new UnmatchedActions(signature, formula, Labels).Warnings(statesSeen));

    private static string TextOf(FormulaSyntax syntax) => syntax.Place.Quoted;

    /// <summary>The action formulas that one rules out by negating them.</summary>
    private static IEnumerable<string> Excluded(FormulaSyntax action) =>
        action.Operator switch
        {
            "!" => [TextOf(action.Parts[0])],
            "&&" => action.Parts.SelectMany(Excluded),
            _ => [],
        };

    private T Exclusively<T>(Func<T> work) => signature.Exclusively(budget, () =>
        {
            formula.Actions.KeyOf = space.KeyOf;
            return work();
        });

    private Term TermOf(int label)
    {
        if (!signature.IsLoose)
        {
            return ((NetworkSpace)space).LabelOf(label);
        }

        return label == Lts.Tau ? signature.Label([]) : new LabelReader(signature).Read(space.NameOf(label));
    }

    /// <summary>
    /// The values in the labels, and all their parts. It is listed once, so that all nodes agree on it.
    /// </summary>
    private List<Term> LabelValues()
    {
        if (_labelValues is null)
        {
            HashSet<Term> seen = [];
            var actions = Labels.SelectMany(label => label.Arguments);
            _labelValues = [.. actions.SelectMany(action => action.Arguments).Where(seen.Add)];
            for (int i = 0; i < _labelValues.Count; i++)
            {
                _labelValues.AddRange(_labelValues[i].Arguments.Where(seen.Add));
            }

            _labelsCovered = _labels.Count;
        }

        return _labelValues;
    }

    private Term Evaluate(Expr expr, Term[] values)
    {
        if (++_evaluations % 4096 == 0)
        {
            budget.ThrowIfSpent();
        }

        return _rewriter.Evaluate(expr, values);
    }

    private bool IsDecided(Term truth) => truth == _rewriter.Pool.True || truth == _rewriter.Pool.False;

    private static IEnumerable<DataConditionExpr> Guards(ModalExpr body, bool isConjunction) =>
        body is DataConditionExpr fact ? [fact]
        : body is JunctionExpr && body.IsConjunction != isConjunction
            ? body.Parts.SelectMany(part => Guards(part, isConjunction))
        : [];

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
        if (expr is not FixpointCall { Fixpoint: var fixpoint } jump)
        {
            return Share([expr, .. expr.Free.Select(slot => values[slot])], number => new Node(
                this,
                number,
                expr,
                values,
                ModalNode.NoFixpoint
            ));
        }

        Term[] inner = [.. values];
        foreach (var (parameter, argument) in fixpoint.Parameters.Zip(jump.Arguments))
        {
            inner[parameter.Index] = Passed(Evaluate(argument, values), parameter);
        }

        return Share([fixpoint, .. fixpoint.Body.Free.Select(slot => inner[slot])], number => new Node(
            this,
            number,
            fixpoint.Body,
            inner,
            fixpoint.Priority
        )
        {
            Written = fixpoint.Entry,
        });
    }

    /// <summary>
    /// What a parameter holds for a value. A stranger stays one; of a value computed from it, nothing is known. Each
    /// parameter has its own unknowns, because two variables that held the same one would count as equal.
    /// </summary>
    private Term Passed(Term value, Slot parameter)
    {
        if (value.WaitsFor is not { } source)
        {
            return value;
        }

        bool isStranger = value == source && formula.Actions.Strangers.Contains(source);
        if (!_passed.TryGetValue((source.Root, parameter, isStranger), out var unknown))
        {
            unknown = source.Root.Part(isStranger ? source.Sort : Sort.Any);
            _passed[(source.Root, parameter, isStranger)] = unknown;
            if (isStranger)
            {
                formula.Actions.Strangers.Add(unknown);
            }
        }

        return unknown;
    }

    private Node Undecided(Term truth, ModalExpr at) =>
        Share([at, (object?)truth.WaitsFor?.Root ?? truth, this], number => new Node(
            this,
            number,
            new JunctionExpr(at.Place, isConjunction: false),
            [],
            ModalNode.NoFixpoint
        )
        {
            Problem = truth.WaitsFor is { } unknown
                ? Enumerator.Unbounded(unknown.Root).Diagnostic
                : new Diagnostic(
                    Severity.Error,
                    DiagnosticCode.UndefinedValue,
                    at.Place,
                    $"this is neither true nor false: it comes down to {TermText.Of(truth)}"
                ),
        });

    /// <summary>Adds a formula's parts to a node, and tells whether one of them settles the node at once.</summary>
    private bool Gather(ModalExpr expr, Term[] values, Node node, List<ModalNode> now, List<(Modality, Term[])> later)
    {
        switch (expr)
        {
            case DataConditionExpr fact:
                var truth = Evaluate(fact.Condition, values);
                if (!IsDecided(truth))
                {
                    now.Add(Undecided(truth, fact));
                }

                bool settles = truth == _rewriter.Pool.Truth(!node.IsConjunction);
                if (settles)
                {
                    node.Settler = (fact, values);
                }

                return settles;
            case JunctionExpr { Parts: [] }:
                return expr.IsConjunction != node.IsConjunction;
            case JunctionExpr when expr.IsConjunction == node.IsConjunction:
                return expr.Parts.Any(part => Gather(part, values, node, now, later));
            case Quantified quantified when expr.IsConjunction == node.IsConjunction:
                return Instances(quantified, values)
                    .Exists(instance => Gather(expr.Parts[0], instance, node, now, later));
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
        var (pool, logic, slots) = (
            _rewriter.Pool,
            _rewriter.Logic,
            Array.FindAll(quantified.Variables, slot => quantified.Parts[0].Free.Contains(slot.Index))
        );
        Term[] open = [.. values];
        UnknownTerm[] unknowns =
        [
            .. slots.Select(slot =>
                (UnknownTerm)(open[slot.Index] = new UnknownTerm(slot.Sort, slot.Name, quantified.Place))
            ),
        ];
        var guards = Guards(quantified.Parts[0], quantified.IsConjunction).ToList();
        Term Matters() =>
            guards
                .Select(guard => Evaluate(guard.Condition, open))
                .Aggregate(pool.True, (all, truth) =>
                    logic.And(all, quantified.IsConjunction ? logic.Not(truth) : truth)
                );
        UnknownTerm? Needs() => PendingTerm.BlockerOf(Array.ConvertAll(unknowns, _rewriter.Current));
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

        return slots.Aggregate((List<Term[]>)[values], (partial, slot) =>
            Range(slot, quantified) is var range
                ? [.. partial.SelectMany(instance => range.Select(value => With(instance, slot, value)))]
                : []
        );
    }

    private static Term[] With(Term[] values, Slot slot, Term value)
    {
        Term[] changed = [.. values];
        changed[slot.Index] = value;
        return changed;
    }

    private List<Term> Range(Slot slot, Quantified quantified)
    {
        if (
            slot.Sort.IsFinite()
            && _rewriter.Enumerator.Values(slot.Sort, _ => _rewriter.Pool.True, Enumerator.FullEffort) is { } all
        )
        {
            return all;
        }

        var stranger = _strangers.TryGetValue(slot, out var known)
            ? known
            : _strangers[slot] = new UnknownTerm(slot.Sort, slot.Name, quantified.Place);
        formula.Actions.Strangers.Add(stranger);
        return [.. LabelValues().Where(value => _rewriter.Enumerator.Admits(stranger, value)), stranger];
    }

    private ModalNode[] After(List<(Modality Modality, Term[] Values)> later, int label) =>
        Exclusively(() =>
            later.Select(step => After(step.Modality, step.Values, label)).OfType<ModalNode>().Distinct().ToArray()
        );

    private Node? After(Modality modality, Term[] values, int label)
    {
        var truth = Evaluate(modality.Condition, With(values, formula.Label, Labels[label]));
        if (!IsDecided(truth))
        {
            return Undecided(truth, modality);
        }

        return truth == _rewriter.Pool.True ? NodeOf(modality.Parts[0], values) : null;
    }

    private Subformula SourceOf(ModalExpr written, IEnumerable<int> variables, Term[] values)
    {
        List<string> bindings = [];
        foreach (var slot in formula.Frame.Slots.Where(slot => variables.Contains(slot.Index)))
        {
            if (values.ElementAtOrDefault(slot.Index) is { } value)
            {
                string text = value.WaitsFor is null ? TermText.Of(value) : "a value that no label has";
                bindings.Add($"{slot.Name} = {text}");
            }
        }

        return new Subformula(written.Place, written.IsNegated, bindings);
    }

    private ModalStep StepOf(Modality modality, Term[] values) =>
        new(SourceOf(modality, modality.Free, values), TextOf(modality.Action), [.. Excluded(modality.Action)], label =>
            Exclusively(() => After(modality, values, label))
        );

    private (ModalNode[] Now, List<(Modality, Term[])> Later) PartsOf(Node node, ModalExpr expr, Term[] values) =>
        Exclusively<(ModalNode[], List<(Modality, Term[])>)>(() =>
        {
            List<ModalNode> now = [];
            List<(Modality, Term[])> later = [];
            return Gather(expr, values, node, now, later)
                ? (
                    [
                        Share([expr, this], number => new Node(
                            this,
                            number,
                            new JunctionExpr(expr.Place, !node.IsConjunction),
                            [],
                            ModalNode.NoFixpoint
                        )),
                    ],
                    []
                )
                : ([.. now.Distinct()], later);
        });

    private sealed class Node(FormulaInstance instance, int number, ModalExpr expr, Term[] values, int priority)
        : ModalNode
    {
        private (ModalNode[] Now, List<(Modality, Term[])> Later)? _parts;

        public Diagnostic? Problem { get; init; }

        /// <summary>What it is written as: for the body of a fixpoint, all of that.</summary>
        public ModalExpr? Written { get; init; }

        public (DataConditionExpr Fact, Term[] Values)? Settler { get; set; }

        public override int Number => number;

        public override bool IsConjunction => expr.IsConjunction;

        public override int Priority => priority;

        public override Diagnostic? Undecided => Problem;

        public override ModalNode[] Now => Parts.Now;

        public override bool LooksAhead => Parts.Later.Count > 0;

        public override Subformula Source => instance.SourceOf(Written ?? expr, expr.Free, values);

        public override Subformula? SettledBy =>
            Now.Length == 1 && Settler is var (fact, bindings) ? instance.SourceOf(fact, fact.Free, bindings) : null;

        public override IReadOnlyList<ModalStep> Steps =>
            field ??= Parts.Later.ConvertAll(step => instance.StepOf(step.Item1, step.Item2));

        private (ModalNode[] Now, List<(Modality, Term[])> Later) Parts =>
            _parts ??= instance.PartsOf(this, expr, values);

        public override ModalNode[] After(int label) => instance.After(Parts.Later, label);
    }
}
