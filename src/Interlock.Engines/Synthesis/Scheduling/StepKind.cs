using Interlock.Core.Scheduling;
using Interlock.Engines.Symbolic.ModelChecking;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Scheduling;

/// <summary>Some steps of one process that all have the same weights.</summary>
/// <param name="Relation">These steps, and perhaps others that the guard rules out.</param>
/// <param name="Guard">The states and commands to which the steps are confined.</param>
/// <param name="Weights">Their reward, time and cost.</param>
internal sealed record StepKind(TransitionRelation Relation, Bdd Guard, StepWeights Weights)
{
    /// <summary>Whether the steps earn nothing and take no time, so that they change no ratio.</summary>
    public bool IsNeutral => Weights is { Reward: 0, Time: 0 };

    /// <summary>The pairs of a state and a command, out of some, that have such a step into the targets.</summary>
    public Bdd PairsLeadingTo(Bdd targets, Bdd within) => Relation.PreImage(targets, within & Guard);
}
