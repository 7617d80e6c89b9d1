using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Engines.Synthesis.Games;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Rules;

/// <summary>
/// Restates a controller with no memory, such as that of a schedule, in the design's variables and values. Its first
/// output says whether it has a move at all. Where it has none, the other outputs do not matter.
/// </summary>
/// <param name="logic">The gates, whose outputs read only the inputs.</param>
/// <param name="reason">What each rule is said to serve.</param>
internal sealed class TableRules(ControllerLogic logic, string reason)
{
    /// <summary>The BDD work for short rules, which is a second or two. Beyond it, the gates are translated.</summary>
    private const long MostWork = 30_000_000;

    private readonly List<Port> _inputs = [.. logic.Inputs.Select(pin => pin.Port).Distinct()];
    private readonly ILookup<Port, Literal> _functions = logic.Outputs.ToLookup(bit => bit.Pin.Port, bit => bit.Value);

    private List<Signal> Variables => _inputs.ConvertAll(port => port.Signal);

    public TypedController Extract(Budget budget)
    {
        BoundedWork work = new(budget);
        var outputs = work.Try(MostWork, () => FindRules(work.Budget)) ?? TranslateGates();
        return new TypedController(_inputs, [], outputs.ConvertAll(WithOwnName));
    }

    /// <summary>A design's variable may have the name of an output that is none of the design's.</summary>
    private ControllerOutput WithOwnName(ControllerOutput output)
    {
        var signal = output.Port.Signal;
        bool IsTaken(string name) => _inputs.Exists(input => input.Name == name);
        while (IsTaken(signal.Name))
        {
            signal = signal with { Name = $"{signal.Name}_out" };
        }

        return signal == output.Port.Signal ? output : output with { Port = output.Port with { Signal = signal } };
    }

    private List<ControllerOutput> FindRules(Budget budget)
    {
        var graph = logic.Graph.Clone();
        List<Literal> leaves = [.. logic.Outputs.Select(bit => bit.Pin.Leaf), .. logic.Inputs.Select(pin => pin.Leaf)];
        Game game = new(new Netlist(graph, leaves, [], Literal.True, Literal.False), []);
        using Arena arena = new(game, leaves.ConvertAll(leaf => new[] { leaf }), false, SiftingPolicy.Thrifty, budget);
        ConditionSearch search = new(arena);

        var care = search.WhereValid(Variables);
        List<ControllerOutput> outputs = [];
        foreach (var functions in _functions)
        {
            var port = functions.Key;
            var steps = care & arena.Convert(graph.And(port.Signal.Bits.Zip(functions, graph.Iff)));
            OutputRules rules = new(port);
            Override all = new([reason], steps - search.WhereEqual(port.Signal, rules.Default));
            rules.AddFor(search, steps, [all], Variables);
            outputs.Add(rules.Output);

            TypedController alone = new(_inputs, [], [rules.Output]);
            if (!steps.IsSubsetOf(arena.Convert(RuleEquivalence.Obeys(alone, graph))))
            {
                throw new EvidenceException("the controller's rules differ from its gates");
            }

            care &= arena.Convert(logic.Outputs[0].Value);
        }

        return outputs;
    }

    private List<ControllerOutput> TranslateGates()
    {
        var terms = GateTranslation.Of(logic.Graph, Variables, logic.Roots);
        return [.. _functions.Select(functions => terms.OutputOf(functions.Key, [.. functions], [reason]))];
    }
}
