using Interlock.Core.Text;
using Interlock.Languages.Vhdl.Evaluation;
using Interlock.Languages.Vhdl.Syntax;
using Interlock.Languages.Vhdl.Values;

namespace Interlock.Languages.Vhdl.Elaboration;

/// <summary>The generic map and the port map of one instance. A component's generics and ports go to the entity's by name.</summary>
internal sealed class Connections(
    VhdlElaborator design,
    Instantiation instance,
    ScopedDeclaration<InterfaceDeclaration>? component,
    InterfaceDeclaration entity,
    Region outer,
    Region inner
)
{
    private readonly Region? _local = component?.Scope.Inner();

    private InterfaceDeclaration Formals => component?.Declaration ?? entity;

    public void PassGenerics()
    {
        var given = Match(instance.Generics, Formals.Generics, entity.Generics);
        Dictionary<string, (Value Value, SourceSpan Place)> values = [];
        foreach (var generic in Formals.Generics)
        {
            var actual = given[generic.Name.Text].FirstOrDefault() is { } association
                ? association.Choices is [] or [Name]
                    ? association.Value
                    : throw Keywords.Unsupported(association.Choices[0].Place, "passing a generic in parts is")
                : null;
            if ((actual ?? (component is null ? null : generic.Initial)) is { } expression)
            {
                values[generic.Name.Text] = (
                    design.Evaluator.Evaluate(expression, actual is null ? _local! : outer),
                    expression.Place
                );
                _local?.Declare(
                    generic.Name,
                    design.Typing.Fit(
                        values[generic.Name.Text].Value,
                        design.Evaluator.Type(generic.Subtype, _local),
                        expression.Place
                    )
                );
            }
        }

        foreach (var generic in entity.Generics)
        {
            var type = design.Evaluator.Type(generic.Subtype, inner);
            inner.Declare(
                generic.Name,
                values.TryGetValue(generic.Name.Text, out var own)
                    ? design.Typing.Fit(own.Value, type, own.Place)
                    : design.Evaluator.Evaluate(generic.Initial ?? throw Missing(generic, "generic"), type, inner)
            );
        }
    }

    public void ConnectPorts()
    {
        var given = Match(instance.Ports, Formals.Ports, entity.Ports);
        foreach (var port in entity.Ports)
        {
            var (type, associations, isInput) = (
                design.Evaluator.Type(port.Subtype, inner),
                given[port.Name.Text].ToList(),
                port.Mode is "" or "in"
            );
            if (port.Mode == "inout" && associations is [{ Choices: [] or [Name] } whole])
            {
                inner.Declare(port.Name, Declarer.Renamed(SignalIn(whole.Value, outer), type, whole.Value.Place));
                continue;
            }

            type =
                type.IsConstrained || associations is not [var only]
                    ? type
                    : design
                        .In(new Flow(design, outer), () =>
                            design.Typing.Convert(design.Evaluator.Evaluate(only.Value, outer), type, only.Value.Place)
                        )
                        .Type;
            var local = Formals.Ports.Find(own => own.Name.Text == port.Name.Text)?.Initial;
            var initial =
                isInput && component is not null && local is not null ? design.Evaluator.Evaluate(local, type, _local!)
                : port.Initial is null ? null
                : design.Evaluator.Evaluate(port.Initial, type, inner);
            if (isInput && associations.Count == 0 && initial is null)
            {
                throw Missing(port, "input");
            }

            inner.Declare(
                port.Name,
                design.Declarer.NewStorage(
                    new Storage(StorageKind.Signal, inner.Path + port.Name.Spelling(), type, port.Place)
                    {
                        IsInput = isInput,
                    },
                    initial,
                    isShown: false
                )
            );
            foreach (var (choices, actual) in associations)
            {
                var formal = choices.FirstOrDefault() ?? new Name(port.Name);
                design.Drivers.Add(actual.Place, outer, () => design.References.Write(
                        isInput ? SignalIn(formal, inner)
                            : SignalIn(actual, outer) is { Storage.IsInput: false } driven ? driven
                            : throw new InputException(
                                DiagnosticCode.BadAssignment,
                                actual.Place,
                                "an output cannot drive an input port"
                            ),
                        isInput ? design.Evaluator.Evaluate(actual, outer) : Converted(formal, port),
                        actual.Place
                    ));
            }
        }
    }

    /// <summary>The formal that an association is for, which may be selected from or converted.</summary>
    private static string? FormalIn(Expression formal, List<ObjectDeclaration> formals) =>
        formal switch
        {
            Name name => formals.Exists(own => own.Name.Text == name.Text) ? name.Text : null,
            SelectedName selection => FormalIn(selection.Prefix, formals),
            Application application => FormalIn(application.Prefix, formals)
                ?? FormalIn(application.Arguments[0].Value, formals),
            _ => null,
        };

    /// <summary>An output as its formal gives it. A function that converts it belongs to the region outside.</summary>
    private Value Converted(Expression formal, ObjectDeclaration port)
    {
        var scope = outer.Inner();
        scope.Set(port.Name.Text, inner.Own(port.Name.Text)!);
        return design.Evaluator.Evaluate(formal, scope);
    }

    private ILookup<string, Association> Match(
        List<Association> associations,
        List<ObjectDeclaration> formals,
        List<ObjectDeclaration> declared
    )
    {
        string NameOf(Association association, int position) =>
            (
                association.Choices is [var formal]
                    ? FormalIn(formal, formals)
                    : formals.ElementAtOrDefault(position)?.Name.Text
            )
                is { } name
            && declared.Exists(own => own.Name.Text == name)
                ? name
                : throw new InputException(
                    DiagnosticCode.UnknownName,
                    (association.Choices.FirstOrDefault() ?? association.Value).Place,
                    $"'{entity.Name.Spelling()}' has no generic or port for this",
                    association.Choices is [Name wrong]
                        ? Spelling.Suggest(wrong.Text, declared.Select(own => own.Name.Text))
                        : null
                );
        return associations
            .Index()
            .Where(entry => entry.Item.Value is not Name { Text: "open" })
            .ToLookup(entry => NameOf(entry.Item, entry.Index), entry => entry.Item);
    }

    private Reference SignalIn(Expression name, Region scope) =>
        design.Names.Resolve(name, scope) is Reference { Storage.Kind: StorageKind.Signal } signal
            ? signal
            : throw new InputException(DiagnosticCode.TypeMismatch, name.Place, "a signal is needed here");

    private InputException Missing(ObjectDeclaration formal, string kind) =>
        new(
            DiagnosticCode.UndefinedValue,
            instance.Place,
            $"the {kind} '{formal.Name.Spelling()}' is given nothing, and has no default"
        );
}
