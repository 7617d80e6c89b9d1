using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Vhdl.Elaboration;

namespace Interlock.Languages.Vhdl;

/// <summary>The front end for VHDL with PSL.</summary>
internal static class VhdlReader
{
    /// <summary>The model, or null if the diagnostics hold errors.</summary>
    public static CircuitModel? Read(ReadRequest request, DiagnosticBag diagnostics, Budget budget)
    {
        request.RefuseModal("a circuit");
        Elaborator design = new(diagnostics, budget);
        request.Files.ToList().ForEach(file => diagnostics.Attempt(() => design.Catalogue.Add(file)));
        if (diagnostics.HasErrors)
        {
            return null;
        }

        TopEntity top = new(design, request);
        design.Catalogue.WarnOfIdleUnits();
        return diagnostics.HasErrors ? null : new CircuitBuilder(design, top, request).Build();
    }
}
