using Interlock.Core.Logic;
using Interlock.Core.Text;
using Interlock.Languages.Smv.Syntax;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>
/// Cadence SMV's <c>assume</c> and <c>using ... prove</c>. A property is checked on the runs where all that it uses is
/// true. An assumed property is not checked itself, and restricts only the properties that use it.
/// </summary>
internal sealed class ProofPlan
{
    private readonly SmvElaborator _model;
    private readonly Dictionary<Entity, PlacedStatement> _labelled = [];
    private readonly Dictionary<Entity, List<Entity>> _uses = [];
    private readonly Dictionary<Entity, SourceSpan> _assumed = [];

    public ProofPlan(SmvElaborator model, List<PlacedStatement> statements)
    {
        _model = model;
        foreach (var placed in statements.Where(placed => placed.Label is not null))
        {
            (_labelled[placed.Label!], _uses[placed.Label!]) = (placed, []);
        }

        statements.ForEach(placed => model.Diagnostics.Attempt(() => Read(placed)));
        foreach (var (label, place) in _assumed.Where(entry => !_uses.Values.Any(used => used.Contains(entry.Key))))
        {
            model.Diagnostics.Warn(
                DiagnosticCode.Assumption,
                place,
                $"'{label.Path}' is assumed, but no proof uses it, so it has no effect",
                $"write 'using {label.Path} prove ...;'"
            );
        }
    }

    public bool IsAssumed(PlacedStatement property) =>
        property.Label is not null && _assumed.ContainsKey(property.Label);

    public Property WithAssumptions(Property property, PlacedStatement placed)
    {
        if (placed.Label is null || _uses[placed.Label] is not { Count: > 0 } used)
        {
            return property;
        }

        var assumption = used.Select(label => FormulaOf(_labelled[label])).Aggregate((all, one) => all & one);
        string names = string.Join(", ", used.Select(label => label.Path));
        return property with
        {
            Formula = !assumption | property.Formula,
            Text = $"using {names} prove {property.Text}",
            Premises =
            [
                new Premise(assumption, OnlyInitially: true, $"'{names}'", property.Place),
                .. property.Premises,
            ],
            Lemmas = [.. used.Where(label => !_assumed.ContainsKey(label)).Select(label => label.Path)],
        };
    }

    private Formula FormulaOf(PlacedStatement placed)
    {
        FormulaBuilder builder = new(_model, PropertyKind.Ltl, _model.Names.ScopeOf(placed));
        return builder.Build(((PropertyStatement)placed.Statement).Operands[0]);
    }

    private void Read(PlacedStatement placed)
    {
        if (placed.Statement is AssumeStatement assume)
        {
            Labels(assume.Properties, placed.Scope).ForEach(label => _assumed[label] = assume.Place);
        }
        else if (placed.Statement is UsingStatement proof)
        {
            var assumptions = Labels(proof.Assumptions, placed.Scope);
            foreach (var goal in Labels(proof.Goals, placed.Scope))
            {
                if (assumptions.Find(assumption => RestsOn(assumption, goal, [])) is { } circular)
                {
                    throw new InputException(
                        DiagnosticCode.Circular,
                        proof.Place,
                        $"this proof is circular: '{goal.Path}' would use '{circular.Path}', which rests on it"
                    );
                }

                _uses[goal] = [.. _uses[goal].Union(assumptions)];
            }
        }
    }

    private bool RestsOn(Entity label, Entity other, HashSet<Entity> seen) =>
        label == other || (seen.Add(label) && _uses[label].Exists(used => RestsOn(used, other, seen)));

    /// <summary>The properties that names stand for; an array or an instance stands for all that it holds.</summary>
    private List<Entity> Labels(List<Expression> references, InstanceScope scope) =>
        [
            .. references.SelectMany(reference =>
            {
                var found = _model.Faults.Capture(() => _model.Names.Resolve(reference, scope), out var fault);
                List<Entity> labels =
                    fault is null && found is [var only]
                        ? _model.Names.Follow(only.Entity, reference).Descendants().FindAll(_labelled.ContainsKey)
                        : [];
                return
                    labels.Count > 0
                    && labels.TrueForAll(label =>
                        _labelled[label].Statement is PropertyStatement { Kind: SpecificationKind.Ltl }
                    )
                    ? labels
                    : throw new InputException(
                        DiagnosticCode.TypeMismatch,
                        reference.Place,
                        $"{reference.Quoted} is not the label of an 'assert'"
                    );
            }),
        ];
}
