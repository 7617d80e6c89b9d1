using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Terms;
using Interlock.Solvers.Bdds;
using static Interlock.Core.Terms.TermBuilder;

namespace Interlock.Engines.Synthesis.Rules;

/// <summary>
/// Finds a term for the next value of a controller's variable, as a designer would write it: a chain of cases in which
/// it takes a constant, counts up or down, or copies another variable, and otherwise keeps its value.
/// </summary>
/// <param name="search">Finds the conditions.</param>
/// <param name="steps">The steps that matter.</param>
/// <param name="readable">What the term may read, the most welcome first.</param>
internal sealed class NextValueFinder(ConditionSearch search, Bdd steps, IReadOnlyList<Signal> readable)
{
    /// <summary>A number that takes more constants than this is shorter as the sum of its bits.</summary>
    private const int MostConstants = 16;

    /// <param name="variable">The variable.</param>
    /// <param name="next">The same, with the functions of its next value for its bits.</param>
    public Term Find(Signal variable, Signal next)
    {
        var type = variable.Type!;
        if (type.Kind == SignalKind.Boolean)
        {
            return ConditionOf(next.Bits[0], steps);
        }

        Case hold = new(new VariableTerm(variable), search.WhereEqual(next, new VariableTerm(variable)));
        var unexplained = steps - hold.Fits;
        List<Case> formulas = [];
        foreach (var formula in FormulasFor(variable))
        {
            // A formula that gives just one value reads better as that constant.
            var fits = search.WhereEqual(next, formula);
            if (search.ValuesIn(unexplained & fits, next, most: 1) is null)
            {
                formulas.Add(new Case(formula, fits));
                unexplained -= fits;
            }
        }

        if (search.ValuesIn(unexplained, next, type.Literals.Count + MostConstants) is not { } numbers)
        {
            return GateTranslation.NumberFrom(type, [.. next.Bits.Select(bit => ConditionOf(bit, steps))]);
        }

        var constants = numbers.Select(number => new ConstantTerm(type, number));
        return Chain(
            [.. constants.Select(value => new Case(value, search.WhereEqual(next, value))), .. formulas],
            hold
        );
    }

    private static bool HaveSameValues(SignalType a, SignalType b) =>
        a.Kind == b.Kind && a.Low == b.Low && a.High == b.High && a.Literals.SequenceEqual(b.Literals);

    private IEnumerable<Term> FormulasFor(Signal variable)
    {
        var sources = readable.Where(other => other != variable && HaveSameValues(other.Type!, variable.Type!));
        IEnumerable<Term> copies = sources.Select(source => new VariableTerm(source));
        if (variable.Type!.Kind == SignalKind.Enumeration)
        {
            return copies;
        }

        var up = Calculate(TermOperator.Add, new VariableTerm(variable), Integer(BigInteger.One));
        var down = Calculate(TermOperator.Subtract, new VariableTerm(variable), Integer(BigInteger.One));
        return [up, down, .. copies];
    }

    private Term ConditionOf(Literal function, Bdd within)
    {
        var isTrue = search.Arena.Convert(function);
        return search.Between(within & isTrue, within - isTrue, readable);
    }

    /// <summary>Each case must apply where no later one fits, and may wherever it fits itself.</summary>
    private Term Chain(List<Case> cases, Case hold)
    {
        var open = steps;
        List<Term> conditions = [];
        foreach (var (index, current) in cases.Index())
        {
            var needed = cases.Skip(index + 1).Aggregate(open - hold.Fits, (rest, later) => rest - later.Fits);
            var wrong = (open - current.Fits) | Overflowing(current.Value, hold.Value.Type);
            conditions.Add(search.Between(needed & current.Fits, wrong, readable));
            open -= search.Where(conditions[^1]);
        }

        var chain = open.IsFalse && cases is [.., { Value: not OperationTerm } last] ? last.Value : hold.Value;
        foreach (var (current, condition) in cases.Zip(conditions).Reverse())
        {
            chain = current.Value == chain ? chain : IfThenElse(condition, current.Value, chain);
        }

        return chain;
    }

    /// <summary>Even in a state that is never reached, a count must not leave its type.</summary>
    private Bdd Overflowing(Term value, SignalType type)
    {
        if (value is not OperationTerm { Operands: [VariableTerm counter, _] } count)
        {
            return search.Arena.Manager.False;
        }

        return search.Where(Is(counter.Variable, count.Operator == TermOperator.Add ? type.High : type.Low));
    }

    /// <summary>A value, and the steps after which the variable has it.</summary>
    private sealed record Case(Term Value, Bdd Fits);
}
