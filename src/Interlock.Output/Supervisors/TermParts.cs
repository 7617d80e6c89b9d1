using Interlock.Core.Circuits;
using Interlock.Core.Terms;
using static Interlock.Core.Terms.TermBuilder;

namespace Interlock.Output.Supervisors;

/// <summary>Small questions about terms that the writers of supervisors share.</summary>
internal static class TermParts
{
    /// <summary>Some terms and all their parts, each once.</summary>
    public static List<Term> Of(IEnumerable<Term> roots)
    {
        List<Term> parts = [.. roots.Distinct()];
        HashSet<Term> seen = [.. parts];
        for (int next = 0; next < parts.Count; next++)
        {
            var operands = parts[next] is NamedTerm named ? [named.Body] : (parts[next] as OperationTerm)?.Operands;
            parts.AddRange((operands ?? []).Where(seen.Add));
        }

        return parts;
    }

    public static IEnumerable<Term> Conjuncts(Term term) =>
        term is OperationTerm { Operator: TermOperator.And } all ? all.Operands : [term];

    /// <summary>Whether a value is one of a type's. Only an integer can fail to be.</summary>
    public static Term Fits(Term value, SignalType type) =>
        All(
            value.Type.Low >= type.Low ? True : Compare(TermOperator.GreaterOrEqual, value, Integer(type.Low)),
            value.Type.High <= type.High ? True : Compare(TermOperator.LessOrEqual, value, Integer(type.High))
        );
}
