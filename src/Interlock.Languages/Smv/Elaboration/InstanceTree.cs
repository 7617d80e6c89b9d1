using Interlock.Core;
using Interlock.Core.Text;
using Interlock.Languages.Smv.Syntax;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>
/// Flattens the module hierarchy. It goes through the body of each instance, declares every name, unrolls the loops,
/// and lists the statements that remain, each with its instance and with the conditions around it.
/// </summary>
internal sealed class InstanceTree(
    Dialect dialect,
    GlobalNames globals,
    ConstantEvaluator constants,
    TypeEvaluator types,
    EntityDeclarer declarer,
    DiagnosticBag diagnostics,
    Budget budget
)
{
    /// <summary>Large enough for any real model; it stops a loop that never ends before memory runs out.</summary>
    private const int MaxStatements = 4_000_000;

    private readonly List<PlacedStatement> _statements = [];
    private readonly List<PlacedStatement> _qualifiedDefinitions = [];
    private readonly HashSet<string> _modulesBeingIncluded = [];
    private int _statementsVisited;

    /// <summary>Expands all instances, and gives their assignments, constraints, properties and proof steps.</summary>
    public List<PlacedStatement> Build(ModuleInstance top)
    {
        if (top.Module.Parameters is [var parameter, ..] && dialect != Dialect.Cadence)
        {
            throw new InputException(
                DiagnosticCode.Misplaced,
                parameter.Place,
                $"the top module '{top.Module.Name.Text}' cannot have parameters",
                "instantiate it in a module 'main'"
            );
        }

        Expand(top);

        // These define a name inside another instance, which has to exist first.
        foreach (var placed in _qualifiedDefinitions)
        {
            var definition = (Definition)placed.Statement;
            diagnostics.Attempt(() => declarer.Define(definition.Target, definition.Value, placed.Scope));
        }

        return _statements;
    }

    /// <summary>Expands an instance unless that has begun; a forward reference may ask for it early.</summary>
    public void Expand(ModuleInstance instance)
    {
        if (instance.IsExpanded)
        {
            return;
        }

        instance.IsExpanded = true;
        InputException.ThrowIfTooDeep(instance.Place);
        var context = StatementContext.Of(new InstanceScope(instance));
        var body = WithInclusions(instance.Module.Body);

        // Definitions come first, because the bounds of a type may use one that is written further down.
        VisitAll(body.Where(IsPlainDefinition), context);
        VisitAll(body.Where(statement => !IsPlainDefinition(statement)), context);
        foreach (var child in instance.Descendants().OfType<ModuleInstance>())
        {
            diagnostics.Attempt(() => Expand(child));
        }
    }

    private static bool IsPlainDefinition(Statement statement) => statement is Definition { Target: Name };

    private static bool OnlyAssigns(List<Statement> block) => block.TrueForAll(OnlyAssigns);

    private static bool OnlyAssigns(Statement statement) =>
        statement switch
        {
            Assignment => true,
            IfStatement conditional => OnlyAssigns(conditional.Then) && OnlyAssigns(conditional.Else),
            DefaultStatement ranked => OnlyAssigns(ranked.Defaults) && OnlyAssigns(ranked.Overrides),
            ForLoop loop => OnlyAssigns(loop.Body),
            ForAllLoop loop => OnlyAssigns(loop.Body),
            _ => false,
        };

    /// <summary>A module's body, with each <c>ISA</c> replaced by the body that it names.</summary>
    private List<Statement> WithInclusions(List<Statement> body)
    {
        List<Statement> whole = [];
        foreach (var statement in body)
        {
            if (statement is IsaStatement inclusion)
            {
                diagnostics.Attempt(() => whole.AddRange(IncludedBody(inclusion)));
            }
            else
            {
                whole.Add(statement);
            }
        }

        return whole;
    }

    private List<Statement> IncludedBody(IsaStatement inclusion)
    {
        var name = inclusion.Module;
        var module = globals.FindModule(name);
        if (module.Parameters.Count > 0 || _modulesBeingIncluded.Contains(name.Text))
        {
            string message = $"ISA cannot include '{name.Text}', which has parameters or includes itself";
            throw new InputException(DiagnosticCode.Misplaced, name.Place, message);
        }

        _modulesBeingIncluded.Add(name.Text);
        CountStatement(inclusion);
        var body = WithInclusions(module.Body);
        _modulesBeingIncluded.Remove(name.Text);
        return body;
    }

    private void VisitAll(IEnumerable<Statement> block, StatementContext context)
    {
        foreach (var statement in block)
        {
            CountStatement(statement);
            diagnostics.Attempt(() => Visit(new PlacedStatement(statement, context)));
        }
    }

    private void CountStatement(Statement statement)
    {
        budget.ThrowIfSpent();
        InputException.ThrowIfTooDeep(statement.Place);
        _statementsVisited++;
        if (_statementsVisited > MaxStatements)
        {
            string message = $"the model unrolls to more than {MaxStatements:N0} statements";
            throw new InputException(DiagnosticCode.TooLarge, statement.Place, message, "does a loop never end?");
        }
    }

    private void Visit(PlacedStatement placed)
    {
        var context = placed.Context;
        switch (placed.Statement)
        {
            case Declaration declaration:
                declarer.Declare(declaration, context.Scope);
                break;
            case Definition { Target: Name } definition:
                declarer.Define(definition.Target, definition.Value, context.Scope);
                break;
            case Definition:
                _qualifiedDefinitions.Add(placed);
                break;
            case IfStatement conditional:
                VisitIf(conditional, context);
                break;
            case DefaultStatement ranked:
                VisitAll(ranked.Defaults, context.InPart(placed, 0));
                VisitAll(ranked.Overrides, context.InPart(placed, 1));
                break;
            case ForLoop loop:
                Unroll(loop, placed);
                break;
            case ForAllLoop loop:
                Unroll(loop, context);
                break;
            case PropertyStatement { Label: { } name } when dialect == Dialect.Cadence:
                PropertyLabel label = new();
                declarer.Add(name, context.Scope, label);
                _statements.Add(placed with { Label = label });
                break;
            default:
                _statements.Add(placed);
                break;
        }
    }

    /// <summary>
    /// A condition can guard assignments. Around anything else it must be constant, and picks a branch.
    /// </summary>
    private void VisitIf(IfStatement conditional, StatementContext context)
    {
        if (OnlyAssigns(conditional))
        {
            VisitAll(conditional.Then, context.InBranch(conditional.Condition, mustBe: true));
            VisitAll(conditional.Else, context.InBranch(conditional.Condition, mustBe: false));
        }
        else
        {
            bool holds = constants.Condition(conditional.Condition, context.Scope);
            VisitAll(holds ? conditional.Then : conditional.Else, context);
        }
    }

    private void Unroll(ForAllLoop loop, StatementContext context)
    {
        foreach (var index in types.Indices(loop.Range, context.Scope))
        {
            var scope = context.Scope.With(new LoopCounter(loop.Counter.Text, index));
            VisitAll(loop.Body, context with { Scope = scope });
        }
    }

    private void Unroll(ForLoop loop, PlacedStatement placed)
    {
        InstanceScope WithCounter(Expression value, InstanceScope valueScope) =>
            placed.Scope.With(new LoopCounter(loop.Counter.Text, constants.Integer(value, valueScope)));

        var scope = WithCounter(loop.First, placed.Scope);
        for (int round = 0; constants.Condition(loop.While, scope); round++)
        {
            CountStatement(loop);
            var context = loop.IsChain ? placed.Context.InPart(placed, round) : placed.Context;
            VisitAll(loop.Body, context with { Scope = scope });
            scope = WithCounter(loop.Step, scope);
        }
    }
}
