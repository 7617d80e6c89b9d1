using System.Numerics;
using Interlock.Core.Terms;
using Interlock.Core.Text;
using Interlock.Languages.Cif.Syntax;
using static Interlock.Core.Terms.TermBuilder;

namespace Interlock.Languages.Cif.Binding;

/// <summary>The meaning of CIF's operators and standard functions, given the values of their operands.</summary>
internal sealed class CifOperators(CifOperation syntax, IReadOnlyList<CifValue> values)
{
    private static readonly Dictionary<string, TermOperator> Relations = new()
    {
        ["<"] = TermOperator.Less,
        ["<="] = TermOperator.LessOrEqual,
        [">"] = TermOperator.Greater,
        [">="] = TermOperator.GreaterOrEqual,
    };

    private static readonly Dictionary<string, Func<double, double>> RealFunctions = new()
    {
        ["sqrt"] = Math.Sqrt,
        ["cbrt"] = Math.Cbrt,
        ["exp"] = Math.Exp,
        ["ln"] = Math.Log,
        ["log"] = Math.Log10,
        ["sin"] = Math.Sin,
        ["cos"] = Math.Cos,
        ["tan"] = Math.Tan,
        ["asin"] = Math.Asin,
        ["acos"] = Math.Acos,
        ["atan"] = Math.Atan,
        ["sinh"] = Math.Sinh,
        ["cosh"] = Math.Cosh,
        ["tanh"] = Math.Tanh,
        ["asinh"] = Math.Asinh,
        ["acosh"] = Math.Acosh,
        ["atanh"] = Math.Atanh,
    };

    private SourceSpan Place => syntax.Place;

    public static CifValue Choose(Term condition, CifValue then, CifValue otherwise, SourceSpan place)
    {
        if (then is DiscreteValue { Term: var term })
        {
            return IfThenElse(condition, term, otherwise.As(term.Type, place));
        }

        if (condition is not ConstantTerm)
        {
            throw new InputException(
                DiagnosticCode.Unsupported,
                place,
                $"{then.Description} cannot depend on the state"
            );
        }

        return condition.IsTrue ? then : otherwise;
    }

    /// <summary>Whether two values are equal. The place is that of the second.</summary>
    public static Term Equal(CifValue left, CifValue right, SourceSpan place) =>
        (left, right) switch
        {
            (RealValue, _) or (_, RealValue) => Truth(left.AsReal(place) == right.AsReal(place)),
            (DiscreteValue a, _) => Compare(TermOperator.Equal, a.Term, right.As(a.Term.Type, place)),
            (StringValue a, StringValue b) => Truth(a.Text == b.Text),
            (ContainerValue a, ContainerValue b) when a.Kind == b.Kind => EqualContainers(a, b, place),
            _ => throw right.Mismatch(left.Description, place),
        };

    public CifValue Apply()
    {
        var value = (syntax.Operator, values) switch
        {
            ("list" or "tuple", _) => new ContainerValue(syntax.Operator, values),
            ("set", _) => SetOf(values),
            ("dict", _) => new ContainerValue("dict", EverySecond(1)) { Keys = EverySecond(0) },
            ("if", [var condition, var then, var otherwise]) => Choose(
                condition.AsBoolean(PlaceOf(0)),
                then,
                otherwise,
                PlaceOf(2)
            ),
            ("=", _) => Equal(values[0], values[1], PlaceOf(1)),
            ("!=", _) => Not(Equal(values[0], values[1], PlaceOf(1))),
            ("in", [var item, ContainerValue container]) => Contains(container, item, PlaceOf(0)),
            (_, [ContainerValue container, ..]) => ApplyToContainer(container),
            ("+", [StringValue a, StringValue b]) => new StringValue(a.Text + b.Text),
            ("size", [StringValue text]) => Integer(text.Text.Length),
            _ => ApplyToBooleans() ?? (IsOfReals() ? ApplyToReals() : ApplyToIntegers()),
        };
        if (value is DiscreteValue { Term.Type: var type } && (type.Low < int.MinValue || type.High > int.MaxValue))
        {
            throw new InputException(
                DiagnosticCode.OutOfRange,
                Place,
                $"{Place.Quoted} can leave the range of CIF's integers, which have 32 bits"
            );
        }

        return value;
    }

    private static Term EqualContainers(ContainerValue a, ContainerValue b, SourceSpan place)
    {
        if (a.Kind is "set" or "dict")
        {
            var left = EntriesOf(a);
            var right = EntriesOf(b);
            return All(IsSubset(left, right, place), IsSubset(right, left, place));
        }

        return a.Items.Count == b.Items.Count ? All(a.Items.Zip(b.Items, (x, y) => Equal(x, y, place))) : False;
    }

    private static ContainerValue EntriesOf(ContainerValue container) =>
        container.Kind == "set"
            ? container
            : new ContainerValue(
                "set",
                [.. container.Keys.Zip(container.Items, (key, item) => new ContainerValue("tuple", [key, item]))]
            );

    private static Term Contains(ContainerValue container, CifValue item, SourceSpan place) =>
        Any((container.Kind == "dict" ? container.Keys : container.Items).Select(member => Equal(item, member, place)));

    private static Term IsSubset(ContainerValue part, ContainerValue whole, SourceSpan place) =>
        All(part.Items.Select(item => Contains(whole, item, place)));

    private SourceSpan PlaceOf(int operand) => syntax.Operands[operand].Place;

    private List<CifValue> EverySecond(int first) => [.. values.Where((_, index) => index % 2 == first)];

    private InputException NotSupported()
    {
        string operands = string.Join(" and ", values.Select(value => value.Description));
        return new InputException(
            DiagnosticCode.Unsupported,
            Place,
            $"'{syntax.Operator}' is not supported for {operands}"
        );
    }

    private bool IsTrueAtOnce(Term condition)
    {
        if (condition is not ConstantTerm)
        {
            throw new InputException(
                DiagnosticCode.Unsupported,
                Place,
                $"the size of {Place.Quoted} cannot depend on the state"
            );
        }

        return condition.IsTrue;
    }

    /// <summary>Items that are known to be equal count once.</summary>
    private ContainerValue SetOf(IEnumerable<CifValue> items)
    {
        List<CifValue> distinct = [];
        foreach (var item in items)
        {
            if (!distinct.Exists(earlier => Equal(earlier, item, Place).IsTrue))
            {
                distinct.Add(item);
            }
        }

        return new ContainerValue("set", distinct);
    }

    private CifValue ApplyToContainer(ContainerValue container)
    {
        var items = container.Items;
        return (syntax.Operator, container.Kind, values[^1]) switch
        {
            ("[]", _, var index) => Element(container, index),
            ("empty", _, _) => Truth(items.Count == 0),
            ("size", "set", _) => Integer(items.Where(IsFirstOfItsValue).Count()),
            ("size", _, _) => Integer(items.Count),
            ("+", "list", ContainerValue more) => container with { Items = [.. items, .. more.Items] },
            ("del", "list", var index) => container with
            {
                Items = [.. items.Take(PositionIn(container, index)), .. items.Skip(PositionIn(container, index) + 1)],
            },
            ("pop", "list", _) when items.Count > 0 => new ContainerValue(
                "tuple",
                [items[0], container with { Items = [.. items.Skip(1)] }]
            ),
            ("or", "set", ContainerValue more) => SetOf([.. items, .. more.Items]),
            ("and", "set", ContainerValue other) => SetOf(
                items.Where(item => IsTrueAtOnce(Contains(other, item, Place)))
            ),
            ("-", "set", ContainerValue other) => SetOf(
                items.Where(item => !IsTrueAtOnce(Contains(other, item, Place)))
            ),
            ("sub", "set", ContainerValue whole) => IsSubset(container, whole, Place),
            _ => throw NotSupported(),
        };

        bool IsFirstOfItsValue(CifValue item, int index) =>
            !IsTrueAtOnce(Any(items.Take(index).Select(earlier => Equal(earlier, item, Place))));
    }

    /// <summary>A negative index counts from the end.</summary>
    private int PositionIn(ContainerValue container, CifValue index)
    {
        var position = index.AsConstant(PlaceOf(1));
        int count = container.Items.Count;
        if (position >= count || position < -count)
        {
            throw new InputException(
                DiagnosticCode.OutOfRange,
                PlaceOf(1),
                $"the index {position} lies outside {container.Description} of {count}"
            );
        }

        return (int)(position < 0 ? position + count : position);
    }

    private CifValue Element(ContainerValue container, CifValue index)
    {
        if (container.Kind == "dict")
        {
            int position = container.Keys.ToList().FindIndex(key => Equal(key, index, PlaceOf(1)).IsTrue);
            return container.Items.ElementAtOrDefault(position)
                ?? throw new InputException(
                    DiagnosticCode.OutOfRange,
                    PlaceOf(1),
                    $"{PlaceOf(1).Quoted} is not known to be a key"
                );
        }

        var term = index.AsInteger(PlaceOf(1));
        var element = container.Items[PositionIn(container, term is ConstantTerm ? term : Integer(term.Type.High))];
        for (var value = term.Type.High - 1; term is not ConstantTerm && value >= term.Type.Low; value--)
        {
            var isChosen = Compare(TermOperator.Equal, term, Integer(value));
            element = Choose(isChosen, container.Items[PositionIn(container, Integer(value))], element, Place);
        }

        return element;
    }

    private CifValue? ApplyToBooleans()
    {
        Term Operand(int index) => values[index].AsBoolean(PlaceOf(index));

        var term = syntax.Operator switch
        {
            "not" => Not(Operand(0)),
            "and" => All(Operand(0), Operand(1)),
            "or" => Any(Operand(0), Operand(1)),
            "=>" => Implies(Operand(0), Operand(1)),
            "<=>" => Compare(TermOperator.Equal, Operand(0), Operand(1)),
            _ => null,
        };
        return term is null ? null : new DiscreteValue(term);
    }

    private bool IsOfReals() =>
        values.Any(value => value is RealValue)
        || syntax.Operator is "/" or "pow" or "scale"
        || RealFunctions.ContainsKey(syntax.Operator);

    private CifValue ApplyToIntegers()
    {
        Term[] operands = [.. values.Select((value, index) => value.AsInteger(PlaceOf(index)))];
        return (syntax.Operator, operands) switch
        {
            ("+" or "floor" or "ceil" or "round", [var a]) => a,
            ("-", [var a]) => Negated(a),
            ("abs", [var a]) => IfThenElse(IsLess(a, Integer(0)), Negated(a), a),
            ("sign", [var a]) => IfThenElse(
                IsLess(a, Integer(0)),
                Integer(-1),
                IfThenElse(IsLess(Integer(0), a), Integer(1), Integer(0))
            ),
            ("min", [var a, var b]) => IfThenElse(IsLess(a, b), a, b),
            ("max", [var a, var b]) => IfThenElse(IsLess(a, b), b, a),
            ("+", [var a, var b]) => Calculate(TermOperator.Add, a, b),
            ("-", [var a, var b]) => Calculate(TermOperator.Subtract, a, b),
            ("*", [var a, var b]) => Calculate(TermOperator.Multiply, a, b),
            ("div", [var a, var b]) => Calculate(TermOperator.Divide, a, NonZero(b)),
            ("mod", [var a, var b]) => Calculate(TermOperator.Remainder, a, NonZero(b)),
            (_, [var a, var b]) when Relations.TryGetValue(syntax.Operator, out var relation) => Compare(
                relation,
                a,
                b
            ),
            _ => throw NotSupported(),
        };

        static Term Negated(Term term) => Calculate(TermOperator.Subtract, Integer(0), term);

        static Term IsLess(Term a, Term b) => Compare(TermOperator.Less, a, b);
    }

    private Term NonZero(Term divisor)
    {
        if (divisor.Type.Low <= 0 && divisor.Type.High >= 0)
        {
            throw new InputException(
                DiagnosticCode.Unsupported,
                PlaceOf(1),
                "this divisor can be zero",
                "give it a range without zero"
            );
        }

        return divisor;
    }

    private CifValue ApplyToReals()
    {
        double[] operands = [.. values.Select((value, index) => value.AsReal(PlaceOf(index)))];
        if (operands is [var left, var right] && Relations.TryGetValue(syntax.Operator, out var relation))
        {
            return Truth(Holds(relation, left.CompareTo(right)));
        }

        double result = (syntax.Operator, operands) switch
        {
            ("+", [var a]) => a,
            ("-", [var a]) => -a,
            ("abs", [var a]) => Math.Abs(a),
            ("sign", [var a]) => Math.Sign(a),
            ("floor", [var a]) => Math.Floor(a),
            ("ceil", [var a]) => Math.Ceiling(a),
            ("round", [var a]) => Math.Floor(a + 0.5),
            ("+", [var a, var b]) => a + b,
            ("-", [var a, var b]) => a - b,
            ("*", [var a, var b]) => a * b,
            ("/", [var a, var b]) => a / b,
            ("pow", [var a, var b]) => Math.Pow(a, b),
            ("min", [var a, var b]) => Math.Min(a, b),
            ("max", [var a, var b]) => Math.Max(a, b),
            ("scale", [var a, var from, var to, var newFrom, var newTo]) => newFrom
                + ((a - from) / (to - from) * (newTo - newFrom)),
            (_, [var a]) when RealFunctions.TryGetValue(syntax.Operator, out var function) => function(a),
            _ => throw NotSupported(),
        };
        if (!double.IsFinite(result))
        {
            throw new InputException(DiagnosticCode.UndefinedValue, Place, $"{Place.Quoted} has no value");
        }

        bool isWholePower = syntax.Operator == "pow" && values.All(value => value is DiscreteValue) && operands[1] >= 0;
        bool isInteger = isWholePower || syntax.Operator is "sign" or "floor" or "ceil" or "round";
        return isInteger ? Integer(new BigInteger(result)) : new RealValue(result);
    }
}
