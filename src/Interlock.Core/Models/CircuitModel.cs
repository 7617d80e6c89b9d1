using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Text;

namespace Interlock.Core.Models;

/// <summary>What a front end delivers: a circuit, and the questions that the text asks about it.</summary>
internal sealed record CircuitModel(
    Circuit Circuit,
    IReadOnlyList<Property> Properties,
    IReadOnlyList<DelayQuestion> Delays,
    IReadOnlyList<WellFormednessCheck> WellFormednessChecks
)
{
    public IReadOnlyList<WarningQuery> WarningQueries { get; init; } = [];

    /// <summary>The expressions that were read with it.</summary>
    public IReadOnlyList<CompiledExpression> Measures { get; init; } = [];

    /// <summary>
    /// Some latches only watch properties, so the number of states says nothing about the user's model.
    /// </summary>
    public bool HasObservers { get; init; }
}

/// <summary>A warning that a front end cannot decide, and so hands to the engines as a property.</summary>
/// <param name="Probe">The property to check.</param>
/// <param name="Alarm">The verdict on which the warning is given.</param>
/// <param name="Code">The warning's code.</param>
/// <param name="Message">Its message.</param>
/// <param name="Hint">Its hint.</param>
internal sealed record WarningQuery(Property Probe, Verdict Alarm, DiagnosticCode Code, string Message, string? Hint);
