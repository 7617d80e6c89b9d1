using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Output.Controllers.Printing;

namespace Interlock.Output.Controllers;

/// <summary>
/// A controller in SMV: its <see cref="SmvRules"/> and the <see cref="SmvModule"/> of format 1. A closed loop is those
/// modules and then the design, which <see cref="SmvClosedLoop"/> or <see cref="SmvNetlist"/> writes.
/// </summary>
internal sealed class SmvController
{
    private SmvController(Controller controller)
    {
        Controller = controller;
        Printer = new SmvPrinter(controller.DesignNames.Constants);
        FormatOne = new SmvModule(controller);
        if (ControllerProgram.Of(controller) is { } program)
        {
            Rules = new SmvRules(controller, program, Printer, FormatOne.UnitName("control"));
        }
    }

    public Controller Controller { get; }

    public SmvPrinter Printer { get; }

    public SmvModule FormatOne { get; }

    public SmvRules? Rules { get; }

    /// <summary>The header and the modules, for a host that has its own copy of the design.</summary>
    public string Modules { get; private set; } = "";

    /// <summary>The constants of the design, and those that the modules add.</summary>
    public IEnumerable<string> Constants =>
        Controller.DesignNames.Constants.Concat(Printer.Enumerations.SelectMany(known => known.Literals));

    public static SmvController Of(Controller controller)
    {
        SmvController written = new(controller);
        written.WriteModules();
        return written;
    }

    /// <summary>The whole file, given the design's part of it.</summary>
    public string ClosedLoop(CodeText design) =>
        $"{Modules}\n{CodeMarks.DesignStart}\n{design.ToString().TrimEnd()}\n{CodeMarks.DesignEnd}\n";

    private void WriteModules()
    {
        var logic = Controller.Logic;
        var ports = logic.Inputs.Concat(logic.Outputs.Select(output => output.Pin)).Select(pin => pin.Port);
        var inputs = Rules?.Program.Inputs.Select(input => (input.Variable, input.Port)) ?? [];
        foreach (var (variable, port) in ports.Select(port => (port.Signal, port)).Concat(inputs))
        {
            if (variable.Type is { Kind: SignalKind.BitVector } && FormatOne.IsWhole(port))
            {
                Printer.MarkAsWord(variable);
            }
        }

        var code = SmvText.NewCode();
        Remarks.WriteOpening(code, Controller, Rules?.Program);
        Rules?.Write(code, FormatOne.Names);
        FormatOne.Write(code, Rules, Printer);
        Modules = $"{code.ToString().TrimEnd()}\n";
    }
}
