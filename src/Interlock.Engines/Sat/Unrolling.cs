using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Solvers.Sat;

namespace Interlock.Engines.Sat;

/// <summary>
/// A netlist's steps, one after another in one SAT solver, from its initial states or from any. A register is the same
/// literal as its next value in the step before, so only inputs and gates take new variables.
/// </summary>
internal sealed class Unrolling(Netlist netlist, GateCovers covers, bool isFromStart, Budget budget) : IDisposable
{
    private readonly Dictionary<int, Register> _registers = netlist.Registers.ToDictionary(register =>
        register.Current.Node
    );
    private readonly List<GateEncoder> _steps = [];

    public SatSolver Solver { get; } = new(budget);

    public int Length => _steps.Count;

    private long BytesPerStep => sizeof(int) * (long)netlist.Graph.Count;

    public GateEncoder this[Index step] => _steps[step];

    /// <summary>Adds a step that meets the constraint.</summary>
    public GateEncoder Extend()
    {
        budget.Reserve(BytesPerStep);
        var previous = _steps.LastOrDefault();
        GateEncoder step = new(covers, Solver, node => EncodeLeaf(node, previous));
        _steps.Add(step);
        Solver.AddClause(step[netlist.Constraint]);
        return step;
    }

    /// <summary>The run in the solver's last assignment.</summary>
    public Stimulus Stimulus() =>
        new(
            _steps[0].SetAmong(netlist.Registers.Select(register => register.Current)),
            _steps.ConvertAll(step => step.SetAmong(netlist.Inputs))
        );

    public void Dispose()
    {
        budget.Release(BytesPerStep * _steps.Count);
        _steps.Clear();
        Solver.Dispose();
    }

    private int EncodeLeaf(int node, GateEncoder? previous)
    {
        if (!_registers.TryGetValue(node, out var register))
        {
            return Solver.NewVariable();
        }

        if (previous is not null)
        {
            return previous[register.Next];
        }

        if (isFromStart && register.Initial is bool value)
        {
            return value ? SatSolver.Not(SatSolver.False) : SatSolver.False;
        }

        return Solver.NewVariable();
    }
}
