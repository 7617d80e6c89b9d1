using System.Collections.Immutable;
using Interlock.Core.Text;
using Interlock.Languages.Vhdl.Evaluation;
using Interlock.Languages.Vhdl.Syntax;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.WordLevel.Execution;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.Vhdl.Elaboration;

/// <summary>
/// The generic map and the port map of one instance. Each port becomes a signal of the instance, and each association a
/// small process that drives one side from the other. A component's generics and ports go to the entity's by name.
/// </summary>
/// <param name="design">The design.</param>
/// <param name="instance">The statement with the maps.</param>
/// <param name="component">What it instantiates, unless that is the entity itself.</param>
/// <param name="entity">The entity's generics and ports.</param>
/// <param name="outer">The region of the statement.</param>
/// <param name="inner">The region for the entity's generics and ports.</param>
internal sealed class Connections(
    VhdlElaborator design,
    Instantiation instance,
    ScopedDeclaration<InterfaceDeclaration>? component,
    InterfaceDeclaration entity,
    Region outer,
    Region inner
)
{
    /// <summary>Has the component's generics, which its defaults may read.</summary>
    private readonly Region? _componentScope = component?.Scope.Inner();

    /// <summary>What the maps name.</summary>
    private InterfaceDeclaration Formals => component?.Declaration ?? entity;

    private VhdlEvaluator Evaluator => design.Evaluator;

    public void PassGenerics()
    {
        var passed = EvaluateGenerics();
        foreach (var generic in entity.Generics)
        {
            var type = Evaluator.Type(generic.Subtype, inner);
            var value = passed.TryGetValue(generic.Name.Text, out var given)
                ? design.Typing.Fit(given.Value, type, given.Place)
                : Evaluator.Evaluate(generic.Initial ?? throw Missing(generic, "generic"), type, inner);
            inner.Declare(generic.Name, value);
        }
    }

    public void ConnectPorts()
    {
        var associations = ByFormal(instance.Ports, Formals.Ports, entity.Ports);
        foreach (var port in entity.Ports)
        {
            ConnectPort(port, [.. associations[port.Name.Text]]);
        }
    }

    /// <summary>The formal that an association is for, which may be selected from or converted.</summary>
    private static string? FormalIn(Expression formal, List<ObjectDeclaration> formals) =>
        formal switch
        {
            Name name => formals.Exists(declared => declared.Name.Text == name.Text) ? name.Text : null,
            SelectedName selection => FormalIn(selection.Prefix, formals),
            NameWithArguments application => FormalIn(application.Prefix, formals)
                ?? FormalIn(application.Arguments[0].Value, formals),
            _ => null,
        };

    private static bool IsWhole(Association association) => association.Choices is [] or [Name];

    /// <summary>What the map gives, or else the component's defaults, by the generics' names.</summary>
    private Dictionary<string, (Value Value, SourceSpan Place)> EvaluateGenerics()
    {
        var associations = ByFormal(instance.Generics, Formals.Generics, entity.Generics);
        Dictionary<string, (Value Value, SourceSpan Place)> passed = [];
        foreach (var generic in Formals.Generics)
        {
            var association = associations[generic.Name.Text].FirstOrDefault();
            if (association is not null && !IsWhole(association))
            {
                throw VhdlKeywords.Unsupported(association.Choices[0].Place, "passing a generic in parts is");
            }

            var expression = association?.Value ?? (component is null ? null : generic.Initial);
            if (expression is null)
            {
                continue;
            }

            var value = Evaluator.Evaluate(expression, association is null ? _componentScope! : outer);
            passed[generic.Name.Text] = (value, expression.Place);
            if (_componentScope is not null)
            {
                var type = Evaluator.Type(generic.Subtype, _componentScope);
                _componentScope.Declare(generic.Name, design.Typing.Fit(value, type, expression.Place));
            }
        }

        return passed;
    }

    private void ConnectPort(ObjectDeclaration port, List<Association> associations)
    {
        var type = Evaluator.Type(port.Subtype, inner);

        // Either side may drive an inout port, so it is the very signal outside.
        if (port.Mode == "inout" && associations is [var whole] && IsWhole(whole))
        {
            inner.Declare(port.Name, Declarations.Reindexed(SignalIn(whole.Value, outer), type, whole.Value.Place));
            return;
        }

        if (!type.IsConstrained && associations is [var only])
        {
            type = ConstrainedBy(only.Value, type);
        }

        bool isInput = port.Mode is "" or "in";
        var initial = DefaultOf(port, type, isInput);
        if (isInput && associations.Count == 0 && initial is null)
        {
            throw Missing(port, "input");
        }

        Storage signal = new(StorageKind.Signal, inner.Path + port.Name.Spelling(), type, port.Place)
        {
            IsInput = isInput,
        };
        inner.Declare(port.Name, design.Storage.Allocate(signal, initial));
        foreach (var (choices, actual) in associations)
        {
            var formal = choices.FirstOrDefault() ?? new Name(port.Name);
            Action drive = isInput ? () => DriveInput(formal, actual) : () => DriveActual(formal, actual, port);
            design.Drivers.Add(outer.Path, actual.Place, drive);
        }
    }

    /// <summary>A port whose type leaves its range open takes that of its actual.</summary>
    private DataType ConstrainedBy(Expression actual, DataType type) =>
        design.Executions.InProcess(outer.Path, () =>
            design.Typing.Convert(Evaluator.Evaluate(actual, outer), type, actual.Place).Type
        );

    /// <summary>For an input, the component's default comes before the entity's.</summary>
    private Typed? DefaultOf(ObjectDeclaration port, DataType type, bool isInput)
    {
        var ofComponent = component?.Declaration.Ports.Find(local => local.Name.Text == port.Name.Text)?.Initial;
        if (isInput && ofComponent is not null)
        {
            return Evaluator.Evaluate(ofComponent, type, _componentScope!);
        }

        return port.Initial is null ? null : Evaluator.Evaluate(port.Initial, type, inner);
    }

    private void DriveInput(Expression formal, Expression actual) =>
        Evaluator.Write(SignalIn(formal, inner), Evaluator.Evaluate(actual, outer), actual.Place);

    private void DriveActual(Expression formal, Expression actual, ObjectDeclaration port)
    {
        var target = SignalIn(actual, outer);
        if (target.Storage.IsInput)
        {
            throw new InputException(
                DiagnosticCode.BadAssignment,
                actual.Place,
                "an output cannot drive an input port"
            );
        }

        // The formal may call a function that converts the port, and that belongs to the region outside.
        var scope = outer.Inner();
        scope.Set(port.Name.Text, inner.Own(port.Name.Text)!);
        Evaluator.Write(target, Evaluator.Evaluate(formal, scope), actual.Place);
    }

    /// <summary>The associations of a map that are not open, by the names of their formals.</summary>
    /// <param name="associations">The map.</param>
    /// <param name="formals">What it names, in order.</param>
    /// <param name="ofEntity">The same as the entity declares them, which must have each that is used.</param>
    private ILookup<string, Association> ByFormal(
        List<Association> associations,
        List<ObjectDeclaration> formals,
        List<ObjectDeclaration> ofEntity
    )
    {
        return associations
            .Index()
            .Where(entry => entry.Item.Value is not Name { Text: "open" })
            .ToLookup(entry => NameOf(entry.Item, entry.Index), entry => entry.Item);

        string NameOf(Association association, int position)
        {
            string? name = association.Choices is [var formal]
                ? FormalIn(formal, formals)
                : formals.ElementAtOrDefault(position)?.Name.Text;
            var known = ofEntity.Select(declared => declared.Name.Text);
            if (name is not null && known.Contains(name))
            {
                return name;
            }

            var place = (association.Choices.FirstOrDefault() ?? association.Value).Place;
            string? hint = association.Choices is [Name wrong] ? Spelling.Suggest(wrong.Text, known) : null;
            throw new InputException(
                DiagnosticCode.UnknownName,
                place,
                $"'{entity.Name.Spelling()}' has no generic or port for this",
                hint
            );
        }
    }

    private Reference SignalIn(Expression name, Region scope)
    {
        if (design.Names.Resolve(name, scope) is not Reference { Storage.Kind: StorageKind.Signal } signal)
        {
            throw new InputException(DiagnosticCode.TypeMismatch, name.Place, "a signal is needed here");
        }

        return signal;
    }

    private InputException Missing(ObjectDeclaration formal, string kind) =>
        new(
            DiagnosticCode.UndefinedValue,
            instance.Place,
            $"the {kind} '{formal.Name.Spelling()}' is given nothing, and has no default"
        );
}
