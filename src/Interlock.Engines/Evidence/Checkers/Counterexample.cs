using Interlock.Core.Circuits;
using Interlock.Core.Logic;

namespace Interlock.Engines.Evidence.Checkers;

/// <summary>A run that is to refute a property.</summary>
/// <param name="Run">The run.</param>
/// <param name="Claims">CTL formulas that the engine says are true at positions of the run, where one run cannot show it.</param>
internal sealed record Counterexample(CircuitRun Run, IReadOnlyList<SubformulaClaim> Claims);

internal sealed record SubformulaClaim(Formula Formula, int Position);
