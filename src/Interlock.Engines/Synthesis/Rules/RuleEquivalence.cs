using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Core.Logic;
using Interlock.Core.Models;
using Interlock.Core.Terms;
using Interlock.Engines.Checking;

namespace Interlock.Engines.Synthesis.Rules;

/// <summary>
/// Has the model checker prove that a typed controller does what the validated gates do. The plant may follow either of
/// the two, and in each step that it can take both must give the same outputs. Their variables lie on the circuit's own
/// latches, and each must be updated as its latch is. By induction, a separate copy then always equals the latch.
/// </summary>
internal static class RuleEquivalence
{
    /// <summary>Null once it is proved, and else the limit that stopped the proof.</summary>
    public static string? Check(ControlledPlant plant, TypedController typed, CheckSettings settings, Budget budget)
    {
        ObserverLatches observer = new(plant.Circuit.Graph.Clone());
        var graph = observer.Graph;
        TermGates gates = new(graph);
        var obeysRules = Obeys(typed, graph);
        var obeysEither = graph.Or(plant.Obeys, obeysRules);
        observer.Require(obeysEither);

        var functions = plant.Circuit.HasNextStateFunctions ? SequentialCone.NextValues(plant.Circuit) : [];
        Literal NextOf(Literal bit) => functions.GetValueOrDefault(bit.Node, new Latch(bit).Next);

        Literal IsUpdated(ControllerState state) =>
            gates.Has(state.Variable with { Bits = [.. state.Variable.Bits.Select(NextOf)] }, state.Next);

        var copiesFollow = plant.Memory.Select(bit => graph.Iff(NextOf(bit.Register.Current), bit.Register.Next));
        var agree = graph.And([plant.Obeys, obeysRules, .. typed.State.Select(IsUpdated), .. copiesFollow]);
        var place = plant.Problem.Controlled[0].Signal.Place;
        Property same = new(
            "rules",
            PropertyKind.Invariant,
            Formula.Atom(graph.Implies(obeysEither, agree)),
            "",
            place
        );

        var circuit = observer.Attach(plant.Circuit) with { Justice = [], Compassion = [] };
        CircuitModel model = new(circuit, [same], [], []) { HasObservers = true };
        var quietly = settings with { OnVerdict = null, WantsCertificates = false, WarningEffort = 0 };
        var result = new CircuitCheck(model, quietly, budget).Check().Results[0];
        if (result.Verdict == Verdict.Fails || !StartsAlike(plant, typed))
        {
            throw new EvidenceException("the controller's rules differ from its gates");
        }

        return result.Verdict == Verdict.Holds ? null : result.Reason ?? "the rules were not proved";
    }

    /// <summary>Whether each output has the value that its rules give.</summary>
    public static Literal Obeys(TypedController typed, Aig graph)
    {
        TermGates gates = new(graph);
        return graph.And(typed.Outputs.Select(output => gates.Has(output.Port.Signal, ValueOf(output))));
    }

    private static Term ValueOf(ControllerOutput output) =>
        output
            .Rules.Reverse()
            .Aggregate(output.Default, (later, entry) => TermBuilder.IfThenElse(entry.Rule.When, entry.Value, later));

    private static bool StartsAlike(ControlledPlant plant, TypedController typed)
    {
        var starts = plant.Flattening.Netlist.Registers.ToDictionary(latch => latch.Current, latch => latch.Initial);
        Valuation start = new(plant.Circuit.Graph, leaf => starts.GetValueOrDefault(leaf) == true);

        bool StartsRight(ControllerState state) =>
            state.Variable.Bits.All(bit => starts[bit] is not null)
            && state.Variable.Type!.NumberOf(state.Variable.CodeIn(start), state.Variable.Bits.Count)
                == state.Initial.Value;

        return typed.State.All(StartsRight)
            && plant.Memory.TrueForAll(bit => starts[bit.Register.Current] == bit.Register.Initial);
    }
}
