using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Models;
using Interlock.Core.Text;
using Interlock.Languages.Smv.Syntax;
using Interlock.Languages.Smv.Values;
using Interlock.Languages.WordLevel.Arithmetic;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>
/// Turns the syntax of an SMV program into a circuit with properties. It only connects the parts that do the work, and
/// runs them in phases: expand the instances, bind the assignments to variables, build the circuit, build the
/// properties, and check what nothing used.
/// </summary>
internal sealed class SmvElaborator
{
    private readonly DiagnosticBag _diagnostics;
    private readonly GlobalNames _globals;
    private readonly ModuleInstance _top;
    private readonly ObserverLatches _observer;
    private readonly SmvConversions _convert;
    private readonly ConstantClashes _clashes;
    private readonly WellFormednessChecks _checks;
    private readonly SmvEvaluator _evaluator;
    private readonly InstanceTree _instances;
    private readonly AssignmentBinder _binder;
    private readonly AssignmentCompiler _assignments;
    private readonly SmvCircuitBuilder _circuit;
    private readonly PropertyBuilder _properties;
    private readonly SmvExpressionCompiler _expressions;
    private readonly UnusedAliasChecker _unusedAliases;
    private bool _designIsStrictlyTyped;

    private SmvElaborator(GlobalNames globals, Module top, Dialect dialect, DiagnosticBag diagnostics, Budget budget)
    {
        Aig graph = new();
        _diagnostics = diagnostics;
        _globals = globals;
        _top = new ModuleInstance(top, null, new ProcessInstance(graph.AddRunningFlag())) { Place = top.Name.Place };
        _observer = new ObserverLatches(graph);

        // Operations on values.
        UndefinedCases undefinedCases = new(graph);
        _convert = new SmvConversions(graph, dialect, undefinedCases);
        SmvComparisons comparisons = new(graph, _convert);
        BranchMerger merger = new(graph, _convert);
        SmvOperators operators = new(graph, _convert, comparisons, merger, undefinedCases);
        SmvFunctions functions = new(graph, _convert, comparisons, merger, diagnostics);

        // Names and expressions.
        var nextState = Substitution.ToNextState(graph);
        CycleDetector cycles = new();
        _clashes = new ConstantClashes(globals, dialect, diagnostics);
        NameResolver names = new(graph, globals, cycles, undefinedCases, EvaluateIndex, ExpandInstance);
        _evaluator = new SmvEvaluator(
            graph,
            dialect,
            _top.Process,
            nextState,
            names,
            _clashes,
            cycles,
            _convert,
            operators,
            functions,
            merger,
            undefinedCases,
            CompileVariable,
            budget
        );
        ConstantEvaluator constants = new(graph, _evaluator, undefinedCases);
        _checks = new WellFormednessChecks(graph, _top, diagnostics);
        ConditionCompiler conditions = new(_evaluator, undefinedCases, _checks);

        // Declarations and assignments.
        TypeEvaluator types = new(dialect, globals, constants, _convert.Enumerations, diagnostics);
        EntityDeclarer declarer = new(graph, dialect, globals, names, constants, types);
        _instances = new InstanceTree(dialect, globals, constants, types, declarer, diagnostics, budget);
        _binder = new AssignmentBinder(dialect, names, _clashes, cycles, constants, declarer, diagnostics, budget);
        GuardCompiler guards = new(graph, _evaluator, undefinedCases);
        _assignments = new AssignmentCompiler(
            graph,
            dialect,
            _evaluator,
            guards,
            _convert,
            comparisons,
            undefinedCases,
            _checks
        );

        // What the model is made of in the end.
        _circuit = new SmvCircuitBuilder(graph, nextState, _evaluator, _assignments, conditions, diagnostics, budget);
        ProofPlan proofs = new(names, conditions, constants, undefinedCases, diagnostics);
        _properties = new PropertyBuilder(names, conditions, constants, proofs, _observer, diagnostics, budget);
        _expressions = new SmvExpressionCompiler(graph, _evaluator, _convert, undefinedCases, _checks);
        _unusedAliases = new UnusedAliasChecker(names, _evaluator, undefinedCases, diagnostics);
    }

    public static ElaborationResult Elaborate(
        SmvProgram program,
        Dialect dialect,
        ElaborationRequest request,
        DiagnosticBag diagnostics,
        Budget budget
    )
    {
        var globals = GlobalNames.Collect(program, diagnostics);
        Module? top = null;
        diagnostics.Attempt(() => top = globals.ChooseTop(request.Top));
        if (top is null)
        {
            return ElaborationResult.Failed;
        }

        return new SmvElaborator(globals, top, dialect, diagnostics, budget).Run(request);
    }

    private ElaborationResult Run(ElaborationRequest request)
    {
        CircuitModel? model = null;
        _diagnostics.Attempt(() => model = BuildModel(request));
        return new ElaborationResult(
            _diagnostics.HasErrors ? null : model,
            _convert.SignOfCmuDialect,
            _designIsStrictlyTyped
        );
    }

    private CircuitModel BuildModel(ElaborationRequest request)
    {
        var statements = _instances.Build(_top);
        _binder.BindAll(statements);
        _evaluator.MayReadVariables = true;

        var members = _top.Descendants().SelectMany(entity => entity.Children.Keys);
        var circuit = _circuit.Build(_top, statements) with { Names = _globals.NamesWith(members) };
        _designIsStrictlyTyped = _convert.SignOfCmuDialect is null;

        InstanceScope topScope = new(_top);
        var given = request.Formulas.Select(property => PlacedStatement.In(topScope, property));
        var own = request.KeepsOwnProperties ? statements : [];
        var (properties, delays) = _properties.Build([.. own, .. given], request.PropertyNames);
        var expressions = request.Expressions.ConvertAll(expression => _expressions.Compile(expression, topScope));

        _unusedAliases.CheckAll(_top);
        if (!_diagnostics.HasErrors)
        {
            _clashes.CheckDeclarations(_top.Module);
        }

        var observed = _observer.IsEmpty ? circuit : _observer.Attach(circuit);
        return new CircuitModel(observed, properties, delays, _checks.Items)
        {
            HasObservers = !_observer.IsEmpty,
            Measures = expressions,
            WarningQueries = _checks.WarningQueries(),
        };
    }

    // The calls that go from a part to one that is made after it. ForwardReferences.cs says why each is needed.
    private BoundedInteger EvaluateIndex(Expression index, InstanceScope scope) =>
        _evaluator.EvaluateIndex(index, scope);

    private void ExpandInstance(ModuleInstance instance) => _instances.Expand(instance);

    private SmvValue CompileVariable(SmvVariable variable) => _assignments.CompileVariable(variable);
}
