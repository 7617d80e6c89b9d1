using Interlock.Core.Circuits;

namespace Interlock.Engines.Sat;

/// <summary>
/// The clauses of a graph's gates, as covers: for each gate, the cubes that make it true and those that make it false.
/// Each cube becomes one clause. A gate is substituted into its readers wherever that adds no cubes. This is variable
/// elimination (Eén and Biere, SAT 2005), kept to a form in which every remaining gate is still a function of earlier
/// ones. A cube here is a rising array of <see cref="Literal.Code"/>s; <c>code ^ 1</c> is a code's negation.
/// </summary>
internal sealed class GateCovers
{
    /// <summary>A gate with more readers is kept: trying them all costs time, and seldom saves cubes.</summary>
    private const int MostReaders = 4;

    /// <summary>Longer cubes let more gates go, but long clauses propagate poorly.</summary>
    private const int LongestCube = 12;

    /// <summary>Larger covers let more gates go, but subsumption within one takes quadratic time.</summary>
    private const int MostCubes = 24;

    private const int NoLiteral = -1;

    private readonly Aig _graph;

    /// <summary>By the code of a gate's literal. Null stands for the plain cover of a two-input gate.</summary>
    private readonly List<int[]>?[] _covers;

    /// <summary>Gives every gate its own three clauses.</summary>
    public GateCovers(Aig graph)
    {
        _graph = graph;
        _covers = new List<int[]>?[2 * graph.Count];
    }

    /// <summary>Eliminates gates other than the netlist's roots.</summary>
    public GateCovers(Netlist netlist)
        : this(netlist.Graph)
    {
        EliminateGates(netlist.Roots);
    }

    public Aig Graph => _graph;

    /// <summary>The cubes, any of which makes the gate's literal with a code true.</summary>
    public List<int[]> this[int code] => _covers[code] ??= PlainCover(new Literal(code));

    /// <summary>The conjunction of a cube, less one literal, with another; null if they contradict.</summary>
    private static int[]? Resolve(int[] cube, int dropped, int[] other)
    {
        // In the merged order, equal and opposite literals are neighbours.
        Span<int> merged = stackalloc int[cube.Length + other.Length];
        int count = 0;
        int i = 0;
        int j = 0;
        while (i < cube.Length || j < other.Length)
        {
            bool takesFromCube = j == other.Length || (i < cube.Length && cube[i] < other[j]);
            int literal = takesFromCube ? cube[i++] : other[j++];
            int previous = count == 0 ? NoLiteral : merged[count - 1];
            if (literal == (previous ^ 1))
            {
                return null;
            }

            if (literal != dropped && literal != previous)
            {
                merged[count++] = literal;
            }
        }

        return merged[..count].ToArray();
    }

    /// <summary>Adds a cube, and keeps the cover free of cubes that others subsume.</summary>
    private static void AddUnlessSubsumed(List<int[]> cover, int[] cube)
    {
        for (int i = cover.Count - 1; i >= 0; i--)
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

        cover.Add(cube);
    }

    private static int LiteralOfGateIn(int[] cube, int gate)
    {
        int positive = 2 * gate;
        if (Array.IndexOf(cube, positive) >= 0)
        {
            return positive;
        }

        return Array.IndexOf(cube, positive + 1) >= 0 ? positive + 1 : NoLiteral;
    }

    private List<int[]> PlainCover(Literal gate)
    {
        int left = _graph.Left(gate.Node).Code;
        int right = _graph.Right(gate.Node).Code;
        if (gate.IsNegated)
        {
            return [new[] { left ^ 1 }, new[] { right ^ 1 }];
        }

        return [new[] { left, right }];
    }

    private void EliminateGates(IEnumerable<Literal> roots)
    {
        bool[] isRoot = new bool[_graph.Count];
        foreach (var root in roots)
        {
            isRoot[root.Node] = true;
        }

        // Only gates in the cone of some root count as readers.
        var readersOf = new List<int>?[_graph.Count];
        void AddReader(Literal operand, int gate)
        {
            var readers = readersOf[operand.Node] ??= [];
            readers.Add(gate);
        }

        for (int gate = _graph.Count - 1; gate > 0; gate--)
        {
            if (_graph.IsGate(gate) && (isRoot[gate] || readersOf[gate] is not null))
            {
                AddReader(_graph.Left(gate), gate);
                AddReader(_graph.Right(gate), gate);
            }
        }

        // A gate's readers come after it, so none of them has been eliminated when its turn comes.
        for (int gate = 1; gate < _graph.Count; gate++)
        {
            if (_graph.IsGate(gate) && !isRoot[gate] && readersOf[gate] is { Count: <= MostReaders } readers)
            {
                TryEliminate(gate, readers);
            }
        }
    }

    /// <summary>Substitutes a gate into both covers of each reader, unless that adds cubes in all.</summary>
    private void TryEliminate(int gate, List<int> readers)
    {
        int CodeOfCover(int index) => (2 * readers[index / 2]) + (index % 2);

        var newCovers = new List<int[]>[2 * readers.Count];
        int cubesSaved = this[2 * gate].Count + this[(2 * gate) + 1].Count;
        for (int i = 0; i < newCovers.Length; i++)
        {
            var cover = this[CodeOfCover(i)];
            if (Substitute(gate, cover) is not { } newCover)
            {
                return;
            }

            newCovers[i] = newCover;
            cubesSaved += cover.Count - newCover.Count;
        }

        if (cubesSaved < 0)
        {
            return;
        }

        for (int i = 0; i < newCovers.Length; i++)
        {
            _covers[CodeOfCover(i)] = newCovers[i];
        }
    }

    /// <summary>A cover with a gate's literals replaced by their own covers; null if it grows too large.</summary>
    private List<int[]>? Substitute(int gate, List<int[]> cover)
    {
        List<int[]> result = [];
        foreach (int[] cube in cover)
        {
            int literal = LiteralOfGateIn(cube, gate);
            if (literal == NoLiteral)
            {
                AddUnlessSubsumed(result, cube);
                continue;
            }

            foreach (int[] replacement in this[literal])
            {
                if (Resolve(cube, literal, replacement) is { } resolvent)
                {
                    AddUnlessSubsumed(result, resolvent);
                }

                if (result.Count > MostCubes || cube.Length - 1 + replacement.Length > LongestCube)
                {
                    return null;
                }
            }
        }

        return result;
    }
}
