using Interlock.Core;
using Interlock.Core.Events;
using Interlock.Core.Models;
using Interlock.Core.Terms;
using Interlock.Core.Text;

namespace Interlock.Languages.Cif;

/// <summary>
/// A CIF specification that has been read: a circuit to check, and a system to write a supervisor for.
/// </summary>
internal sealed class CifModel(
    ReadRequest request,
    CircuitModel circuit,
    AutomataNetwork network,
    EventSystem system,
    TermPrinter printer
) : IEventModel
{
    public CircuitModel Circuit => circuit;

    public AutomataNetwork Network => network;

    public EventSystem System => system;

    public TermPrinter Printer => printer;

    public required SupervisorWriter Writer { get; init; }

    public SupervisedModel Supervise(IReadOnlyList<ControlRule> rules, Budget budget)
    {
        string text = Writer.Write(rules);
        ReadRequest again = new([new SourceText("supervised.cif", text)]) { Formulas = request.Formulas };
        DiagnosticBag diagnostics = new();
        CifModel? written = null;
        diagnostics.Attempt(() => written = new CifReader(again, diagnostics, budget).Read());
        if (written is null)
        {
            var error = diagnostics.Items.First(item => item.Severity == Severity.Error);
            throw new EvidenceException($"the supervisor's text cannot be read: {error.Location}: {error.Message}");
        }

        return new SupervisedModel(text, written.Network, written.System);
    }
}
