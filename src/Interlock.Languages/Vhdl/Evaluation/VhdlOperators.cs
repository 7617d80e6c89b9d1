using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Arithmetic;
using Interlock.Languages.Vhdl.Elaboration;
using Interlock.Languages.Vhdl.Library;
using Interlock.Languages.Vhdl.Values;

namespace Interlock.Languages.Vhdl.Evaluation;

/// <summary>The operators of VHDL and of its standard packages. The design's own overloads come first.</summary>
internal sealed class VhdlOperators(VhdlElaborator design)
{
    private Aig Graph => design.Graph;

    /// <summary>Whether a vector has a sign; null if it is no number here.</summary>
    public static bool? SignOf(VhdlType type, Region scope, SourceSpan place) =>
        type.IsSigned ?? VectorArithmetic.Of(type, scope, place)?.IsSigned;

    public Value Apply(string op, Value[] operands, Region scope, SourceSpan place)
    {
        if (scope.Find($"\"{op}\"") is Overloads own && design.Calls.TryOperator(own, operands, place) is { } result)
        {
            return result;
        }

        bool isLogical = op is "and" or "or" or "xor" or "nand" or "nor" or "xnor" or "not";
        if (
            isLogical
            && (op == "not" || operands.Length == 2)
            && Array.TrueForAll(operands, operand => operand.KnownType is null)
        )
        {
            return new Untyped(
                place,
                type => Array.TrueForAll(operands, operand => operand.Fits(type)),
                type =>
                    (Typed)Apply(op, [.. operands.Select(operand => Typing.As(operand, type, place))], scope, place),
                ((Untyped)operands[0]).Usual
            );
        }

        if (operands is not [var first, var second])
        {
            var single = Unary(op, Typing.Usual(operands[0]), scope, place);
            return op is "+" or "-" or "abs" && single is Composite vector ? Loosened(vector, scope, place) : single;
        }

        if (op == "&")
        {
            return design.Aggregates.Concatenation(first, second, place);
        }

        var (left, right) = Settle(first, second);
        return (
            isLogical ? Logical(op, left, right, place)
            : op[0] is '=' or '<' or '>' or '?' || op == "/=" ? Compare(op, left, right, scope, place)
            : op is "sll" or "srl" or "sla" or "sra" or "rol" or "ror" ? Shift(op, left, right, scope, place)
            : Arithmetic(op, left, right, scope, place)
        ) ?? throw Undefined(op, place, left, right);
    }

    /// <summary>Two values of one type.</summary>
    public static (Typed Left, Typed Right) Unify(Value first, Value second, SourceSpan place) =>
        Settle(first, second) is var (left, right) && right.Fits(left.Type)
            ? (left, right)
            : throw new InputException(
                DiagnosticCode.TypeMismatch,
                place,
                $"these must be of one type, but are of {left.Type.Name} and {right.Type.Name}"
            );

    /// <summary>Lets each operand that has no type take it from the other.</summary>
    public static (Typed Left, Typed Right) Settle(Value first, Value second)
    {
        static Typed Beside(Value own, VhdlType other) =>
            own is not Untyped open ? (Typed)own
            : open.Fits(other) ? open.As(other)
            : other.Element is { } element && open.Fits(element) ? open.As(element)
            : open.AsUsual;
        bool Leads(Value own, Value other) =>
            own is Typed
            || (
                other is Untyped
                && (
                    own.KnownType is not null
                    || (other.KnownType is null && ((Untyped)own).Usual is { } usual && other.Fits(usual))
                )
            );
        if (Leads(first, second))
        {
            var left = Typing.Usual(first);
            return (left, Beside(second, left.Type));
        }

        var right = Typing.Usual(second);
        return (Beside(first, right.Type), right);
    }

    private static InputException Undefined(string op, SourceSpan place, params Typed[] operands) =>
        new(
            DiagnosticCode.TypeMismatch,
            place,
            $"there is no '{op}' for {string.Join(" and ", operands.Select(operand => operand.Type.Name))}",
            operands.Any(operand => operand.Type.Is(Standard.LogicVector))
                ? "to use a vector as a number, convert it to unsigned or signed"
                : null
        );

    private Literal Gate(string op, Literal a, Literal b) =>
        op switch
        {
            "and" => Graph.And(a, b),
            "or" => Graph.Or(a, b),
            "xor" => Graph.Xor(a, b),
            "xnor" => Graph.Iff(a, b),
            _ => !Gate(op[1..], a, b),
        };

    private Typed Unary(string op, Typed operand, Region scope, SourceSpan place) =>
        (op, operand) switch
        {
            ("??", Bit bit) => Standard.Truth(design.Gates.WireOf(bit)),
            ("not", Bit or Composite { Type.IsVector: true }) => Gates.Map(operand, item => new Bit(
                item.Type,
                !design.Gates.WireOf((Bit)item)
            )),
            ("+", Number or Real or Composite { Type.IsVector: true }) => operand,
            ("-" or "abs", Real real) => new Real(real.Type, op == "-" ? -real.Amount : Math.Abs(real.Amount)),
            ("-" or "abs", Number { Type.Kind: TypeKind.Integer } number) => new Number(
                number.Type with
                {
                    Extent = null,
                },
                op == "-" ? number.Amount.Negated() : design.Numerics.Magnitude(number.Amount)
            ),
            ("-" or "abs", Composite vector)
                when SignOf(vector.Type, scope, place) == true && design.Gates.BitsOf(vector) is [.., var sign] bits =>
                Standard.Vector(vector.Type, Graph.NegateIf(op == "-" ? Literal.True : sign, bits)),
            ("and" or "or" or "xor" or "nand" or "nor" or "xnor", Composite { Type.IsVector: true } vector)
                when op.Replace("xn", "x", StringComparison.Ordinal).TrimStart('n') is var plain => new Bit(
                vector.Type.Element!,
                design
                    .Gates.BitsOf(vector)
                    .Aggregate(Literal.Of(plain == "and"), (all, bit) => Gate(plain, all, bit))
                    .NegatedIf(plain != op)
            ),
            _ => throw Undefined(op, place, operand),
        };

    private Typed? Logical(string op, Typed left, Typed right, SourceSpan place) =>
        (left, right) switch
        {
            (Bit a, Bit b) when a.Type.Is(b.Type) || design.Flow.IsInPsl => new Bit(
                a.Type,
                Gate(op, design.Gates.WireOf(a), design.Gates.WireOf(b))
            ),
            (Composite a, Composite b) when a.Type.IsVector && a.Type.Is(b.Type) => a.Items.Length == b.Items.Length
                ? new Composite(a.Type, [.. a.Items.Zip(b.Items, (own, other) => Logical(op, own, other, place)!)])
                : throw new InputException(
                    DiagnosticCode.TypeMismatch,
                    place,
                    $"the operands of '{op}' have {a.Items.Length} and {b.Items.Length} elements"
                ),
            (Composite a, Bit b) when a.Type.Element?.Is(b.Type) == true => Gates.Map(a, item =>
                Logical(op, item, b, place)!
            ),
            (Bit, Composite) => Logical(op, right, left, place),
            _ => null,
        };

    /// <summary>Each operand's sign, if they are numbers and one at least is a vector.</summary>
    private static (bool Left, bool Right)? SignsOf(Typed left, Typed right, Region scope, SourceSpan place)
    {
        bool? Of(Typed operand, Typed other)
        {
            if (operand is Composite)
            {
                return SignOf(operand.Type, scope, place);
            }

            bool isNumber = operand.Type.Kind == TypeKind.Integer || other.Type.Element?.Is(operand.Type) == true;
            return isNumber ? SignOf(other.Type, scope, place) : null;
        }

        return
            Of(left, right) is bool a
            && Of(right, left) is bool b
            && (
                left.Type.Is(right.Type)
                || left is not Composite
                || right is not Composite
                || scope.Find(Packages.LooseResults) is not null
            )
            ? (a, b)
            : null;
    }

    private static Composite Extended(Composite vector, int width, bool isSigned)
    {
        var filler =
            isSigned && vector.Items.Length > 0 ? vector.Items[0] : new Bit(vector.Type.Element!, Literal.False);
        return new Composite(vector.Type, [.. Enumerable.Repeat(filler, width - vector.Items.Length), .. vector.Items]);
    }

    /// <summary>In <c>std_logic_arith</c>, the context may take the result of arithmetic as a plain vector.</summary>
    private static Value Loosened(Composite result, Region scope, SourceSpan place)
    {
        if (scope.Find(Packages.LooseResults) is null)
        {
            return result;
        }

        bool Fits(VhdlType type) => type.Is(result.Type) || type.Is(Standard.LogicVector);
        Composite Convert(VhdlType type) => new(type with { Extent = result.Type.Extent }, result.Items);
        return new Untyped(place, Fits, Convert, result.Type, isFirm: true);
    }

    /// <summary>
    /// An operand of a numeric comparison. Synopsys's packages first cut an integer to a signed number that just
    /// holds the vector beside it.
    /// </summary>
    private Number Compared(Typed operand, bool isSigned, Typed other, Region scope, SourceSpan place)
    {
        var amount = design.Numerics.AmountOf(operand, isSigned);
        if (
            operand is Number
            && other is Composite { Items.Length: > 0 } vector
            && VectorArithmetic.Of(vector.Type, scope, place)!.IsSynopsys
        )
        {
            int width = vector.Items.Length + (isSigned ? 0 : 1);
            var limit = BigInteger.One << (width - 1);
            if (amount.Min < -limit || amount.Max >= limit)
            {
                amount = BoundedInteger.FromBits(amount.BitsFrom(Graph, 0, width), signed: true);
            }
        }

        return Standard.Of(amount);
    }

    private Bit? Compare(string op, Typed left, Typed right, Region scope, SourceSpan place)
    {
        var (isMatching, relation) = (op[0] == '?', op.TrimStart('?'));
        var element = left.Type.Element ?? right.Type.Element ?? left.Type;

        // A bit may be added to a vector, but not compared with one.
        if (left is not Bit && right is not Bit && SignsOf(left, right, scope, place) is var (leftSign, rightSign))
        {
            // A number with a bit such as 'X' equals nothing, but a pattern may have '-'.
            bool isPattern =
                relation is "=" or "/="
                && left is Composite
                && right is Composite
                && (LogicPackage.HasUnknown(left) || LogicPackage.HasUnknown(right));
            if (!isPattern)
            {
                var first = Compared(left, leftSign, right, scope, place);
                right = Compared(right, rightSign, left, scope, place);
                left = first;
            }
            else if (isMatching)
            {
                int width = Math.Max(((Composite)left).Items.Length, ((Composite)right).Items.Length);
                left = Extended((Composite)left, width, leftSign);
                right = Extended((Composite)right, width, rightSign);
            }
        }
        else if (!right.Fits(left.Type) || (left.Type.Kind == TypeKind.Record && relation is not ("=" or "/=")))
        {
            return null;
        }

        var result =
            relation is "=" or "/=" ? design.Gates.Equal(left, right, isMatching)
            : relation is "<" or ">=" ? design.Gates.Less(left, right)
            : design.Gates.Less(right, left);
        var level = element.Is(Standard.Bit) ? Standard.Bit : Standard.Logic;
        return new Bit(isMatching ? level : Standard.Boolean, result.NegatedIf(relation.Length == 2));
    }

    private Composite? Shift(string op, Typed left, Typed right, Region scope, SourceSpan place)
    {
        if (
            left is not Composite { Type.IsVector: true } vector
            || right is not Number { Type.Kind: TypeKind.Integer } distance
        )
        {
            return null;
        }

        // Synopsys's packages have no shift operators, and only an arithmetic shift asks for a sign.
        var arithmetic = op is "sla" or "sra" ? VectorArithmetic.Of(vector.Type, scope, place) : null;
        bool? isSigned = vector.Type.IsSigned ?? (arithmetic is { IsSynopsys: false } ? arithmetic.IsSigned : null);
        return design.Numerics.Shift(op, vector, distance.Amount, isSigned);
    }

    private Value? Arithmetic(string op, Typed left, Typed right, Region scope, SourceSpan place)
    {
        if (left.Type.Kind is TypeKind.Integer or TypeKind.Real && right.Type.Kind is TypeKind.Integer or TypeKind.Real)
        {
            return left is Number a && right is Number b
                ? design.Numerics.OfIntegers(op, a, b, place)
                : Numerics.OfReals(op, left, right, place);
        }

        if (op == "**" || SignsOf(left, right, scope, place) is not var (leftSign, rightSign))
        {
            return null;
        }

        var type = (left is Composite && (leftSign || !rightSign) ? left : right).Type;
        bool takesNaturals =
            !leftSign
            && !VectorArithmetic.Of(type, scope, place)!.IsSynopsys
            && scope.Find(Packages.LooseResults) is null;
        Typed Checked(Typed operand) =>
            operand is Number && takesNaturals ? design.Typing.Fit(operand, Standard.Natural, place) : operand;
        var bits = design.Numerics.OfVectors(op, (Checked(left), leftSign), (Checked(right), rightSign), place);
        return Loosened(Standard.Vector(type, bits), scope, place);
    }
}
