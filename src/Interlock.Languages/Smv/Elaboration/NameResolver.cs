using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Smv.Syntax;
using Interlock.Languages.Smv.Values;
using Interlock.Languages.WordLevel.Arithmetic;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>
/// Finds the entities that names, fields and subscripts refer to. Parameters are passed by reference, so a parameter or
/// a definition whose body is itself a reference is followed to what that refers to.
/// </summary>
internal sealed class NameResolver(
    Aig graph,
    GlobalNames globals,
    CycleDetector cycles,
    UndefinedCases undefinedCases,
    IndexEvaluator evaluateIndex,
    InstanceExpander expandInstance
)
{
    public static InputException NotAnArray(Subscript subscript) =>
        new(DiagnosticCode.TypeMismatch, subscript.Target.Place, $"{subscript.Target.Quoted} is not an array");

    /// <summary>Checks that an array which is assigned whole is as long as the array that it is assigned to.</summary>
    public static void RequireLength(ElementAt element, int length)
    {
        if (length != element.Length)
        {
            string message =
                $"{element.Quoted} has {length} element(s), but an array of {element.Length} is needed here";
            throw new InputException(DiagnosticCode.TypeMismatch, element.Place, message);
        }
    }

    /// <summary>What a reference means; null if it is no reference, or one to something that is only a value.</summary>
    public List<Referent>? Resolve(Expression expression, InstanceScope scope)
    {
        InputException.ThrowIfTooDeep(expression.Place);
        switch (expression)
        {
            case Name name:
                return Find(name, scope) is { } entity ? [new Referent(Literal.True, entity)] : null;
            case Member member when SymbolNamedBy(member, scope) is null:
                var owners = ResolveContainers(member.Target, scope);
                return owners?.ConvertAll(owner => owner with { Entity = FieldOf(owner.Entity, member.Field) });
            case ElementAt element:
                var arrays = ResolveContainers(element.Target, scope);
                return arrays?.ConvertAll(array => array with { Entity = ElementOf(array.Entity, element) });
            case Subscript subscript:
                return ResolveSubscript(subscript, scope);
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

        var entity = Resolve(context, property.Scope) is [{ IsUnconditional: true } only]
            ? FollowAliases(only.Entity, context)
            : null;
        if (entity is { IsImplied: true })
        {
            // In a flattened model, all that is left of an instance is a prefix of names.
            var parent = property.Scope.Instance;
            return new InstanceScope(entity.ShareChildrenWith(new ModuleInstance(parent.Module, parent, null)));
        }

        if (entity is not ModuleInstance instance)
        {
            string message = $"{context.Quoted} is no instance of a module, so a property cannot be read IN it";
            throw new InputException(DiagnosticCode.TypeMismatch, context.Place, message);
        }

        return new InstanceScope(instance);
    }

    /// <summary>The keys of an array that an index may select. Where it selects none, the value is undefined.</summary>
    /// <param name="keys">All keys of the array.</param>
    /// <param name="hasKey">Tests for one key, so that a constant index needs no pass over them all.</param>
    /// <param name="index">The value of the index.</param>
    /// <param name="subscript">The expression, for messages.</param>
    public List<IndexMatch> MatchIndex(
        IEnumerable<string> keys,
        Func<string, bool> hasKey,
        BoundedInteger index,
        Subscript subscript
    )
    {
        if (index.ConstantValue is { } constant && hasKey(Entity.KeyOf(constant)))
        {
            return [new IndexMatch(Literal.True, Entity.KeyOf(constant))];
        }

        List<string> elementKeys = [.. keys.Where(key => Entity.IndexOf(key) is not null)];
        if (elementKeys.Count == 0)
        {
            throw NotAnArray(subscript);
        }

        List<IndexMatch> matches = [];
        foreach (string key in elementKeys)
        {
            var isSelected = graph.Equal(index, BoundedInteger.Constant(Entity.IndexOf(key)!.Value));
            if (isSelected != Literal.False)
            {
                matches.Add(new IndexMatch(isSelected, key));
            }
        }

        bool coversIndex = matches.Count == index.Max - index.Min + 1;
        var isOutside = coversIndex ? Literal.False : !graph.Or(matches.Select(match => match.When));
        string message =
            $"the index {subscript.Index.Quoted} lies outside {subscript.Target.Quoted}, "
            + $"which runs from {elementKeys[0]} to {elementKeys[^1]}";
        undefinedCases.Raise(isOutside, subscript.Index.Place, message);

        // Even if the index is always outside, one element is needed to give the expression a type.
        return matches.Count > 0 ? matches : [new IndexMatch(Literal.False, elementKeys[0])];
    }

    /// <summary>The entity behind any parameters and definitions that only rename one.</summary>
    public Entity FollowAliases(Entity entity, Expression reference) =>
        FollowAliases(new Referent(Literal.True, entity), reference) is [var only] ? only.Entity : entity;

    /// <summary>The symbolic constant, perhaps with dots in it, that an expression spells.</summary>
    public string? SymbolNamedBy(Expression expression, InstanceScope scope)
    {
        string fields = "";
        var head = expression;
        while (head is Member member)
        {
            fields = $".{member.Field.Text}{fields}";
            head = member.Target;
        }

        if (head is not Name name || scope.Declares(name.Text))
        {
            return null;
        }

        string symbol = name.Text + fields;
        return globals.IsSymbol(symbol) ? symbol : null;
    }

    /// <summary>Whether a name, where a value is needed, is a constant that an instance is named after.</summary>
    public bool IsConstantAndInstance(Name name, Entity entity) =>
        entity is ModuleInstance or { IsImplied: true } && globals.IsSymbol(name.Text);

    public Entity FieldOf(Entity owner, Name field)
    {
        if (owner is ModuleInstance unexpanded)
        {
            expandInstance(unexpanded);
        }

        if (owner.Children.TryGetValue(field.Text, out var child))
        {
            return child;
        }

        if (field.Text == "running" && owner is ModuleInstance instance)
        {
            return new RunningFlag(instance.Process);
        }

        string ownerName = owner.Path.Length > 0 ? owner.Path : "self";
        throw new InputException(
            DiagnosticCode.UnknownName,
            field.Place,
            $"'{ownerName}' has no part '{field.Text}'",
            Spelling.Suggest(field.Text, owner.Children.Keys)
        );
    }

    private static Entity ElementOf(Entity array, ElementAt element)
    {
        RequireLength(element, array.Children.Count);
        return array.Children.Values.ElementAt(element.Position);
    }

    /// <summary>The entity that a plain name means; null for a loop counter or a symbolic constant.</summary>
    private Entity? Find(Name name, InstanceScope scope)
    {
        if (scope.FindCounter(name.Text) is not null)
        {
            return null;
        }

        if (scope.Instance.Children.TryGetValue(name.Text, out var entity))
        {
            return entity;
        }

        if (globals.IsSymbol(name.Text))
        {
            return null;
        }

        return name.Text switch
        {
            "self" => scope.Instance,
            "running" => new RunningFlag(scope.Instance.Process),
            _ => throw Undeclared(name, scope),
        };
    }

    private InputException Undeclared(Name name, InstanceScope scope)
    {
        List<string> known = [.. scope.Instance.Children.Keys, .. globals.Symbols.Keys, "TRUE", "FALSE", "running"];
        int dash = name.Text.IndexOf('-', StringComparison.Ordinal);
        bool looksLikeSubtraction = dash > 0 && known.Contains(name.Text[..dash]);
        string? hint = looksLikeSubtraction
            ? $"a name may contain '-'; for a subtraction write '{name.Text[..dash]} - {name.Text[(dash + 1)..]}'"
            : Spelling.Suggest(name.Text, known);
        return new InputException(DiagnosticCode.UnknownName, name.Place, $"'{name.Text}' is not declared", hint);
    }

    private List<Referent>? ResolveSubscript(Subscript subscript, InstanceScope scope)
    {
        if (ResolveContainers(subscript.Target, scope) is not { } arrays)
        {
            return null;
        }

        var index = evaluateIndex(subscript.Index, scope);
        List<Referent> elements = [];
        foreach (var array in arrays)
        {
            var children = array.Entity.Children;
            List<IndexMatch> Match() => MatchIndex(children.Keys, children.ContainsKey, index, subscript);
            foreach (var match in undefinedCases.Under(array.When, Match))
            {
                elements.Add(new Referent(graph.And(array.When, match.When), children[match.Key]));
            }
        }

        return elements;
    }

    /// <summary>The entities that an expression means, if they have parts that can be looked up.</summary>
    private List<Referent>? ResolveContainers(Expression expression, InstanceScope scope)
    {
        var containers = ResolveThroughAliases(expression, scope);
        if (containers is null)
        {
            return null;
        }

        // An alias that remains has a computed value. Its parts are values too, and the evaluator selects them.
        bool isOnlyValue = containers.Exists(container => container.Entity is Alias { Children.Count: 0 });
        return isOnlyValue ? null : containers;
    }

    private List<Referent>? ResolveThroughAliases(Expression expression, InstanceScope scope)
    {
        if (Resolve(expression, scope) is not { } referents)
        {
            return null;
        }

        List<Referent> followed = [];
        foreach (var referent in referents)
        {
            followed.AddRange(FollowAliases(referent, expression));
        }

        return followed;
    }

    private List<Referent> FollowAliases(Referent referent, Expression reference) =>
        referent.Entity switch
        {
            BrokenEntity broken => throw new InputException(broken.Failure),
            Alias { Target: { } target } => [referent with { Entity = target }],
            Alias { Body: Name or Member or Subscript, Children.Count: 0 } alias => ResolveBody(
                alias,
                referent.When,
                reference
            ),
            _ => [referent],
        };

    /// <summary>
    /// What the body of an alias refers to, where a guard is true. If nothing, it is the alias itself.
    /// </summary>
    private List<Referent> ResolveBody(Alias alias, Literal guard, Expression reference)
    {
        List<Referent>? ResolveWithoutCycle() =>
            cycles.Visit(alias, reference, () => ResolveThroughAliases(alias.Body, alias.Scope));

        var targets = undefinedCases.Capture(ResolveWithoutCycle, out var undefined);
        targets ??= [new Referent(Literal.True, alias)];
        undefinedCases.Add(undefined, guard);
        alias.Target = undefined is null && targets is [{ IsUnconditional: true } only] ? only.Entity : null;
        return targets.ConvertAll(target => target with { When = graph.And(guard, target.When) });
    }
}

/// <summary>An entity that a reference means when a condition is true. A variable subscript gives several.</summary>
internal sealed record Referent(Literal When, Entity Entity)
{
    public bool IsUnconditional => When == Literal.True;
}

/// <summary>The key of an array's element, and when an index selects it.</summary>
internal sealed record IndexMatch(Literal When, string Key);
