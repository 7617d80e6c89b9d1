using static Interlock.Solvers.Bdds.Edges;
using static Interlock.Solvers.Bdds.NodeStore;

namespace Interlock.Solvers.Bdds;

/// <summary>
/// Finds the lexicographically least satisfying assignment of a BDD, for a sequence of variables that need not follow
/// the diagram's order. It keeps one satisfying assignment, the witness, and fixes the variables in turn. A variable
/// that is true in the witness stays true only if no assignment makes it false and agrees with those fixed before it.
/// </summary>
/// <param name="store">The nodes.</param>
/// <param name="levels">The level of each variable.</param>
/// <param name="root">The diagram.</param>
internal sealed class LeastAssignmentSearch(NodeStore store, int[] levels, int root)
{
    private readonly HashSet<int> _visitedEdges = [];

    // These three are indexed by level.
    private readonly bool[] _isFixed = new bool[levels.Length];
    private bool[] _witness = new bool[levels.Length];
    private bool[] _candidate = new bool[levels.Length];

    /// <summary>The value of each of the variables.</summary>
    public bool[] Find(IReadOnlyList<int> variables)
    {
        if (!TryReplaceWitness())
        {
            throw new InvalidOperationException("An empty set has no element.");
        }

        // A cube has one path, and the witness is true only where that path demands it.
        bool isCube = IsCube();
        bool[] values = new bool[variables.Count];
        for (int i = 0; i < values.Length; i++)
        {
            int level = levels[variables[i]];
            _isFixed[level] = true;
            if (_witness[level] && !isCube)
            {
                _witness[level] = false;
                bool canBeFalse = TryReplaceWitness();
                _witness[level] = !canBeFalse;
            }

            values[i] = _witness[level];
        }

        return values;
    }

    /// <summary>Looks for a satisfying assignment that agrees with the witness on the fixed variables.</summary>
    private bool TryReplaceWitness()
    {
        _visitedEdges.Clear();
        for (int level = 0; level < _candidate.Length; level++)
        {
            _candidate[level] = _isFixed[level] && _witness[level];
        }

        if (!FindPathToTrue(root))
        {
            return false;
        }

        (_witness, _candidate) = (_candidate, _witness);
        return true;
    }

    /// <summary>Searches depth first, low before high, and writes the path that it finds into the candidate.</summary>
    private bool FindPathToTrue(int edge)
    {
        if (IsConstant(edge))
        {
            return edge == True;
        }

        // The search ends at its first success, so an edge that was visited before has failed.
        if (!_visitedEdges.Add(edge))
        {
            return false;
        }

        var (level, low, high) = store[edge];
        bool mayBeFalse = !_isFixed[level] || !_candidate[level];
        bool mayBeTrue = !_isFixed[level] || _candidate[level];
        if (mayBeFalse && FindPathToTrue(low ^ ComplementBit(edge)))
        {
            return true;
        }

        if (mayBeTrue && FindPathToTrue(high ^ ComplementBit(edge)))
        {
            _candidate[level] = true;
            return true;
        }

        return false;
    }

    private bool IsCube()
    {
        int edge = root;
        while (!IsConstant(edge))
        {
            int low = store[edge].Low ^ ComplementBit(edge);
            int high = store[edge].High ^ ComplementBit(edge);
            if (low != False && high != False)
            {
                return false;
            }

            edge = low == False ? high : low;
        }

        return true;
    }
}
