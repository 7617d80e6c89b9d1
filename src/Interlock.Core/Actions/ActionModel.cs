using Interlock.Core.StateSpaces;

namespace Interlock.Core.Actions;

/// <summary>A model that is nothing but its actions.</summary>
internal sealed class ActionModel(Func<int?, Budget, ActionSpace> open, IReadOnlyList<SpaceProperty> properties) : SpaceModel
{
    public override IReadOnlyList<SpaceProperty> Properties => properties;

    public override ModelSpace Open(SpaceProperty? property, bool fair, Budget budget) => open(null, budget);

    public override ModelSpace OpenBounded(int sumBound, Budget budget) => open(sumBound, budget);

    public override ActionSpace OpenActions(Budget budget) => open(null, budget);

    public override Simulator NewSimulator(Budget budget) => new ActionSimulator(OpenActions(budget), budget);
}
