using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Core.Text;
using Interlock.Languages.Algebra.Data;
using Interlock.Languages.Algebra.Syntax;

namespace Interlock.Languages.Algebra.Modal;

/// <summary>
/// Instantiates a formula for one space: turns it into a graph of <see cref="ModalNode"/>s, in which no data is left.
/// A node is a subformula with values for its free variables. Equal ones are shared, so a fixpoint becomes a cycle, and
/// a node's parts are made only when a search asks for them, as there may be infinitely many nodes. A condition that
/// is neither true nor false gives an undecided node.
/// </summary>
internal sealed class FormulaInstance : ModalFormula
{
    /// <summary>An estimate of the memory that a node takes, for the budget.</summary>
    private const int BytesPerNode = 300;

    /// <summary>Fewer would notice a spent budget sooner, and take more time looking at it.</summary>
    private const int EvaluationsPerBudgetCheck = 4096;

    private readonly Signature _signature;
    private readonly BoundFormula _formula;
    private readonly ActionSpace _space;
    private readonly Budget _budget;
    private readonly LabelTerms _labels;
    private readonly QuantifierExpander _quantifiers;

    /// <summary>
    /// The nodes by what they are made of, compared by identity. The key of a constant or an undecided node ends with
    /// this instance, so that it differs from the key of any subformula.
    /// </summary>
    private readonly Dictionary<object[], Node> _nodes = new(ArrayIdentityComparer.Comparer);
    private long _evaluations;

    public FormulaInstance(
        Signature signature,
        BoundFormula formula,
        ActionSpace space,
        IReadOnlyList<int> labels,
        Budget budget
    )
    {
        _signature = signature;
        _formula = formula;
        _space = space;
        _budget = budget;
        _labels = new LabelTerms(signature, space, labels);
        _quantifiers = new QuantifierExpander(signature.Rewriter, formula.Actions, _labels, Evaluate);
    }

    public override ModalNode Root => Exclusively(() => NodeOf(_formula.Root, new DataTerm[_formula.Frame.Size]));

    public override int LabelsCovered => _labels.LabelsCovered;

    public override long Evaluations => _evaluations;

    private TermPool Pool => _signature.Pool;

    public override List<Diagnostic> UnmatchedActions(long? statesSeen) =>
        Exclusively(() => new UnmatchedActions(_signature, _formula, _labels.Found).FindWarnings(statesSeen));

    /// <summary>The action formulas that one rules out by negating them.</summary>
    private static IEnumerable<string> FindExcludedActions(FormulaSyntax action) =>
        action.Operator switch
        {
            "!" => [action.Parts[0].Place.Quoted],
            "&&" => action.Parts.SelectMany(FindExcludedActions),
            _ => [],
        };

    private static Diagnostic ExplainUndecided(DataTerm truth, SourceSpan place)
    {
        if (truth.WaitsFor is { } unknown)
        {
            return Enumerator.Unbounded(unknown.Root).Diagnostic;
        }

        string message = $"this is neither true nor false: it comes down to {TermText.Of(truth)}";
        return new Diagnostic(Severity.Error, DiagnosticCode.UndefinedValue, place, message);
    }

    /// <summary>Does some work under the model's lock. Other spaces may have used the formula meanwhile.</summary>
    private T Exclusively<T>(Func<T> work)
    {
        T WorkOnThisSpace()
        {
            _formula.Actions.KeyOf = _space.KeyOf;
            return work();
        }

        return _signature.Exclusively(_budget, WorkOnThisSpace);
    }

    private DataTerm Evaluate(DataExpr expr, DataTerm[] values)
    {
        _evaluations++;
        if (_evaluations % EvaluationsPerBudgetCheck == 0)
        {
            _budget.ThrowIfSpent();
        }

        return _signature.Rewriter.Evaluate(expr, values);
    }

    private bool IsDecided(DataTerm truth) => truth == Pool.True || truth == Pool.False;

    /// <summary>The node with a key. One that is new is made, given its number.</summary>
    private Node GetOrAdd(object[] key, Func<int, Node> newNode)
    {
        if (!_nodes.TryGetValue(key, out var node))
        {
            _budget.Reserve(BytesPerNode);
            node = newNode(_nodes.Count);
            _nodes[key] = node;
        }

        return node;
    }

    private Node NodeOf(ModalExpr expr, DataTerm[] values)
    {
        if (expr is FixpointCall call)
        {
            return NodeOfCall(call, values);
        }

        object[] key = [expr, .. expr.Free.Select(index => values[index])];
        return GetOrAdd(key, number => new Node(this, number, expr, values));
    }

    /// <summary>All calls of a fixpoint with the same values share one node: that of its body.</summary>
    private Node NodeOfCall(FixpointCall call, DataTerm[] values)
    {
        var fixpoint = call.Fixpoint;
        DataTerm[] bodyValues = [.. values];
        foreach (var (parameter, argument) in fixpoint.Parameters.Zip(call.Arguments))
        {
            bodyValues[parameter.Index] = _quantifiers.PassToParameter(Evaluate(argument, values), parameter);
        }

        object[] key = [fixpoint, .. fixpoint.Body.Free.Select(index => bodyValues[index])];
        return GetOrAdd(key, number => new Node(this, number, fixpoint.Body, bodyValues, fixpoint));
    }

    /// <summary>The node for a subformula whose condition came out as neither true nor false.</summary>
    private Node UndecidedNode(DataTerm truth, ModalExpr expr)
    {
        Node NewNode(int number) =>
            new(this, number, new JunctionExpr(expr.Place, isConjunction: false), [])
            {
                WhyUndecided = ExplainUndecided(truth, expr.Place),
            };

        var cause = truth.WaitsFor?.Root ?? truth;
        return GetOrAdd([expr, cause, this], NewNode);
    }

    /// <summary>The node that stands for a part which decides a subformula at once.</summary>
    private Node ConstantNode(bool value, ModalExpr expr) =>
        GetOrAdd([expr, this], number => new Node(this, number, new JunctionExpr(expr.Place, value), []));

    private Expansion Expand(Node node, ModalExpr expr, DataTerm[] values)
    {
        List<ModalNode> now = [];
        List<ModalityInstance> later = [];
        bool isSettled = CollectParts(expr, values, node, now, later);
        return isSettled
            ? new Expansion([ConstantNode(!node.IsConjunction, expr)], [])
            : new Expansion([.. now.Distinct()], later);
    }

    /// <summary>
    /// Flattens a subformula into a node's parts, for as long as its operators are of the node's own kind. Returns
    /// true, and stops, at a part that settles the node: a false one in a conjunction, or a true one in a disjunction.
    /// </summary>
    private bool CollectParts(
        ModalExpr expr,
        DataTerm[] values,
        Node node,
        List<ModalNode> now,
        List<ModalityInstance> later
    )
    {
        bool isOfNodesKind = expr.IsConjunction == node.IsConjunction;
        switch (expr)
        {
            case DataConditionExpr data:
                var truth = Evaluate(data.Condition, values);
                if (!IsDecided(truth))
                {
                    now.Add(UndecidedNode(truth, data));
                }

                bool settles = truth == Pool.Truth(!node.IsConjunction);
                if (settles)
                {
                    node.SettlingCondition = new ConditionInstance(data, values);
                }

                return settles;
            case JunctionExpr { Parts: [] }:
                return !isOfNodesKind;
            case JunctionExpr when isOfNodesKind:
                foreach (var part in expr.Parts)
                {
                    if (CollectParts(part, values, node, now, later))
                    {
                        return true;
                    }
                }

                return false;
            case QuantifierExpr quantifier when isOfNodesKind:
                foreach (var instance in _quantifiers.Expand(quantifier, values))
                {
                    if (CollectParts(quantifier.Body, instance, node, now, later))
                    {
                        return true;
                    }
                }

                return false;
            case ModalityExpr modality when isOfNodesKind:
                later.Add(new ModalityInstance(modality, values));
                return false;
            default:
                now.Add(NodeOf(expr, values));
                return false;
        }
    }

    private ModalNode[] NodesAfter(List<ModalityInstance> modalities, int label) =>
        [.. modalities.Select(modality => NodeAfter(modality, label)).OfType<ModalNode>().Distinct()];

    /// <summary>What a modality asks of the state after a step; null if the step's label does not match.</summary>
    private Node? NodeAfter(ModalityInstance instance, int label)
    {
        var (modality, values) = instance;
        var truth = Evaluate(modality.Condition, _formula.Label.Assign(values, _labels.Found[label]));
        if (!IsDecided(truth))
        {
            return UndecidedNode(truth, modality);
        }

        return truth == Pool.True ? NodeOf(modality.Body, values) : null;
    }

    /// <summary>A subformula as an explanation shows it, with the values of some variables.</summary>
    private Subformula Describe(ModalExpr written, SortedSet<int> variables, DataTerm[] values)
    {
        List<string> bindings = [];
        foreach (var slot in _formula.Frame.Slots.Where(slot => variables.Contains(slot.Index)))
        {
            if (values.ElementAtOrDefault(slot.Index) is { } value)
            {
                string text = value.WaitsFor is null ? TermText.Of(value) : "a value that no label has";
                bindings.Add($"{slot.Name} = {text}");
            }
        }

        return new Subformula(written.Place, written.IsNegated, bindings);
    }

    private ModalStep DescribeStep(ModalityInstance instance)
    {
        var (modality, values) = instance;
        return new ModalStep(
            Describe(modality, modality.Free, values),
            modality.Action.Place.Quoted,
            [.. FindExcludedActions(modality.Action)],
            label => Exclusively(() => NodeAfter(instance, label))
        );
    }

    private readonly record struct ModalityInstance(ModalityExpr Modality, DataTerm[] Values);

    private sealed record ConditionInstance(DataConditionExpr Condition, DataTerm[] Values);

    /// <summary>A node's parts: the nodes about the same state, and the modalities about its steps.</summary>
    private readonly record struct Expansion(ModalNode[] Now, List<ModalityInstance> Later);

    /// <summary>A subformula with values for its variables. It has a fixpoint if it is the body of that.</summary>
    private sealed class Node(
        FormulaInstance formula,
        int number,
        ModalExpr expr,
        DataTerm[] values,
        Fixpoint? fixpoint = null
    ) : ModalNode
    {
        private Expansion? _parts;

        public Diagnostic? WhyUndecided { get; init; }

        /// <summary>It is set while the parts are collected.</summary>
        public ConditionInstance? SettlingCondition { get; set; }

        public override int Number => number;

        public override bool IsConjunction => expr.IsConjunction;

        public override int Priority { get; } = fixpoint?.Priority ?? NoFixpoint;

        public override Diagnostic? UndecidedReason => WhyUndecided;

        public override ModalNode[] SameStateParts => Parts.Now;

        public override bool HasModalities => Parts.Later.Count > 0;

        /// <summary>The body of a fixpoint is shown as the whole fixpoint formula.</summary>
        public override Subformula Source => formula.Describe(fixpoint?.Entry ?? expr, expr.Free, values);

        // Reading Now collects the parts, so it must come first.
        public override Subformula? SettledBy =>
            SameStateParts.Length == 1 && SettlingCondition is { Condition: var condition, Values: var conditionValues }
                ? formula.Describe(condition, condition.Free, conditionValues)
                : null;

        public override IReadOnlyList<ModalStep> Steps => field ??= Parts.Later.ConvertAll(formula.DescribeStep);

        private Expansion Parts => _parts ??= formula.Exclusively(() => formula.Expand(this, expr, values));

        public override ModalNode[] After(int label)
        {
            var modalities = Parts.Later;
            return formula.Exclusively(() => formula.NodesAfter(modalities, label));
        }
    }
}
