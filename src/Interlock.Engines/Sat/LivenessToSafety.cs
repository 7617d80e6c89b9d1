using Interlock.Core.Circuits;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Engines.Transforms;

namespace Interlock.Engines.Sat;

/// <summary>
/// Liveness as safety (Biere, Artho and Schuppan, FMICS 2002). At a moment of its choice the netlist copies its state, and it fails
/// if it comes back to that copy after a fair stretch.
/// </summary>
internal sealed class LivenessToSafety
{
    private readonly Flattening _flat;
    private readonly Literal _copies;

    public LivenessToSafety(Circuit circuit)
    {
        _flat = new Flattening(circuit);
        var (graph, plain) = (_flat.Graph, _flat.Netlist);
        List<Register> registers = [.. plain.Registers];
        Literal Add(Func<Literal, Literal> next, bool initial = false)
        {
            var current = graph.AddInput();
            registers.Add(new Register(current, next(current), initial));
            return current;
        }

        _copies = graph.AddInput();
        var hasCopied = Add(own => graph.Or(own, _copies));
        Literal IsBack(Register register) =>
            graph.Iff(
                register.Current,
                Add(copy => graph.Ite(hasCopied, copy, register.Current), register.Initial ?? false)
            );
        Literal WasSeen(Literal literal) =>
            Add(seen => graph.Or(seen, graph.And(graph.Or(hasCopied, _copies), _flat[literal])));
        var closes = graph.And([
            hasCopied,
            .. plain.Registers.Select(IsBack),
            .. circuit.Justice.Select(WasSeen),
            .. circuit.Compassion.Select(pair => graph.Implies(WasSeen(pair.Request), WasSeen(pair.Response))),
        ]);
        Netlist = plain with { Inputs = [.. plain.Inputs, _copies], Registers = registers, Bad = closes };
    }

    public Netlist Netlist { get; }

    public CircuitRun ToLasso(Stimulus stimulus) =>
        _flat.ToRun(
            stimulus with
            {
                Inputs = stimulus.Inputs[..^1],
            },
            stimulus.Inputs.FindIndex(inputs => inputs.Contains(_copies.Node))
        );
}
