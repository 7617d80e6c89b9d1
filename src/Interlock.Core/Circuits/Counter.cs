namespace Interlock.Core.Circuits;

/// <summary>
/// A register to which the design adds constants, such as a timer. It says where a leap over many steps may pay. A
/// later assignment can override a step, so an engine must check each leap against the gates.
/// </summary>
/// <param name="Name">The user's name for it.</param>
/// <param name="Latches">Its bits, lowest first.</param>
/// <param name="Steps">The assignments that count.</param>
internal sealed record Counter(string Name, IReadOnlyList<Latch> Latches, IReadOnlyList<CounterStep> Steps);

/// <summary>
/// An assignment of a counter's own value plus an amount, and the condition under which it is reached.
/// </summary>
internal sealed record CounterStep(Literal When, long Amount);
