using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Vhdl.Evaluation;
using Interlock.Languages.Vhdl.Syntax;
using Interlock.Languages.WordLevel;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.Vhdl.Elaboration;

/// <summary>Elaborates architectures, with their blocks, generate statements, instances and vunits.</summary>
internal sealed class Hierarchy(VhdlElaborator design)
{
    /// <summary>
    /// These end an entity that instantiates itself without end, and are far above what real designs need.
    /// </summary>
    private const int DeepestNesting = 200;
    private const int MostRegions = 1 << 20;

    private readonly Processes _processes = new(design);
    private int _depth;
    private int _regions;

    /// <summary>Keeps a configuration specification in its region, for the instances that come after it.</summary>
    public static void DeclareBinding(ConfigurationSpecification binding, Region scope)
    {
        string component = DesignUnitParser.SplitUnitName(binding.Component).Entity.Text;
        foreach (var label in binding.Labels)
        {
            scope.Set(KeyOfBinding(label.Text, component), binding);
        }
    }

    /// <summary>The region for an entity's generics and ports.</summary>
    public Region OpenEntity(DesignUnit entity, DesignUnit architecture, string path) =>
        design.Units.ScopeFor([.. entity.Context, .. architecture.Context], path).Inner();

    /// <summary>
    /// Elaborates an entity whose generics and ports are declared, and gives the architecture's region.
    /// </summary>
    public Region ElaborateBody(DesignUnit entity, DesignUnit architecture, Region ports)
    {
        var scope = ports.Inner();
        ElaborateRegion([.. entity.Items, .. architecture.Items], scope, architecture.Name.Place);
        foreach (var unit in design.Units.BoundTo(architecture))
        {
            ElaborateRegion([.. unit.Context, .. unit.Items], scope.Inner(), unit.Name.Place);
        }

        return scope;
    }

    /// <summary>A label's own binding is looked for first, so 'others' can be kept as 'all'.</summary>
    private static string KeyOfBinding(string label, string component) =>
        $"{(label == "others" ? "all" : label)} : {component}";

    private void ElaborateRegion(List<Item> items, Region scope, SourceSpan place)
    {
        design.Budget.ThrowIfSpent();
        _regions++;
        if (_depth == DeepestNesting || _regions > MostRegions)
        {
            string message =
                $"the design is nested more than {DeepestNesting} deep, or has more than {MostRegions:N0} parts";
            throw new InputException(DiagnosticCode.TooLarge, place, message);
        }

        _depth++;
        try
        {
            foreach (var item in items)
            {
                Elaborate(item, scope);
            }
        }
        finally
        {
            _depth--;
        }
    }

    private void Elaborate(Item item, Region scope)
    {
        switch (item)
        {
            // An instance with no maps is written just like a call of a procedure.
            case ProcessStatement { Label: { } label, Body: [ProcedureCall { Call: Name name }] }
                when scope.Find(name.Text) is ScopedDeclaration<InterfaceDeclaration>:
                Instantiate(new Instantiation(label, name, IsOfEntity: false, [], []), scope);
                break;
            case ProcessStatement process:
                // A wrong process leaves the others as they are. A wrong declaration would only cause more errors.
                design.Diagnostics.Attempt(() => _processes.Add(process, scope));
                break;
            case Instantiation instance:
                Instantiate(instance, scope);
                break;
            case Block block:
                ElaborateRegion(block.Items, scope.Inner(block.Label.Spelling()), block.Place);
                break;
            case ForGenerate generate:
                GenerateEach(generate, scope);
                break;
            case ChoiceGenerate generate:
                ElaborateRegion(ChosenItemsOf(generate, scope), scope.Inner(generate.Label.Spelling()), generate.Place);
                break;
            case Directive directive:
                design.Assertions.AddDirective(directive, scope);
                break;
            case InheritClause inheritance:
                ElaborateRegion(design.Units.UseVerificationUnit(inheritance.Unit).Items, scope, inheritance.Place);
                break;
            default:
                design.Declarations.Declare(item, scope, StorageKind.Constant);
                break;
        }
    }

    private void GenerateEach(ForGenerate generate, Region scope)
    {
        var range = design.Evaluator.Range(generate.Range, scope);
        for (long position = 0; position < range.Extent!.Length; position++)
        {
            long index = range.Extent.At(position);
            var inner = scope.Inner($"{generate.Label.Spelling()}({range.Spell(index)})");
            inner.Declare(generate.Counter, Typed.At(range.Unconstrained(), index));
            ElaborateRegion(generate.Items, inner, generate.Place);
        }
    }

    private List<Item> ChosenItemsOf(ChoiceGenerate generate, Region scope)
    {
        foreach (var (condition, alternative) in ConditionsOf(generate, scope).Zip(generate.Alternatives))
        {
            if (!condition.IsConstant)
            {
                const string Message = "what a generate statement chooses cannot depend on a signal";
                throw new InputException(DiagnosticCode.Unsupported, generate.Place, Message);
            }

            if (condition == Literal.True)
            {
                return alternative.Items;
            }
        }

        return [];
    }

    /// <summary>
    /// Those of an <c>if</c> are evaluated one by one, since a later one may make sense only if it is reached.
    /// </summary>
    private IEnumerable<Literal> ConditionsOf(ChoiceGenerate generate, Region scope)
    {
        var choices = generate.Alternatives.ConvertAll(alternative => alternative.Choices);
        if (generate.Subject is not null)
        {
            return new CaseChoices(design, generate.Subject, isMatching: false, scope).Conditions(choices);
        }

        return choices.Select(tests =>
            tests is [var condition] ? design.Evaluator.Condition(condition, scope) : Literal.True
        );
    }

    private void Instantiate(Instantiation instance, Region outer)
    {
        var (name, architectureName) = DesignUnitParser.SplitUnitName(instance.Unit);
        var component = instance.IsOfEntity ? null : ComponentOf(instance, outer);
        object? configured = outer.Own(KeyOfBinding(instance.Label.Text, name.Text))
            ?? outer.Own(KeyOfBinding("all", name.Text));
        if (component is not null && configured is ConfigurationSpecification binding)
        {
            (name, architectureName) = DesignUnitParser.SplitUnitName(binding.Entity);
        }

        var entity = design.Units.Entity(name);
        var architecture = design.Units.Architecture(entity, architectureName?.Text, instance.Unit.Place);
        var inner = OpenEntity(entity, architecture, $"{outer.Path}{instance.Label.Spelling()}.");
        Connections connections = new(design, instance, component, entity.Interface!, outer, inner);
        connections.PassGenerics();
        connections.ConnectPorts();

        var ports = entity.Interface!.Ports.Select(port => inner.Own(port.Name.Text)).OfType<Storage>();
        design.Instances.Add(new DesignInstance(inner.Path, [.. ports]));
        ElaborateBody(entity, architecture, inner);
    }

    private ScopedDeclaration<InterfaceDeclaration> ComponentOf(Instantiation instance, Region scope)
    {
        if (design.Names.Resolve(instance.Unit, scope) is not ScopedDeclaration<InterfaceDeclaration> component)
        {
            var place = instance.Unit.Place;
            const string Hint = "to instantiate an entity directly, write 'entity work.NAME'";
            throw new InputException(DiagnosticCode.TypeMismatch, place, $"{place.Quoted} is no component", Hint);
        }

        return component;
    }
}
