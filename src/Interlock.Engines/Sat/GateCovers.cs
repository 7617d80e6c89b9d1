using Interlock.Core.Circuits;

namespace Interlock.Engines.Sat;

/// <summary>
/// For each gate, the cubes that make it true and those that make it false; each cube is one clause. A gate is folded into its
/// readers wherever that adds no cubes. This is variable elimination (Eén and Biere, SAT 2005), kept to a form in which every
/// remaining gate is still a function of earlier ones.
/// </summary>
internal sealed class GateCovers
{
    private const int MostReaders = 4;
    private const int LongestCube = 12;
    private const int MostCubes = 24;

    private readonly Aig _graph;
    private readonly List<int[]>?[] _covers;

    /// <summary>Gives every gate its own three clauses.</summary>
    public GateCovers(Aig graph) => (_graph, _covers) = (graph, new List<int[]>?[2 * graph.Count]);

    /// <summary>Folds away gates other than the netlist's roots.</summary>
    public GateCovers(Netlist netlist)
        : this(netlist.Graph)
    {
        var readers = new List<int>?[_graph.Count];
        bool[] isRoot = new bool[_graph.Count];
        foreach (var root in netlist.Roots)
        {
            isRoot[root.Node] = true;
        }

        for (int gate = _graph.Count - 1; gate > 0; gate--)
        {
            if (_graph.IsGate(gate) && (isRoot[gate] || readers[gate] is not null))
            {
                (readers[_graph.Left(gate).Node] ??= []).Add(gate);
                (readers[_graph.Right(gate).Node] ??= []).Add(gate);
            }
        }

        // A gate's readers come after it, so none of them has been folded away when its turn comes.
        for (int gate = 1; gate < _graph.Count; gate++)
        {
            if (_graph.IsGate(gate) && !isRoot[gate] && readers[gate] is { Count: <= MostReaders } own)
            {
                Fold(gate, own);
            }
        }
    }

    public Aig Graph => _graph;

    /// <summary>The cubes, each a rising list of literals' codes, any of which makes a gate's literal true.</summary>
    public List<int[]> this[int code] =>
        _covers[code] ??=
            (_graph.Left(code >> 1).Code, _graph.Right(code >> 1).Code) is var (left, right) && (code & 1) == 0
                ?
                [
                    [left, right],
                ]
                :
                [
                    [left ^ 1],
                    [right ^ 1],
                ];

    /// <summary>The conjunction of a cube, less one literal, with another; null if they contradict each other.</summary>
    private static int[]? Join(int[] cube, int dropped, int[] other)
    {
        Span<int> joined = stackalloc int[cube.Length + other.Length];
        int count = 0;
        for (int i = 0, j = 0; i < cube.Length || j < other.Length; )
        {
            int literal = j == other.Length || (i < cube.Length && cube[i] < other[j]) ? cube[i++] : other[j++],
                last = count == 0 ? -1 : joined[count - 1];
            if (literal == (last ^ 1))
            {
                return null;
            }

            if (literal != dropped && literal != last)
            {
                joined[count++] = literal;
            }
        }

        return joined[..count].ToArray();
    }

    private static void AddUnlessCovered(List<int[]> cover, int[]? cube)
    {
        for (int i = cover.Count - 1; i >= 0 && cube is not null; i--)
        {
            if (Cube.IsSubset(cover[i], cube))
            {
                return;
            }

            if (Cube.IsSubset(cube, cover[i]))
            {
                cover.RemoveAt(i);
            }
        }

        if (cube is not null)
        {
            cover.Add(cube);
        }
    }

    private void Fold(int gate, List<int> readers)
    {
        var folded = new List<int[]>[2 * readers.Count];
        int saved = this[2 * gate].Count + this[(2 * gate) + 1].Count;
        for (int i = 0; i < folded.Length; i++)
        {
            var cover = this[(2 * readers[i >> 1]) + (i & 1)];
            if (Without(gate, cover) is not { } other)
            {
                return;
            }

            (folded[i], saved) = (other, saved + cover.Count - other.Count);
        }

        for (int i = 0; i < folded.Length && saved >= 0; i++)
        {
            _covers[(2 * readers[i >> 1]) + (i & 1)] = folded[i];
        }
    }

    private List<int[]>? Without(int gate, List<int[]> cover)
    {
        List<int[]> result = [];
        foreach (int[] cube in cover)
        {
            int literal =
                Array.IndexOf(cube, 2 * gate) >= 0 ? 2 * gate
                : Array.IndexOf(cube, (2 * gate) + 1) >= 0 ? (2 * gate) + 1
                : -1;
            if (literal < 0)
            {
                AddUnlessCovered(result, cube);
                continue;
            }

            foreach (int[] part in this[literal])
            {
                AddUnlessCovered(result, Join(cube, literal, part));
                if (result.Count > MostCubes || cube.Length + part.Length > LongestCube + 1)
                {
                    return null;
                }
            }
        }

        return result;
    }
}
