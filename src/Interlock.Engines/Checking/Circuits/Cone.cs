using Interlock.Core.Circuits;
using Interlock.Engines.Transforms;

namespace Interlock.Engines.Checking;

/// <summary>A cone of influence. Questions that have the same one share an engine's work.</summary>
/// <param name="leaves">Its inputs, and its latches by their current leaves.</param>
/// <param name="cut">Cuts it out of the whole circuit.</param>
internal sealed class Cone(HashSet<int> leaves, Func<Circuit> cut)
{
    /// <summary>
    /// A cone this close in size to the union of all cones is widened to it. A lower share would let more questions
    /// share their reachable states, but make each carry latches that it does not need.
    /// </summary>
    private const double NearlyAll = 0.75;

    private readonly Lazy<Circuit> _circuit = new(cut);

    public Circuit Circuit => _circuit.Value;

    public HashSet<int> Leaves => leaves;

    /// <summary>For each of some questions, given by the leaves that they need, the cone to ask it in.</summary>
    public static List<Cone> Share(ConeOfInfluence influence, List<HashSet<int>> needed)
    {
        HashSet<int> union = [.. needed.SelectMany(leaves => leaves)];
        Dictionary<HashSet<int>, Cone> known = new(HashSet<int>.CreateSetComparer());
        List<Cone> cones = [];
        foreach (var least in needed)
        {
            var leaves = least.Count >= NearlyAll * union.Count ? union : least;
            if (!known.TryGetValue(leaves, out var cone))
            {
                cone = new Cone(leaves, () => influence.Restrict(leaves));
                known[leaves] = cone;
            }

            cones.Add(cone);
        }

        return cones;
    }
}
