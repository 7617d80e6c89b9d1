using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Core.Terms;
using Interlock.Output.Controllers.Printing;
using static Interlock.Core.Terms.TermBuilder;

namespace Interlock.Output.Controllers;

/// <summary>
/// Converts between single bits, which format 1 has at its boundary, and the values that a
/// <see cref="ControllerProgram"/> takes and gives. The conversions are terms, so each language only has to print them.
/// </summary>
internal sealed class BitAdapter(Controller controller, ControllerProgram program)
{
    /// <summary>With more, the sum of the bits' weights could leave 32 bits.</summary>
    private const int MostBits = 30;

    /// <summary>Up to this many values, a list of them reads better than arithmetic does.</summary>
    private const int MostValuesListed = 8;

    private readonly Dictionary<ProgramInput, Term> _numbers = [];
    private Term _isValid = True;

    /// <summary>Whether format 1 has all the bits of an input. It has only those that its gates read.</summary>
    public static bool CanRebuild(Controller controller, ProgramInput input)
    {
        bool IsOfInput(Pin pin) => pin.Port.Name == input.Port.Name && pin.IsRequest == input.IsRequest;
        int width = input.Port.Signal.Bits.Count;
        return width <= MostBits && controller.Logic.Inputs.Count(IsOfInput) == width;
    }

    /// <summary>Whether format 1 can be an adapter to a program. If not, it has to keep its gates.</summary>
    public static bool Suffices(Controller controller, ControllerProgram program) =>
        program.Inputs.All(input => CanRebuild(controller, input))
        && (program.State.Count == 0 || controller.Registers > 0)
        && !HasAssumptions(controller);

    /// <summary>
    /// Once a step breaks an assumption, the rules may differ from the gates. An older host must see no change.
    /// </summary>
    public static bool HasAssumptions(Controller controller) =>
        controller.OpenLoop?.Value.Circuit is { RestrictionsAreAssumptions: true, NeverBlocks: false };

    /// <summary>All the bits of a program's inputs.</summary>
    public static IEnumerable<Pin> PinsOf(ControllerProgram program) => program.Inputs.SelectMany(PinsOf);

    /// <summary>
    /// The boolean variable that stands for a pin in the terms. A printer must be told how to read it.
    /// </summary>
    public static Signal VariableFor(Pin pin) =>
        new($"bit {pin.Bit} {pin.IsRequest} {pin.Port.Name}", [pin.Leaf], _ => "", default) { Type = BooleanType };

    public static void Bind(CodePrinter printer, IEnumerable<(Pin Pin, string Name)> bits, string prefix = "")
    {
        foreach (var (pin, name) in bits)
        {
            printer.Bind(VariableFor(pin), prefix + name);
        }
    }

    /// <summary>
    /// The value of an input. A code that stands for none gives the leftmost, as it does in the design.
    /// </summary>
    public Term ValueOf(ProgramInput input)
    {
        var type = input.Variable.Type!;
        if (type.Kind == SignalKind.Boolean)
        {
            return new VariableTerm(VariableFor(PinsOf(input).Single()));
        }

        Term value = new ConstantTerm(type, Leftmost(input.Port.Signal, type));
        if (type.Low == type.High)
        {
            return value;
        }

        var number = NumberOf(input);
        if (type.Kind != SignalKind.Enumeration)
        {
            return IfThenElse(IsWithin(number, type), number, value);
        }

        foreach (var position in NumbersOf(type).Except([((ConstantTerm)value).Value]).Reverse())
        {
            var isThis = Compare(TermOperator.Equal, number, Integer(position));
            value = IfThenElse(isThis, new ConstantTerm(type, position), value);
        }

        return value;
    }

    /// <summary>
    /// A bit of an output. Call it after <see cref="ValueOf"/> for all inputs: a schedule has no move for a code that
    /// stands for no value, so all its bits are false then.
    /// </summary>
    public Term BitOf(Pin pin)
    {
        var output = program.OutputAt(pin);
        var bit = BitOf(output, pin.Port.Signal.Bits.Count, pin.Bit);
        return controller.IsSchedule ? All(_isValid, bit) : bit;
    }

    private static IEnumerable<Pin> PinsOf(ProgramInput input) =>
        input.Port.Signal.Bits.Select((_, bit) => new Pin(input.Port, bit, input.IsRequest));

    private static IEnumerable<BigInteger> NumbersOf(SignalType type) =>
        Enumerable.Range(0, (int)(type.High - type.Low) + 1).Select(step => type.Low + step);

    private static BigInteger CodeOf(SignalType type, BigInteger number, int width) =>
        (number - type.Offset) & ((BigInteger.One << width) - 1);

    private static Term IsWithin(Term number, SignalType type) =>
        All(
            number.Type.Low >= type.Low ? True : Compare(TermOperator.GreaterOrEqual, number, Integer(type.Low)),
            number.Type.High <= type.High ? True : Compare(TermOperator.LessOrEqual, number, Integer(type.High))
        );

    private static Term BitOf(Signal output, int width, int bit)
    {
        var type = output.Type!;
        if (type.Literals.Count > 0 || type.High - type.Low < MostValuesListed)
        {
            var withBit = NumbersOf(type).Where(number => !(CodeOf(type, number, width) >> bit).IsEven);
            return Any(withBit.Select(number => Is(output, number)));
        }

        var code = Plus(new VariableTerm(output), -type.Offset);
        if (type.IsSigned)
        {
            code = IfThenElse(Compare(TermOperator.Less, code, Integer(0)), Plus(code, BigInteger.One << width), code);
        }

        var shifted = bit == 0 ? code : Calculate(TermOperator.Divide, code, Integer(BigInteger.One << bit));
        return Compare(TermOperator.Equal, Calculate(TermOperator.Remainder, shifted, Integer(2)), Integer(1));
    }

    private static Term Plus(Term term, BigInteger number)
    {
        var operation = number < 0 ? TermOperator.Subtract : TermOperator.Add;
        return number.IsZero ? term : Calculate(operation, term, Integer(BigInteger.Abs(number)));
    }

    /// <summary>In VHDL a range may descend. The port then writes a code with no value as its highest value.</summary>
    private BigInteger Leftmost(Signal port, SignalType type)
    {
        int width = port.Bits.Count;
        bool hasSpareCodes = type.High - type.Low + 1 < BigInteger.One << width;
        if (controller.Interface is not EntityInterface || !hasSpareCodes)
        {
            return type.Low;
        }

        string beyond = port.Format(CodeOf(type, type.High + 1, width));
        return beyond == port.Format(CodeOf(type, type.High, width)) ? type.High : type.Low;
    }

    private Term NumberOf(ProgramInput input)
    {
        if (_numbers.TryGetValue(input, out var known))
        {
            return known;
        }

        var type = input.Variable.Type!;
        int width = input.Port.Signal.Bits.Count;
        Term Summand(Pin pin)
        {
            var weight = type.NumberOf(BigInteger.One << pin.Bit, width) - type.Offset;
            return IfThenElse(new VariableTerm(VariableFor(pin)), Integer(weight), Integer(0));
        }

        var sum = PinsOf(input).Select(Summand).Aggregate((left, right) => Calculate(TermOperator.Add, left, right));
        NamedTerm number = new($"{input.Variable.Name}_number", Plus(sum, type.Offset));
        _numbers[input] = number;
        _isValid = All(_isValid, IsWithin(number, type));
        return number;
    }
}
