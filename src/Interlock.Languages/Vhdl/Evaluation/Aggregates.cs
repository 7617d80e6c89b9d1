using Interlock.Core.Text;
using Interlock.Languages.Vhdl.Elaboration;
using Interlock.Languages.Vhdl.Library;
using Interlock.Languages.Vhdl.Syntax;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.WordLevel.Execution;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.Vhdl.Evaluation;

/// <summary>
/// Builds composite values: aggregates and concatenations. Both take their type from the context, and until then it is
/// not known whether an operand is one element or a slice of several.
/// </summary>
internal sealed class Aggregates(VhdlElaborator design)
{
    public static bool IsOthers(Expression choice) => choice is Name { Text: "others" };

    public Untyped Of(Aggregate aggregate, Region scope)
    {
        var elements = aggregate.Elements.ConvertAll(element => new Element(
            element.Choices,
            design.Evaluator.Evaluate(element.Value, scope),
            element.Value.Place
        ));
        var usual = Typing.LikelyTypeOf(elements[0].Value) is { } first ? Standard.ArrayFor(first) : null;
        return new Untyped(aggregate.Place, Fits, Convert, usual);

        bool Fits(DataType type) =>
            type.Kind == TypeKind.Record || elements.TrueForAll(element => CanBeIn(element.Value, type));

        Typed Convert(DataType type) =>
            type.Kind == TypeKind.Record
                ? BuildRecord(type, elements, aggregate.Place)
                : BuildArray(type, elements, scope, aggregate.Place);
    }

    public Untyped Concatenation(Value left, Value right, SourceSpan place)
    {
        Value[] sides = [left, right];
        var firm = sides.Select(side => side.KnownType).FirstOrDefault(type => type?.Kind == TypeKind.Array);
        var guesses = sides.Select(ArrayLikelyToHold).OfType<DataType>();
        return new Untyped(place, Fits, Convert, firm ?? guesses.FirstOrDefault(Fits), isFirm: firm is not null);

        bool Fits(DataType type) => CanBeIn(left, type) && CanBeIn(right, type);

        Typed Convert(DataType type)
        {
            Typed[] items = [.. ItemsOf(left, type, place), .. ItemsOf(right, type, place)];
            return new Composite(type.WithLength(Subtypes.CheckedLength(items.Length, place)), items);
        }
    }

    /// <summary>Whether a value can be an element or a slice of an array.</summary>
    private static bool CanBeIn(Value value, DataType array) =>
        array.Kind == TypeKind.Array && (value.Fits(array.Element!) || value.Fits(array));

    private static DataType? ArrayLikelyToHold(Value value) =>
        Typing.LikelyTypeOf(value) switch
        {
            null => null,
            { Kind: TypeKind.Array } array => array,
            var element => Standard.ArrayFor(element),
        };

    /// <summary>
    /// The fields that an element is for. What 'others' means depends on those that are filled so far.
    /// </summary>
    private static IEnumerable<int> FieldsOf(Element element, int position, DataType record, Typed?[] items)
    {
        if (element.Choices.Count == 0)
        {
            return [position];
        }

        return element.Choices.SelectMany(choice =>
            choice switch
            {
                _ when IsOthers(choice) => Enumerable.Range(0, items.Length).Where(index => items[index] is null),
                Name name => [Names.FieldOf(record, name.Token)],
                _ => throw new InputException(DiagnosticCode.Syntax, choice.Place, "expected a field's name"),
            }
        );
    }

    /// <summary>
    /// The indices of an array aggregate: the context's if it has 'others', and else just those that it gives.
    /// </summary>
    private static Extent IndicesOf(
        DataType type,
        int positional,
        List<NamedElement> named,
        bool hasOthers,
        SourceSpan place
    )
    {
        if (hasOthers)
        {
            return type.Extent
                ?? throw new InputException(
                    DiagnosticCode.TypeMismatch,
                    place,
                    "'others' needs an array whose range is known"
                );
        }

        if (named.Count == 0)
        {
            return type.WithLength(positional).Extent!;
        }

        long low = named.Min(element => element.Indices.Low);
        long high = named.Max(element => element.Indices.High);
        bool isAscending = (type.Extent ?? type.Index!.Extent!).IsAscending;
        return isAscending ? new Extent(low, high, IsAscending: true) : new Extent(high, low, IsAscending: false);
    }

    private static void Put(Typed item, Typed?[] items, long position, Extent indices, SourceSpan place)
    {
        if (position < 0 || position >= items.Length || items[position] is not null)
        {
            string message = $"this is for an index that is given twice, or lies outside {indices}";
            throw new InputException(DiagnosticCode.OutOfRange, place, message);
        }

        items[position] = item;
    }

    /// <summary>One element of an array, or several.</summary>
    private Typed[] ItemsOf(Value value, DataType array, SourceSpan place) =>
        value.Fits(array.Element!)
            ? [design.Typing.Fit(value, array.Element!, place)]
            : ((Composite)Typing.As(value, array.Unconstrained(), place)).Items;

    private Composite BuildRecord(DataType type, List<Element> elements, SourceSpan place)
    {
        var items = new Typed?[type.Fields.Count];
        foreach (var (position, element) in elements.Index())
        {
            foreach (int index in FieldsOf(element, position, type, items))
            {
                if (index >= items.Length || items[index] is not null)
                {
                    throw new InputException(
                        DiagnosticCode.TypeMismatch,
                        element.Place,
                        "no field is left for this value"
                    );
                }

                items[index] = design.Typing.Fit(element.Value, type.Fields[index].Type, element.Place);
            }
        }

        int missing = Array.IndexOf(items, null);
        if (missing >= 0)
        {
            throw new InputException(
                DiagnosticCode.TypeMismatch,
                place,
                $"this has no value for '{type.Fields[missing].Name}'"
            );
        }

        return new Composite(type, items!);
    }

    private Composite BuildArray(DataType type, List<Element> elements, Region scope, SourceSpan place)
    {
        var unnamed = elements.Where(element => element.Choices.Count == 0);
        Typed[] positional = [.. unnamed.SelectMany(element => ItemsOf(element.Value, type, element.Place))];
        var named = NamedElementsOf(elements, type, scope);
        var others = elements.Find(element => element.Choices.Exists(IsOthers));

        var indices = IndicesOf(type, positional.Length, named, hasOthers: others is not null, place);
        var items = new Typed?[Subtypes.CheckedLength(indices.Length, place)];
        foreach (var (position, item) in positional.Index())
        {
            Put(item, items, position, indices, place);
        }

        foreach (var element in named)
        {
            PutNamed(element, items, indices, type);
        }

        var filler = others is null ? null : design.Typing.Fit(others.Value, type.Element!, others.Place);
        for (int position = 0; position < items.Length; position++)
        {
            items[position] ??= filler;
            if (items[position] is null)
            {
                string message = $"this has no value for index {type.Index!.Spell(indices.At(position))}";
                throw new InputException(DiagnosticCode.TypeMismatch, place, message);
            }
        }

        return new Composite(type with { Extent = indices }, items!);
    }

    private List<NamedElement> NamedElementsOf(List<Element> elements, DataType array, Region scope)
    {
        List<NamedElement> named = [];
        foreach (var element in elements)
        {
            foreach (var choice in element.Choices.Where(choice => !IsOthers(choice)))
            {
                named.Add(
                    new NamedElement(design.Evaluator.Choice(choice, array.Index!, scope), element.Value, element.Place)
                );
            }
        }

        return named;
    }

    /// <summary>A range of indices takes one element for each, or a slice of just that length.</summary>
    private void PutNamed(NamedElement element, Typed?[] items, Extent indices, DataType array)
    {
        var (range, value, place) = element;
        var parts = ItemsOf(value, array, place);
        bool isRepeated = value.Fits(array.Element!);
        if (!isRepeated && range.Length > 0 && parts.Length != range.Length)
        {
            throw new InputException(DiagnosticCode.TypeMismatch, place, $"{range.Length} element(s) are needed here");
        }

        long start = indices.PositionOf(indices.IsAscending ? range.Low : range.High);
        for (int i = 0; i < range.Length; i++)
        {
            Put(parts[isRepeated ? 0 : i], items, start + i, indices, place);
        }
    }

    /// <summary>A value in an aggregate, with the choices before its arrow.</summary>
    private sealed record Element(List<Expression> Choices, Value Value, SourceSpan Place);

    private sealed record NamedElement(Extent Indices, Value Value, SourceSpan Place);
}
