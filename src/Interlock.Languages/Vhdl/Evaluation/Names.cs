using Interlock.Core.Text;
using Interlock.Languages.Parsing;
using Interlock.Languages.Vhdl.Elaboration;
using Interlock.Languages.Vhdl.Syntax;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.WordLevel.Execution;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.Vhdl.Evaluation;

/// <summary>
/// Finds what a name means: a <see cref="Reference"/> to a part of an object, a <see cref="DataType"/>, a
/// <see cref="Value"/>, some <see cref="Overloads"/>, a package or a component. VHDL writes a call, an element, a
/// slice, a conversion and a constraint alike, so only the meaning of the prefix tells them apart.
/// </summary>
internal sealed class Names(VhdlElaborator design)
{
    /// <summary>The position of a record's field.</summary>
    public static int FieldOf(DataType record, Token name)
    {
        List<string> fields = [.. record.Fields.Select(field => field.Name)];
        int position = fields.FindIndex(field => field.Equals(name.Text, StringComparison.OrdinalIgnoreCase));
        if (position < 0)
        {
            string message = $"{record.Name} has no field '{name.Spelling()}'";
            throw new InputException(
                DiagnosticCode.UnknownName,
                name.Place,
                message,
                Spelling.Suggest(name.Text, fields)
            );
        }

        return position;
    }

    public object Resolve(Expression expression, Region scope)
    {
        InputException.ThrowIfTooDeep(expression.Place);
        return expression switch
        {
            Name name => Usable(scope.Find(name.Text), name.Token, scope),
            SelectedName selection => Select(selection, scope),
            AttributeName attribute => design.Attributes.Of(attribute, null, scope),
            NameWithArguments { Prefix: AttributeName attribute, Arguments: [var only] } => design.Attributes.Of(
                attribute,
                only.Value,
                scope
            ),
            NameWithArguments application => Apply(application, scope),
            RangeExpression bounds => design.Evaluator.Between(bounds, scope, null),
            RangeConstraint constraint => ConstrainRange(constraint, scope),
            _ => design.Evaluator.Evaluate(expression, scope),
        };
    }

    /// <summary>The part of an object that a name stands for. Any other value is taken as a constant.</summary>
    public Reference ReferenceTo(object meaning, Expression expression, Region scope)
    {
        if (meaning is Reference reference)
        {
            return reference;
        }

        var value = Typing.Usual(design.Evaluator.ValueOf(meaning, expression, scope));
        return new Reference(Storage.Constant(value, expression.Place));
    }

    /// <summary>What a region has under a name, if a design may use it.</summary>
    private static object Usable(object? meaning, Token name, Region scope) =>
        meaning switch
        {
            null => throw new InputException(
                DiagnosticCode.UnknownName,
                name.Place,
                $"'{name.Spelling()}' is not declared",
                HintForUnknown(name.Text, scope)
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

    private static string? HintForUnknown(string name, Region scope) =>
        name switch
        {
            "std_logic" or "std_logic_vector" or "std_ulogic" or "std_ulogic_vector" =>
                "add 'library ieee; use ieee.std_logic_1164.all;' before this unit",
            "unsigned" or "signed" or "to_unsigned" or "to_integer" =>
                "add 'use ieee.numeric_std.all;' before this unit",
            _ => Spelling.Suggest(name, scope.Names),
        };

    /// <summary>The operator that a name in quotes stands for; null for any other name.</summary>
    private static string? OperatorIn(string name) => name is ['"', _, .., _] ? name[1..^1] : null;

    private static bool IsOpen(Expression range) => range is Name { Text: "open" };

    /// <summary>
    /// Functions such as <c>minimum</c> are kept once, though each standard package declares its own.
    /// </summary>
    private object? MemberOf(Region package, string name) =>
        package.Own(name) ?? (package.IsStandard ? design.Units.Root.Find(name) as Overloads : null);

    private object Select(SelectedName selection, Region scope)
    {
        object prefix = Resolve(selection.Prefix, scope);
        switch (prefix)
        {
            case Region package:
                return Usable(MemberOf(package, selection.Field.Text), selection.Field, package);
            case LibraryName library:
                return design.Units.Package(library, selection.Field);
            default:
                var record = ReferenceTo(prefix, selection.Prefix, scope);
                return record.Field(FieldOf(record.Type, selection.Field));
        }
    }

    private object Apply(NameWithArguments application, Region scope)
    {
        if (application.Arguments.Count <= 2 && CallOperator(application, scope) is { } result)
        {
            return result;
        }

        object prefix = Resolve(application.Prefix, scope);
        return prefix switch
        {
            Overloads overloads => design.Calls.Function(overloads, application, application.Arguments, scope),
            DataType type => ConvertOrConstrain(type, application, scope),
            _ => Index(ReferenceTo(prefix, application.Prefix, scope), application, scope),
        };
    }

    /// <summary>
    /// The result of <c>"+"(a, b)</c> or <c>package."+"(a, b)</c>; null if the prefix is no operator.
    /// </summary>
    private Value? CallOperator(NameWithArguments call, Region scope)
    {
        if (call.Prefix is Name name && OperatorIn(name.Text) is { } symbol)
        {
            return design.Operators.Apply(symbol, Operands(call.Arguments, scope), scope, call.Place);
        }

        if (
            call.Prefix is SelectedName selection
            && OperatorIn(selection.Field.Text) is { } selected
            && Resolve(selection.Prefix, scope) is Region package
        )
        {
            var onlyPackage = new Region(null, "").Using(package);
            return design.Operators.Apply(
                selected.ToLowerInvariant(),
                Operands(call.Arguments, scope),
                onlyPackage,
                call.Place
            );
        }

        return null;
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
                throw VhdlKeywords.Unsupported(
                    formal.Place,
                    "naming an operator's operands is",
                    "pass them by position"
                );
            }
        }

        var ordered = arguments.OrderBy(argument => argument.Choices is [Name { Text: "r" }]);
        return [.. ordered.Select(argument => design.Evaluator.Evaluate(argument.Value, scope))];
    }

    /// <summary>After a type, one value in brackets is converted, and ranges constrain it.</summary>
    private object ConvertOrConstrain(DataType type, NameWithArguments application, Region scope)
    {
        if (
            application.Arguments is [{ Value: not RangeExpression and var only }]
            && !IsOpen(only)
            && type.Kind != TypeKind.Record
        )
        {
            object operand = Resolve(only, scope);
            if (operand is not DataType)
            {
                return design.Typing.Convert(design.Evaluator.ValueOf(operand, only, scope), type, application.Place);
            }
        }

        return Constrain(type, application.Arguments, scope);
    }

    private DataType ConstrainRange(RangeConstraint constraint, Region scope)
    {
        var type = design.Evaluator.Type(constraint.Type, scope);
        if (type.Kind == TypeKind.Real)
        {
            return type;
        }

        return type with
        {
            Extent = design.Evaluator.Range(constraint.Range, scope, type).Extent,
        };
    }

    /// <summary>Gives the open arrays in a type their ranges, outermost first.</summary>
    private DataType Constrain(DataType type, List<Association> ranges, Region scope)
    {
        var first = ranges[0].Value;
        if (type.Kind == TypeKind.Record && first is NameWithArguments { Prefix: Name name } inner)
        {
            int position = FieldOf(type, name.Token);
            RecordField[] fields = [.. type.Fields];
            fields[position] = fields[position] with
            {
                Type = Constrain(fields[position].Type, inner.Arguments, scope),
            };
            var narrowed = type with { Fields = fields };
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

        // An array that has its indices already passes the range on to its elements.
        var indices = type.Extent;
        var forElements = ranges;
        if (IsOpen(first))
        {
            forElements = ranges[1..];
        }
        else if (indices is null)
        {
            indices = design.Evaluator.Range(first, scope, type.Index).Extent;
            forElements = ranges[1..];
        }

        Subtypes.CheckedLength(indices?.Length ?? 0, first.Place);
        var element = forElements.Count == 0 ? type.Element : Constrain(type.Element!, forElements, scope);
        return type with { Extent = indices, Element = element };
    }

    private Reference Index(Reference array, NameWithArguments application, Region scope)
    {
        var part = array;
        foreach (var argument in application.Arguments)
        {
            part = ElementOrSlice(part, argument.Value, scope);
        }

        if (part.Type.IsDimension)
        {
            throw new InputException(DiagnosticCode.TypeMismatch, application.Place, "this array needs more indices");
        }

        return part;
    }

    private Reference ElementOrSlice(Reference array, Expression argument, Region scope)
    {
        var place = argument.Place;
        if (array.Type is not { Kind: TypeKind.Array, Extent: not null, Index: { } indexType })
        {
            string message = $"a value of type {array.Type.Name} has no elements to select";
            throw new InputException(DiagnosticCode.TypeMismatch, place, message);
        }

        BoundedInteger IndexOf(Value value) => ValueGates.PositionOf(Typing.As(value, indexType, place));

        // Unlike any other range, a slice's bounds need not be constant.
        if (argument is RangeExpression bounds)
        {
            var left = IndexOf(design.Evaluator.Evaluate(bounds.Left, scope));
            var right = IndexOf(design.Evaluator.Evaluate(bounds.Right, scope));
            return design.Indexing.Slice(array, left, right, bounds.IsAscending, place);
        }

        object meaning = Resolve(argument, scope);
        if (meaning is DataType { IsScalar: true, Extent: { } range })
        {
            var left = BoundedInteger.Constant(range.Left);
            return design.Indexing.Slice(array, left, BoundedInteger.Constant(range.Right), range.IsAscending, place);
        }

        return design.Indexing.Element(array, IndexOf(design.Evaluator.ValueOf(meaning, argument, scope)), place);
    }
}
