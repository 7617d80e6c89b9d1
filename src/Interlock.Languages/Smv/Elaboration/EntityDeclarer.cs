using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Smv.Syntax;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>
/// Adds what a declaration or a definition names to the tree of entities: variables, arrays, structures, aliases, and
/// instances with their parameters. The inside of an instance is left to <see cref="InstanceTree"/>.
/// </summary>
internal sealed class EntityDeclarer(
    Aig graph,
    Dialect dialect,
    GlobalNames globals,
    NameResolver names,
    ConstantEvaluator constants,
    TypeEvaluator types
)
{
    private int _entityCount;

    public void Declare(Declaration declaration, InstanceScope scope)
    {
        if (FindRedeclaredParameter(declaration, scope) is { } parameter)
        {
            DeclarePort(parameter, declaration, scope);
            return;
        }

        var slot = FreeSlot(declaration.Target, scope);
        try
        {
            Create(slot, declaration.Type, declaration, scope);
        }
        catch (InputException error)
        {
            // The name is declared all the same, so that its uses give no further errors.
            slot.Fill(new BrokenEntity(error.Diagnostic), declaration.Place);
            throw;
        }
    }

    /// <summary>Makes a name stand for an expression.</summary>
    public void Define(Expression target, Expression body, InstanceScope scope) =>
        Add(target, scope, new Alias(body, scope, isParameter: false));

    /// <summary>Gives an entity a name, which must be new.</summary>
    public void Add(Expression target, InstanceScope scope, Entity entity) =>
        FreeSlot(target, scope).Fill(entity, target.Place);

    private static void RequireInstantiable(
        Module module,
        NamedTypeSyntax type,
        VariableKind kind,
        ModuleInstance parent
    )
    {
        if (kind != VariableKind.State)
        {
            const string Message = "a module can only be instantiated under VAR";
            throw new InputException(DiagnosticCode.Misplaced, type.Place, Message);
        }

        int arity = module.Parameters.Count;
        if (arity != type.Arguments.Count)
        {
            string message = $"'{module.Name.Text}' takes {arity} argument(s), but is given {type.Arguments.Count}";
            throw new InputException(DiagnosticCode.TypeMismatch, type.Place, message);
        }

        for (var ancestor = parent; ancestor is not null; ancestor = ancestor.Parent)
        {
            if (ReferenceEquals(ancestor.Module, module))
            {
                string message = $"the module '{module.Name.Text}' contains itself";
                throw new InputException(DiagnosticCode.Circular, type.Place, message);
            }
        }
    }

    /// <summary>In Cadence SMV a module declares the types of its parameters, as if they were variables.</summary>
    private Alias? FindRedeclaredParameter(Declaration declaration, InstanceScope scope)
    {
        if (dialect != Dialect.Cadence || declaration.Target is not Name name)
        {
            return null;
        }

        var declared = scope.Instance.Children.GetValueOrDefault(name.Text);
        return declared is Alias { IsParameter: true } parameter ? parameter : null;
    }

    /// <summary>If a parameter's argument is a name that nothing else declares, it gets the parameter's type.</summary>
    private void DeclarePort(Alias parameter, Declaration declaration, InstanceScope scope)
    {
        if (parameter.Body is not Name argument)
        {
            return;
        }

        var caller = parameter.Scope;
        bool isKnown =
            caller.FindCounter(argument.Text) is not null
            || globals.IsSymbol(argument.Text)
            || caller.Declares(argument.Text);
        if (!isKnown)
        {
            Slot slot = new(caller.Instance, argument.Text);
            Create(slot, declaration.Type, declaration with { Target = argument }, scope);
        }
    }

    private Slot FreeSlot(Expression target, InstanceScope scope)
    {
        var slot = SlotOf(target, scope);
        if (slot.Occupant is { IsImplied: false } earlier)
        {
            throw new InputException(GlobalNames.Duplicate(earlier.Path, target.Place, earlier.Place));
        }

        return slot;
    }

    private Slot SlotOf(Expression target, InstanceScope scope)
    {
        switch (target)
        {
            case Name name:
                return new Slot(scope.Instance, name.Text);
            case Member member:
                return new Slot(ContainerNamedBy(member.Target, scope), member.Field.Text);
            case Subscript element:
                var array = ContainerNamedBy(element.Target, scope);
                return new Slot(array, Entity.KeyOf(constants.Integer(element.Index, scope)));
            default:
                throw new InputException(DiagnosticCode.Syntax, target.Place, $"{target.Quoted} cannot be declared");
        }
    }

    /// <summary>The <c>a</c> in a declaration of <c>a.b</c> or <c>a[1]</c>. If there is none yet, it is made.</summary>
    private Entity ContainerNamedBy(Expression prefix, InstanceScope scope)
    {
        if (prefix is Name { Text: "self" })
        {
            return scope.Instance;
        }

        var slot = SlotOf(prefix, scope);
        var container = slot.Occupant;
        if (container is null)
        {
            container = new Entity { IsImplied = true };
            slot.Fill(container, prefix.Place);
        }

        return names.FollowAliases(container, prefix);
    }

    /// <summary>Fills a slot with an entity of a type, which is the declaration's own type or a part of it.</summary>
    private void Create(Slot slot, TypeSyntax type, Declaration declaration, InstanceScope scope)
    {
        InputException.ThrowIfTooDeep(type.Place);
        _entityCount++;
        if (_entityCount > TypeEvaluator.MaxEntities)
        {
            throw TypeEvaluator.TooManyEntities(declaration.Place);
        }

        if (globals.FindTypeDefinition(type) is { } definition)
        {
            Create(slot, definition, declaration, scope);
            return;
        }

        switch (type)
        {
            case ArraySyntax array:
                CreateArray(slot, array, declaration, scope);
                break;
            case StructSyntax structure:
                CreateStructure(slot, structure, declaration, scope);
                break;
            case NamedTypeSyntax module:
                CreateInstance(slot, module, declaration, scope);
                break;
            default:
                slot.Fill(new SmvVariable(types.ScalarType(type, scope), declaration.Kind), declaration.Place);
                break;
        }
    }

    private void CreateArray(Slot slot, ArraySyntax type, Declaration declaration, InstanceScope scope)
    {
        Entity array = new();
        slot.Fill(array, declaration.Place);
        foreach (var index in types.Indices(type.Indices, scope))
        {
            Create(new Slot(array, Entity.KeyOf(index)), type.Element, declaration, scope);
        }
    }

    private void CreateStructure(Slot slot, StructSyntax type, Declaration declaration, InstanceScope scope)
    {
        Entity structure = new();
        slot.Fill(structure, declaration.Place);
        foreach (var field in type.Fields)
        {
            if (field.Target is not Name name || structure.Children.ContainsKey(name.Text))
            {
                const string Message = "a field needs a plain name of its own";
                throw new InputException(DiagnosticCode.DuplicateName, field.Place, Message);
            }

            Create(new Slot(structure, name.Text), field.Type, declaration, scope);
        }
    }

    private void CreateInstance(Slot slot, NamedTypeSyntax type, Declaration declaration, InstanceScope scope)
    {
        var module = globals.FindModule(type.Name);
        RequireInstantiable(module, type, declaration.Kind, scope.Instance);
        var ownProcess = type.IsProcess ? new ProcessInstance(graph.AddRunningFlag()) : null;
        ModuleInstance instance = new(module, scope.Instance, ownProcess);
        slot.Fill(instance, declaration.Place);
        foreach (var (parameter, argument) in module.Parameters.Zip(type.Arguments))
        {
            // The parameter is a name in the new instance, but its argument is read where the instance is declared.
            Add(parameter, new InstanceScope(instance), new Alias(argument, scope, isParameter: true));
        }
    }

    /// <summary>A position in the tree of entities.</summary>
    private readonly record struct Slot(Entity Parent, string Key)
    {
        public Entity? Occupant => Parent.Children.GetValueOrDefault(Key);

        public void Fill(Entity entity, SourceSpan place) => Parent.SetChild(Key, entity, place);
    }
}
