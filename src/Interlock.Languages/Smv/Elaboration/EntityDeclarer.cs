using System.Numerics;
using Interlock.Core.Text;
using Interlock.Languages.Smv.Syntax;
using Interlock.Languages.Smv.Values;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>Gives names their entities: works out types, and makes variables, arrays, structures and instances.</summary>
internal sealed class EntityDeclarer(SmvElaborator model)
{
    private const int MaxEntities = 1_000_000;

    private int _entities;

    public void Declare(Declaration declaration, InstanceScope scope)
    {
        if (
            model.Dialect == Dialect.Cadence
            && declaration.Target is Name port
            && scope.Instance.Children.GetValueOrDefault(port.Text) is Alias { IsParameter: true } parameter
        )
        {
            DeclarePort(parameter, declaration, scope);
            return;
        }

        var (parent, key) = FreeSlot(declaration.Target, scope);
        try
        {
            Create(parent, key, declaration.Type, declaration, scope);
        }
        catch (InputException error)
        {
            parent.Adopt(key, new BrokenEntity(error.Diagnostic), declaration.Place);
            throw;
        }
    }

    public Entity Add(Expression target, InstanceScope scope, Entity entity)
    {
        var (parent, key) = FreeSlot(target, scope);
        parent.Adopt(key, entity, target.Place);
        return entity;
    }

    /// <summary>The indices of an array or a loop, in the order written. Cadence SMV lets them count down.</summary>
    public IEnumerable<BigInteger> Indices(TypeSyntax type, InstanceScope scope)
    {
        InputException.ThrowIfTooDeep(type.Place);
        if (type is NamedTypeSyntax named && model.Catalogue.FindType(named) is { } defined)
        {
            return Indices(defined, scope);
        }

        var (first, last) = type is RangeSyntax range
            ? Bounds(range, scope, mayDescend: model.Dialect == Dialect.Cadence)
            : throw new InputException(
                DiagnosticCode.Unsupported,
                type.Place,
                "indices must be a range of integers, such as 0..7"
            );
        return BigInteger.Abs(last - first) < MaxEntities
            ? Enumerable
                .Range(0, (int)BigInteger.Abs(last - first) + 1)
                .Select(step => first <= last ? first + step : first - step)
            : throw TooMany(type.Place);
    }

    private static InputException TooMany(SourceSpan place) =>
        new(DiagnosticCode.TooLarge, place, $"the model has more than {MaxEntities:N0} variables and instances");

    /// <summary>A parameter's declaration names its argument; an argument that nothing else declares gets this type.</summary>
    private void DeclarePort(Alias parameter, Declaration declaration, InstanceScope scope)
    {
        if (
            parameter.Body is not Name argument
            || parameter.Scope.ValueOf(argument.Text) is not null
            || model.Catalogue.Symbols.ContainsKey(argument.Text)
        )
        {
            return;
        }

        var owner = parameter.Scope.Instance;
        if (!owner.Children.ContainsKey(argument.Text))
        {
            Create(owner, argument.Text, declaration.Type, declaration with { Target = argument }, scope);
        }
    }

    private (Entity Parent, string Key) FreeSlot(Expression target, InstanceScope scope)
    {
        var (parent, key) = Slot(target, scope);
        if (parent.Children.GetValueOrDefault(key) is { IsImplied: false } earlier)
        {
            throw GlobalNames.Duplicate(earlier.Path, target.Place, earlier.Place);
        }

        return (parent, key);
    }

    private (Entity Parent, string Key) Slot(Expression target, InstanceScope scope) =>
        target switch
        {
            Name name => (scope.Instance, name.Text),
            Member member => (Holder(member.Target, scope), member.Field.Text),
            Subscript element => (
                Holder(element.Target, scope),
                Entity.KeyOf(model.Evaluator.Constant(element.Index, scope))
            ),
            _ => throw new InputException(DiagnosticCode.Syntax, target.Place, $"{target.Quoted} cannot be declared"),
        };

    private Entity Holder(Expression prefix, InstanceScope scope)
    {
        if (prefix is Name { Text: "self" })
        {
            return scope.Instance;
        }

        var (parent, key) = Slot(prefix, scope);
        if (!parent.Children.ContainsKey(key))
        {
            parent.Adopt(key, new Entity { IsImplied = true }, prefix.Place);
        }

        return model.Names.Follow(parent.Children[key], prefix);
    }

    private void Create(Entity parent, string key, TypeSyntax type, Declaration declaration, InstanceScope scope)
    {
        InputException.ThrowIfTooDeep(type.Place);
        if (++_entities > MaxEntities)
        {
            throw TooMany(declaration.Place);
        }

        if (type is NamedTypeSyntax named && model.Catalogue.FindType(named) is { } defined)
        {
            Create(parent, key, defined, declaration, scope);
            return;
        }

        var entity = type switch
        {
            ArraySyntax or StructSyntax => new Entity(),
            NamedTypeSyntax module => Instantiate(module, declaration, scope),
            _ => new Variable(ScalarType(type, scope), declaration.Kind),
        };
        parent.Adopt(key, entity, declaration.Place);
        switch (type)
        {
            case ArraySyntax array:
                foreach (var index in Indices(array.Indices, scope))
                {
                    Create(entity, Entity.KeyOf(index), array.Element, declaration, scope);
                }

                break;
            case StructSyntax structure:
                foreach (var field in structure.Fields)
                {
                    string name =
                        field.Target is Name plain && !entity.Children.ContainsKey(plain.Text)
                            ? plain.Text
                            : throw new InputException(
                                DiagnosticCode.DuplicateName,
                                field.Place,
                                "a field needs a plain name of its own"
                            );
                    Create(entity, name, field.Type, declaration, scope);
                }

                break;
            case NamedTypeSyntax module:
                foreach (var (parameter, argument) in ((ModuleInstance)entity).Module.Parameters.Zip(module.Arguments))
                {
                    Add(
                        parameter,
                        new InstanceScope((ModuleInstance)entity),
                        new Alias(argument, scope, isParameter: true)
                    );
                }

                break;
        }
    }

    private ModuleInstance Instantiate(NamedTypeSyntax type, Declaration declaration, InstanceScope scope)
    {
        var module = model.Catalogue.FindModule(type.Name);
        if (declaration.Kind != VariableKind.State)
        {
            throw new InputException(
                DiagnosticCode.Misplaced,
                type.Place,
                "a module can only be instantiated under VAR"
            );
        }

        if (module.Parameters.Count != type.Arguments.Count)
        {
            throw new InputException(
                DiagnosticCode.TypeMismatch,
                type.Place,
                $"'{module.Name.Text}' takes {module.Parameters.Count} argument(s), but is given {type.Arguments.Count}"
            );
        }

        for (var outer = scope.Instance; outer is not null; outer = outer.Parent)
        {
            if (ReferenceEquals(outer.Module, module))
            {
                throw new InputException(
                    DiagnosticCode.Circular,
                    type.Place,
                    $"the module '{module.Name.Text}' contains itself"
                );
            }
        }

        return new ModuleInstance(
            module,
            scope.Instance,
            type.IsProcess ? new ProcessInstance(model.Graph.AddRunningFlag()) : null
        );
    }

    private SmvType ScalarType(TypeSyntax type, InstanceScope scope)
    {
        switch (type)
        {
            case RangeSyntax range:
                var (low, high) = Bounds(range, scope, mayDescend: false);
                return new RangeType(low, high);
            case WordSyntax word:
                return new WordType(
                    Functions.Width(model.Evaluator.Constant(word.Width, scope), word.Width),
                    word.Signed
                );
            case EnumerationSyntax { Values: var values }:
                HashSet<string> seen = [];
                if (values.Find(value => !seen.Add(value.Text)) is { } repeated)
                {
                    model.Diagnostics.Warn(
                        DiagnosticCode.DuplicateName,
                        repeated.Place,
                        $"'{repeated.Text}' is listed twice"
                    );
                }

                var constants = model.Convert.Enumerations.Of(values.Select(value => value.Text));
                return constants.AsRange() ?? (SmvType)new EnumerationType(constants);
            default:
                return new BooleanType(asDigits: model.Dialect != Dialect.NuSmv);
        }
    }

    private (BigInteger First, BigInteger Last) Bounds(RangeSyntax range, InstanceScope scope, bool mayDescend)
    {
        BigInteger first = model.Evaluator.Constant(range.Bounds.Low, scope),
            last = model.Evaluator.Constant(range.Bounds.High, scope);
        return first <= last || mayDescend
            ? (first, last)
            : throw new InputException(DiagnosticCode.OutOfRange, range.Place, $"the range {first}..{last} is empty");
    }
}
