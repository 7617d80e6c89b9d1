using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.Smv.Syntax;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>An entity that a reference means when a condition is true; a subscript that is not constant gives several.</summary>
internal sealed record Referent(Literal When, Entity Entity);

/// <summary>Finds the entities that names, fields and subscripts refer to. Parameters are passed by reference.</summary>
internal sealed class NameResolver(SmvElaborator model)
{
    public const string ProcessSelector = "_process_selector_";

    /// <summary>What a reference means; null if it is no reference, or one to something that is only a value.</summary>
    public List<Referent>? Resolve(Expression expression, InstanceScope scope)
    {
        InputException.ThrowIfTooDeep(expression.Place);
        switch (expression)
        {
            case Name name:
                return Find(name, scope) is { } entity ? [new Referent(Literal.True, entity)] : null;
            case Member member when SymbolNamedBy(member, scope) is null:
                return Holders(member.Target, scope)
                    ?.ConvertAll(holder => holder with { Entity = Field(holder.Entity, member.Field) });
            case ElementAt element:
                return Holders(element.Target, scope)
                    ?.ConvertAll(holder => holder with { Entity = Element(holder.Entity, element) });
            case Subscript subscript when Holders(subscript.Target, scope) is { } holders:
                var index = model.Evaluator.Index(subscript.Index, scope);
                return
                [
                    .. holders.SelectMany(holder =>
                        model
                            .Faults.Under(holder.When, () =>
                                Matches(
                                    holder.Entity.Children.Keys,
                                    index,
                                    subscript,
                                    holder.Entity.Children.ContainsKey
                                )
                            )
                            .Select(match => new Referent(
                                model.Graph.And(holder.When, match.When),
                                holder.Entity.Children[match.Key]
                            ))
                    ),
                ];
            default:
                return null;
        }
    }

    /// <summary>Where a property's names are looked up: where it stands, or in the instance after <c>IN</c>.</summary>
    public InstanceScope ScopeOf(PlacedStatement property)
    {
        if (property.Statement is not PropertyStatement { Context: { } context })
        {
            return property.Scope;
        }

        var entity =
            Resolve(context, property.Scope) is [var only] && only.When == Literal.True
                ? Follow(only.Entity, context)
                : null;
        if (entity is { IsImplied: true })
        {
            // In a flattened model, all that is left of an instance is a prefix of names.
            var around = property.Scope.Instance;
            return new InstanceScope(entity.ShareChildrenWith(new ModuleInstance(around.Module, around, null)));
        }

        if (entity is not ModuleInstance instance)
        {
            string message = $"{context.Quoted} is no instance of a module, so a property cannot be read IN it";
            throw new InputException(DiagnosticCode.TypeMismatch, context.Place, message);
        }

        return new InstanceScope(instance);
    }

    /// <summary>The keys of an array that an index may select, each with its condition. Missing them all is a fault.</summary>
    public List<(Literal When, string Key)> Matches(
        IEnumerable<string> keys,
        BoundedInteger index,
        Subscript at,
        Func<string, bool> has
    )
    {
        if (index.ConstantValue is { } constant && has(Entity.KeyOf(constant)))
        {
            return [(Literal.True, Entity.KeyOf(constant))];
        }

        List<string> indices = [.. keys.Where(key => Entity.IndexOf(key) is not null)];
        if (indices.Count == 0)
        {
            throw new InputException(
                DiagnosticCode.TypeMismatch,
                at.Target.Place,
                $"{at.Target.Quoted} is not an array"
            );
        }

        var matches = indices.ConvertAll(key =>
            (When: model.Graph.Equal(index, BoundedInteger.Constant(Entity.IndexOf(key)!.Value)), Key: key)
        );
        matches.RemoveAll(match => match.When == Literal.False);
        var outside =
            matches.Count == index.Max - index.Min + 1
                ? Literal.False
                : !model.Graph.Or(matches.Select(match => match.When));
        model.Faults.Raise(
            outside,
            at.Index.Place,
            $"the index {at.Index.Quoted} lies outside {at.Target.Quoted}, which runs from {indices[0]} to {indices[^1]}"
        );
        return matches.Count > 0 ? matches : [(Literal.False, indices[0])];
    }

    /// <summary>The entity behind any parameters and definitions that only rename one.</summary>
    public Entity Follow(Entity entity, Expression at) =>
        Follow(new Referent(Literal.True, entity), at) is [var only] ? only.Entity : entity;

    /// <summary>The symbolic constant, perhaps with dots in it, that an expression spells.</summary>
    public string? SymbolNamedBy(Expression expression, InstanceScope scope)
    {
        string suffix = "";
        for (; expression is Member member; expression = member.Target)
        {
            suffix = $".{member.Field.Text}{suffix}";
        }

        return
            expression is Name name
            && !scope.Instance.Children.ContainsKey(name.Text)
            && model.Catalogue.Symbols.ContainsKey(name.Text + suffix)
            ? name.Text + suffix
            : null;
    }

    /// <summary>Whether a name, where a value is needed, is a constant that an instance is named after.</summary>
    public bool IsConstantAndInstance(Name name, Entity entity) =>
        entity is ModuleInstance or { IsImplied: true } && model.Catalogue.Symbols.ContainsKey(name.Text);

    /// <summary>
    /// Reports a name for a value that is also a constant. Reading goes on, since what follows may show that the
    /// model is in an older dialect, where the declared name wins.
    /// </summary>
    public void ReportIfConstant(Expression reference, Entity entity)
    {
        var name = reference is Member member ? member.Field : reference as Name;
        if (
            model.Dialect == Dialect.NuSmv
            && entity is Variable or Alias
            && name is not null
            && model.Catalogue.Symbols.TryGetValue(name.Text, out var constant)
        )
        {
            model.Diagnostics.Add(ConstantClashes.Ambiguous(name, constant));
        }
    }

    public InputException Unknown(Name name, InstanceScope scope)
    {
        var known = scope
            .Instance.Children.Keys.Concat(model.Catalogue.Symbols.Keys)
            .Concat(["TRUE", "FALSE", "running"])
            .ToList();
        int dash = name.Text.IndexOf('-', StringComparison.Ordinal);
        string? hint =
            dash > 0 && known.Contains(name.Text[..dash])
                ? $"a name may contain '-'; for a subtraction write '{name.Text[..dash]} - {name.Text[(dash + 1)..]}'"
                : Spelling.Suggest(name.Text, known);
        return new InputException(DiagnosticCode.UnknownName, name.Place, $"'{name.Text}' is not declared", hint);
    }

    public Entity Field(Entity holder, Name field)
    {
        if (holder is ModuleInstance instance)
        {
            model.Hierarchy.Expand(instance);
        }

        return holder.Children.GetValueOrDefault(field.Text)
            ?? (
                field.Text == "running" && holder is ModuleInstance process
                    ? Running(process)
                    : throw new InputException(
                        DiagnosticCode.UnknownName,
                        field.Place,
                        $"'{(holder.Path.Length > 0 ? holder.Path : "self")}' has no part '{field.Text}'",
                        Spelling.Suggest(field.Text, holder.Children.Keys)
                    )
            );
    }

    public static InputException WrongLength(ElementAt at, int length) =>
        new(
            DiagnosticCode.TypeMismatch,
            at.Place,
            $"{at.Quoted} has {length} element(s), but an array of {at.Length} is needed here"
        );

    private static Entity Element(Entity array, ElementAt at) =>
        array.Children.Count == at.Length
            ? array.Children.Values.ElementAt(at.Position)
            : throw WrongLength(at, array.Children.Count);

    private static RunningFlag Running(ModuleInstance instance) => new(instance.Process);

    private Entity? Find(Name name, InstanceScope scope)
    {
        if (scope.ValueOf(name.Text) is not null)
        {
            return null;
        }

        bool isSymbol = model.Catalogue.Symbols.ContainsKey(name.Text);
        if (scope.Instance.Children.TryGetValue(name.Text, out var entity))
        {
            return entity;
        }

        return isSymbol
            ? null
            : name.Text switch
            {
                "self" => scope.Instance,
                "running" => Running(scope.Instance),
                _ => throw Unknown(name, scope),
            };
    }

    /// <summary>The entities that an expression means, if they have parts that can be looked up.</summary>
    private List<Referent>? Holders(Expression target, InstanceScope scope)
    {
        List<Referent>? holders = Resolve(target, scope) is { } found
            ? [.. found.SelectMany(referent => Follow(referent, target))]
            : null;
        return holders?.Exists(holder => holder.Entity is Alias { Children.Count: 0 }) == true ? null : holders;
    }

    private List<Referent> Follow(Referent referent, Expression at)
    {
        switch (referent.Entity)
        {
            case BrokenEntity broken:
                throw new InputException(broken.Failure);
            case Alias { Renames: { } known }:
                return [referent with { Entity = known }];
            case Alias { Body: Name or Member or Subscript } alias when alias.Children.Count == 0:
                var targets = model.Faults.Capture(
                    () =>
                        model.Evaluator.WithoutCycle(alias, at, () =>
                            Resolve(alias.Body, alias.Scope)?.SelectMany(target => Follow(target, alias.Body)).ToList()
                        ),
                    out var fault
                ) ?? [new Referent(Literal.True, alias)];
                model.Faults.Add(fault, referent.When);
                alias.Renames =
                    fault is null && targets is [var only] && only.When == Literal.True ? only.Entity : null;
                return targets.ConvertAll(target => target with { When = model.Graph.And(referent.When, target.When) });
            default:
                return [referent];
        }
    }
}
