using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Models;
using Interlock.Core.Text;
using Interlock.Languages.Smv.Syntax;
using Interlock.Languages.Smv.Values;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>
/// Turns syntax into a circuit. SMV lets everything refer forwards, so its parts call one another on demand:
/// a bound needs a name, the name needs an instance, and the instance needs bounds. This is where they meet.
/// </summary>
internal sealed class SmvElaborator
{
    public SmvElaborator(SmvProgram program, Dialect dialect, DiagnosticBag diagnostics, Budget budget)
    {
        (Dialect, Diagnostics, Budget) = (dialect, diagnostics, budget);
        Faults = new UndefinedCases(Graph);
        NextState = Substitution.ToNextState(Graph);
        Convert = new Conversions(Graph, dialect, Faults);
        Selection = new BranchMerger(Graph, Convert);
        Operators = new SmvOperators(Graph, Convert, Selection, Faults);
        Functions = new Functions(Graph, Convert, Selection, Operators, diagnostics);
        Catalogue = new GlobalNames(program, diagnostics);
        Hierarchy = new InstanceTree(this);
        Names = new NameResolver(this);
        Evaluator = new SmvEvaluator(this);
        Assignments = new AssignmentCompiler(this);
        Hazards = new WellFormednessChecks(this);
    }

    public Aig Graph { get; } = new();

    public Dialect Dialect { get; }

    public DiagnosticBag Diagnostics { get; }

    public Budget Budget { get; }

    public UndefinedCases Faults { get; }

    public Substitution NextState { get; }

    public Conversions Convert { get; }

    public BranchMerger Selection { get; }

    public SmvOperators Operators { get; }

    public Functions Functions { get; }

    public GlobalNames Catalogue { get; }

    public InstanceTree Hierarchy { get; }

    public NameResolver Names { get; }

    public SmvEvaluator Evaluator { get; }

    public AssignmentCompiler Assignments { get; }

    public WellFormednessChecks Hazards { get; }

    /// <summary>The circuit was built, and nothing in it takes a number for a boolean. A property still may.</summary>
    public bool DesignIsStrictlyTyped { get; private set; }

    /// <summary>The model, or null if there are errors.</summary>
    /// <param name="top">The top module's name, if the user gave it.</param>
    /// <param name="replacements">Properties to use in place of the model's own.</param>
    /// <param name="wanted">The names of the properties to keep; all if empty.</param>
    /// <param name="expressions">Expressions to evaluate.</param>
    public CircuitModel? Run(
        string? top,
        IReadOnlyList<PropertyStatement>? replacements,
        IReadOnlyList<string> wanted,
        List<PropertyStatement> expressions
    )
    {
        CircuitModel? model = null;
        Diagnostics.Attempt(() =>
        {
            Hierarchy.Build(Catalogue.ChooseTop(top));
            new AssignmentBinder(this).BindAll();
            Evaluator.VariablesAreKnown = true;
            var members = Hierarchy.Top.Descendants().SelectMany(entity => entity.Children.Keys);
            var circuit = new SmvCircuitBuilder(this).Build() with { Names = Catalogue.NamesWith(members) };
            DesignIsStrictlyTyped = Convert.SignOfOldDialect is null;
            ObserverLatches observer = new(Graph);
            var (properties, delays) = new PropertyBuilder(this, observer).Build(replacements, wanted);
            var measures = expressions.ConvertAll(new SmvExpressionCompiler(this).Build);
            Hierarchy.Top.Descendants().OfType<Alias>().ToList().ForEach(CheckUnused);
            if (Dialect == Dialect.NuSmv && !Diagnostics.HasErrors)
            {
                new ConstantClashes(Catalogue, Diagnostics).Check(Hierarchy.Top.Module);
            }

            var observed = observer.IsEmpty ? circuit : observer.Attach(circuit);
            model = new CircuitModel(observed, properties, delays, Hazards.Items)
            {
                HasObservers = !observer.IsEmpty,
                Measures = measures,
                WarningQueries = Hazards.Findings(),
            };
        });
        return Diagnostics.HasErrors ? null : model;
    }

    /// <summary>A definition that nothing uses must still make sense. NuSMV lets an unused argument pass, so that is a warning.</summary>
    private void CheckUnused(Alias alias)
    {
        try
        {
            Faults.Capture(
                () => Names.Follow(alias, alias.Body) is Alias or Variable ? Evaluator.Read(alias, alias.Body) : null,
                out _
            );
        }
        catch (InputException error) when (alias.IsParameter && !Diagnostics.HasErrors)
        {
            Diagnostics.Warn(
                DiagnosticCode.UnusedArgument,
                alias.Body.Place,
                $"this argument is never used, and is wrong: {error.Message}",
                error.Diagnostic.Hint
            );
        }
        catch (InputException error)
        {
            Diagnostics.Add(error.Diagnostic);
        }
    }
}
