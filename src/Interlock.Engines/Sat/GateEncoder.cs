using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Solvers.Sat;

namespace Interlock.Engines.Sat;

/// <summary>
/// One copy of a graph in a SAT solver, by a lazy Tseitin encoding. A gate gets its variable and clauses when it is
/// first asked for, simplified by the literals that the solver has fixed by then. A solver's literal is negated by
/// flipping its lowest bit.
/// </summary>
/// <param name="covers">The gates.</param>
/// <param name="solver">Where they go.</param>
/// <param name="leaf">The solver's literal for a leaf's node. By default, a new variable.</param>
internal sealed class GateEncoder(GateCovers covers, SatSolver solver, Func<int, int>? leaf = null)
{
    private const int NotEncoded = 0;
    private const int EndOfCube = -1;

    /// <summary>The solver's literal for each node.</summary>
    private readonly int[] _literals = new int[covers.Graph.Count];

    /// <summary>
    /// The simplified covers of the gate at hand, first for true and then for false. Each cube is followed by
    /// <see cref="EndOfCube"/>, and each cover by an empty cube.
    /// </summary>
    private readonly List<int> _cubes = [];

    private readonly List<int> _buffer = [];

    /// <summary>The solver's literal for one of the graph.</summary>
    public int this[Literal literal]
    {
        get
        {
            int encoded = _literals[literal.Node];
            if (encoded == NotEncoded)
            {
                encoded = Encode(literal.Node);
                _literals[literal.Node] = encoded;
            }

            return encoded ^ (literal.Code & 1);
        }
    }

    /// <summary>A literal's value in the solver's last assignment; null if that did not depend on it.</summary>
    public bool? ValueOf(Literal literal) =>
        _literals[literal.Node] == NotEncoded ? null : solver.ValueOf(this[literal]);

    /// <summary>The nodes of those of some leaves that the last assignment sets.</summary>
    public HashSet<int> SetAmong(IEnumerable<Literal> leaves) =>
        [.. leaves.Where(literal => ValueOf(literal) == true).Select(literal => literal.Node)];

    private int Encode(int node)
    {
        if (node == 0)
        {
            return SatSolver.False;
        }

        if (!covers.Graph.IsGate(node))
        {
            return leaf?.Invoke(node) ?? solver.NewVariable();
        }

        if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            throw new LimitException("the circuit is too deep");
        }

        // Encoding an operand overwrites the list of cubes. So the first pass only encodes, and the second lists.
        for (int pass = 0; pass < 2; pass++)
        {
            bool listsCubes = pass == 1;
            _cubes.Clear();
            for (int sign = 0; sign < 2; sign++)
            {
                int start = _cubes.Count;
                if (Simplify(covers[(2 * node) + sign], listsCubes) is int constant)
                {
                    return constant ^ sign;
                }

                // A cover with one cube of one literal is that literal.
                if (listsCubes && _cubes.Count == start + 2)
                {
                    return _cubes[start] ^ sign;
                }

                _cubes.Add(EndOfCube);
            }
        }

        return DefineGate();
    }

    /// <summary>
    /// Encodes the operands of a cover, and may list the cubes and literals that the solver has not fixed. Gives the
    /// cover's value, as a constant literal, if that is fixed.
    /// </summary>
    private int? Simplify(List<int[]> cover, bool listsCubes)
    {
        bool canBeTrue = false;
        foreach (int[] cube in cover)
        {
            int start = _cubes.Count;
            bool hasFreeLiteral = false;
            bool isFalse = false;
            for (int i = 0; i < cube.Length && !isFalse; i++)
            {
                int literal = this[new Literal(cube[i])];
                bool? value = solver.FixedValueOf(literal);
                hasFreeLiteral |= value is null;
                isFalse = value == false;
                if (listsCubes && value is null)
                {
                    _cubes.Add(literal);
                }
            }

            if (!hasFreeLiteral && !isFalse)
            {
                return SatSolver.Not(SatSolver.False);
            }

            canBeTrue |= !isFalse;
            if (listsCubes && isFalse)
            {
                CollectionsMarshal.SetCount(_cubes, start);
            }
            else if (listsCubes)
            {
                _cubes.Add(EndOfCube);
            }
        }

        return canBeTrue ? null : SatSolver.False;
    }

    /// <summary>Makes a variable for the listed covers, with the clause "this cube implies it" for each cube.</summary>
    private int DefineGate()
    {
        int gate = solver.NewVariable(ListedOperands());
        int implied = gate;
        _buffer.Clear();
        foreach (int literal in _cubes)
        {
            if (literal != EndOfCube)
            {
                _buffer.Add(SatSolver.Not(literal));
            }
            else if (_buffer.Count == 0)
            {
                // The cover for false begins.
                implied ^= 1;
            }
            else
            {
                _buffer.Add(implied);
                solver.AddDefinition(CollectionsMarshal.AsSpan(_buffer));
                _buffer.Clear();
            }
        }

        return gate;
    }

    /// <summary>The variables of the listed cubes, from which the solver works out the cone of a query.</summary>
    private Span<int> ListedOperands()
    {
        _buffer.Clear();
        foreach (int literal in _cubes)
        {
            int positive = literal & ~1;
            if (literal != EndOfCube && !_buffer.Contains(positive))
            {
                _buffer.Add(positive);
            }
        }

        return CollectionsMarshal.AsSpan(_buffer);
    }
}
