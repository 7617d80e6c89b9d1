using Interlock.Core.Circuits;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Engines.Transforms;

namespace Interlock.Engines.Sat;

/// <summary>
/// Turns the search for a fair lasso into one for a bad step (Biere, Artho and Schuppan, FMICS 2002). At a moment that
/// a new input chooses, the netlist saves its state in shadow registers. It fails if it comes back to that state, and
/// every fairness constraint has been met since.
/// </summary>
internal sealed class LivenessToSafety
{
    private readonly Flattening _flat;
    private readonly List<Register> _registers;

    /// <summary>The input that starts the loop, the first time that it is set.</summary>
    private readonly Literal _save;

    public LivenessToSafety(Circuit circuit)
    {
        _flat = new Flattening(circuit);
        var plain = _flat.Netlist;
        _registers = [.. plain.Registers];
        _save = Graph.AddInput();
        var closesFairLoop = BuildMonitor(circuit, plain);
        Netlist = plain with { Inputs = [.. plain.Inputs, _save], Registers = _registers, Bad = closesFairLoop };
    }

    public Netlist Netlist { get; }

    private Aig Graph => _flat.Graph;

    /// <summary>The lasso in a failing run. Its bad step only sees that the loop has closed, and is dropped.</summary>
    public CircuitRun ToLasso(Stimulus stimulus)
    {
        int loop = stimulus.Inputs.FindIndex(inputs => inputs.Contains(_save.Node));
        var untilLoopCloses = stimulus with { Inputs = stimulus.Inputs[..^1] };
        return _flat.ToRun(untilLoopCloses, loop);
    }

    /// <summary>Adds the registers that watch a run, and gives the literal for "a fair loop has closed".</summary>
    private Literal BuildMonitor(Circuit circuit, Netlist plain)
    {
        var hasSaved = AddRegister(current => Graph.Or(current, _save));

        Literal WasSeenInLoop(Literal literal) =>
            AddRegister(seen => Graph.Or(seen, Graph.And(Graph.Or(hasSaved, _save), _flat[literal])));

        List<Literal> conditions = [hasSaved];
        foreach (var register in plain.Registers)
        {
            // A shadow follows its register until the state is saved.
            var shadow = AddRegister(saved => Graph.Ite(hasSaved, saved, register.Current), register.Initial ?? false);
            conditions.Add(Graph.Iff(register.Current, shadow));
        }

        foreach (var justice in circuit.Justice)
        {
            conditions.Add(WasSeenInLoop(justice));
        }

        foreach (var (request, response) in circuit.Compassion)
        {
            conditions.Add(Graph.Implies(WasSeenInLoop(request), WasSeenInLoop(response)));
        }

        return Graph.And(conditions);
    }

    private Literal AddRegister(Func<Literal, Literal> nextFromCurrent, bool initial = false)
    {
        var current = Graph.AddInput();
        _registers.Add(new Register(current, nextFromCurrent(current), initial));
        return current;
    }
}
