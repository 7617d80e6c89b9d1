using Interlock.Core.Scheduling;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Evidence.Checkers;

/// <summary>A proof that no schedule does better. A <see cref="ScheduleCertificate"/> is its saved form.</summary>
/// <param name="Prices">The weights of every kind of step.</param>
/// <param name="Layers">
/// For a cycle, ever fewer states, down to those from which time can go on. For a goal, the states that can be reached
/// by each time.
/// </param>
/// <param name="Rate">The upper bound on the throughput.</param>
/// <param name="Levels">The potential that proves the bound, as the set on which it reaches each value.</param>
/// <param name="Potentials">Or the potential of each state.</param>
internal sealed record OptimalityProof(
    IReadOnlyList<StepWeights> Prices,
    IReadOnlyList<(Int128 Value, Bdd States)> Layers,
    Ratio Rate,
    IReadOnlyList<(Int128 Value, Bdd States)> Levels,
    IReadOnlyDictionary<string, Int128> Potentials
);
