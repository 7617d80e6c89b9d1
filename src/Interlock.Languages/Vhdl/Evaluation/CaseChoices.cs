using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Vhdl.Elaboration;
using Interlock.Languages.Vhdl.Syntax;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.Vhdl.Evaluation;

/// <summary>
/// The choices of one <c>case</c>. VHDL asks that they cover every value of the subject, and this counts what they
/// cover, since a gap would go to the last alternative unseen.
/// </summary>
internal sealed class CaseChoices(VhdlElaborator design, Expression subject, bool isMatching, Region scope)
{
    private readonly Typed _subject = Typing.Usual(design.Evaluator.Evaluate(subject, scope));

    /// <summary>The choices so far, if the subject is a number.</summary>
    private readonly List<Extent> _ranges = [];

    /// <summary>The same for bits and vectors, and the number of values that those stand for.</summary>
    private readonly HashSet<string> _patterns = [];
    private BigInteger _coveredByPatterns;

    /// <summary>When each alternative is taken, if none before it is. The last is then always taken.</summary>
    public List<Literal> Conditions(List<List<Expression>> alternatives)
    {
        var conditions = alternatives.ConvertAll(choices => design.Draft.Or(choices.ConvertAll(Matches)));
        bool hasGap = _coveredByPatterns + CountValuesInRanges() < CountValuesOfSubject();
        bool matchesNothing = conditions.TrueForAll(condition => condition == Literal.False);
        if (!conditions.Contains(Literal.True) && (hasGap || matchesNothing))
        {
            string message = $"the choices do not cover every value of {subject.Place.Quoted}";
            throw new InputException(DiagnosticCode.UndefinedValue, subject.Place, message, "add 'when others'");
        }

        conditions[^1] = Literal.True;
        return conditions;
    }

    /// <summary>Only what wires can carry counts, so 'X' and its kin need no choice.</summary>
    private BigInteger CountValuesOfSubject()
    {
        switch (_subject)
        {
            case Composite { Type.IsVector: true } vector:
                return BigInteger.One << vector.Items.Length;
            case Bit:
                return 2;
            case Number number:
                var withinBounds = number.Amount.Max - number.Amount.Min + 1;
                return BigInteger.Min(number.Type.Extent?.Length ?? long.MaxValue, withinBounds);
            default:
                return long.MaxValue;
        }
    }

    /// <summary>A value counts once, and only if the subject can have it.</summary>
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
                ? design.Draft.Equal(number.Amount, BoundedInteger.Constant(range.Low))
                : design.Draft.InRange(number.Amount, range.Low, range.High);
        }

        var pattern = design.Evaluator.Evaluate(choice, _subject.Type, scope);
        CountPattern(pattern);
        return design.Gates.Equal(_subject, pattern, isMatching);
    }

    private void CountPattern(Typed pattern)
    {
        var bits = ((pattern as Composite)?.Items ?? [pattern]).OfType<Bit>().ToList();
        bool canMatchWires = bits.TrueForAll(bit => bit.Special is null || (isMatching && bit.Special == '-'));
        string key = string.Join(' ', bits.Select(bit => bit.Special is null ? bit.Wire.Code : -1));
        if (canMatchWires && _patterns.Add(key))
        {
            _coveredByPatterns += BigInteger.One << bits.Count(bit => bit.Special == '-');
        }
    }
}
