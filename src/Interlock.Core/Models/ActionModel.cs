using Interlock.Core.Actions;
using Interlock.Core.StateSpaces;

namespace Interlock.Core.Models;

/// <summary>What the user of a state space needs of it.</summary>
/// <param name="SumBound">If it is given, an endless choice gives this many values, and is no error.</param>
/// <param name="IsFinal">Its user cannot start again, so it must never be outgrown.</param>
internal sealed record SpaceRequest(int? SumBound = null, bool IsFinal = false);

/// <summary>
/// A model that has actions and no variables: a term of a process algebra, or a listed transition system.
/// </summary>
internal sealed class ActionModel(Func<SpaceRequest, Budget, ActionSpace> open, IReadOnlyList<SpaceProperty> properties)
    : SpaceModel
{
    public override IReadOnlyList<SpaceProperty> Properties => properties;

    public override ModelSpace Open(SpaceProperty? property, bool fair, Budget budget) => OpenActions(budget);

    public override ModelSpace OpenBounded(int sumBound, Budget budget) =>
        open(new SpaceRequest(SumBound: sumBound), budget);

    public override ActionSpace OpenActions(Budget budget) => open(new SpaceRequest(), budget);

    public override Simulator NewSimulator(Budget budget) =>
        new ActionSimulator(open(new SpaceRequest(IsFinal: true), budget), budget);
}
