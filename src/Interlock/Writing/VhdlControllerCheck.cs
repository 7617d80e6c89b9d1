using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Core.Text;
using Interlock.Engines.Synthesis.Games;
using Interlock.Engines.Transforms;
using Interlock.Languages;
using Interlock.Languages.Vhdl;
using Interlock.Output.Controllers;

namespace Interlock;

/// <summary>
/// Checks a controller's VHDL. Each entity is read as a circuit and wired to the plant, whatever language that is in.
/// A wrapper is checked as it stands, with the design's files.
/// </summary>
internal sealed class VhdlControllerCheck(ReadBack readBack)
{
    private Controller Controller => readBack.Controller;

    private ReadRequest Design => readBack.Origin.Model.Request;

    public void Check(VhdlFile file)
    {
        SourceText text = new("controller.vhd", file.Text + file.Harness);
        List<SourceText> files = file.Wrapper is null ? [text] : [.. Design.Files, text];
        foreach (var entity in file.Entities)
        {
            var logic = LogicOf(entity, files);
            readBack.ProveAll(ClosedLoop.Build(readBack.OpenLoop, logic, readBack.Budget).Model);
        }

        if (file.Wrapper is { } wrapper)
        {
            ReadRequest request = new(files) { Top = wrapper.Entity, Reset = Design.Reset };
            CheckWrapper(request, $"{wrapper.DesignLabel}.");
        }
    }

    /// <summary>An entity's gates and registers, in the plant's graph and on the plant's leaves.</summary>
    private ControllerLogic LogicOf(BitEntity entity, List<SourceText> files)
    {
        var ports = entity.Inputs.Concat(entity.Outputs).Select(port => new SourceText("port", $"{port.Name} = '1'"));
        ReadRequest request = new(files)
        {
            Top = entity.Name,
            Formulas = [],
            Expressions = [.. ports],
        };
        var model = readBack.Read(request, VhdlReader.Read);
        Flattening flat = new(model.Circuit);
        var levels = model.Measures.Select(port => flat[port.Truth!.Value]).ToList();

        var graph = Controller.Logic.Graph.Clone();
        var leaves = entity.Inputs.Zip(levels).ToDictionary(port => port.Second.Node, port => port.First.Pin.Leaf);
        var outputs = levels[entity.Inputs.Count..];
        var cone = flat.Netlist.Influences(outputs);
        var registers = flat.Netlist.Registers.Where(register => cone.Contains(register.Current)).ToList();
        foreach (var register in registers)
        {
            leaves[register.Current.Node] = graph.AddLatch().Current;
        }

        if (cone.Any(leaf => !leaves.ContainsKey(leaf.Node)) || registers.Exists(register => register.Initial is null))
        {
            throw ReadBack.Failure($"leaves a value of '{entity.Name}' undefined");
        }

        GraphCopy copy = new(flat.Graph, graph, node => flat.Graph.IsGate(node) ? null : leaves[node]);
        Register Copied(Register register) => new(copy[register.Current], copy[register.Next], register.Initial);
        return new ControllerLogic(
            graph,
            [.. entity.Inputs.Select(input => input.Pin)],
            [.. entity.Outputs.Zip(outputs, (port, level) => (port.Pin, copy[level]))],
            [.. registers.Select(register => ("register", Copied(register)))]
        );
    }

    /// <summary>
    /// The wrapper's own contract must hold. So must the design's properties, if the wrapper can state all that the
    /// controller assumes of the requests.
    /// </summary>
    private void CheckWrapper(ReadRequest request, string designPrefix)
    {
        var model = readBack.Read(request, VhdlReader.Read);
        var names = model.Properties.Select(property => property.Name);
        var contract = names.Where(name => !name.StartsWith(designPrefix, StringComparison.Ordinal));

        var design = (CircuitDesign)readBack.Origin.Model.Design;
        var assumptions = design.OpenContracts!(new PlantRequest([]), readBack.Budget).Assumptions;
        var inner = assumptions.All(clause => clause.AtPorts is not null) ? readBack.Origin.Proved : [];
        readBack.Prove(model, contract.Concat(inner.Select(name => designPrefix + name)));
    }
}
