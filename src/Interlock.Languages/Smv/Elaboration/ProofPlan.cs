using Interlock.Core.Logic;
using Interlock.Core.Text;
using Interlock.Languages.Smv.Syntax;
using Interlock.Languages.Smv.Values;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>
/// Cadence SMV's <c>assume</c> and <c>using ... prove</c>. A property is checked on the runs where all that it uses is
/// true, which is sound because no proof may be circular. An assumed property is not checked itself, and restricts only
/// the properties that use it. Properties are identified by the entities of their labels.
/// </summary>
internal sealed class ProofPlan(
    NameResolver names,
    ConditionCompiler conditions,
    ConstantEvaluator constants,
    UndefinedCases undefinedCases,
    DiagnosticBag diagnostics
)
{
    private readonly Dictionary<Entity, PlacedStatement> _properties = [];
    private readonly Dictionary<Entity, List<Entity>> _usedBy = [];
    private readonly Dictionary<Entity, SourceSpan> _assumedAt = [];

    /// <summary>Reads the labelled properties and the proof steps among a model's statements.</summary>
    public void Read(List<PlacedStatement> statements)
    {
        foreach (var placed in statements)
        {
            if (placed.Label is { } label)
            {
                _properties[label] = placed;
                _usedBy[label] = [];
            }
        }

        foreach (var placed in statements)
        {
            if (placed.Statement is AssumeStatement assume)
            {
                diagnostics.Attempt(() => ReadAssume(assume, placed.Scope));
            }
            else if (placed.Statement is UsingStatement proof)
            {
                diagnostics.Attempt(() => ReadUsing(proof, placed.Scope));
            }
        }

        WarnOfUnusedAssumptions();
    }

    public bool IsAssumed(PlacedStatement property) =>
        property.Label is not null && _assumedAt.ContainsKey(property.Label);

    /// <summary>A property turned into the claim that all which its proof uses implies it.</summary>
    public Property WithAssumptions(Property property, PlacedStatement placed)
    {
        if (placed.Label is null || _usedBy[placed.Label] is not { Count: > 0 } used)
        {
            return property;
        }

        var assumption = used.Select(FormulaOf).Aggregate((left, right) => left & right);
        string usedNames = string.Join(", ", used.Select(label => label.Path));
        Premise premise = new(assumption, OnlyInitially: true, $"'{usedNames}'", property.Place);
        var lemmas = used.Where(label => !_assumedAt.ContainsKey(label));
        return property with
        {
            Formula = !assumption | property.Formula,
            Text = $"using {usedNames} prove {property.Text}",
            Premises = [premise, .. property.Premises],
            Lemmas = [.. lemmas.Select(label => label.Path)],
        };
    }

    private Formula FormulaOf(Entity label)
    {
        var placed = _properties[label];
        FormulaBuilder builder = new(conditions, constants, PropertyKind.Ltl, names.ScopeOf(placed));
        return builder.Build(((PropertyStatement)placed.Statement).Operands[0]);
    }

    private void ReadAssume(AssumeStatement assume, InstanceScope scope)
    {
        foreach (var label in LabelsOf(assume.Properties, scope))
        {
            _assumedAt[label] = assume.Place;
        }
    }

    private void ReadUsing(UsingStatement proof, InstanceScope scope)
    {
        var assumptions = LabelsOf(proof.Assumptions, scope);
        foreach (var goal in LabelsOf(proof.Goals, scope))
        {
            if (assumptions.Find(assumption => DependsOn(assumption, goal, seen: [])) is { } circular)
            {
                string message =
                    $"this proof is circular: '{goal.Path}' would use '{circular.Path}', which rests on it";
                throw new InputException(DiagnosticCode.Circular, proof.Place, message);
            }

            _usedBy[goal] = [.. _usedBy[goal].Union(assumptions)];
        }
    }

    private void WarnOfUnusedAssumptions()
    {
        foreach (var (label, place) in _assumedAt)
        {
            if (!_usedBy.Values.Any(used => used.Contains(label)))
            {
                diagnostics.Warn(
                    DiagnosticCode.Assumption,
                    place,
                    $"'{label.Path}' is assumed, but no proof uses it, so it has no effect",
                    $"write 'using {label.Path} prove ...;'"
                );
            }
        }
    }

    /// <summary>Whether a property is another, or its proof uses that one, directly or not.</summary>
    private bool DependsOn(Entity label, Entity other, HashSet<Entity> seen)
    {
        if (label == other)
        {
            return true;
        }

        if (!seen.Add(label))
        {
            return false;
        }

        return _usedBy[label].Exists(used => DependsOn(used, other, seen));
    }

    private List<Entity> LabelsOf(List<Expression> references, InstanceScope scope) =>
        [.. references.SelectMany(reference => LabelsOf(reference, scope))];

    /// <summary>The properties that a name stands for; an array or an instance stands for all that it holds.</summary>
    private List<Entity> LabelsOf(Expression reference, InstanceScope scope)
    {
        var referents = undefinedCases.Capture(() => names.Resolve(reference, scope), out var undefined);
        List<Entity> labels = [];
        if (undefined is null && referents is [var only])
        {
            labels = names.FollowAliases(only.Entity, reference).Descendants().FindAll(_properties.ContainsKey);
        }

        if (labels.Count == 0 || !labels.TrueForAll(IsAssertion))
        {
            string message = $"{reference.Quoted} is not the label of an 'assert'";
            throw new InputException(DiagnosticCode.TypeMismatch, reference.Place, message);
        }

        return labels;
    }

    private bool IsAssertion(Entity label) =>
        _properties[label].Statement is PropertyStatement { Kind: SpecificationKind.Ltl };
}
