using Interlock.Core.Actions;

namespace Interlock.Engines.Explicit.MuCalculus;

/// <summary>A place in a refutation: a node that is false in a state, and the moves that show why.</summary>
internal sealed class GamePosition(int state, ModalNode node)
{
    /// <summary>The label of a move that stays in its state.</summary>
    public const int NoStep = -1;

    public int State => state;

    public ModalNode Node => node;

    /// <summary>One move for a conjunction, and all for a disjunction, of which the first has the most to tell.</summary>
    public List<(int Label, GamePosition Target)> Moves { get; } = [];

    /// <summary>This position and all that follow it, nearest first.</summary>
    public List<GamePosition> Reachable()
    {
        List<GamePosition> all = [this];
        HashSet<GamePosition> seen = [this];
        for (int i = 0; i < all.Count; i++)
        {
            all.AddRange(all[i].Moves.Select(move => move.Target).Where(seen.Add));
        }

        return all;
    }
}
