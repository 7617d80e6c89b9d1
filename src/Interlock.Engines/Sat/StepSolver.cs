using System.Runtime.InteropServices;
using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Solvers.Sat;

namespace Interlock.Engines.Sat;

/// <summary>
/// One step of a netlist in a SAT solver, for the queries of <see cref="Ic3"/> about states before and after it. Cubes
/// are arrays of state literals, as in <see cref="Cube"/>. The buffers are reused, since there are millions of queries.
/// </summary>
internal sealed class StepSolver : IDisposable
{
    private readonly Netlist _netlist;
    private readonly Register[] _registers;
    private readonly SatSolver _solver;
    private readonly GateEncoder _gates;
    private readonly List<int> _assumptions = [];
    private readonly List<int> _clause = [];

    public StepSolver(Netlist netlist, Register[] registers, GateCovers covers, Budget budget)
    {
        _netlist = netlist;
        _registers = registers;
        _solver = new SatSolver(budget);
        _gates = new GateEncoder(covers, _solver);
    }

    /// <summary>The number of cubes that it has been told to exclude.</summary>
    public int Exclusions { get; private set; }

    public void Require(Literal literal) => _solver.AddClause(_gates[literal]);

    /// <summary>From now on, no step starts in a cube.</summary>
    public void Exclude(ReadOnlySpan<int> cube)
    {
        _solver.AddClause(ClauseExcluding(cube));
        Exclusions++;
    }

    public bool CanFail() => _solver.Solve([_gates[_netlist.Bad]]) == SatResult.Satisfiable;

    /// <summary>Whether a step can end in a cube; if asked, one that starts outside it.</summary>
    public bool CanEnter(int[] cube, bool fromOutside, bool keepsScope = false)
    {
        _assumptions.Clear();
        foreach (int literal in cube)
        {
            _assumptions.Add(After(literal));
        }

        var assumptions = CollectionsMarshal.AsSpan(_assumptions);
        var clause = fromOutside ? ClauseExcluding(cube) : default;
        return _solver.Solve(assumptions, clause, keepsScope: keepsScope) == SatResult.Satisfiable;
    }

    /// <summary>After no step could enter a cube, whether one of its literals is in the unsatisfiable core.</summary>
    public bool IsInCore(int literal) => _solver.IsInCore(After(literal));

    /// <summary>After a step was found, a literal's value in the state that it leaves; null if that is free.</summary>
    public bool? ValueInSource(int literal) =>
        _gates.ValueOf(_registers[Cube.RegisterOf(literal)].Current.NegatedIf(Cube.SaysClear(literal)));

    /// <summary>After a step was found, the inputs that matter to it, each as the literal that is true.</summary>
    public List<Literal> Inputs()
    {
        List<Literal> inputs = [];
        foreach (var input in _netlist.Inputs)
        {
            if (_gates.ValueOf(input) is bool value)
            {
                inputs.Add(input.NegatedIf(!value));
            }
        }

        return inputs;
    }

    /// <summary>
    /// The part of a state that, with some inputs, is enough to meet the constraint and enter a cube or, with none, to
    /// fail (Chockler et al., FMCAD 2011). The step is deterministic, so missing the target is unsatisfiable, and the
    /// core of that query is the answer.
    /// </summary>
    public int[] Lift(int[] state, List<Literal> inputs, int[]? target)
    {
        _assumptions.Clear();

        // The clause says that the step is not allowed, or misses the target.
        _clause.Clear();
        _clause.Add(_gates[!_netlist.Constraint]);
        _clause.Add(target is null ? _gates[!_netlist.Bad] : SatSolver.False);
        foreach (int literal in target ?? [])
        {
            _clause.Add(SatSolver.Not(After(literal)));
        }

        foreach (var input in inputs)
        {
            _assumptions.Add(_gates[input]);
        }

        foreach (int literal in state)
        {
            _assumptions.Add(Before(literal));
        }

        var answer = _solver.Solve(CollectionsMarshal.AsSpan(_assumptions), CollectionsMarshal.AsSpan(_clause));
        if (answer != SatResult.Unsatisfiable)
        {
            throw new EvidenceException("a step does not lead where it was found to");
        }

        return Array.FindAll(state, literal => _solver.IsInCore(Before(literal)));
    }

    public void Dispose() => _solver.Dispose();

    /// <summary>The solver's literal for a state literal before the step. In both, the lowest bit negates.</summary>
    private int Before(int literal) => _gates[_registers[Cube.RegisterOf(literal)].Current] ^ (literal & 1);

    private int After(int literal) => _gates[_registers[Cube.RegisterOf(literal)].Next] ^ (literal & 1);

    private Span<int> ClauseExcluding(ReadOnlySpan<int> cube)
    {
        _clause.Clear();
        foreach (int literal in cube)
        {
            _clause.Add(SatSolver.Not(Before(literal)));
        }

        return CollectionsMarshal.AsSpan(_clause);
    }
}
