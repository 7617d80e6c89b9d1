using Interlock.Core.Circuits;
using Interlock.Core.Control;
using static Interlock.Output.Controllers.VhdlText;

namespace Interlock.Output.Controllers;

/// <summary>
/// Writes the entity that puts a controller before its design. It has the design's own generics and ports, so it can
/// take the design's place. Inside, it converts the ports' values to the controller's bits and back.
/// </summary>
internal sealed class VhdlWrapper
{
    private readonly TextWriter _output;
    private readonly Controller _controller;
    private readonly EntityInterface _design;
    private readonly VhdlController _entity;
    private readonly DesignRegion _region;

    /// <summary>For the names that are seen only inside the wrapper.</summary>
    private readonly Identifiers _localNames;

    /// <summary>For each controlled port, the signal that the design gets in its place.</summary>
    private readonly Dictionary<string, string> _filteredSignals = [];

    /// <summary>A signal for each bit that is not a <c>std_logic</c> already.</summary>
    private readonly OrderedDictionary<Pin, string> _bitSignals = [];

    /// <summary>For each generic, the constant with the value for which the controller was made.</summary>
    private readonly Dictionary<string, string> _provedValues = [];

    public VhdlWrapper(TextWriter output, Controller controller, EntityInterface design, VhdlController entity)
    {
        _output = output;
        _controller = controller;
        _design = design;
        _entity = entity;
        _region = new DesignRegion(design);
        _localNames = new Identifiers(_region.WordsWith([entity.Name, .. QuotedTexts(controller)]));
    }

    public void Write(string name)
    {
        NameDeclarations();
        WriteEntity(name);
        _output.WriteLine($"\narchitecture rtl of {name} is");
        WriteDeclarations();
        _output.WriteLine("begin");
        WriteGenericChecks();
        WriteConversions();
        WriteControllerInstance();
        WriteDesignInstance();
        WriteContract();
        _output.WriteLine("end architecture;");
    }

    /// <summary>The design's own text that the wrapper may repeat: values, tests of bits, and the contract.</summary>
    private static IEnumerable<string> QuotedTexts(Controller controller)
    {
        var forms = controller.Ports.Select(port => port.Signal.Form).OfType<SourceForm>();
        var conversions = forms.SelectMany(form => (form.Values ?? []).Append(form.Test("", 0)));
        return conversions.Concat(controller.Contract.Select(clause => clause.Directive));
    }

    private void NameDeclarations()
    {
        foreach (string group in _entity.Outputs.Select(output => output.Pin.Port.Group).Distinct())
        {
            _filteredSignals[group] = _localNames.For(group, "filtered");
        }

        foreach (var (pin, _) in _entity.Inputs.Where(input => !IsStdLogicBit(input.Pin.Port)))
        {
            _bitSignals[pin] = _localNames.For(pin.Name, pin.IsRequest ? "requested" : "in");
        }

        foreach (var (pin, _) in _entity.Outputs.Where(output => !IsStdLogicBit(output.Pin.Port)))
        {
            _bitSignals[pin] = _localNames.For(pin.Name, "out");
        }

        foreach (var generic in _design.Generics)
        {
            _provedValues.Add(generic.Name, _localNames.For(generic.Name, "proved"));
        }
    }

    private void WriteEntity(string name)
    {
        var context = StandardContext.Union(_design.Context, StringComparer.OrdinalIgnoreCase);
        _output.WriteLine("\n-- The design under control. Use it in the design's place.");
        _output.WriteLine(string.Join('\n', context.Concat(_region.ClausesFor(_entity.Name, _design.EntityName))));

        var generics = _design.Generics.Select(generic => $"{generic.Name} : {generic.Subtype} := {generic.Value}");
        var ports = _design.Ports.Zip(_design.Declarations, (port, declaration) => $"{port.Name} : {declaration}");
        _output.WriteLine($"\nentity {name} is{InterfaceClause("generic", generics)}{InterfaceClause("port", ports)}");
        _output.WriteLine("end entity;");
    }

    private void WriteDeclarations()
    {
        foreach (var generic in _design.Generics)
        {
            _output.WriteLine($"  constant {_provedValues[generic.Name]} : {generic.Subtype} := {generic.Value};");
        }

        foreach (var (port, signal) in _filteredSignals)
        {
            _output.WriteLine($"  signal {signal} : {SubtypeOf(port)};");
        }

        foreach (string signal in _bitSignals.Values)
        {
            _output.WriteLine($"  signal {signal} : {_region.StandardName("ieee.std_logic_1164", "std_logic")};");
        }
    }

    private void WriteGenericChecks()
    {
        const string Message = "the controller was made for another value of a generic";
        string failure = _region.StandardName("std.standard", "failure");
        foreach (var (generic, constant) in _provedValues)
        {
            _output.WriteLine($"  assert {generic} = {constant} report \"{Message}\" severity {failure};");
        }
    }

    /// <summary>From the ports' types to bits, and back.</summary>
    private void WriteConversions()
    {
        foreach (var (pin, _) in _entity.Inputs.Where(input => _bitSignals.ContainsKey(input.Pin)))
        {
            string isSet = pin.Port.Signal.Form!.Test(pin.Port.Name, pin.Bit);
            _output.WriteLine($"  {_bitSignals[pin]} <= '1' when {isSet} else '0';");
        }

        foreach (var port in _controller.Ports.Where(port => _filteredSignals.ContainsKey(port.Group)))
        {
            bool isDrivenDirectly = IsStdLogicBit(port) && port.Requested.Count > 0;
            if (!isDrivenDirectly)
            {
                _output.WriteLine($"  {TargetOf(port)} <= {ValueOf(port)};");
            }
        }

        if (_design.Generics.Count + _bitSignals.Count > 0)
        {
            _output.WriteLine();
        }
    }

    /// <summary>A part of a port that the controller does not set passes as it is.</summary>
    private string ValueOf(Port port)
    {
        List<Pin> pins = [.. _entity.Outputs.Select(output => output.Pin).Where(pin => pin.Port == port)];
        if (pins.Count == 0)
        {
            return port.Name;
        }

        string HasCode(int code) =>
            string.Join(" and ", pins.Select(pin => $"{_bitSignals[pin]} = '{(code >> pin.Bit) & 1}'"));
        string Alternative(int code, string value) => code == 0 ? value : $"{value} when {HasCode(code)}";

        // Code 0 comes last, as the default.
        var values = port.Signal.Form!.Values!.Index().Reverse();
        return string.Join(" else ", values.Select(value => Alternative(value.Index, value.Item)));
    }

    private void WriteControllerInstance()
    {
        List<string> associations = _entity.Clock is { } clock ? [$"{VhdlController.ClockPort} => {clock.Name}"] : [];
        foreach (var (pin, name) in _entity.Inputs)
        {
            associations.Add($"{name} => {_bitSignals.GetValueOrDefault(pin) ?? pin.Port.Name}");
        }

        foreach (var (pin, name) in _entity.Outputs)
        {
            associations.Add($"{name} => {_bitSignals.GetValueOrDefault(pin) ?? TargetOf(pin.Port)}");
        }

        string label = _localNames.For("the", "controller");
        _output.WriteLine($"  {label} : {_region.EntityReference(_entity.Name)}{Map("port", associations)};\n");
    }

    private void WriteDesignInstance()
    {
        var generics = _design.Generics.Select(generic => $"{generic.Name} => {generic.Name}");
        var ports = _design.Ports.Select(port =>
            $"{port.Name} => {_filteredSignals.GetValueOrDefault(port.Name, port.Name)}"
        );
        string label = _localNames.For("the", "design");
        string entity = _region.EntityReference(_design.Entity);
        _output.WriteLine($"  {label} : {entity}{Map("generic", generics)}{Map("port", ports)};");
    }

    private void WriteContract()
    {
        var directives = PslContract.Directives(_design, _controller.Contract, _localNames);
        if (directives.Count > 0)
        {
            _output.WriteLine();
        }

        foreach (string directive in directives)
        {
            _output.WriteLine($"  -- psl {directive}");
        }
    }

    /// <summary>The element or field of the filtered signal that stands for a part of a port.</summary>
    private string TargetOf(Port port) => _filteredSignals[port.Group] + port.Name[port.Group.Length..];

    private string SubtypeOf(string port) => VhdlText.SubtypeOf(_design, port) ?? "std_logic";

    /// <summary>Such a port, or element of one, can be connected to the controller as it is.</summary>
    private bool IsStdLogicBit(Port port) =>
        IsStdLogic(SubtypeOf(port.Group)) && port.Signal.Form!.Values?.SequenceEqual(["'0'", "'1'"]) == true;
}
