using Interlock.Core.Circuits;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.Smv.Syntax;

namespace Interlock.Languages.Smv.Values;

/// <summary>Joins the branches of a <c>case</c>, or the elements of a set, into one value of their common type.</summary>
internal sealed class BranchMerger(Aig graph, Conversions convert)
{
    /// <summary>The first value whose condition is true, else the last value.</summary>
    public SmvValue Select(IReadOnlyList<Literal> conditions, List<SmvValue> values, IReadOnlyList<Expression> places)
    {
        if (values.Exists(value => value is SetValue))
        {
            return SelectSets(conditions, values, places);
        }

        RequireCommonType(values, places);
        for (int i = 0; i < values.Count; i++)
        {
            // A choice that is settled keeps its value as narrow as it was, so that constants stay constants.
            if (i == values.Count - 1 || conditions[i] == Literal.True)
            {
                return values[i];
            }

            if (conditions[i] != Literal.False)
            {
                break;
            }
        }

        Literal[] SelectBits(Func<SmvValue, int, Literal[]> bitsOf) =>
            graph.Select(conditions, [.. values.Select(bitsOf)]);
        switch (values[0])
        {
            case WordValue word:
                return word with { Bits = SelectBits((value, _) => ((WordValue)value).Bits) };
            case AggregateValue aggregate:
                return aggregate with
                {
                    Parts =
                    [
                        .. aggregate.Parts.Select(
                            (_, part) =>
                                Select(
                                    conditions,
                                    values.ConvertAll(value => ((AggregateValue)value).Parts[part]),
                                    places
                                )
                        ),
                    ],
                };
            case BooleanValue when values.TrueForAll(value => value is BooleanValue):
                return new BooleanValue(SelectBits((value, _) => [((BooleanValue)value).Bit])[0]);
            case var _
                when values.Exists(value => value is EnumerationValue { Constants.HasSymbols: true })
                    || values.TrueForAll(value => value is EnumerationValue):
                List<EnumerationValue> listed =
                [
                    .. values.Select((value, i) => convert.ToEnumeration(value, places[i])),
                ];
                var constants = convert.Enumerations.Of(
                    listed.Select(value => value.Constants).Distinct().SelectMany(each => each.Constants)
                );
                return new EnumerationValue(constants, SelectBits((_, i) => constants.Encode(graph, listed[i]).Bits));
            default:
                return new IntegerValue(
                    graph.Select(conditions, [.. values.Select((value, i) => convert.ToInteger(value, places[i]))])
                );
        }
    }

    public SetValue Union(List<SmvValue> values, IReadOnlyList<Expression> places) =>
        Gather([.. values.Select(_ => Literal.True)], values, places);

    private SetValue SelectSets(
        IReadOnlyList<Literal> conditions,
        List<SmvValue> values,
        IReadOnlyList<Expression> places
    )
    {
        List<Literal> taken = [];
        var noneYet = Literal.True;
        for (int i = 0; i < values.Count; i++)
        {
            var condition = i == values.Count - 1 ? Literal.True : conditions[i];
            taken.Add(graph.And(noneYet, condition));
            noneYet = graph.And(noneYet, !condition);
        }

        return Gather(taken, values, places);
    }

    private SetValue Gather(List<Literal> guards, List<SmvValue> values, IReadOnlyList<Expression> places)
    {
        List<SetElement> choices = [];
        for (int i = 0; i < values.Count; i++)
        {
            if (values[i] is AggregateValue)
            {
                throw convert.Mismatch(
                    places[i],
                    $"{places[i].Quoted} is {values[i].Description}, which cannot be in a set"
                );
            }

            choices.AddRange(
                SetValue.ChoicesOf(values[i]).Select(choice => choice with { When = graph.And(guards[i], choice.When) })
            );
        }

        RequireCommonType(values.ConvertAll(value => SetValue.ChoicesOf(value)[0].Element), places);
        return new SetValue(choices);
    }

    public void RequireCommonType(List<SmvValue> values, IReadOnlyList<Expression> places)
    {
        for (int i = 1; i < values.Count; i++)
        {
            bool fits = (values[0], values[i]) switch
            {
                (WordValue a, WordValue b) => a.Signed == b.Signed && a.Bits.Length == b.Bits.Length,
                (AggregateValue a, AggregateValue b) => a.Parts.Count == b.Parts.Count
                    && (a.Keys is [['[', ..], ..] || a.Keys.SequenceEqual(b.Keys)),
                (WordValue or AggregateValue, _) or (_, WordValue or AggregateValue) => false,
                var (a, b) => !convert.IsStrict || (a is BooleanValue) == (b is BooleanValue),
            };
            if (!fits)
            {
                bool mixesBooleans =
                    (values[0] is BooleanValue && Conversions.IsInteger(values[i]))
                    || (values[i] is BooleanValue && Conversions.IsInteger(values[0]));
                throw convert.Mismatch(
                    places[i],
                    $"{places[i].Quoted} is {values[i].Description}, but {places[0].Quoted} is {values[0].Description}",
                    mixesBooleans
                );
            }
        }
    }
}
