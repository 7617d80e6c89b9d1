using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Vhdl.Evaluation;
using Interlock.Languages.Vhdl.Library;
using Interlock.Languages.Vhdl.Syntax;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.Vhdl.Elaboration;

/// <summary>The entity that is the whole design. Its generics come from the call, and its inputs are free.</summary>
internal sealed class TopEntity
{
    private readonly VhdlElaborator _design;
    private readonly DesignUnit _entity;
    private readonly DesignUnit _architecture;
    private readonly List<(string Name, string Subtype, string Value)> _generics = [];
    private Region? _scope;

    private TopEntity(VhdlElaborator design, DesignUnit entity, DesignUnit architecture)
    {
        _design = design;
        _entity = entity;
        _architecture = architecture;
    }

    /// <summary>The region of its architecture.</summary>
    public Region Scope => _scope ?? throw new InvalidOperationException("the top entity has not been elaborated");

    private List<ObjectDeclaration> Ports => _entity.Interface!.Ports;

    /// <summary>
    /// Finds the top, which the user may name as <c>entity</c> or <c>entity(architecture)</c>, and elaborates all of
    /// it.
    /// </summary>
    public static TopEntity Elaborate(VhdlElaborator design, ReadRequest request)
    {
        string[]? names = request.Top?.ToLowerInvariant().Split(['(', ')', ' '], StringSplitOptions.RemoveEmptyEntries);
        var entity = design.Units.Top(names?.FirstOrDefault(""), request.Files[0]);
        var architecture = design.Units.Architecture(entity, names?.ElementAtOrDefault(1), entity.Name.Place);
        TopEntity top = new(design, entity, architecture);
        top.ElaborateWith(request.Definitions);
        return top;
    }

    /// <summary>
    /// What its text says of its interface. The inputs, the clock and the resets are known only from the circuit.
    /// </summary>
    public EntityInterface DeclaredInterface()
    {
        string entity = $"{_entity.Name.Spelling()}({_architecture.Name.Spelling()})";
        var context = _entity.Context.ConvertAll(clause => $"{clause.Keyword} {TextOf(clause.Target)};");
        var ports = Ports.ConvertAll(port => (port.Name.Spelling(), TextOf(port.Subtype)));
        return new EntityInterface(entity, context, _generics, ports)
        {
            Name = _entity.Name.Spelling(),
            Inputs = [],
            Declarations = Ports.ConvertAll(DeclarationOf),
            Units = _design.Units.UnitNames,
        };
    }

    private static string TextOf(Expression expression) =>
        expression.Place.Source.Content.Substring(expression.Place.Start, expression.Place.Length);

    private static string DeclarationOf(ObjectDeclaration port)
    {
        string mode = port.Mode is "" ? "in" : port.Mode;
        string initial = port.Initial is null ? "" : $" := {TextOf(port.Initial)}";
        return $"{mode} {TextOf(port.Subtype)}{initial}";
    }

    /// <summary>On the command line a string, a vector or a bit needs no quotes, which a shell would eat.</summary>
    private static string WithQuotes(string text, DataType type)
    {
        if (text.Contains('"'))
        {
            return text;
        }

        if (type.Is(Standard.String) || (type.IsVector && text.All(char.IsAsciiDigit)))
        {
            return $"\"{text}\"";
        }

        return text is [var only] && type.PositionOf(only) >= 0 ? $"'{text}'" : text;
    }

    private void ElaborateWith(IReadOnlyDictionary<string, string> definitions)
    {
        Hierarchy hierarchy = new(_design);
        var boundary = hierarchy.OpenEntity(_entity, _architecture, "");
        WarnOfUnusedDefinitions(definitions);
        foreach (var generic in _entity.Interface!.Generics)
        {
            DeclareGeneric(generic, definitions, boundary);
        }

        var signals = Ports.ConvertAll(port => DeclarePort(port, boundary));
        _scope = hierarchy.ElaborateBody(_entity, _architecture, boundary);
        foreach (var (port, signal) in Ports.Zip(signals))
        {
            bool isOnlyRead = port.Mode == "inout" && signal.Cells.TrueForAll(cell => cell.Driver is null);
            if (signal.IsInput || isOnlyRead)
            {
                _design.AddInput(signal);
            }
        }
    }

    private Storage DeclarePort(ObjectDeclaration port, Region scope)
    {
        var type = _design.Evaluator.Type(port.Subtype, scope);
        var initial = port.Initial is null ? null : _design.Evaluator.Evaluate(port.Initial, type, scope);
        Storage signal = new(StorageKind.Signal, port.Name.Spelling(), type, port.Place)
        {
            IsInput = port.Mode is "" or "in",
            IsShown = true,
        };
        scope.Declare(port.Name, _design.Storage.Allocate(signal, initial));
        return signal;
    }

    private void WarnOfUnusedDefinitions(IReadOnlyDictionary<string, string> definitions)
    {
        var generics = _entity.Interface!.Generics.ConvertAll(generic => generic.Name);
        foreach (
            string name in definitions.Keys.Except(
                generics.Select(generic => generic.Text),
                StringComparer.OrdinalIgnoreCase
            )
        )
        {
            string message = $"-D {name} has no effect: '{_entity.Name.Spelling()}' has no such generic";
            string? hint = Spelling.Suggest(name, generics.Select(generic => generic.Spelling()));
            _design.Diagnostics.Warn(DiagnosticCode.UnusedDefinition, null, message, hint);
        }
    }

    private void DeclareGeneric(
        ObjectDeclaration generic,
        IReadOnlyDictionary<string, string> definitions,
        Region scope
    )
    {
        string name = generic.Name.Spelling();
        var type = _design.Evaluator.Type(generic.Subtype, scope);
        string? defined = definitions
            .LastOrDefault(entry => entry.Key.Equals(name, StringComparison.OrdinalIgnoreCase))
            .Value;
        var value = defined is null ? generic.Initial : ParseDefinition(name, WithQuotes(defined, type));
        if (value is null)
        {
            string message = $"the generic '{name}' has no default";
            throw new InputException(
                DiagnosticCode.UndefinedValue,
                generic.Place,
                message,
                $"set it with -D {name}=VALUE"
            );
        }

        scope.Declare(generic.Name, _design.Evaluator.Evaluate(value, type, scope));
        _generics.Add((name, TextOf(generic.Subtype), TextOf(value)));
    }

    private Expression ParseDefinition(string name, string text)
    {
        var tokens = new VhdlLexer(new SourceText($"-D {name}", text), _design.Diagnostics).Scan();
        var value = new VhdlExpressionParser(tokens).ParseWholeExpression();
        if (!tokens.AtEnd)
        {
            throw tokens.Unexpected("the end of the value");
        }

        return value;
    }
}
