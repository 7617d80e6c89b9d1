using Interlock.Core.Circuits;

namespace Interlock.Engines.Evidence.Checkers;

/// <summary>An engine's answer about a netlist: a failing run, or a proof. It has not been checked yet.</summary>
internal abstract record NetlistResult
{
    /// <summary>The name of the engine that found it.</summary>
    public string Engine { get; init; } = "";
}

/// <summary>The choices that lead a netlist to a bad step.</summary>
/// <param name="Initial">The nodes of the registers with no initial value that start as true.</param>
/// <param name="Inputs">For each step, the nodes of the inputs that are true.</param>
internal sealed record Stimulus(HashSet<int> Initial, List<HashSet<int>> Inputs) : NetlistResult;

/// <summary>Facts that, together with "this step is not bad", are true at the start and kept by every step.</summary>
/// <param name="Graph">The netlist's graph, or a copy with more in it.</param>
/// <param name="Facts">Each should follow easily from those before it.</param>
/// <param name="History">History variables: further registers that the facts read, and the netlist does not.</param>
internal sealed record InductiveInvariant(Aig Graph, IReadOnlyList<Literal> Facts, IReadOnlyList<Register> History)
    : NetlistResult;
