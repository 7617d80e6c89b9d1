using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Text;
using Interlock.Languages.Psl;
using Interlock.Languages.Smv.Syntax;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>Names the properties of every instance, picks the wanted ones, and builds them with their assumptions.</summary>
internal sealed class PropertyBuilder(SmvElaborator model, ObserverLatches observer)
{
    private readonly PslDirectives<Expression> _psl = new(observer);
    private readonly List<Property> _properties = [];
    private readonly List<DelayQuestion> _delays = [];

    public (List<Property> Properties, List<DelayQuestion> Delays) Build(
        IReadOnlyList<PropertyStatement>? replacements,
        IReadOnlyList<string> wanted
    )
    {
        var statements = replacements
            ?.Select(spec => new PlacedStatement(
                spec,
                new StatementContext(new InstanceScope(model.Hierarchy.Top), null, [])
            ))
            .ToList()
            ?? model.Hierarchy.Statements;
        var proofs = new ProofPlan(model, statements);
        var named = Name(
            statements.FindAll(placed => placed.Statement is PropertyStatement && !proofs.IsAssumed(placed))
        );
        ReadRequest.RequireKnown(wanted, named.Keys, model.Diagnostics);
        foreach (var (name, placed) in named.Where(entry => wanted.Count == 0 || wanted.Contains(entry.Key)))
        {
            model.Budget.ThrowIfSpent();
            model.Diagnostics.Attempt(() => Add(name, placed, proofs));
        }

        return (_properties, _delays);
    }

    private OrderedDictionary<string, PlacedStatement> Name(List<PlacedStatement> specifications)
    {
        OrderedDictionary<string, PlacedStatement> named = [];
        Dictionary<string, int> uses = [];
        foreach (var placed in specifications)
        {
            var spec = (PropertyStatement)placed.Statement;
            string prefix = placed.Scope.Instance.Path is { Length: > 0 } path ? path + "." : "";
            string name = placed.Label?.Path
                ?? prefix + (spec.Label is null ? $"line_{spec.Place.Location.Line}" : Spell(spec.Label, placed.Scope));
            if (spec.Label is not null && named.TryGetValue(name, out var earlier))
            {
                model.Diagnostics.Add(
                    GlobalNames.Duplicate(name, spec.Label.Place, earlier.Statement.Place).Diagnostic
                );
                continue;
            }

            for (string stem = name; !named.TryAdd(name, placed); )
            {
                name = $"{stem}_{uses[stem] = uses.GetValueOrDefault(stem, 1) + 1}";
            }
        }

        return named;
    }

    private string Spell(Expression label, InstanceScope scope) =>
        label switch
        {
            Member member => $"{Spell(member.Target, scope)}.{member.Field.Text}",
            Subscript element => Spell(element.Target, scope)
                + Entity.KeyOf(model.Evaluator.Constant(element.Index, scope)),
            Name name => name.Text,
            _ => throw new InputException(
                DiagnosticCode.Syntax,
                label.Place,
                $"{label.Quoted} cannot be a property's name"
            ),
        };

    private void Add(string name, PlacedStatement placed, ProofPlan proofs)
    {
        var spec = (PropertyStatement)placed.Statement;
        var scope = model.Names.ScopeOf(placed);
        if (spec.Psl is not null)
        {
            Property blank = new(name, PropertyKind.Ltl, Formula.True, spec.Text, spec.Place);
            _properties.Add(_psl.Assert(blank, spec.Psl, new SmvPslHost(model, scope), isHardware: false));
            return;
        }

        var kind = spec.Kind switch
        {
            SpecificationKind.Ltl => PropertyKind.Ltl,
            SpecificationKind.Invariant => PropertyKind.Invariant,
            _ => PropertyKind.Ctl,
        };
        var builder = new FormulaBuilder(model, kind, scope);
        var formulas = spec.Operands.ConvertAll(builder.Build);
        if (formulas is [var from, var to])
        {
            _delays.Add(
                new DelayQuestion(name, spec.Kind == SpecificationKind.LongestDelay, from, to, spec.Text, spec.Place)
            );
            return;
        }

        var property = new Property(name, kind, formulas[0], spec.Text, spec.Place)
        {
            Premises = builder.Premises(spec.Operands[0]),
        };
        _properties.Add(proofs.WithAssumptions(property, placed));
    }
}
