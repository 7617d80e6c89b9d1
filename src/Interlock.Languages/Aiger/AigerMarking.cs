using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Text;

namespace Interlock.Languages.Aiger;

/// <summary>
/// Reads the marked states of an AIGER model. AIGER has no expressions, so they are written as names of latches and
/// outputs, each perhaps after a <c>!</c>, with <c>&amp;</c> between them.
/// </summary>
internal static class AigerMarking
{
    /// <summary>The property that the marked states can always be reached.</summary>
    public static Property PropertyOf(GivenMarking marking, Circuit circuit)
    {
        var text = marking.Condition;
        var isMarked = Literal.True;
        int start = 0;
        foreach (string conjunct in text.Content.Split('&'))
        {
            SourceSpan place = new(text, start, conjunct.Length);
            isMarked = circuit.Graph.And(isMarked, LiteralOf(conjunct.Trim(), place, circuit));
            start += conjunct.Length + 1;
        }

        var isReachable = Formula.Eventually(Formula.Atom(isMarked), PathQuantifier.Some);
        return new Property(
            marking.Name,
            PropertyKind.Ctl,
            Formula.Always(isReachable, PathQuantifier.All),
            marking.AsFormula().Text.Content,
            new SourceSpan(text, 0, text.Content.Length)
        );
    }

    private static Literal LiteralOf(string conjunct, SourceSpan place, Circuit circuit)
    {
        bool isNegated = conjunct.StartsWith('!');
        string name = isNegated ? conjunct[1..].TrimStart() : conjunct;
        if (circuit.Signals.FirstOrDefault(signal => signal.Name == name) is not { Bits: [var bit] })
        {
            string hint = Spelling.Suggest(name, circuit.Signals.Select(signal => signal.Name))
                ?? "write names with '&' between them, as in 'l0 & !l1'";
            throw new InputException(DiagnosticCode.UnknownName, place, $"there is no latch or output '{name}'", hint);
        }

        if (circuit.Graph.Reads(bit, LeafKinds.Step))
        {
            throw new InputException(
                DiagnosticCode.Misplaced,
                place,
                $"states are marked, but '{name}' reads an input"
            );
        }

        return bit.NegatedIf(isNegated);
    }
}
