using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Core.Models;
using Interlock.Core.Text;
using Interlock.Languages.Vhdl.Elaboration;

namespace Interlock.Languages.Vhdl;

/// <summary>The front end for VHDL with PSL.</summary>
internal static class VhdlReader
{
    /// <summary>The model, or null if the diagnostics hold errors.</summary>
    public static CircuitModel? Read(ReadRequest request, DiagnosticBag diagnostics, Budget budget)
    {
        VhdlElaborator design = new(diagnostics, budget);
        var top = Elaborate(design, request);
        return top is null ? null : new VhdlCircuitBuilder(design, top, request).BuildWithProperties();
    }

    /// <summary>Reads a design again that is known to be right, and sets its contracts apart.</summary>
    /// <param name="request">What to read.</param>
    /// <param name="whole">What the earlier reading found of its clock and resets.</param>
    /// <param name="wanted">How to take it apart.</param>
    /// <param name="budget">The limits.</param>
    public static Plant Open(ReadRequest request, EntityInterface whole, PlantRequest wanted, Budget budget)
    {
        DiagnosticBag diagnostics = new();
        VhdlElaborator design = new(diagnostics, budget);
        var top = Elaborate(design, request)
            ?? throw new InputException(diagnostics.Items.First(item => item.Severity == Severity.Error));
        return new PlantBuilder(design, top, request, whole).Build(wanted);
    }

    private static TopEntity? Elaborate(VhdlElaborator design, ReadRequest request)
    {
        request.RefuseModalFormulas("a circuit");
        foreach (var file in request.Files)
        {
            design.Diagnostics.Attempt(() => design.Units.Add(file));
        }

        if (design.Diagnostics.HasErrors)
        {
            return null;
        }

        var top = TopEntity.Elaborate(design, request);
        design.Units.WarnOfUnboundUnits();
        return design.Diagnostics.HasErrors ? null : top;
    }
}
