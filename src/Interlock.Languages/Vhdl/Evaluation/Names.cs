using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Arithmetic;
using Interlock.Languages.Parsing;
using Interlock.Languages.Vhdl.Elaboration;
using Interlock.Languages.Vhdl.Syntax;
using Interlock.Languages.Vhdl.Values;

namespace Interlock.Languages.Vhdl.Evaluation;

/// <summary>Finds what a name means: a part of an object, a type, a value, some overloads, a package or a component.</summary>
internal sealed class Names(VhdlElaborator design)
{
    private Aig Graph => design.Graph;

    public static int FieldOf(VhdlType record, Token name) =>
        record.Fields.ToList().FindIndex(own => own.Name.Equals(name.Text, StringComparison.OrdinalIgnoreCase))
            is >= 0
                and int index
            ? index
            : throw new InputException(
                DiagnosticCode.UnknownName,
                name.Place,
                $"{record.Name} has no field '{name.Spelling()}'",
                Spelling.Suggest(name.Text, record.Fields.Select(own => own.Name))
            );

    public object Resolve(Expression expression, Region scope)
    {
        InputException.ThrowIfTooDeep(expression.Place);
        return expression switch
        {
            Name name => Usable(scope.Find(name.Text), name.Token, scope),
            SelectedName selection => Select(selection, scope),
            AttributeName attribute => design.Attributes.Of(attribute, null, scope),
            Application { Prefix: AttributeName attribute, Arguments: [var only] } => design.Attributes.Of(
                attribute,
                only.Value,
                scope
            ),
            Application application => Apply(application, scope),
            RangeExpression bounds => design.Evaluator.Between(bounds, scope, null),
            RangeConstraint constraint => design.Evaluator.Type(constraint.Type, scope) is var type
            && type.Kind == TypeKind.Real
                ? type
                : type with
                {
                    Extent = design.Evaluator.Range(constraint.Range, scope, type).Extent,
                },
            _ => design.Evaluator.Evaluate(expression, scope),
        };
    }

    /// <summary>The part of an object that a name stands for. Any other value is taken as a constant.</summary>
    public Reference ReferenceTo(object meaning, Expression expression, Region scope) =>
        meaning as Reference
        ?? new Reference(
            Storage.Constant(Typing.Usual(design.Evaluator.ValueOf(meaning, expression, scope)), expression.Place)
        );

    private static object Usable(object? meaning, Token name, Region scope) =>
        meaning switch
        {
            null => throw new InputException(
                DiagnosticCode.UnknownName,
                name.Place,
                $"'{name.Spelling()}' is not declared",
                name.Text switch
                {
                    "std_logic" or "std_logic_vector" or "std_ulogic" or "std_ulogic_vector" =>
                        "add 'library ieee; use ieee.std_logic_1164.all;' before this unit",
                    "unsigned" or "signed" or "to_unsigned" or "to_integer" =>
                        "add 'use ieee.numeric_std.all;' before this unit",
                    _ => Spelling.Suggest(name.Text, scope.Names),
                }
            ),
            SimulationOnlyName refused => throw new InputException(
                DiagnosticCode.Unsupported,
                name.Place,
                $"'{name.Spelling()}' is {refused.What}, which hardware cannot have",
                "put what uses it between '-- synthesis translate_off' and '-- synthesis translate_on'"
            ),
            Homographs => throw new InputException(
                DiagnosticCode.DuplicateName,
                name.Place,
                $"two of the packages in use declare '{name.Spelling()}'",
                $"say which is meant, as in LIBRARY.PACKAGE.{name.Spelling()}"
            ),
            Storage storage => new Reference(storage),
            _ => meaning,
        };

    /// <summary>
    /// Functions such as <c>minimum</c> are kept once, though each standard package declares its own.
    /// </summary>
    private object? MemberOf(Region package, string name) =>
        package.Own(name) ?? (package.IsStandard ? design.Catalogue.Root.Find(name) as Overloads : null);

    private object Select(SelectedName selection, Region scope)
    {
        object prefix = Resolve(selection.Prefix, scope);
        if (prefix is Region or LibraryName)
        {
            return prefix is Region package
                ? Usable(MemberOf(package, selection.Field.Text), selection.Field, package)
                : design.Catalogue.Package((LibraryName)prefix, selection.Field);
        }

        var record = ReferenceTo(prefix, selection.Prefix, scope);
        int index = FieldOf(record.Type, selection.Field);
        return record with
        {
            Type = record.Type.Fields[index].Type,
            Path = record.Path.Add(new Selector(BoundedInteger.Constant(index))),
        };
    }

    private object Apply(Application application, Region scope)
    {
        var arguments = application.Arguments;
        if (application.Prefix is Name { Text: ['"', .. var symbol, _] } && arguments.Count <= 2 && symbol.Length > 0)
        {
            return design.Operators.Apply(symbol, Operands(arguments, scope), scope, application.Place);
        }

        if (
            application.Prefix is SelectedName { Field.Text: ['"', .. var selected, _] } selection
            && arguments.Count <= 2
            && selected.Length > 0
            && Resolve(selection.Prefix, scope) is Region package
        )
        {
            var onlyPackage = new Region(null, "").Using(package);
            return design.Operators.Apply(
                selected.ToLowerInvariant(),
                Operands(arguments, scope),
                onlyPackage,
                application.Place
            );
        }

        object prefix = Resolve(application.Prefix, scope);
        return prefix switch
        {
            Overloads overloads => design.Calls.Function(overloads, application, arguments, scope),
            VhdlType type
                when arguments is [{ Value: not (RangeExpression or Name { Text: "open" }) and var only }]
                    && type.Kind != TypeKind.Record
                    && Resolve(only, scope) is not VhdlType and var operand => design.Typing.Convert(
                design.Evaluator.ValueOf(operand, only, scope),
                type,
                application.Place
            ),
            VhdlType type => Constrain(type, arguments, scope),
            _ => arguments.Aggregate(ReferenceTo(prefix, application.Prefix, scope), (array, argument) =>
                Index(array, argument.Value, scope)
            )
                is { Type.IsDimension: false } part
                ? part
                : throw new InputException(
                    DiagnosticCode.TypeMismatch,
                    application.Place,
                    "this array needs more indices"
                ),
        };
    }

    /// <summary>
    /// The operands of an operator that is called as a function. Only the standard names say which is which.
    /// </summary>
    private Value[] Operands(List<Association> arguments, Region scope)
    {
        foreach (var formal in arguments.SelectMany(argument => argument.Choices))
        {
            if (arguments.Count > 1 && formal is not Name { Text: "l" or "r" })
            {
                throw Keywords.Unsupported(formal.Place, "naming an operator's operands is", "pass them by position");
            }
        }

        var ordered = arguments.OrderBy(argument => argument.Choices is [Name { Text: "r" }]);
        return [.. ordered.Select(argument => design.Evaluator.Evaluate(argument.Value, scope))];
    }

    private VhdlType Constrain(VhdlType type, List<Association> ranges, Region scope)
    {
        var first = ranges[0].Value;
        if (
            type.Kind == TypeKind.Record
            && first is Application { Prefix: Name field } inner
            && FieldOf(type, field.Token) is var index
        )
        {
            var narrowed = type with
            {
                Fields =
                [
                    .. type.Fields.Select(
                        (own, i) => i == index ? (own.Name, Constrain(own.Type, inner.Arguments, scope)) : own
                    ),
                ],
            };
            return ranges.Count == 1 ? narrowed : Constrain(narrowed, ranges[1..], scope);
        }

        if (type.Kind != TypeKind.Array || type.IsConstrained)
        {
            throw new InputException(
                DiagnosticCode.TypeMismatch,
                first.Place,
                $"{type.Name} has no range left to constrain"
            );
        }

        var extent =
            type.Extent is not null || first is Name { Text: "open" }
                ? type.Extent
                : design.Evaluator.Range(first, scope, type.Index).Extent;
        var rest = first is Name { Text: "open" } || type.Extent is null ? ranges[1..] : ranges;
        Typing.Length(extent?.Length ?? 0, first.Place);
        return type with
        {
            Extent = extent,
            Element = rest.Count == 0 ? type.Element : Constrain(type.Element!, rest, scope),
        };
    }

    private Reference Index(Reference array, Expression argument, Region scope)
    {
        if (array.Type is not { Kind: TypeKind.Array, Extent: { } extent, Index: { } indexType })
        {
            throw new InputException(
                DiagnosticCode.TypeMismatch,
                argument.Place,
                $"a value of type {array.Type.Name} has no elements to select"
            );
        }

        BoundedInteger IndexOf(Value value) => Gates.PositionOf(Typing.As(value, indexType, argument.Place));
        object? meaning = argument is RangeExpression ? null : Resolve(argument, scope);
        var (left, right, isAscending) = meaning switch
        {
            null when argument is RangeExpression bounds => (
                IndexOf(design.Evaluator.Evaluate(bounds.Left, scope)),
                IndexOf(design.Evaluator.Evaluate(bounds.Right, scope)),
                bounds.IsAscending
            ),
            VhdlType { IsScalar: true, Extent: { } range } => (
                BoundedInteger.Constant(range.Left),
                BoundedInteger.Constant(range.Right),
                range.IsAscending
            ),
            _ => (
                IndexOf(design.Evaluator.ValueOf(meaning!, argument, scope)),
                (BoundedInteger?)null,
                extent.IsAscending
            ),
        };
        int? length = right is null
            ? null
            : LengthOf(isAscending ? left : right, isAscending ? right : left, argument.Place);
        if (isAscending != extent.IsAscending && length > 0)
        {
            throw new InputException(
                DiagnosticCode.TypeMismatch,
                argument.Place,
                $"this slice runs the other way from its array, which is {extent}"
            );
        }

        var position =
            length == 0
                ? BoundedInteger.Constant(0)
                : Graph.Add(
                    isAscending ? left : left.Negated(),
                    BoundedInteger.Constant(isAscending ? -extent.Left : extent.Left)
                );
        var isValid = Graph.InRange(position, 0, extent.Length - (length ?? 1));
        var check = design.Flow.Check(
            !isValid,
            argument.Place,
            $"the index {argument.Place.Quoted} leaves its array's range, {extent}"
        );
        long start = left.ConstantValue is { } known && isValid == Literal.True ? (long)known : extent.Left;
        var type = length is int count
            ? array.Type with
            {
                Extent = new Extent(start, isAscending ? start + count - 1 : start - count + 1, isAscending),
            }
            : array.Type.Element!;
        return new Reference(array.Storage, type, array.Path.Add(new Selector(position, length) { Check = check }))
        {
            IsValid = Graph.And(array.IsValid, isValid),
        };
    }

    /// <summary>A slice may move, but must keep its length. That is read off with all wires low, and checked like a range.</summary>
    private int LengthOf(BoundedInteger low, BoundedInteger high, SourceSpan place)
    {
        var distance = low.Bits.SequenceEqual(high.Bits)
            ? BoundedInteger.Constant(high.Offset - low.Offset)
            : Graph.Add(high, low.Negated());
        if (distance.ConstantValue is not { } known)
        {
            var (atRest, allHigh) = (new Valuation(Graph, _ => false), new Valuation(Graph, _ => true));
            System.Numerics.BigInteger In(Valuation valuation) =>
                distance.Offset
                + BitVectors.ConstantValue(Array.ConvertAll(distance.Bits, bit => Literal.Of(valuation[bit])))!.Value;
            known =
                In(atRest) == In(allHigh)
                    ? In(atRest)
                    : throw new InputException(
                        DiagnosticCode.Unsupported,
                        place,
                        "the length of a slice cannot depend on a signal"
                    );
            design.Claims.AddHazard(
                Graph.And(design.Flow.IsReached, !Graph.Equal(distance, BoundedInteger.Constant(known))),
                new Diagnostic(
                    Severity.Error,
                    DiagnosticCode.Unsupported,
                    place,
                    "the length of a slice cannot depend on a signal"
                ),
                place
            );
        }

        return Typing.Length(System.Numerics.BigInteger.Max(known + 1, 0), place);
    }
}
