using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Output.Controllers.Printing;

namespace Interlock.Output.Controllers;

/// <summary>
/// Writes the entity that puts a controller before its design. It has the design's own generics and ports, so it can
/// take the design's place. Only a port that the controller drives with no request is left out.
/// </summary>
internal sealed class VhdlWrapper
{
    private readonly Controller _controller;
    private readonly EntityInterface _design;
    private readonly BitEntity _gates;
    private readonly VhdlRules? _rules;
    private readonly DesignRegion _region;

    /// <summary>For the names that are seen only inside the wrapper.</summary>
    private readonly Identifiers _localNames;

    /// <summary>For each controlled port, the signal that the design gets in its place.</summary>
    private readonly OrderedDictionary<string, string> _filteredSignals = [];

    /// <param name="controller">The controller.</param>
    /// <param name="design">Its design.</param>
    /// <param name="gates">The entity to use if there are no rules.</param>
    /// <param name="rules">The entity with the rules.</param>
    public VhdlWrapper(Controller controller, EntityInterface design, BitEntity gates, VhdlRules? rules)
    {
        _controller = controller;
        _design = design;
        _gates = gates;
        _rules = rules;
        _region = new DesignRegion(design);
        _localNames = new Identifiers(_region.WordsWith([Inner, rules?.Package ?? "", .. QuotedTexts(controller)]));
    }

    private string Inner => _rules?.Name ?? _gates.Name;

    /// <summary>Gives the label of the design's instance.</summary>
    public string Write(CodeText code, string name)
    {
        var wiring = Wire();
        var constants = _design.Generics.Select(generic => (generic, _localNames.For(generic.Name, "proved"))).ToList();
        WriteEntity(code, name);
        code.Open($"architecture rtl of {name} is");
        foreach (var (generic, constant) in constants)
        {
            code.Line($"constant {constant} : {generic.Subtype} := {generic.Value};");
        }

        code.Lines(_filteredSignals.Select(port => $"signal {port.Value} : {VhdlText.SubtypeOf(_design, port.Key)};"));
        code.Lines(wiring.Declarations);
        code.Reopen("begin");
        foreach (var (generic, constant) in constants)
        {
            const string Message = "the controller was made for another value of a generic";
            code.Open($"assert {generic.Name} = {constant}");
            code.Line($"report \"{Message}\" severity {_region.StandardName("std.standard", "failure")};");
            code.Close();
        }

        code.Lines(wiring.Conversions);
        string instance = $"{_localNames.For("the", "controller")} : {_region.EntityReference(Inner)}";
        VhdlText.WriteInstance(code, instance, [], wiring.Associations);
        string label = WriteDesignInstance(code);
        foreach (string directive in PslContract.Directives(_design, _controller.Contract, _localNames))
        {
            code.Line(directive, opening: "-- psl ", continuation: "--     ");
        }

        code.Close("end architecture;");
        return label;
    }

    /// <summary>The design's own text that the wrapper may repeat: values, tests of bits, and the contract.</summary>
    private static IEnumerable<string> QuotedTexts(Controller controller)
    {
        var forms = controller.Ports.Select(port => port.Signal.Form).OfType<SourceForm>();
        var conversions = forms.SelectMany(form => (form.Values ?? []).Append(form.Test("", 0)));
        return conversions.Concat(controller.Contract.Select(clause => clause.Directive));
    }

    private bool IsControlled(Port port) => _gates.Outputs.Any(output => output.Pin.Port.Name == port.Name);

    /// <summary>Whether the controller sets all of a port, and takes no request for it.</summary>
    private bool IsDriven(string group)
    {
        var parts = _controller.Ports.Where(port => port.Group == group).ToList();
        return parts.Count > 0 && parts.TrueForAll(port => IsControlled(port) && port.Requested.Count == 0);
    }

    private VhdlWiring Wire()
    {
        // A driven port becomes a signal of the same name, which the contract may speak of.
        foreach (string group in _gates.Outputs.Select(output => output.Pin.Port.Group).Distinct())
        {
            _filteredSignals[group] = IsDriven(group) ? group : _localNames.For(group, "filtered");
        }

        VhdlWiring wiring = new(_design, _region, _localNames, TargetOf);
        if (_rules?.HasClock ?? _gates.HasClock)
        {
            wiring.Associations.Add(new VhdlClock(_design).Association);
        }

        if (_rules is null)
        {
            wiring.Connect(_gates);
        }
        else
        {
            wiring.Connect(_rules);
        }

        // A part of a port that the controller does not set passes as it is.
        var passed = _controller.Ports.Where(port => _filteredSignals.ContainsKey(port.Group) && !IsControlled(port));
        wiring.Conversions.AddRange(passed.Select(port => $"{TargetOf(port)} <= {port.Name};"));
        return wiring;
    }

    private void WriteEntity(CodeText code, string name)
    {
        code.Comment("The design under control. Use it in the design's place.");
        code.Lines(VhdlText.StandardContext.Union(_design.Context, StringComparer.OrdinalIgnoreCase));
        code.Lines(_region.ClausesFor(Inner, _design.EntityName));
        if (_rules?.Package is { } package)
        {
            code.Line($"use work.{package};");
        }

        var generics = _design.Generics.Select(generic => $"{generic.Name} : {generic.Subtype} := {generic.Value}");
        var ports = _design.Ports.Zip(_design.Declarations).Where(port => !IsDriven(port.First.Name));
        code.Blank();
        VhdlText.WriteEntity(code, name, generics, ports.Select(port => $"{port.First.Name} : {port.Second}"));
    }

    private string WriteDesignInstance(CodeText code)
    {
        var generics = _design.Generics.Select(generic => $"{generic.Name} => {generic.Name}");
        var ports = _design.Ports.Select(port =>
            $"{port.Name} => {_filteredSignals.GetValueOrDefault(port.Name, port.Name)}"
        );
        string label = _localNames.For("the", "design");
        VhdlText.WriteInstance(code, $"{label} : {_region.EntityReference(_design.Entity)}", [.. generics], [.. ports]);
        return label;
    }

    /// <summary>The element or field of the filtered signal that stands for a part of a port.</summary>
    private string TargetOf(Port port) => _filteredSignals[port.Group] + port.Name[port.Group.Length..];
}
