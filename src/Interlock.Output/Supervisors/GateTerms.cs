using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Terms;
using static Interlock.Core.Terms.TermBuilder;

namespace Interlock.Output.Supervisors;

/// <summary>
/// States a set of states as a term where only its gates are left, as with a formula from the command line. Each gate
/// is a named part, so the text is no longer than the circuit.
/// </summary>
internal static class GateTerms
{
    public static Term Of(Circuit circuit, Literal states)
    {
        var graph = circuit.Graph;
        Dictionary<int, Term> terms = new() { [0] = False };
        foreach (var variable in circuit.Signals)
        {
            foreach (var (index, bit) in variable.Bits.Index())
            {
                terms[bit.Node] = HasBit(variable, index);
            }
        }

        foreach (int gate in graph.Cone([states]).Where(graph.IsGate).Order())
        {
            terms[gate] = new NamedTerm(null, All(TermOf(graph.Left(gate)), TermOf(graph.Right(gate))));
        }

        return TermOf(states);

        Term TermOf(Literal literal) => literal.IsNegated ? Not(terms[literal.Node]) : terms[literal.Node];
    }

    /// <summary>A variable's bits hold its value minus its lowest.</summary>
    private static Term HasBit(Signal variable, int bit)
    {
        var type = variable.Type!;
        if (type.Kind != SignalKind.Integer)
        {
            var positions = Enumerable.Range(0, type.Literals.Count).Where(position => ((position >> bit) & 1) == 1);
            return Any(positions.Select(position => Is(variable, position)));
        }

        var code = Calculate(TermOperator.Subtract, new VariableTerm(variable), Integer(type.Low));
        var shifted = Calculate(TermOperator.Divide, code, Integer(BigInteger.One << bit));
        return Compare(TermOperator.Equal, Calculate(TermOperator.Remainder, shifted, Integer(2)), Integer(1));
    }
}
