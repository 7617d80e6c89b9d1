using Interlock.Core.Logic;
using Interlock.Core.Models;
using Interlock.Core.Text;

namespace Interlock.Languages.Aiger;

/// <summary>
/// The front end for AIGER: parses the file, refuses options that do not apply, and has the model built.
/// </summary>
internal sealed class AigerReader(ReadRequest request, DiagnosticBag diagnostics)
{
    public CircuitModel Read()
    {
        if (request.Files is not [var source])
        {
            SourceSpan secondFile = new(request.Files[1], 0, 0);
            throw new InputException(DiagnosticCode.BadCall, secondFile, "an AIGER model is one file");
        }

        var file = AigerParser.Parse(source);
        request.RefuseModalFormulas("a circuit");
        request.RefuseOptions("AIGER", top: true, PropertyKind.Ctl, PropertyKind.Ltl, PropertyKind.Invariant);
        foreach (string name in request.Definitions.Keys)
        {
            string message = $"-D {name} has no effect: AIGER has no parameters";
            diagnostics.Warn(DiagnosticCode.UnusedDefinition, null, message);
        }

        var (circuit, properties, warningQueries) = new AigerCircuitBuilder(file).Build(
            withProperties: request.Formulas is null
        );
        properties.AddRange(request.Markings.Select(marking => AigerMarking.PropertyOf(marking, circuit)));
        var selected = request.SelectProperties(properties, property => property.Name, diagnostics);
        return new CircuitModel(circuit, selected, [], []) { WarningQueries = warningQueries };
    }
}
