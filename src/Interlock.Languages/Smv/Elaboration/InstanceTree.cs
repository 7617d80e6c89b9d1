using System.Numerics;
using Interlock.Core.Text;
using Interlock.Languages.Smv.Syntax;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>Expands the tree of instances: declares every name, unrolls the loops, and lists the statements that remain.</summary>
internal sealed class InstanceTree(SmvElaborator model)
{
    private const int MaxStatements = 4_000_000;

    private readonly List<PlacedStatement> _qualifiedDefinitions = [];
    private readonly HashSet<string> _beingIncluded = [];
    private ModuleInstance? _top;
    private int _statementsVisited;

    public ModuleInstance Top => _top ?? throw new InvalidOperationException("The hierarchy is not built yet.");

    /// <summary>Assignments, conditions, properties and proof steps, instance by instance.</summary>
    public List<PlacedStatement> Statements { get; } = [];

    public EntityDeclarer Declarer { get; } = new(model);

    public void Build(Module top)
    {
        if (top.Parameters.Count > 0 && model.Dialect != Dialect.Cadence)
        {
            throw new InputException(
                DiagnosticCode.Misplaced,
                top.Parameters[0].Place,
                $"the top module '{top.Name.Text}' cannot have parameters",
                "instantiate it in a module 'main'"
            );
        }

        _top = new ModuleInstance(top, null, new ProcessInstance(model.Graph.AddRunningFlag()))
        {
            Place = top.Name.Place,
        };
        Expand(_top);

        // These define a name inside another instance, which has to exist first.
        _qualifiedDefinitions.ForEach(placed =>
            model.Diagnostics.Attempt(() => Define((Definition)placed.Statement, placed.Scope))
        );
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
        var scope = new InstanceScope(instance);
        var body = WithInclusions(instance.Module.Body);

        // Definitions come first, because the bounds of a type may use one that is written further down.
        bool ComesFirst(Statement statement) => statement is Definition { Target: Name };
        Walk(body.Where(ComesFirst), new StatementContext(scope, null, []));
        Walk(body.Where(statement => !ComesFirst(statement)), new StatementContext(scope, null, []));
        foreach (var child in instance.Descendants().OfType<ModuleInstance>())
        {
            model.Diagnostics.Attempt(() => Expand(child));
        }
    }

    private static bool Declares(List<Statement> block) =>
        block.Exists(statement =>
            statement switch
            {
                Assignment => false,
                IfStatement choice => Declares(choice.Then) || Declares(choice.Else),
                DefaultStatement ranked => Declares(ranked.Defaults) || Declares(ranked.Overrides),
                ForLoop loop => Declares(loop.Body),
                ForAllLoop loop => Declares(loop.Body),
                _ => true,
            }
        );

    private List<Statement> WithInclusions(List<Statement> body)
    {
        List<Statement> whole = [];
        foreach (var statement in body)
        {
            if (statement is not IsaStatement { Module: var name })
            {
                whole.Add(statement);
                continue;
            }

            model.Diagnostics.Attempt(() =>
            {
                var module = model.Catalogue.FindModule(name);
                if (module.Parameters.Count > 0 || !_beingIncluded.Add(name.Text))
                {
                    throw new InputException(
                        DiagnosticCode.Misplaced,
                        name.Place,
                        $"ISA cannot include '{name.Text}', which has parameters or includes itself"
                    );
                }

                CountStatement(statement);
                whole.AddRange(WithInclusions(module.Body));
                _beingIncluded.Remove(name.Text);
            });
        }

        return whole;
    }

    private void Walk(IEnumerable<Statement> block, StatementContext around)
    {
        foreach (var statement in block)
        {
            CountStatement(statement);
            model.Diagnostics.Attempt(() => Visit(new PlacedStatement(statement, around)));
        }
    }

    private void CountStatement(Statement statement)
    {
        model.Budget.ThrowIfSpent();
        InputException.ThrowIfTooDeep(statement.Place);
        if (++_statementsVisited > MaxStatements)
        {
            throw new InputException(
                DiagnosticCode.TooLarge,
                statement.Place,
                $"the model unrolls to more than {MaxStatements:N0} statements",
                "does a loop never end?"
            );
        }
    }

    private void Visit(PlacedStatement placed)
    {
        var (scope, around) = (placed.Scope, placed.Around);
        switch (placed.Statement)
        {
            case Declaration declaration:
                Declarer.Declare(declaration, scope);
                break;
            case Definition { Target: Name } definition:
                Define(definition, scope);
                break;
            case Definition:
                _qualifiedDefinitions.Add(placed);
                break;
            case IfStatement choice when Declares(choice.Then) || Declares(choice.Else):
                Walk(model.Evaluator.ConstantCondition(choice.Condition, scope) ? choice.Then : choice.Else, around);
                break;
            case IfStatement choice:
                Walk(
                    choice.Then,
                    around with
                    {
                        Guard = new StatementGuard(choice.Condition, scope, true, around.Guard),
                    }
                );
                Walk(
                    choice.Else,
                    around with
                    {
                        Guard = new StatementGuard(choice.Condition, scope, false, around.Guard),
                    }
                );
                break;
            case DefaultStatement ranked:
                Walk(ranked.Defaults, around with { Overrides = around.Overrides.Add(new Override(placed, 0)) });
                Walk(ranked.Overrides, around with { Overrides = around.Overrides.Add(new Override(placed, 1)) });
                break;
            case ForLoop loop:
                Unroll(loop, placed);
                break;
            case ForAllLoop loop:
                foreach (var index in Declarer.Indices(loop.Range, scope))
                {
                    Walk(
                        loop.Body,
                        around with
                        {
                            Scope = new InstanceScope(scope.Instance, scope, loop.Counter.Text, index),
                        }
                    );
                }

                break;
            case PropertyStatement { Label: { } label } when model.Dialect == Dialect.Cadence:
                Statements.Add(placed with { Label = Declarer.Add(label, scope, new PropertyLabel()) });
                break;
            default:
                Statements.Add(placed);
                break;
        }
    }

    private void Define(Definition definition, InstanceScope scope) =>
        Declarer.Add(definition.Target, scope, new Alias(definition.Value, scope, isParameter: false));

    private void Unroll(ForLoop loop, PlacedStatement placed)
    {
        var around = placed.Around;
        InstanceScope At(BigInteger count) => new(placed.Scope.Instance, placed.Scope, loop.Counter.Text, count);
        var scope = At(model.Evaluator.Constant(loop.First, placed.Scope));
        for (int round = 0; model.Evaluator.ConstantCondition(loop.While, scope); round++)
        {
            CountStatement(loop);
            Walk(
                loop.Body,
                around with
                {
                    Scope = scope,
                    Overrides = loop.IsChain ? around.Overrides.Add(new Override(placed, round)) : around.Overrides,
                }
            );
            scope = At(model.Evaluator.Constant(loop.Step, scope));
        }
    }
}
