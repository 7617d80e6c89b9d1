using Interlock.Core.Circuits;
using Interlock.Core.Logic;

namespace Interlock.Engines.Evidence.Checkers;

/// <summary>A run that an engine offers against a property. It has not been checked yet.</summary>
/// <param name="Run">The run.</param>
/// <param name="Claims">What the engine says about other runs, where one run cannot show a CTL failure.</param>
internal sealed record Counterexample(CircuitRun Run, IReadOnlyList<SubformulaClaim> Claims);

/// <summary>An engine's word that a CTL subformula is true at a position of a run.</summary>
internal sealed record SubformulaClaim(Formula Formula, int Position);
