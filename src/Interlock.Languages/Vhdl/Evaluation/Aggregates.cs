using Interlock.Core.Text;
using Interlock.Languages.Vhdl.Elaboration;
using Interlock.Languages.Vhdl.Library;
using Interlock.Languages.Vhdl.Syntax;
using Interlock.Languages.Vhdl.Values;

namespace Interlock.Languages.Vhdl.Evaluation;

/// <summary>Builds composite values: aggregates and concatenations.</summary>
internal sealed class Aggregates(VhdlElaborator design)
{
    public static bool IsOthers(Expression choice) => choice is Name { Text: "others" };

    public Untyped Of(Aggregate aggregate, Region scope)
    {
        var elements = aggregate.Elements.ConvertAll(element =>
            (element.Choices, Value: design.Evaluator.Evaluate(element.Value, scope), element.Value.Place)
        );
        bool Fits(VhdlType type) =>
            type.Kind == TypeKind.Record
            || (
                type.Kind == TypeKind.Array
                && elements.TrueForAll(element => element.Value.Fits(type.Element!) || element.Value.Fits(type))
            );
        var first = elements[0].Value;
        return new Untyped(
            aggregate.Place,
            Fits,
            type =>
                type.Kind == TypeKind.Record
                    ? Record(type, elements, aggregate.Place)
                    : Array(type, elements, scope, aggregate.Place),
            (first.KnownType ?? (first as Untyped)?.Usual) is { } element ? Standard.ArrayFor(element) : null
        );
    }

    public Untyped Concatenation(Value left, Value right, SourceSpan place)
    {
        Value[] sides = [left, right];
        bool Fits(VhdlType type) =>
            type.Kind == TypeKind.Array && sides.All(side => side.Fits(type.Element!) || side.Fits(type));
        var firm = sides.Select(side => side.KnownType).FirstOrDefault(type => type?.Kind == TypeKind.Array);
        var guesses = sides
            .Select(side => side.KnownType ?? (side as Untyped)?.Usual)
            .OfType<VhdlType>()
            .Select(type => type.Kind == TypeKind.Array ? type : Standard.ArrayFor(type))
            .OfType<VhdlType>();
        return new Untyped(
            place,
            Fits,
            type =>
            {
                Typed[] items = [.. sides.SelectMany(side => PartsOf(side, type, place))];
                return new Composite(type.WithLength(Typing.Length(items.Length, place)), items);
            },
            firm ?? guesses.FirstOrDefault(Fits),
            isFirm: firm is not null
        );
    }

    /// <summary>One element of an array, or several.</summary>
    private Typed[] PartsOf(Value value, VhdlType array, SourceSpan place) =>
        value.Fits(array.Element!)
            ? [design.Typing.Fit(value, array.Element!, place)]
            : ((Composite)Typing.As(value, array with { Extent = null }, place)).Items;

    private Composite Record(
        VhdlType type,
        List<(List<Expression> Choices, Value Value, SourceSpan Place)> elements,
        SourceSpan place
    )
    {
        var items = new Typed?[type.Fields.Count];
        foreach (var (position, (choices, value, own)) in elements.Index())
        {
            var fields =
                choices.Count == 0
                    ? [position]
                    : choices.SelectMany(choice =>
                        IsOthers(choice)
                            ? Enumerable.Range(0, items.Length).Where(index => items[index] is null)
                            :
                            [
                                Names.FieldOf(
                                    type,
                                    (choice as Name)?.Token
                                        ?? throw new InputException(
                                            DiagnosticCode.Syntax,
                                            choice.Place,
                                            "expected a field's name"
                                        )
                                ),
                            ]
                    );
            foreach (int index in fields)
            {
                items[index] =
                    index < items.Length && items[index] is null
                        ? design.Typing.Fit(value, type.Fields[index].Type, own)
                        : throw new InputException(DiagnosticCode.TypeMismatch, own, "no field is left for this value");
            }
        }

        return System.Array.IndexOf(items, null) is >= 0 and int missing
            ? throw new InputException(
                DiagnosticCode.TypeMismatch,
                place,
                $"this has no value for '{type.Fields[missing].Name}'"
            )
            : new Composite(type, items!);
    }

    private Composite Array(
        VhdlType type,
        List<(List<Expression> Choices, Value Value, SourceSpan Place)> elements,
        Region scope,
        SourceSpan place
    )
    {
        Typed[] leading =
        [
            .. elements
                .Where(element => element.Choices.Count == 0)
                .SelectMany(element => PartsOf(element.Value, type, element.Place)),
        ];
        var named = elements
            .SelectMany(element =>
                element
                    .Choices.Where(choice => !IsOthers(choice))
                    .Select(choice =>
                        (Range: design.Evaluator.Choice(choice, type.Index!, scope), element.Value, element.Place)
                    )
            )
            .ToList();
        var others = elements.Find(element => element.Choices.Exists(IsOthers));
        var extent =
            others.Value is not null
                ? type.Extent
                    ?? throw new InputException(
                        DiagnosticCode.TypeMismatch,
                        place,
                        "'others' needs an array whose range is known"
                    )
            : named.Count == 0 ? type.WithLength(leading.Length).Extent!
            : (named.Min(own => own.Range.Low), named.Max(own => own.Range.High)) is var (low, high)
            && (type.Extent ?? type.Index!.Extent!).IsAscending
                ? new Extent(low, high, true)
            : new Extent(high, low, false);
        var items = new Typed?[Typing.Length(extent.Length, place)];
        void Put(long position, Typed item, SourceSpan own) =>
            items[
                position >= 0 && position < items.Length && items[position] is null
                    ? position
                    : throw new InputException(
                        DiagnosticCode.OutOfRange,
                        own,
                        $"this is for an index that is given twice, or lies outside {extent}"
                    )
            ] = item;
        leading.Index().ToList().ForEach(entry => Put(entry.Index, entry.Item, place));
        foreach (var (range, value, own) in named)
        {
            var (parts, start) = (
                PartsOf(value, type, own),
                extent.PositionOf(extent.IsAscending ? range.Low : range.High)
            );
            for (int i = 0; i < range.Length; i++)
            {
                Put(
                    start + i,
                    value.Fits(type.Element!) ? parts[0]
                        : parts.Length == range.Length ? parts[i]
                        : throw new InputException(
                            DiagnosticCode.TypeMismatch,
                            own,
                            $"{range.Length} element(s) are needed here"
                        ),
                    own
                );
            }
        }

        var filler = others.Value is null ? null : design.Typing.Fit(others.Value, type.Element!, others.Place);
        return new Composite(
            type with
            {
                Extent = extent,
            },
            [
                .. items.Select(
                    (item, i) =>
                        item
                        ?? filler
                        ?? throw new InputException(
                            DiagnosticCode.TypeMismatch,
                            place,
                            $"this has no value for index {type.Index!.Spell(extent.At(i))}"
                        )
                ),
            ]
        );
    }
}
