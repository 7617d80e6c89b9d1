using Interlock.Languages.WordLevel.Arithmetic;

namespace Interlock.Languages.WordLevel.Values;

internal enum TypeKind
{
    Integer,

    /// <summary>Only constants can have it.</summary>
    Real,
    Enumeration,

    /// <summary>
    /// An enumeration that is one wire, such as a boolean. It may list further levels: see <see cref="Bit"/>.
    /// </summary>
    Bit,
    Array,
    Record,
}

internal sealed record RecordField(string Name, DataType Type);

/// <summary>
/// A type, or a subtype that narrows its range. A subtype is made from its type by <c>with</c>, which keeps the
/// <see cref="Identity"/>. An array of several dimensions is an array of arrays.
/// </summary>
internal sealed record DataType(TypeKind Kind, string Name)
{
    /// <summary>The same for all subtypes of a type.</summary>
    public object Identity { get; private init; } = new();

    /// <summary>A scalar's values, or an array's indices; null if nothing constrains them.</summary>
    public Extent? Extent { get; init; }

    /// <summary>An enumeration's literals, as they were written. A character has its quotes.</summary>
    public IReadOnlyList<string> Literals { get; init; } = [];

    public DataType? Index { get; init; }

    public DataType? Element { get; init; }

    /// <summary>It is a further dimension of another array.</summary>
    public bool IsDimension { get; init; }

    /// <summary>For the arrays that are numbers, whether they have a sign.</summary>
    public bool? IsSigned { get; init; }

    public IReadOnlyList<RecordField> Fields { get; init; } = [];

    /// <summary>Whatever else its front end must know of it. This layer never reads it.</summary>
    public object? Annotation { get; init; }

    public bool IsScalar => Kind is not (TypeKind.Array or TypeKind.Record);

    public bool IsVector => Element?.Kind == TypeKind.Bit;

    /// <summary>Every array in it has its indices, so its size is known.</summary>
    public bool IsConstrained =>
        Kind == TypeKind.Array
            ? Extent is not null && Element!.IsConstrained
            : Fields.All(part => part.Type.IsConstrained);

    public bool HasNegativeValues => Extent!.Low < 0;

    /// <summary>The number of a scalar's wires. They hold it unsigned, or else in two's complement.</summary>
    public int Width
    {
        get
        {
            if (Kind == TypeKind.Bit)
            {
                return 1;
            }

            return HasNegativeValues
                ? 1 + BitVectors.WidthFor(Math.Max(-(Extent!.Low + 1), Extent.High))
                : BitVectors.WidthFor(Math.Max(Extent!.High, 0));
        }
    }

    /// <summary>For a bit, the position of the literal that a low wire stands for. A high wire is the next.</summary>
    public int PositionOfLow => Kind == TypeKind.Bit ? Math.Max(0, PositionOf('0')) : 0;

    /// <summary>The types of a constrained composite's parts.</summary>
    public IEnumerable<DataType> Parts =>
        Kind == TypeKind.Array ? Enumerable.Repeat(Element!, (int)Extent!.Length) : Fields.Select(part => part.Type);

    public static DataType Enumeration(TypeKind kind, string name, IReadOnlyList<string> literals) =>
        new(kind, name) { Literals = literals, Extent = new Extent(0, literals.Count - 1, IsAscending: true) };

    /// <summary>Whether both are subtypes of one type.</summary>
    public bool Is(DataType other) => Identity == other.Identity;

    /// <summary>Whether one's values can stand for the other's. All integer types are taken as one.</summary>
    public bool Accepts(DataType other) =>
        Is(other) || (Kind == other.Kind && Kind is TypeKind.Integer or TypeKind.Real);

    /// <summary>The position of a character literal; below 0 if it is none of this type's.</summary>
    public int PositionOf(char character)
    {
        for (int position = Literals.Count - 1; position >= 0; position--)
        {
            if (Literals[position] is ['\'', var quoted, _] && quoted == character)
            {
                return position;
            }
        }

        return -1;
    }

    /// <summary>This array type with some length, indexed from where its index type starts.</summary>
    public DataType WithLength(int length)
    {
        var indices = Index!.Extent!;
        return this with { Extent = indices with { Right = indices.At(length - 1) } };
    }

    /// <summary>This type without its own range.</summary>
    public DataType Unconstrained() => this with { Extent = null };

    /// <summary>A discrete value as its literal, or else as a number.</summary>
    public string Spell(long position)
    {
        bool hasLiteral = Kind != TypeKind.Integer && position >= 0 && position < Literals.Count;
        return hasLiteral ? Literals[(int)position] : $"{position}";
    }

    /// <summary>A scalar, given the number that its wires carry.</summary>
    public string SpellWires(long number) => Spell(number + PositionOfLow);
}
