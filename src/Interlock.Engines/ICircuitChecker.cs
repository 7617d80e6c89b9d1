using System.Numerics;
using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Engines.Evidence.Checkers;

namespace Interlock.Engines;

/// <summary>
/// A model checking engine (BDD, SAT or explicit) at work on one circuit. It keeps what it has found out, such as the
/// reachable states, for later questions. Where it cannot answer, it throws <see cref="LimitException"/>.
/// </summary>
internal interface ICircuitChecker : IDisposable
{
    Circuit Circuit { get; }

    /// <summary>The technique behind its last answer.</summary>
    string Engine { get; }

    /// <summary>The number of reachable states, if they have all been found.</summary>
    BigInteger? KnownStates { get; }

    /// <summary>After a limit has stopped it, how far its search had got.</summary>
    SearchExtent? Extent { get; }

    Budget Budget { get; }

    bool HasInitialState { get; }

    bool HasFairRun { get; }

    BigInteger CountStates();

    bool Holds(PropertyKind kind, Formula formula);

    /// <summary>A counterexample, or null if the property holds.</summary>
    Counterexample? Refute(PropertyKind kind, Formula formula);

    /// <summary>
    /// After a property was found to hold: its witness circuit, if the proof could be checked as an inductive
    /// invariant.
    /// </summary>
    /// <param name="invariant">The literal that the property says is always true, if it is of that kind.</param>
    /// <param name="whole">If given, the witness must be for this circuit, whatever the effort.</param>
    Netlist? Certify(Literal? invariant, Circuit? whole);

    /// <summary>
    /// A run to a state that has no step, if one can be reached. It is a shortest run to the first such states that
    /// the search finds.
    /// </summary>
    CircuitRun? FindDeadEnd();

    /// <summary>
    /// SMV's <c>COMPUTE</c>: the fewest or the most steps between two sets of fair states, as a number, "infinity"
    /// or "undefined".
    /// </summary>
    string ComputeDelay(DelayQuestion question);
}
