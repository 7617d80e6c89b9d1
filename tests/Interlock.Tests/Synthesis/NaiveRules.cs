using System.Collections.Immutable;
using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Core.Terms;

namespace Interlock.Tests.Synthesis;

/// <summary>
/// A controller's rules and its gates side by side, each with its own state. The rules are interpreted on numbers, and
/// the gates on bits. Its steps fail a test where the two differ.
/// </summary>
internal sealed record NaiveRules(
    Controller Controller,
    ImmutableSortedDictionary<string, int> State,
    ImmutableSortedSet<int> SetRegisters
)
{
    /// <summary>The same text for the same state.</summary>
    public string Key => $"{string.Join(' ', State)} {string.Join(' ', SetRegisters)}";

    private TypedController Typed => Controller.Typed!;

    private ControllerLogic Logic => Controller.Logic;

    public static NaiveRules Start(Controller controller)
    {
        var state = controller.Typed!.State.ToImmutableSortedDictionary(
            kept => kept.Variable.Name,
            kept => (int)kept.Initial.Value
        );
        var registers = controller.Logic.Registers.Select(named => named.Register);
        var set = registers.Where(register => register.Initial == true).Select(register => register.Current.Node);
        return new NaiveRules(controller, state, [.. set]);
    }

    public static int Evaluate(Term term, IReadOnlyDictionary<string, int> values)
    {
        if (term is not OperationTerm operation)
        {
            return term switch
            {
                ConstantTerm constant => (int)constant.Value,
                VariableTerm variable => values[variable.Variable.Name],
                _ => Evaluate(((NamedTerm)term).Body, values),
            };
        }

        int[] operands = [.. operation.Operands.Select(operand => Evaluate(operand, values))];
        return operation.Operator switch
        {
            TermOperator.Not => 1 - operands[0],
            TermOperator.And => operands.Min(),
            TermOperator.Or => operands.Max(),
            TermOperator.Add => operands[0] + operands[1],
            TermOperator.Subtract => operands[0] - operands[1],
            TermOperator.Divide => operands[0] / operands[1],
            TermOperator.Remainder => operands[0] % operands[1],
            TermOperator.IfThenElse => operands[0] == 1 ? operands[1] : operands[2],
            _ => TermBuilder.Holds(operation.Operator, operands[0].CompareTo(operands[1])) ? 1 : 0,
        };
    }

    /// <summary>The value that an output's rules give. All rules that apply must agree.</summary>
    public static int Evaluate(ControllerOutput output, IReadOnlyDictionary<string, int> values)
    {
        var applying = output.Rules.Where(entry => Evaluate(entry.Rule.When, values) == 1).Select(entry => entry.Value);
        return Assert.Single(applying.DefaultIfEmpty(output.Default).Select(term => Evaluate(term, values)).Distinct());
    }

    public static bool HasBit(Signal variable, int number, int bit) =>
        (((number - (int)variable.Type!.Offset) >> bit) & 1) == 1;

    /// <summary>Takes a step.</summary>
    /// <param name="inputs">The value of each port, and of each request as <c>name.requested</c>.</param>
    /// <returns>The controller afterwards, and all values of the step.</returns>
    public (NaiveRules Next, Dictionary<string, int> Values) Step(IReadOnlyDictionary<string, int> inputs)
    {
        var declared = Typed.Inputs.Select(port => port.Signal).Concat(Typed.Outputs.Select(output => output.Request));
        var values = declared
            .OfType<Signal>()
            .Select(input => input.Name)
            .ToDictionary(name => name, name => inputs[name]);
        values = values.Concat(State).ToDictionary();
        foreach (var output in Typed.Outputs)
        {
            values[output.Port.Name] = Evaluate(output, values);
        }

        var gates = RunGates(inputs);
        foreach (var signal in Typed.Outputs.Select(output => output.Port.Signal))
        {
            var code = BigInteger.Zero;
            foreach (int bit in Enumerable.Range(0, signal.Bits.Count))
            {
                code |= HasBit(signal, values[signal.Name], bit) ? BigInteger.One << bit : BigInteger.Zero;
            }

            Assert.Equal((signal.Name, signal.ValueIn(gates)), (signal.Name, signal.Format(code)));
        }

        var state = Typed.State.ToImmutableSortedDictionary(
            kept => kept.Variable.Name,
            kept => Evaluate(kept.Next, values)
        );
        var set = Logic.Registers.Select(named => named.Register).Where(register => gates[register.Next]);
        return (new NaiveRules(Controller, state, [.. set.Select(register => register.Current.Node)]), values);
    }

    private Valuation RunGates(IReadOnlyDictionary<string, int> inputs)
    {
        bool IsHigh(Pin pin) =>
            HasBit(pin.Port.Signal, inputs[pin.IsRequest ? $"{pin.Port.Name}.requested" : pin.Port.Name], pin.Bit);

        HashSet<int> high = [.. SetRegisters, .. Logic.Inputs.Where(IsHigh).Select(pin => pin.Leaf.Node)];
        foreach (var (pin, function) in Logic.Outputs)
        {
            if (new Valuation(Logic.Graph, leaf => high.Contains(leaf.Node))[function])
            {
                high.Add(pin.Leaf.Node);
            }
        }

        return new Valuation(Logic.Graph, leaf => high.Contains(leaf.Node));
    }
}
