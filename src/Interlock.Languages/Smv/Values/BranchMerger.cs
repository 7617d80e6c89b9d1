using Interlock.Core.Circuits;
using Interlock.Languages.Smv.Syntax;
using Interlock.Languages.WordLevel.Arithmetic;

namespace Interlock.Languages.Smv.Values;

/// <summary>
/// Joins the branches of a <c>case</c>, or the elements of a set, into one value of their common type. Beside each list
/// of values goes a list of the expressions that they came from, for type errors.
/// </summary>
internal sealed class BranchMerger(Aig graph, SmvConversions convert)
{
    /// <summary>The first value whose condition is true, else the last value.</summary>
    public SmvValue Select(List<Literal> conditions, List<SmvValue> values, List<Expression> sources)
    {
        if (values.Exists(value => value is SetValue))
        {
            return SelectSet(conditions, values, sources);
        }

        RequireCommonType(values, sources);

        // A choice that is settled keeps its value as narrow as it was, so that constants stay constants.
        if (SettledBranch(conditions, values.Count) is { } branch)
        {
            return values[branch];
        }

        if (values[0] is WordValue word)
        {
            var words = values.ConvertAll(value => ((WordValue)value).Bits);
            return word with { Bits = graph.Select(conditions, words) };
        }

        if (values[0] is AggregateValue)
        {
            return SelectAggregate(conditions, [.. values.Cast<AggregateValue>()], sources);
        }

        if (values.TrueForAll(value => value is BooleanValue))
        {
            var bits = values.ConvertAll(value => new[] { ((BooleanValue)value).Bit });
            return new BooleanValue(graph.Select(conditions, bits)[0]);
        }

        bool hasSymbols = values.Exists(value => value is EnumerationValue { Enumeration.HasSymbols: true });
        if (hasSymbols || values.TrueForAll(value => value is EnumerationValue))
        {
            return SelectEnumeration(conditions, values, sources);
        }

        List<BoundedInteger> numbers = [.. values.Zip(sources, convert.ToInteger)];
        return new IntegerValue(graph.Select(conditions, numbers));
    }

    /// <summary>The set of some values, and of the elements of those that are sets.</summary>
    public SetValue Union(List<SmvValue> values, List<Expression> sources) =>
        GuardedUnion(values.ConvertAll(_ => Literal.True), values, sources);

    public void RequireCommonType(List<SmvValue> values, List<Expression> sources)
    {
        for (int i = 1; i < values.Count; i++)
        {
            if (!HaveCommonType(values[0], values[i]))
            {
                string message =
                    $"{sources[i].Quoted} is {values[i].Description}, "
                    + $"but {sources[0].Quoted} is {values[0].Description}";
                bool mixesBooleans = SmvConversions.MixesBooleanAndInteger(values[0], values[i]);
                throw convert.Mismatch(sources[i], message, mixesBooleans);
            }
        }
    }

    /// <summary>The branch that is always taken, if constant conditions decide that.</summary>
    private static int? SettledBranch(List<Literal> conditions, int branches)
    {
        for (int branch = 0; branch < branches - 1; branch++)
        {
            if (conditions[branch] != Literal.False)
            {
                return conditions[branch] == Literal.True ? branch : null;
            }
        }

        return branches - 1;
    }

    private bool HaveCommonType(SmvValue first, SmvValue second) =>
        (first, second) switch
        {
            (WordValue a, WordValue b) => a.HasTypeOf(b),
            (AggregateValue { IsArray: true } a, AggregateValue b) => a.Parts.Count == b.Parts.Count,
            (AggregateValue a, AggregateValue b) => a.Keys.SequenceEqual(b.Keys),
            (WordValue or AggregateValue, _) or (_, WordValue or AggregateValue) => false,
            _ => !convert.IsStrict || (first is BooleanValue) == (second is BooleanValue),
        };

    private AggregateValue SelectAggregate(
        List<Literal> conditions,
        List<AggregateValue> aggregates,
        List<Expression> sources
    )
    {
        List<SmvValue> parts = [];
        for (int part = 0; part < aggregates[0].Parts.Count; part++)
        {
            var candidates = aggregates.ConvertAll(aggregate => aggregate.Parts[part]);
            parts.Add(Select(conditions, candidates, sources));
        }

        return aggregates[0] with
        {
            Parts = parts,
        };
    }

    /// <summary>Encodes each value in an enumeration of all their constants, and selects among the codes.</summary>
    private EnumerationValue SelectEnumeration(
        List<Literal> conditions,
        List<SmvValue> values,
        List<Expression> sources
    )
    {
        List<EnumerationValue> listed = [.. values.Zip(sources, convert.ToEnumeration)];
        var enumerations = listed.Select(value => value.Enumeration).Distinct();
        var common = convert.Enumerations.Of(enumerations.SelectMany(enumeration => enumeration.Constants));
        var codes = listed.ConvertAll(value => common.Encode(graph, value).Bits);
        return new EnumerationValue(common, graph.Select(conditions, codes));
    }

    /// <summary>The union of all branches, where each element is present only when its branch is taken.</summary>
    private SetValue SelectSet(List<Literal> conditions, List<SmvValue> values, List<Expression> sources)
    {
        List<Literal> isTaken = [];
        var noEarlierBranch = Literal.True;
        for (int i = 0; i < values.Count; i++)
        {
            var condition = i == values.Count - 1 ? Literal.True : conditions[i];
            isTaken.Add(graph.And(noEarlierBranch, condition));
            noEarlierBranch = graph.And(noEarlierBranch, !condition);
        }

        return GuardedUnion(isTaken, values, sources);
    }

    private SetValue GuardedUnion(List<Literal> guards, List<SmvValue> values, List<Expression> sources)
    {
        List<SetElement> elements = [];
        for (int i = 0; i < values.Count; i++)
        {
            if (values[i] is AggregateValue)
            {
                string message = $"{sources[i].Quoted} is {values[i].Description}, which cannot be in a set";
                throw convert.Mismatch(sources[i], message);
            }

            foreach (var element in SetValue.ElementsOf(values[i]))
            {
                elements.Add(element with { When = graph.And(guards[i], element.When) });
            }
        }

        // The elements of one set have a common type already, so the first can speak for all.
        RequireCommonType(values.ConvertAll(value => SetValue.ElementsOf(value)[0].Value), sources);
        return new SetValue(elements);
    }
}
