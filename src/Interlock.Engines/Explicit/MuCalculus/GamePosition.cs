using Interlock.Core.Actions;

namespace Interlock.Engines.Explicit.MuCalculus;

/// <summary>
/// A position of the refuter's winning strategy in a formula's game: a node that is false in a state, and the moves
/// that show why.
/// </summary>
internal sealed class GamePosition(int state, ModalNode node)
{
    /// <summary>The label of a move that stays in its state.</summary>
    public const int NoStep = -1;

    public int State => state;

    public ModalNode Node => node;

    /// <summary>
    /// The refuter's move for a conjunction. For a disjunction, all the verifier's moves, with the one that holds out
    /// longest first.
    /// </summary>
    public List<(int Label, GamePosition Target)> Moves { get; } = [];

    /// <summary>This position and all that follow it, nearest first.</summary>
    public List<GamePosition> ReachablePositions()
    {
        List<GamePosition> all = [this];
        HashSet<GamePosition> seen = [this];
        for (int i = 0; i < all.Count; i++)
        {
            foreach (var (_, target) in all[i].Moves)
            {
                if (seen.Add(target))
                {
                    all.Add(target);
                }
            }
        }

        return all;
    }
}
