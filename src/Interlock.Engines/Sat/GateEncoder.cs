using System.Runtime.InteropServices;
using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Solvers.Sat;

namespace Interlock.Engines.Sat;

/// <summary>One copy of a graph in a solver. A gate gets its clauses when it is first asked for, less what the fixed literals settle.</summary>
/// <param name="covers">The gates.</param>
/// <param name="solver">Where they go.</param>
/// <param name="leaf">The solver's literal for a leaf's node. By default, a new variable.</param>
internal sealed class GateEncoder(GateCovers covers, SatSolver solver, Func<int, int>? leaf = null)
{
    private const int EndOfCube = -1;

    private readonly int[] _literals = new int[covers.Graph.Count];
    private readonly List<int> _cubes = [];
    private readonly List<int> _clause = [];

    public int this[Literal literal] =>
        (_literals[literal.Node] is > 0 and int known ? known : _literals[literal.Node] = Encode(literal.Node))
        ^ (literal.Code & 1);

    /// <summary>A literal's value in the solver's last assignment; null if that did not depend on it.</summary>
    public bool? ValueOf(Literal literal) => _literals[literal.Node] == 0 ? null : solver.ValueOf(this[literal]);

    /// <summary>The nodes of those of some leaves that the last assignment sets.</summary>
    public HashSet<int> SetAmong(IEnumerable<Literal> leaves) =>
        [.. leaves.Where(own => ValueOf(own) == true).Select(own => own.Node)];

    private int Encode(int node)
    {
        if (!covers.Graph.IsGate(node))
        {
            return node == 0 ? SatSolver.False : leaf?.Invoke(node) ?? solver.NewVariable();
        }

        if (!System.Runtime.CompilerServices.RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            throw new LimitException("the circuit is too deep");
        }

        // The operands use the same list, so they come first.
        for (int pass = 0; pass < 2; pass++)
        {
            _cubes.Clear();
            for (int code = 2 * node; code < (2 * node) + 2; code++)
            {
                int start = _cubes.Count;
                if (Collect(covers[code], keeps: pass == 1) is int simple)
                {
                    return simple ^ (code & 1);
                }

                if (pass == 1 && _cubes.Count == start + 2)
                {
                    return _cubes[start] ^ (code & 1);
                }

                _cubes.Add(EndOfCube);
            }
        }

        return Define();
    }

    /// <summary>Encodes the operands of a cover, and may list its open cubes. Gives its value if that is fixed.</summary>
    private int? Collect(List<int[]> cover, bool keeps)
    {
        bool isPossible = false;
        foreach (int[] cube in cover)
        {
            var (start, isOpen, isFalse) = (_cubes.Count, false, false);
            for (int i = 0; i < cube.Length && !isFalse; i++)
            {
                int literal = this[new Literal(cube[i])];
                bool? value = solver.FixedValueOf(literal);
                (isOpen, isFalse) = (isOpen || value is null, value == false);
                if (keeps && value is null)
                {
                    _cubes.Add(literal);
                }
            }

            if (!isOpen && !isFalse)
            {
                return SatSolver.False ^ 1;
            }

            isPossible |= !isFalse;
            if (keeps)
            {
                _cubes.Add(EndOfCube);
                CollectionsMarshal.SetCount(_cubes, isFalse ? start : _cubes.Count);
            }
        }

        return isPossible ? null : SatSolver.False;
    }

    /// <summary>Makes a gate of the listed cubes; an empty one ends each of its two covers.</summary>
    private int Define()
    {
        _clause.Clear();
        foreach (int literal in _cubes)
        {
            if (literal != EndOfCube && !_clause.Contains(literal & ~1))
            {
                _clause.Add(literal & ~1);
            }
        }

        int gate = solver.NewVariable(CollectionsMarshal.AsSpan(_clause)),
            implied = gate;
        _clause.Clear();
        foreach (int literal in _cubes)
        {
            if (literal == EndOfCube && _clause.Count == 0)
            {
                implied ^= 1;
                continue;
            }

            _clause.Add(literal == EndOfCube ? implied : literal ^ 1);
            if (literal == EndOfCube)
            {
                solver.AddDefinition(CollectionsMarshal.AsSpan(_clause));
                _clause.Clear();
            }
        }

        return gate;
    }
}
