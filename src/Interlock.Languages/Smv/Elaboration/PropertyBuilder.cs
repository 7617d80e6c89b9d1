using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Text;
using Interlock.Languages.Psl;
using Interlock.Languages.Smv.Syntax;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>
/// Names the properties of every instance, picks the wanted ones, and builds them with their assumptions. A
/// <c>COMPUTE</c> is named in the same way, and becomes a question about a delay.
/// </summary>
internal sealed class PropertyBuilder(
    NameResolver names,
    ConditionCompiler conditions,
    ConstantEvaluator constants,
    ProofPlan proofs,
    ObserverLatches observer,
    DiagnosticBag diagnostics,
    Budget budget
)
{
    private readonly PslDirectives<Expression> _psl = new(observer);
    private readonly List<Property> _properties = [];
    private readonly List<DelayQuestion> _delays = [];

    /// <summary>Builds the properties among some statements that have the wanted names, or all if none is.</summary>
    public (List<Property> Properties, List<DelayQuestion> Delays) Build(
        List<PlacedStatement> statements,
        IReadOnlyList<string> wanted
    )
    {
        proofs.Read(statements);
        var toCheck = statements.FindAll(placed => placed.Statement is PropertyStatement && !proofs.IsAssumed(placed));
        var named = GiveNames(toCheck);
        ReadRequest.ReportUnknownProperties(wanted, named.Keys, diagnostics);
        foreach (var (name, placed) in named)
        {
            if (wanted.Count == 0 || wanted.Contains(name))
            {
                budget.ThrowIfSpent();
                diagnostics.Attempt(() => Add(name, placed));
            }
        }

        return (_properties, _delays);
    }

    /// <summary>A label must be unique. Properties without one that share a line get the suffixes _2, _3, ...</summary>
    private OrderedDictionary<string, PlacedStatement> GiveNames(List<PlacedStatement> properties)
    {
        OrderedDictionary<string, PlacedStatement> named = [];
        Dictionary<string, int> lastSuffixes = [];
        foreach (var placed in properties)
        {
            string stem = PreferredName(placed);
            if (placed.Statement is PropertyStatement { Label: { } label } && named.TryGetValue(stem, out var earlier))
            {
                diagnostics.Add(GlobalNames.Duplicate(stem, label.Place, earlier.Statement.Place));
                continue;
            }

            string name = stem;
            while (named.ContainsKey(name))
            {
                int suffix = lastSuffixes.GetValueOrDefault(stem, 1) + 1;
                lastSuffixes[stem] = suffix;
                name = $"{stem}_{suffix}";
            }

            named.Add(name, placed);
        }

        return named;
    }

    private string PreferredName(PlacedStatement placed)
    {
        if (placed.Label is not null)
        {
            return placed.Label.Path;
        }

        var property = (PropertyStatement)placed.Statement;
        string name = property.Label is null
            ? $"line_{property.Place.Location.Line}"
            : Spell(property.Label, placed.Scope);
        string instance = placed.Scope.Instance.Path;
        return instance.Length > 0 ? $"{instance}.{name}" : name;
    }

    /// <summary>The text of a label, with its subscripts evaluated.</summary>
    private string Spell(Expression label, InstanceScope scope)
    {
        switch (label)
        {
            case Name name:
                return name.Text;
            case Member member:
                return $"{Spell(member.Target, scope)}.{member.Field.Text}";
            case Subscript element:
                return Spell(element.Target, scope) + Entity.KeyOf(constants.Integer(element.Index, scope));
            default:
                string message = $"{label.Quoted} cannot be a property's name";
                throw new InputException(DiagnosticCode.Syntax, label.Place, message);
        }
    }

    private void Add(string name, PlacedStatement placed)
    {
        var statement = (PropertyStatement)placed.Statement;
        var scope = names.ScopeOf(placed);
        if (statement.Psl is not null)
        {
            Property blank = new(name, PropertyKind.Ltl, Formula.True, statement.Text, statement.Place);
            SmvPslHost host = new(conditions, constants, scope);
            _properties.Add(_psl.Assert(blank, statement.Psl, host, safetyAsInvariant: false));
            return;
        }

        var kind = statement.Kind switch
        {
            SpecificationKind.Ltl => PropertyKind.Ltl,
            SpecificationKind.Invariant => PropertyKind.Invariant,
            _ => PropertyKind.Ctl,
        };
        FormulaBuilder builder = new(conditions, constants, kind, scope);
        var formulas = statement.Operands.ConvertAll(builder.Build);
        if (statement.Kind is SpecificationKind.ShortestDelay or SpecificationKind.LongestDelay)
        {
            bool isLongest = statement.Kind == SpecificationKind.LongestDelay;
            _delays.Add(new DelayQuestion(name, isLongest, formulas[0], formulas[1], statement.Text, statement.Place));
            return;
        }

        var property = new Property(name, kind, formulas[0], statement.Text, statement.Place)
        {
            Premises = builder.Premises(statement.Operands[0]),
        };
        _properties.Add(proofs.WithAssumptions(property, placed));
    }
}
