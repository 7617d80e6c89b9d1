using Interlock.Core.Circuits;
using Interlock.Core.Control;
using static Interlock.Output.Controllers.VhdlText;

namespace Interlock.Output.Controllers;

/// <summary>The entity that puts a controller before its design, and has the design's own generics and ports.</summary>
internal sealed class VhdlWrapper
{
    private readonly TextWriter _output;
    private readonly Controller _controller;
    private readonly EntityInterface _design;
    private readonly VhdlController _entity;
    private readonly DesignRegion _region;

    /// <summary>For the names that are seen only inside the wrapper.</summary>
    private readonly Identifiers _local;

    /// <summary>For each controlled port, the signal that the design gets in its place.</summary>
    private readonly Dictionary<string, string> _filtered = [];

    /// <summary>A signal for each bit that is not a <c>std_logic</c> already.</summary>
    private readonly OrderedDictionary<Pin, string> _bits = [];

    public VhdlWrapper(TextWriter output, Controller controller, EntityInterface design, VhdlController entity)
    {
        _output = output;
        _controller = controller;
        _design = design;
        _entity = entity;
        _region = new DesignRegion(design);
        var forms = controller.Ports.Select(port => port.Signal.Form).OfType<SourceForm>();
        var texts = forms.SelectMany(form => (form.Values ?? []).Append(form.Test("", 0)));
        _local = new Identifiers(
            _region.WordsWith([entity.Name, .. texts, .. controller.Contract.Select(clause => clause.Directive)])
        );
    }

    public void Write(string name)
    {
        NameSignals();
        var context = StandardContext.Union(_design.Context, StringComparer.OrdinalIgnoreCase);
        _output.WriteLine("\n-- The design under control. Use it in the design's place.");
        _output.WriteLine(string.Join('\n', context.Concat(_region.ClausesFor(_entity.Name, _design.EntityName))));
        var generics = _design.Generics.Select(generic => $"{generic.Name} : {generic.Subtype} := {generic.Value}");
        var ports = _design.Ports.Zip(_design.Declarations, (port, declaration) => $"{port.Name} : {declaration}");
        _output.WriteLine($"\nentity {name} is{Interface("generic", generics)}{Interface("port", ports)}");
        _output.WriteLine($"end entity;\n\narchitecture rtl of {name} is");
        var proved = _design.Generics.ToDictionary(
            generic => generic.Name,
            generic => _local.For(generic.Name, "proved")
        );
        WriteDeclarations(proved);
        _output.WriteLine("begin");
        foreach (var (generic, constant) in proved)
        {
            const string Report = "the controller was made for another value of a generic";
            _output.WriteLine(
                $"  assert {generic} = {constant} report \"{Report}\" severity {_region.Standard("std.standard", "failure")};"
            );
        }

        WriteConversions();
        WriteInstances();
        foreach (var (index, directive) in PslContract.Directives(_design, _controller.Contract, _local).Index())
        {
            _output.WriteLine($"{(index == 0 ? "\n" : "")}  -- psl {directive}");
        }

        _output.WriteLine("end architecture;");
    }

    private void NameSignals()
    {
        foreach (string group in _entity.Outputs.Select(output => output.Pin.Port.Group).Distinct())
        {
            _filtered[group] = _local.For(group, "filtered");
        }

        foreach (var (pin, _) in _entity.Inputs.Where(input => !IsLogic(input.Pin.Port)))
        {
            _bits[pin] = _local.For(pin.Name, pin.IsRequest ? "requested" : "in");
        }

        foreach (var (pin, _) in _entity.Outputs.Where(output => !IsLogic(output.Pin.Port)))
        {
            _bits[pin] = _local.For(pin.Name, "out");
        }
    }

    private void WriteDeclarations(Dictionary<string, string> proved)
    {
        foreach (var generic in _design.Generics)
        {
            _output.WriteLine($"  constant {proved[generic.Name]} : {generic.Subtype} := {generic.Value};");
        }

        foreach (var (port, signal) in _filtered)
        {
            _output.WriteLine($"  signal {signal} : {SubtypeOf(port)};");
        }

        foreach (string signal in _bits.Values)
        {
            _output.WriteLine($"  signal {signal} : {_region.Standard("ieee.std_logic_1164", "std_logic")};");
        }
    }

    /// <summary>From the ports' types to bits, and back.</summary>
    private void WriteConversions()
    {
        foreach (var (pin, _) in _entity.Inputs.Where(input => _bits.ContainsKey(input.Pin)))
        {
            _output.WriteLine(
                $"  {_bits[pin]} <= '1' when {pin.Port.Signal.Form!.Test(pin.Port.Name, pin.Bit)} else '0';"
            );
        }

        foreach (var port in _controller.Ports.Where(port => _filtered.ContainsKey(port.Group)))
        {
            bool isDrivenDirectly = IsLogic(port) && port.Requested.Count > 0;
            if (!isDrivenDirectly)
            {
                _output.WriteLine($"  {TargetOf(port)} <= {ValueOf(port)};");
            }
        }

        if (_design.Generics.Count + _bits.Count > 0)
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

        string Is(int code) => string.Join(" and ", pins.Select(pin => $"{_bits[pin]} = '{(code >> pin.Bit) & 1}'"));
        var values = port.Signal.Form!.Values!.Index().Reverse();
        return string.Concat(
            values.Select(value => value.Index == 0 ? value.Item : $"{value.Item} when {Is(value.Index)} else ")
        );
    }

    private void WriteInstances()
    {
        string[] wires =
        [
            .. _entity.Clock is { } clock ? [$"clk => {clock.Name}"] : (string[])[],
            .. _entity.Inputs.Select(input =>
                $"{input.Name} => {_bits.GetValueOrDefault(input.Pin) ?? input.Pin.Port.Name}"
            ),
            .. _entity.Outputs.Select(output =>
                $"{output.Name} => {_bits.GetValueOrDefault(output.Pin) ?? TargetOf(output.Pin.Port)}"
            ),
        ];
        _output.WriteLine(
            $"  {_local.For("the", "controller")} : {_region.Entity(_entity.Name)}{Map("port", wires)};\n"
        );

        var generics = _design.Generics.Select(generic => $"{generic.Name} => {generic.Name}");
        var ports = _design.Ports.Select(port => $"{port.Name} => {_filtered.GetValueOrDefault(port.Name, port.Name)}");
        _output.WriteLine(
            $"  {_local.For("the", "design")} : {_region.Entity(_design.Entity)}{Map("generic", generics)}{Map("port", ports)};"
        );
    }

    private string TargetOf(Port port) => _filtered[port.Group] + port.Name[port.Group.Length..];

    private string SubtypeOf(string port) =>
        _design.Ports.FirstOrDefault(known => known.Name == port).Subtype ?? "std_logic";

    private bool IsLogic(Port port) =>
        SubtypeOf(port.Group).StartsWith("std_", StringComparison.OrdinalIgnoreCase)
        && port.Signal.Form!.Values?.SequenceEqual(["'0'", "'1'"]) == true;
}
