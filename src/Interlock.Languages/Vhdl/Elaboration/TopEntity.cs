using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Vhdl.Evaluation;
using Interlock.Languages.Vhdl.Library;
using Interlock.Languages.Vhdl.Syntax;
using Interlock.Languages.Vhdl.Values;

namespace Interlock.Languages.Vhdl.Elaboration;

/// <summary>The entity that is the whole design. Its generics come from the call, and its inputs are free.</summary>
internal sealed class TopEntity
{
    private readonly VhdlElaborator _design;
    private readonly DesignUnit _entity;
    private readonly DesignUnit _architecture;
    private readonly List<(string Name, string Subtype, string Value)> _generics = [];

    public TopEntity(VhdlElaborator design, ReadRequest request)
    {
        string[]? names = request.Top?.ToLowerInvariant().Split(['(', ')', ' '], StringSplitOptions.RemoveEmptyEntries);
        (_design, _entity) = (
            design,
            design.Catalogue.Top(names is null ? null : names.FirstOrDefault(""), request.Files[0])
        );
        _architecture = design.Catalogue.Architecture(_entity, names?.ElementAtOrDefault(1), _entity.Name.Place);
        Hierarchy hierarchy = new(design);
        var ports = hierarchy.Open(_entity, _architecture, "");
        SetGenerics(request.Definitions, ports);
        var signals = _entity.Interface!.Ports.ConvertAll(port => (port.Mode, Signal: DeclarePort(port, ports)));
        Scope = hierarchy.Fill(_entity, _architecture, ports);
        Inputs =
        [
            .. signals
                .Where(port =>
                    port.Signal.IsInput
                    || (port.Mode == "inout" && port.Signal.Cells.TrueForAll(cell => cell.Driver is null))
                )
                .Select(port => port.Signal),
        ];
        Inputs
            .SelectMany(input => input.Cells)
            .ToList()
            .ForEach(cell =>
                cell.Visible = design.Gates.BitsOf(
                    design.Gates.Clamped(cell.Type, Leaves[cell] = design.Gates.Free(cell.Type)),
                    cell.Type
                )
            );
    }

    /// <summary>The region of its architecture.</summary>
    public Region Scope { get; }

    public List<Storage> Inputs { get; }

    /// <summary>The free wires behind each input.</summary>
    public Dictionary<Cell, Literal[]> Leaves { get; } = [];

    public EntityInterface Interface(List<string> inputs) =>
        new(
            $"{_entity.Name.Spelling()}({_architecture.Name.Spelling()})",
            _entity.Context.ConvertAll(clause => $"{clause.Keyword} {TextOf(clause.Target)};"),
            _generics,
            _entity.Interface!.Ports.ConvertAll(port => (port.Name.Spelling(), TextOf(port.Subtype)))
        )
        {
            Name = _entity.Name.Spelling(),
            Inputs = inputs,
            Declarations = _entity.Interface.Ports.ConvertAll(port =>
                $"{(port.Mode is "" ? "in" : port.Mode)} {TextOf(port.Subtype)}{(port.Initial is null ? "" : $" := {TextOf(port.Initial)}")}"
            ),
        };

    private static string TextOf(Expression expression) =>
        expression.Place.Source.Content.Substring(expression.Place.Start, expression.Place.Length);

    private Storage DeclarePort(ObjectDeclaration port, Region scope)
    {
        var type = _design.Evaluator.Type(port.Subtype, scope);
        Storage signal = new(StorageKind.Signal, port.Name.Spelling(), type, port.Place)
        {
            IsInput = port.Mode is "" or "in",
        };
        scope.Declare(
            port.Name,
            _design.Declarer.NewStorage(
                signal,
                port.Initial is null ? null : _design.Evaluator.Evaluate(port.Initial, type, scope),
                isShown: true
            )
        );
        return signal;
    }

    private void SetGenerics(IReadOnlyDictionary<string, string> definitions, Region scope)
    {
        var generics = _entity.Interface!.Generics;
        foreach (
            string name in definitions.Keys.Except(
                generics.Select(generic => generic.Name.Text),
                StringComparer.OrdinalIgnoreCase
            )
        )
        {
            _design.Diagnostics.Warn(
                DiagnosticCode.UnusedDefinition,
                null,
                $"-D {name} has no effect: '{_entity.Name.Spelling()}' has no such generic",
                Spelling.Suggest(name, generics.Select(generic => generic.Name.Spelling()))
            );
        }

        foreach (var generic in generics)
        {
            var (type, name) = (_design.Evaluator.Type(generic.Subtype, scope), generic.Name.Spelling());
            var value = definitions
                .LastOrDefault(definition => definition.Key.Equals(name, StringComparison.OrdinalIgnoreCase))
                .Value
                is { } text
                ? Parse(name, text, type)
                : generic.Initial
                    ?? throw new InputException(
                        DiagnosticCode.UndefinedValue,
                        generic.Place,
                        $"the generic '{name}' has no default",
                        $"set it with -D {name}=VALUE"
                    );
            scope.Declare(generic.Name, _design.Evaluator.Evaluate(value, type, scope));
            _generics.Add((name, TextOf(generic.Subtype), TextOf(value)));
        }
    }

    /// <summary>A string, a vector or a bit needs no quotes, which a shell would eat.</summary>
    private Expression Parse(string name, string text, VhdlType type)
    {
        text =
            text.Contains('"') ? text
            : type.Is(Standard.String) || (type.IsVector && text.All(char.IsAsciiDigit)) ? $"\"{text}\""
            : text is [var only] && type.PositionOf(only) >= 0 ? $"'{text}'"
            : text;
        var tokens = new VhdlLexer(new SourceText($"-D {name}", text), _design.Diagnostics).Scan();
        return new ExpressionParser(tokens).Expression() is var value && tokens.AtEnd
            ? value
            : throw tokens.Unexpected("the end of the value");
    }
}
