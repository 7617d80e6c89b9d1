using Interlock.Core.Circuits;
using Interlock.Core.Scheduling;

namespace Interlock.Engines.Synthesis.Scheduling;

/// <summary>A question about schedules, put to one circuit.</summary>
/// <param name="Name">The design's name.</param>
/// <param name="Circuit">The circuit. Its fairness plays no part, since the controller chooses the run.</param>
/// <param name="Objective">What is to be optimised, and under which constraint.</param>
/// <param name="Columns">What the rows of the timetable show.</param>
/// <param name="Text">The question in words.</param>
/// <param name="FurtherFaults">If recoveries are wanted, how many faults may strike during one.</param>
internal sealed record ScheduleQuestion(
    string Name,
    Circuit Circuit,
    Objective Objective,
    IReadOnlyList<Signal> Columns,
    string Text,
    int? FurtherFaults
);
