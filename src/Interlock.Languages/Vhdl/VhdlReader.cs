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
    public static CircuitModel? Read(ReadRequest request, DiagnosticBag diagnostics, Budget budget) =>
        Elaborate(request, diagnostics, budget) is var (design, top)
            ? new VhdlCircuitBuilder(design, top, request).Build()
            : null;

    /// <summary>Reads a design again that is known to be right, and sets its contracts apart.</summary>
    public static Plant Open(ReadRequest request, EntityInterface whole, PlantRequest opening, Budget budget)
    {
        DiagnosticBag diagnostics = new();
        return Elaborate(request, diagnostics, budget) is var (design, top)
            ? new PlantBuilder(design, top, request, whole).Build(opening)
            : throw new InputException(diagnostics.Items.First(own => own.Severity == Severity.Error));
    }

    private static (VhdlElaborator Design, TopEntity Top)? Elaborate(
        ReadRequest request,
        DiagnosticBag diagnostics,
        Budget budget
    )
    {
        request.RefuseModal("a circuit");
        VhdlElaborator design = new(diagnostics, budget);
        request.Files.ToList().ForEach(file => diagnostics.Attempt(() => design.Catalogue.Add(file)));
        if (diagnostics.HasErrors)
        {
            return null;
        }

        TopEntity top = new(design, request);
        design.Catalogue.WarnOfIdleUnits();
        return diagnostics.HasErrors ? null : (design, top);
    }
}
