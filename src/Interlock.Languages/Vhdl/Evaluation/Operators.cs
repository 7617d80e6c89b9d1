using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Arithmetic;
using Interlock.Languages.Vhdl.Elaboration;
using Interlock.Languages.Vhdl.Library;
using Interlock.Languages.Vhdl.Values;

namespace Interlock.Languages.Vhdl.Evaluation;

/// <summary>The operators of VHDL and of its standard packages. The design's own overloads come first.</summary>
internal sealed class Operators(Elaborator design)
{
    private Aig Graph => design.Graph;

    /// <summary>Whether a vector has a sign; null if it is no number here.</summary>
    public static bool? SignOf(VhdlType type, Scope scope) => type.IsSigned ?? (type.Is(Standard.LogicVector) ? scope.Find(Packages.VectorsAreSigned) as bool? : null);

    public Value Apply(string op, Value[] operands, Scope scope, SourceSpan place)
    {
        if (scope.Find($"\"{op}\"") is Overloads own && design.Calls.TryOperator(own, operands, place) is { } result)
        {
            return result;
        }

        bool isLogical = op is "and" or "or" or "xor" or "nand" or "nor" or "xnor" or "not";
        if (isLogical && (op == "not" || operands.Length == 2) && Array.TrueForAll(operands, operand => operand.KnownType is null))
        {
            return new Untyped(place, type => Array.TrueForAll(operands, operand => operand.Fits(type)),
                type => (Typed)Apply(op, [.. operands.Select(operand => Typing.As(operand, type, place))], scope, place), ((Untyped)operands[0]).Usual);
        }

        if (operands is not [var first, var second])
        {
            return Unary(op, Typing.Usual(operands[0]), scope, place);
        }

        if (op == "&")
        {
            return design.Aggregates.Concatenation(first, second, place);
        }

        var (left, right) = Settle(first, second);
        return (isLogical ? Logical(op, left, right, place)
            : op[0] is '=' or '<' or '>' or '?' || op == "/=" ? Compare(op, left, right, scope)
            : op is "sll" or "srl" or "sla" or "sra" or "rol" or "ror" ? Shift(op, left, right)
            : Arithmetic(op, left, right, scope, place)) ?? throw Undefined(op, place, left, right);
    }

    /// <summary>Two values of one type.</summary>
    public static (Typed Left, Typed Right) Unify(Value first, Value second, SourceSpan place) => Settle(first, second) is var (left, right) && right.Fits(left.Type) ? (left, right)
        : throw new InputException(DiagnosticCode.TypeMismatch, place, $"these must be of one type, but are of {left.Type.Name} and {right.Type.Name}");

    /// <summary>Lets each operand that has no type take it from the other.</summary>
    private static (Typed Left, Typed Right) Settle(Value first, Value second)
    {
        static Typed Beside(Value own, VhdlType other) => own is not Untyped open ? (Typed)own
            : open.Fits(other) ? open.As(other)
            : other.Element is { } element && open.Fits(element) ? open.As(element)
            : open.AsUsual;
        bool Leads(Value own, Value other) => own is Typed || (other is Untyped && (own.KnownType is not null || (other.KnownType is null && ((Untyped)own).Usual is { } usual && other.Fits(usual))));
        if (Leads(first, second))
        {
            var left = Typing.Usual(first);
            return (left, Beside(second, left.Type));
        }

        var right = Typing.Usual(second);
        return (Beside(first, right.Type), right);
    }

    private static InputException Undefined(string op, SourceSpan place, params Typed[] operands) => new(
        DiagnosticCode.TypeMismatch,
        place,
        $"there is no '{op}' for {string.Join(" and ", operands.Select(operand => operand.Type.Name))}",
        operands.Any(operand => operand.Type.Is(Standard.LogicVector)) ? "to use a vector as a number, convert it to unsigned or signed" : null);

    private Literal Gate(string op, Literal a, Literal b) => op switch { "and" => Graph.And(a, b), "or" => Graph.Or(a, b), "xor" => Graph.Xor(a, b), "xnor" => Graph.Iff(a, b), _ => !Gate(op[1..], a, b) };

    private Typed Unary(string op, Typed operand, Scope scope, SourceSpan place) => (op, operand) switch
    {
        ("??", Bit bit) => Standard.Truth(design.Gates.WireOf(bit)),
        ("not", Bit or Composite { Type.IsVector: true }) => Gates.Map(operand, item => new Bit(item.Type, !design.Gates.WireOf((Bit)item))),
        ("+", Number or Real or Composite { Type.IsVector: true }) => operand,
        ("-" or "abs", Real real) => new Real(real.Type, op == "-" ? -real.Amount : Math.Abs(real.Amount)),
        ("-" or "abs", Number { Type.Kind: TypeKind.Integer } number) => new Number(number.Type with { Extent = null }, op == "-" ? number.Amount.Negated() : design.Numerics.Magnitude(number.Amount)),
        ("-" or "abs", Composite vector) when SignOf(vector.Type, scope) == true && design.Gates.BitsOf(vector) is [.., var sign] bits => Standard.Vector(vector.Type, Graph.NegateIf(op == "-" ? Literal.True : sign, bits)),
        ("and" or "or" or "xor" or "nand" or "nor" or "xnor", Composite { Type.IsVector: true } vector) when op.Replace("xn", "x", StringComparison.Ordinal).TrimStart('n') is var plain =>
            new Bit(vector.Type.Element!, design.Gates.BitsOf(vector).Aggregate(Literal.Of(plain == "and"), (all, bit) => Gate(plain, all, bit)).NegatedIf(plain != op)),
        _ => throw Undefined(op, place, operand),
    };

    private Typed? Logical(string op, Typed left, Typed right, SourceSpan place) => (left, right) switch
    {
        (Bit a, Bit b) when a.Type.Is(b.Type) || design.Flow.IsInPsl => new Bit(a.Type, Gate(op, design.Gates.WireOf(a), design.Gates.WireOf(b))),
        (Composite a, Composite b) when a.Type.IsVector && a.Type.Is(b.Type) => a.Items.Length == b.Items.Length ? new Composite(a.Type, [.. a.Items.Zip(b.Items, (own, other) => Logical(op, own, other, place)!)])
            : throw new InputException(DiagnosticCode.TypeMismatch, place, $"the operands of '{op}' have {a.Items.Length} and {b.Items.Length} elements"),
        (Composite a, Bit b) when a.Type.Element?.Is(b.Type) == true => Gates.Map(a, item => Logical(op, item, b, place)!),
        (Bit, Composite) => Logical(op, right, left, place),
        _ => null,
    };

    /// <summary>Each operand's sign, if they are numbers and one at least is a vector.</summary>
    private static (bool Left, bool Right)? SignsOf(Typed left, Typed right, Scope scope)
    {
        bool? Of(Typed own, Typed other) => own is Composite ? SignOf(own.Type, scope) : own.Type.Kind == TypeKind.Integer || own.Type.Is(Standard.Logic) ? SignOf(other.Type, scope) : null;
        return Of(left, right) is bool a && Of(right, left) is bool b && (left.Type.Is(right.Type) || left is not Composite || right is not Composite || scope.Find(Packages.LooseResults) is not null) ? (a, b) : null;
    }

    private Bit? Compare(string op, Typed left, Typed right, Scope scope)
    {
        var (isMatching, relation) = (op[0] == '?', op.TrimStart('?'));
        if (SignsOf(left, right, scope) is var (leftSign, rightSign))
        {
            // A number with a bit such as 'X' equals nothing, but a pattern may have '-'.
            bool HasUnknown(Typed own) => own is Composite vector && vector.Items.Any(item => ((Bit)item).IsUnknown);
            (left, right) = relation is "=" or "/=" && left is Composite && right is Composite && (HasUnknown(left) || HasUnknown(right)) ? (left, right)
                : (Standard.Of(design.Numerics.AmountOf(left, leftSign)), Standard.Of(design.Numerics.AmountOf(right, rightSign)));
        }
        else if (!right.Fits(left.Type) || (left.Type.Kind == TypeKind.Record && relation is not ("=" or "/=")))
        {
            return null;
        }

        var result = relation is "=" or "/=" ? design.Gates.Equal(left, right, isMatching) : relation is "<" or ">=" ? design.Gates.Less(left, right) : design.Gates.Less(right, left);
        return new Bit(!isMatching ? Standard.Boolean : (left.Type.Element ?? left.Type).Is(Standard.Bit) ? Standard.Bit : Standard.Logic, result.NegatedIf(relation.Length == 2));
    }

    private Composite? Shift(string op, Typed left, Typed right) => left is Composite { Type.IsVector: true } vector && right is Number { Type.Kind: TypeKind.Integer } distance ? design.Numerics.Shift(op, vector, distance.Amount) : null;

    private Value? Arithmetic(string op, Typed left, Typed right, Scope scope, SourceSpan place)
    {
        if (left.Type.Kind is TypeKind.Integer or TypeKind.Real && right.Type.Kind is TypeKind.Integer or TypeKind.Real)
        {
            return left is Number a && right is Number b ? design.Numerics.OfIntegers(op, a, b, place) : Numerics.OfReals(op, left, right, place);
        }

        if (op == "**" || SignsOf(left, right, scope) is not var (leftSign, rightSign))
        {
            return null;
        }

        bool isLoose = scope.Find(Packages.LooseResults) is not null;
        Typed Checked(Typed own) => own is Number && !leftSign && !isLoose ? design.Typing.Fit(own, Standard.Natural, place) : own;
        var (type, bits) = ((left is Composite && (leftSign || !rightSign) ? left : right).Type, design.Numerics.OfVectors(op, (Checked(left), leftSign), (Checked(right), rightSign), place));
        return isLoose ? new Untyped(place, own => own.Is(type) || own.Is(Standard.LogicVector), own => Standard.Vector(own, bits), type, isFirm: true) : Standard.Vector(type, bits);
    }
}
