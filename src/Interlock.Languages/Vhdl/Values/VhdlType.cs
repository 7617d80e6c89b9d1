using Interlock.Languages.Arithmetic;

namespace Interlock.Languages.Vhdl.Values;

internal enum TypeKind
{
    /// <summary>An integer type, or time.</summary>
    Integer,
    Real,
    Enumeration,

    /// <summary>An enumeration that is one wire: <c>boolean</c>, <c>bit</c> or <c>std_ulogic</c>.</summary>
    Bit,
    Array,
    Record,
}

/// <summary>A range of integers, or of the positions of enumeration literals.</summary>
internal sealed record Extent(long Left, long Right, bool IsAscending)
{
    public long Low => IsAscending ? Left : Right;

    public long High => IsAscending ? Right : Left;

    public long Length => (long)Int128.Clamp((Int128)High - Low + 1, 0, long.MaxValue);

    public static Extent Downwards(int length) => new(length - 1, 0, false);

    public long At(long position) => IsAscending ? Left + position : Left - position;

    public long PositionOf(long index) => IsAscending ? index - Left : Left - index;

    public override string ToString() => $"{Left} {(IsAscending ? "to" : "downto")} {Right}";
}

/// <summary>A type or a subtype. An array of several dimensions is an array of arrays.</summary>
internal sealed record VhdlType(TypeKind Kind, string Name)
{
    /// <summary>The same for all subtypes of a type.</summary>
    public object Identity { get; private init; } = new();

    /// <summary>A scalar's values, or an array's indices; null if nothing constrains them.</summary>
    public Extent? Extent { get; init; }

    /// <summary>An enumeration's literals, as they were written.</summary>
    public IReadOnlyList<string> Literals { get; init; } = [];

    public VhdlType? Index { get; init; }

    public VhdlType? Element { get; init; }

    /// <summary>It is a further dimension of another array.</summary>
    public bool IsDimension { get; init; }

    /// <summary>For the arrays that are numbers, whether they have a sign.</summary>
    public bool? IsSigned { get; init; }

    /// <summary>It is a number by the rules of <c>std_logic_arith</c>.</summary>
    public bool IsSynopsys { get; init; }

    public IReadOnlyList<(string Name, VhdlType Type)> Fields { get; init; } = [];

    public bool IsScalar => Kind is not (TypeKind.Array or TypeKind.Record);

    public bool IsVector => Element?.Kind == TypeKind.Bit;

    public bool IsConstrained =>
        Kind == TypeKind.Array
            ? Extent is not null && Element!.IsConstrained
            : Fields.All(own => own.Type.IsConstrained);

    public bool IsNegative => Extent!.Low < 0;

    /// <summary>The wires of a scalar, which is unsigned or in two's complement, as synthesis makes it.</summary>
    public int Width =>
        Kind == TypeKind.Bit ? 1
        : IsNegative ? 1 + BitVectors.WidthFor(Math.Max(-(Extent!.Low + 1), Extent.High))
        : BitVectors.WidthFor(Math.Max(Extent!.High, 0));

    /// <summary>The types of a constrained composite's parts.</summary>
    public IEnumerable<VhdlType> Parts =>
        Kind == TypeKind.Array ? Enumerable.Repeat(Element!, (int)Extent!.Length) : Fields.Select(own => own.Type);

    public static VhdlType Enumeration(TypeKind kind, string name, IReadOnlyList<string> literals) =>
        new(kind, name) { Literals = literals, Extent = new Extent(0, literals.Count - 1, true) };

    public bool Is(VhdlType other) => Identity == other.Identity;

    /// <summary>Whether one's values can stand for the other's. All integer types are taken as one.</summary>
    public bool Accepts(VhdlType other) =>
        Is(other) || (Kind == other.Kind && Kind is TypeKind.Integer or TypeKind.Real);

    /// <summary>The position of a character literal; below 0 if it is none of this type's.</summary>
    public int PositionOf(char character)
    {
        int position = Literals.Count - 1;
        while (position >= 0 && !(Literals[position] is ['\'', var own, _] && own == character))
        {
            position--;
        }

        return position;
    }

    /// <summary>This array type with some length, indexed from where its index type starts.</summary>
    public VhdlType WithLength(int length) =>
        this with
        {
            Extent = Index!.Extent! with { Right = Index.Extent.At(length - 1) },
        };

    public string PartName(int position) =>
        Kind == TypeKind.Record ? $".{Fields[position].Name}"
        : Index!.Spell(Extent!.At(position)) is var index && IsDimension ? $",{index}{Closing}"
        : $"({index}{Closing}";

    /// <summary>A discrete value as VHDL writes it.</summary>
    public string Spell(long position) =>
        Kind != TypeKind.Integer && position >= 0 && position < Literals.Count
            ? Literals[(int)position]
            : $"{position}";

    private string Closing => Element!.IsDimension ? "" : ")";
}
