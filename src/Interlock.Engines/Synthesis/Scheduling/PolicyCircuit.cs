using System.Globalization;
using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Core.Terms;
using Interlock.Core.Text;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Engines.Synthesis.Rules;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Scheduling;

/// <summary>
/// Turns a <see cref="SchedulePolicy"/> into gates that read the state and give the move. The rules form a partial
/// truth table. Each output becomes a BDD, with the states that have no rule as don't-cares, and each BDD node a
/// multiplexer.
/// </summary>
internal sealed class PolicyCircuit(SchedulePolicy policy)
{
    private readonly Aig _graph = policy.Circuit.Graph.Clone();

    /// <summary>Builds the gates, and simulates them on every rule before it hands them out.</summary>
    public Controller Build(string name)
    {
        var faultCount = NewNumber("further_faults", largest: policy.FurtherFaults);
        var action = NewNumber("action", largest: policy.Circuit.Processes.Count - 1);
        var known = NewNumber("known", largest: 1) with { Type = TermBuilder.BooleanType };
        var inputs = PinsOf([.. policy.Variables, faultCount]);
        var outputs = PinsOf([known, action, .. policy.Choices.Select(WithNewBits)]);

        var rows = BuildTruthTable(faultCount, action);
        var functions = BuildFunctions(inputs, rows);
        CheckAgainstTable(functions, inputs, rows);

        ControllerLogic logic = new(_graph, inputs, [.. outputs.Zip(functions)], []);
        return new Controller(name, logic)
        {
            Typed = new TableRules(logic, "the schedule").Extract(new Budget()),
            DesignNames = policy.Circuit.Names,
            Legend = [.. Legend(action)],
        };
    }

    private static List<Pin> PinsOf(IEnumerable<Signal> signals) =>
        [
            .. signals
                .Select(signal => new Port(signal, signal.Name))
                .SelectMany(port => port.Signal.Bits.Select((_, bit) => new Pin(port, bit))),
        ];

    private static IEnumerable<bool> BitsOf(int number, Signal signal) =>
        signal.Bits.Select((_, bit) => ((number >> bit) & 1) == 1);

    private static IEnumerable<bool> BitsOf(List<Signal> signals, Valuation values) =>
        signals.SelectMany(signal => signal.Bits).Select(bit => values[bit]);

    private Signal NewNumber(string name, int largest)
    {
        int width = largest == 0 ? 0 : int.Log2(largest) + 1;
        return new Signal(name, [.. NewBits(width)], code => code.ToString(CultureInfo.InvariantCulture), default)
        {
            Type = SignalType.Integer(0, largest),
        };
    }

    private Signal WithNewBits(Signal signal) => signal with { Bits = [.. NewBits(signal.Bits.Count)] };

    private IEnumerable<Literal> NewBits(int count)
    {
        for (int bit = 0; bit < count; bit++)
        {
            yield return _graph.AddInput();
        }
    }

    private List<Row> BuildTruthTable(Signal faultCount, Signal action)
    {
        List<Row> rows = [];
        foreach (var rule in policy.Rules)
        {
            var values = policy.ValuesDuring(rule.Step);
            bool[] outputs = [true, .. BitsOf(rule.Step.Move.Process, action), .. BitsOf(policy.Choices, values)];

            // A recovery can come back to the cycle after any number of faults.
            bool isOnCycle = rule.Phase == PolicyRule.Cycle;
            foreach (int faults in isOnCycle ? Enumerable.Range(0, policy.FurtherFaults + 1) : [rule.FaultsSoFar])
            {
                rows.Add(new Row([.. BitsOf(policy.Variables, values), .. BitsOf(faults, faultCount)], outputs));
            }
        }

        return rows;
    }

    /// <summary>The first output, "known", is true on the rows alone. The others may be anything elsewhere.</summary>
    private List<Literal> BuildFunctions(List<Pin> inputs, List<Row> rows)
    {
        int[] variables = [.. Enumerable.Range(0, inputs.Count)];
        using BddManager manager = new([.. variables.Select(variable => new[] { variable })], new Budget());

        Bdd InputsOf(IEnumerable<Row> someRows) =>
            !manager.Conjoin([.. someRows.Select(row => !manager.Cube(variables, row.Inputs))]);

        Literal ToGates(Bdd function) =>
            manager.Inspector.Fold(
                function.Edge,
                Literal.True,
                literal => !literal,
                (variable, high, low) => _graph.Ite(inputs[variable].Leaf, high, low)
            );

        var known = InputsOf(rows);
        List<Literal> functions = [ToGates(known)];
        int outputCount = rows.Count == 0 ? 1 : rows[0].Outputs.Length;
        for (int output = 1; output < outputCount; output++)
        {
            var on = InputsOf(rows.Where(row => row.Outputs[output]));
            var off = InputsOf(rows.Where(row => !row.Outputs[output]));
            if (on.Intersects(off))
            {
                throw new InputException(
                    DiagnosticCode.Unobservable,
                    null,
                    "the schedule makes different moves in states that no variable tells apart",
                    "it depends on a register that has no name, such as one that follows an assumption"
                );
            }

            functions.Add(ToGates(on.Restrict(known)));
        }

        return functions;
    }

    private void CheckAgainstTable(List<Literal> functions, List<Pin> inputs, List<Row> rows)
    {
        foreach (var row in rows)
        {
            HashSet<Literal> trueInputs = [.. inputs.Where((_, index) => row.Inputs[index]).Select(pin => pin.Leaf)];
            Valuation values = new(_graph, trueInputs.Contains);
            bool agrees = functions.Select(function => values[function]).SequenceEqual(row.Outputs);
            ScheduleCheck.Require(agrees, "has gates that differ from its table");
        }
    }

    /// <summary>The comment in generated code that says what the schedule's own outputs mean.</summary>
    private IEnumerable<string> Legend(Signal action)
    {
        yield return "It reads the state and gives the move to make. "
            + "Where 'known' is false, the schedule has no move for the state.";

        if (action.Bits.Count > 0)
        {
            var meanings = policy.Circuit.Processes.Select((process, index) => $"{index} is {process.Name}");
            yield return $"action: {string.Join(", ", meanings)}";
        }
    }

    private sealed record Row(bool[] Inputs, bool[] Outputs);
}
