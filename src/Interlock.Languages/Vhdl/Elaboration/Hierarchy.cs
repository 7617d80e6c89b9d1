using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Vhdl.Evaluation;
using Interlock.Languages.Vhdl.Syntax;
using Interlock.Languages.Vhdl.Values;

namespace Interlock.Languages.Vhdl.Elaboration;

/// <summary>Elaborates architectures, with their blocks, generate statements, instances and vunits.</summary>
internal sealed class Hierarchy(VhdlElaborator design)
{
    private const int DeepestNesting = 200;
    private const int MostRegions = 1 << 20;

    private int _depth;
    private int _regions;

    /// <summary>The name under which a scope keeps a configuration specification.</summary>
    public static string KeyOfBinding(string label, string component) =>
        $"{(label == "others" ? "all" : label)} : {component}";

    /// <summary>The region for an entity's generics and ports.</summary>
    public Region Open(DesignUnit entity, DesignUnit architecture, string path) =>
        design.Catalogue.ScopeFor([.. entity.Context, .. architecture.Context], path).Inner();

    /// <summary>Elaborates an entity whose generics and ports are declared, and gives the architecture's region.</summary>
    public Region Fill(DesignUnit entity, DesignUnit architecture, Region ports)
    {
        var scope = ports.Inner();
        Region([.. entity.Items, .. architecture.Items], scope, architecture.Name.Place);
        design
            .Catalogue.BoundTo(architecture)
            .ForEach(unit => Region([.. unit.Context, .. unit.Items], scope.Inner(), unit.Name.Place));
        return scope;
    }

    private void Region(List<Item> items, Region scope, SourceSpan place)
    {
        design.Budget.ThrowIfSpent();
        try
        {
            if (++_depth > DeepestNesting || ++_regions > MostRegions)
            {
                throw new InputException(
                    DiagnosticCode.TooLarge,
                    place,
                    $"the design is nested more than {DeepestNesting} deep, or has more than {MostRegions:N0} parts"
                );
            }

            items.ForEach(item => Add(item, scope));
        }
        finally
        {
            _depth--;
        }
    }

    private void Add(Item item, Region scope)
    {
        switch (item)
        {
            case ProcessStatement { Label: { } label, Body: [ProcedureCall { Call: Name name }] }
                when scope.Find(name.Text) is ScopedDeclaration<InterfaceDeclaration>:
                Instantiate(new Instantiation(label, name, IsOfEntity: false, [], []), scope);
                break;
            case ProcessStatement process:
                // A wrong process leaves the others as they are, whereas a wrong declaration would only cause more errors.
                design.Diagnostics.Attempt(() => design.Drivers.Add(process, scope));
                break;
            case Instantiation instance:
                Instantiate(instance, scope);
                break;
            case Block block:
                Region(block.Items, scope.Inner(block.Label.Spelling()), block.Place);
                break;
            case ForGenerate generate:
                var range = design.Evaluator.Range(generate.Range, scope);
                for (long position = 0; position < range.Extent!.Length; position++)
                {
                    var inner = scope.Inner($"{generate.Label.Spelling()}({range.Spell(range.Extent.At(position))})");
                    inner.Declare(generate.Counter, Typed.At(range with { Extent = null }, range.Extent.At(position)));
                    Region(generate.Items, inner, generate.Place);
                }

                break;
            case ChoiceGenerate generate:
                var conditions = generate.Subject is not null
                    ? new Choices(design, generate.Subject, isMatching: false, scope).Conditions(
                        generate.Alternatives.ConvertAll(alternative => alternative.Choices)
                    )
                    : generate.Alternatives.Select(alternative =>
                        alternative.Choices is [var condition]
                            ? design.Evaluator.Condition(condition, scope)
                            : Literal.True
                    );
                var (holds, (_, chosen)) = conditions
                    .Zip(generate.Alternatives)
                    .FirstOrDefault(pair => pair.First != Literal.False);
                Region(
                    holds.IsConstant
                        ? chosen ?? []
                        : throw new InputException(
                            DiagnosticCode.Unsupported,
                            generate.Place,
                            "what a generate statement chooses cannot depend on a signal"
                        ),
                    scope.Inner(generate.Label.Spelling()),
                    generate.Place
                );
                break;
            case Directive directive:
                design.Claims.AddDirective(directive, scope);
                break;
            case Inheritance inheritance:
                Region(design.Catalogue.Verification(inheritance.Unit).Items, scope, inheritance.Place);
                break;
            default:
                design.Declarer.Declare(item, scope, StorageKind.Constant);
                break;
        }
    }

    private void Instantiate(Instantiation instance, Region outer)
    {
        var (name, architectureName) = UnitParser.NamesIn(instance.Unit);
        var component = instance.IsOfEntity
            ? null
            : design.Names.Resolve(instance.Unit, outer) as ScopedDeclaration<InterfaceDeclaration>
                ?? throw new InputException(
                    DiagnosticCode.TypeMismatch,
                    instance.Unit.Place,
                    $"{instance.Unit.Place.Quoted} is no component",
                    "to instantiate an entity directly, write 'entity work.NAME'"
                );
        if (
            component is not null
            && (outer.Own(KeyOfBinding(instance.Label.Text, name.Text)) ?? outer.Own(KeyOfBinding("all", name.Text)))
                is ConfigurationSpecification binding
        )
        {
            (name, architectureName) = UnitParser.NamesIn(binding.Entity);
        }

        var entity = design.Catalogue.Entity(name);
        var architecture = design.Catalogue.Architecture(entity, architectureName?.Text, instance.Unit.Place);
        var inner = Open(entity, architecture, $"{outer.Path}{instance.Label.Spelling()}.");
        Connections connections = new(design, instance, component, entity.Interface!, outer, inner);
        connections.PassGenerics();
        connections.ConnectPorts();
        design.Instances.Add(
            new EntityInstance(
                inner.Path,
                [.. entity.Interface!.Ports.Select(port => inner.Own(port.Name.Text)).OfType<Storage>()]
            )
        );
        Fill(entity, architecture, inner);
    }
}
