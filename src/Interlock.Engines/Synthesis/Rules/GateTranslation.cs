using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Core.Models;
using Interlock.Core.Terms;
using static Interlock.Core.Terms.TermBuilder;

namespace Interlock.Engines.Synthesis.Rules;

/// <summary>
/// Writes gates as terms, one for one. Nobody can read the result, but it takes linear time, so every controller has a
/// typed form even where its decision diagrams would be too large.
/// </summary>
internal sealed class GateTranslation
{
    /// <summary>
    /// A part with more names than this is defined on its own, which keeps lines and recursion short.
    /// </summary>
    private const int LongestPart = 6;

    private readonly Dictionary<int, Term> _terms = new() { [Literal.False.Node] = False };

    private GateTranslation() { }

    private Term this[Literal literal] => literal.IsNegated ? Not(_terms[literal.Node]) : _terms[literal.Node];

    public static TypedController Of(ControlledPlant plant)
    {
        var ports = plant.Problem.Controlled;
        Signal[] variables =
        [
            .. plant.Inputs.Select(port => port.Signal),
            .. ports.Select(ControlledPlant.RequestOf).OfType<Signal>(),
            .. plant.Memory.Select(bit => bit.Variable),
        ];
        var graph = plant.Circuit.Graph.Clone();
        var filters = ports.Where(IsFilteredBoolean).ToDictionary(port => port, port => FilterOf(port, plant, graph));
        Literal[] roots =
        [
            .. ports.SelectMany(port => plant.Given[port]),
            .. filters.Values.SelectMany(filter => new[] { filter.Blocks, filter.Raises }),
            .. plant.Memory.Select(bit => bit.Register.Next),
        ];
        var terms = Of(graph, variables, roots);

        var reasons = OverrideReasons.NamesOf(plant.Problem.Requirements);
        var state = plant.Memory.ConvertAll(bit => new ControllerState(
            bit.Variable,
            (ConstantTerm)Truth(bit.Register.Initial == true),
            terms[bit.Register.Next]
        ));
        return new TypedController(plant.Inputs, state, ports.ConvertAll(OutputOf));

        ControllerOutput OutputOf(Port port)
        {
            if (!filters.TryGetValue(port, out var filter))
            {
                return terms.OutputOf(port, plant.Given[port], reasons);
            }

            OutputRules rules = new(port);
            rules.Add(terms[filter.Blocks], new ConstantTerm(port.Signal.Type!, BigInteger.Zero), reasons);
            rules.Add(terms[filter.Raises], new ConstantTerm(port.Signal.Type!, BigInteger.One), reasons);
            return rules.Output;
        }
    }

    /// <summary>Translates the gates under some roots, whose leaves are bits of the variables.</summary>
    public static GateTranslation Of(Aig graph, IEnumerable<Signal> variables, IEnumerable<Literal> roots)
    {
        GateTranslation translation = new();
        foreach (var variable in variables)
        {
            foreach (var (place, leaf) in variable.Bits.Index())
            {
                translation._terms[leaf.Node] = BitOf(variable, place);
            }
        }

        foreach (int gate in graph.Cone(roots).Where(graph.IsGate))
        {
            var both = All(translation[graph.Left(gate)], translation[graph.Right(gate)]);
            translation._terms[gate] = both.Length > LongestPart ? new NamedTerm(null, both) : both;
        }

        return translation;
    }

    /// <summary>The number of a type whose code has each bit set just where a condition is true.</summary>
    public static Term NumberFrom(SignalType type, IReadOnlyList<Term> bits)
    {
        Term? sum = type.Offset.IsZero ? null : Integer(type.Offset);
        foreach (var (place, bit) in bits.Index())
        {
            var weight = type.NumberOf(BigInteger.One << place, bits.Count) - type.Offset;
            var summand = IfThenElse(bit, Integer(weight), Integer(BigInteger.Zero));
            sum = sum is null ? summand : Calculate(TermOperator.Add, sum, summand);
        }

        sum ??= Integer(BigInteger.Zero);
        if (sum.Type.Low >= type.Low && sum.Type.High <= type.High)
        {
            return sum;
        }

        // Even in a state that is never reached, the number must not leave its type.
        NamedTerm number = new(null, sum);
        var isValid = All(
            Compare(TermOperator.GreaterOrEqual, number, Integer(type.Low)),
            Compare(TermOperator.LessOrEqual, number, Integer(type.High))
        );
        return IfThenElse(isValid, number, Integer(type.Low));
    }

    /// <summary>The rules that give a port the value whose code some translated gates spell.</summary>
    public ControllerOutput OutputOf(Port port, IReadOnlyList<Literal> given, IReadOnlyList<string> reasons)
    {
        OutputRules rules = new(port);
        var type = port.Signal.Type!;
        List<Term> bits = [.. given.Select(bit => this[bit])];
        if (type.Literals.Count == 0)
        {
            rules.Add(True, NumberFrom(type, bits), reasons);
            return rules.Output;
        }

        for (var number = type.Low; number <= type.High; number++)
        {
            var tests = bits.Select((bit, place) => HasBit(type, number, place) ? bit : Not(bit));
            rules.Add(All(tests), new ConstantTerm(type, number), reasons);
        }

        return rules.Output;
    }

    private static bool IsFilteredBoolean(Port port) =>
        port.Requested.Count > 0 && port.Signal.Type!.Kind == SignalKind.Boolean;

    /// <summary>
    /// Where a boolean port gets the opposite of its request. Fixing the request folds many gates away.
    /// </summary>
    private static (Literal Blocks, Literal Raises) FilterOf(Port port, ControlledPlant plant, Aig graph)
    {
        var request = port.Requested[0];
        Literal GivenIf(Literal value) =>
            new Rewiring(graph, new Dictionary<Literal, Literal> { [request] = value }).Apply(plant.Given[port][0]);

        return (graph.And(request, !GivenIf(Literal.True)), graph.And(!request, GivenIf(Literal.False)));
    }

    private static bool HasBit(SignalType type, BigInteger number, int place) =>
        !((number - type.Offset) >> place).IsEven;

    private static Term BitOf(Signal variable, int place)
    {
        var type = variable.Type!;
        if (type.Literals.Count > 0)
        {
            var numbers = Enumerable.Range((int)type.Low, (int)(type.High - type.Low) + 1);
            var isSet = Any(
                numbers.Where(number => HasBit(type, number, place)).Select(number => Is(variable, number))
            );
            return isSet.Length > 1 ? new NamedTerm(null, isSet) : isSet;
        }

        // Adding 2 to the power of the width changes none of the code's bits, and leaves no negative number.
        var shift = (type.IsSigned ? BigInteger.One << variable.Bits.Count : BigInteger.Zero) - type.Offset;
        Term code = new VariableTerm(variable);
        if (!shift.IsZero)
        {
            code = Calculate(
                shift > 0 ? TermOperator.Add : TermOperator.Subtract,
                code,
                Integer(BigInteger.Abs(shift))
            );
        }

        var shifted = place == 0 ? code : Calculate(TermOperator.Divide, code, Integer(BigInteger.One << place));
        var lowest = Calculate(TermOperator.Remainder, shifted, Integer(2));
        return new NamedTerm(null, Compare(TermOperator.Equal, lowest, Integer(BigInteger.One)));
    }
}
