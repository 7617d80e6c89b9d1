using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Arithmetic;
using Interlock.Languages.Vhdl.Elaboration;
using Interlock.Languages.Vhdl.Syntax;
using Interlock.Languages.Vhdl.Values;

namespace Interlock.Languages.Vhdl.Evaluation;

/// <summary>The choices of one <c>case</c>.</summary>
internal sealed class Choices(VhdlElaborator design, Expression subject, bool isMatching, Region scope)
{
    private readonly Typed _subject = Typing.Usual(design.Evaluator.Evaluate(subject, scope));
    private readonly HashSet<string> _patterns = [];
    private readonly List<Extent> _ranges = [];
    private BigInteger _covered;

    /// <summary>When each alternative is taken, if none before it is. The last is always taken, since together they must cover every value.</summary>
    public List<Literal> Conditions(List<List<Expression>> alternatives)
    {
        var conditions = alternatives.ConvertAll(choices => design.Graph.Or(choices.ConvertAll(Matches)));
        _covered += CountValuesInRanges();
        var all = _subject switch
        {
            Composite { Type.IsVector: true } vector => BigInteger.One << vector.Items.Length,
            Bit => 2,
            Number { Amount: var amount } number => BigInteger.Min(
                number.Type.Extent?.Length ?? long.MaxValue,
                amount.Max - amount.Min + 1
            ),
            _ => long.MaxValue,
        };
        if (
            !conditions.Contains(Literal.True)
            && (_covered < all || conditions.TrueForAll(condition => condition == Literal.False))
        )
        {
            throw new InputException(
                DiagnosticCode.UndefinedValue,
                subject.Place,
                $"the choices do not cover every value of {subject.Place.Quoted}",
                "add 'when others'"
            );
        }

        conditions[^1] = Literal.True;
        return conditions;
    }

    /// <summary>
    /// A value counts once, and only if the subject can have it, so that no gap goes to the last choice unseen.
    /// </summary>
    private BigInteger CountValuesInRanges()
    {
        if (_subject is not Number number)
        {
            return 0;
        }

        BigInteger count = 0;
        var next = (BigInteger?)number.Type.Extent?.Low ?? number.Amount.Min;
        var last = (BigInteger?)number.Type.Extent?.High ?? number.Amount.Max;
        foreach (var range in _ranges.OrderBy(range => range.Low))
        {
            var low = BigInteger.Max(next, range.Low);
            var high = BigInteger.Min(last, range.High);
            if (low <= high)
            {
                count += high - low + 1;
                next = high + 1;
            }
        }

        return count;
    }

    private Literal Matches(Expression choice)
    {
        if (Aggregates.IsOthers(choice))
        {
            return Literal.True;
        }

        if (_subject is Number number)
        {
            var range = design.Evaluator.Choice(choice, number.Type, scope);
            _ranges.Add(range);
            return range.Length == 1
                ? design.Graph.Equal(number.Amount, BoundedInteger.Constant(range.Low))
                : design.Graph.InRange(number.Amount, range.Low, range.High);
        }

        var pattern = design.Evaluator.Evaluate(choice, _subject.Type, scope);
        var bits = ((pattern as Composite)?.Items ?? [pattern]).OfType<Bit>().ToList();
        bool isOfWires = bits.TrueForAll(bit => bit.Special is null || (isMatching && bit.Special == '-'));
        if (isOfWires && _patterns.Add(string.Join(' ', bits.Select(bit => bit.Special is null ? bit.Wire.Code : -1))))
        {
            _covered += BigInteger.One << bits.Count(bit => bit.Special == '-');
        }

        return design.Gates.Equal(_subject, pattern, isMatching);
    }
}
