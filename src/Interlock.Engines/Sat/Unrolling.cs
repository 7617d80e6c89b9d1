using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Solvers.Sat;

namespace Interlock.Engines.Sat;

/// <summary>A netlist's steps, one after another in one solver, from its initial states or from any.</summary>
internal sealed class Unrolling(Netlist netlist, GateCovers covers, bool isFromStart, Budget budget) : IDisposable
{
    private readonly Dictionary<int, Register> _registers = netlist.Registers.ToDictionary(register =>
        register.Current.Node
    );
    private readonly List<GateEncoder> _steps = [];

    public SatSolver Solver { get; } = new(budget);

    public int Length => _steps.Count;

    public GateEncoder this[Index step] => _steps[step];

    /// <summary>Adds a step that meets the constraint.</summary>
    public GateEncoder Extend()
    {
        budget.Reserve(sizeof(int) * (long)netlist.Graph.Count);
        var before = _steps.LastOrDefault();
        _steps.Add(new GateEncoder(covers, Solver, node => !_registers.TryGetValue(node, out var register)
                    ? Solver.NewVariable()
                : before is not null ? before[register.Next]
                : isFromStart && register.Initial is bool value ? SatSolver.False ^ (value ? 1 : 0)
                : Solver.NewVariable()));
        Solver.AddClause(_steps[^1][netlist.Constraint]);
        return _steps[^1];
    }

    /// <summary>The run in the solver's last assignment.</summary>
    public Stimulus Stimulus() =>
        new(
            _steps[0].SetAmong(netlist.Registers.Select(register => register.Current)),
            _steps.ConvertAll(step => step.SetAmong(netlist.Inputs))
        );

    public void Dispose()
    {
        budget.Release(sizeof(int) * (long)netlist.Graph.Count * _steps.Count);
        _steps.Clear();
        Solver.Dispose();
    }
}
