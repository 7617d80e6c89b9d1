using Interlock.Core.Circuits;

namespace Interlock.Engines.Evidence.Checkers;

/// <summary>What an engine has found out about a netlist.</summary>
internal abstract record NetlistResult
{
    public string Engine { get; init; } = "";
}

/// <summary>A run that ends in a bad step: the nodes of the free registers that start set, and of the inputs set at each step.</summary>
internal sealed record Stimulus(HashSet<int> Initial, List<HashSet<int>> Inputs) : NetlistResult;

/// <summary>Facts that, together with "this step is not bad", are true at the start and kept by every step.</summary>
/// <param name="Graph">The netlist's graph, or a copy with more in it.</param>
/// <param name="Facts">Each should follow easily from those before it.</param>
/// <param name="History">Further registers that the facts read. They only watch.</param>
internal sealed record InductiveInvariant(Aig Graph, IReadOnlyList<Literal> Facts, IReadOnlyList<Register> History)
    : NetlistResult;
