using Interlock.Core.Circuits;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.Vhdl.Library;

/// <summary>The types of the standard packages.</summary>
internal static class Standard
{
    public static readonly DataType Boolean = DataType.Enumeration(TypeKind.Bit, "boolean", ["FALSE", "TRUE"]);
    public static readonly DataType Bit = DataType.Enumeration(TypeKind.Bit, "bit", ["'0'", "'1'"]);
    public static readonly DataType Logic = DataType.Enumeration(
        TypeKind.Bit,
        "std_logic",
        [.. "UX01ZWLH-".Select(level => $"'{level}'")]
    );
    public static readonly DataType Character = DataType.Enumeration(
        TypeKind.Enumeration,
        "character",
        [
            .. Enumerable
                .Range(0, 256)
                .Select(code => char.IsControl((char)code) ? $"character'val({code})" : $"'{(char)code}'"),
        ]
    );
    public static readonly DataType Severity = DataType.Enumeration(
        TypeKind.Enumeration,
        "severity_level",
        ["note", "warning", "error", "failure"]
    );
    public static readonly DataType Integer = new(TypeKind.Integer, "integer")
    {
        Extent = new Extent(int.MinValue, int.MaxValue, true),
    };
    public static readonly DataType Natural = Integer with
    {
        Name = "natural",
        Extent = new Extent(0, int.MaxValue, true),
    };
    public static readonly DataType Positive = Integer with
    {
        Name = "positive",
        Extent = new Extent(1, int.MaxValue, true),
    };

    /// <summary>The type of a literal or a result, of which only its own bounds are known.</summary>
    public static readonly DataType AnyInteger = Integer with { Extent = null };
    public static readonly DataType Time = new(TypeKind.Integer, "time")
    {
        Extent = new Extent(-long.MaxValue, long.MaxValue, true),
    };
    public static readonly DataType Real = new(TypeKind.Real, "real");
    public static readonly DataType String = ArrayOf("string", Character) with { Index = Positive };
    public static readonly DataType BitVector = ArrayOf("bit_vector", Bit);
    public static readonly DataType BooleanVector = ArrayOf("boolean_vector", Boolean);
    public static readonly DataType IntegerVector = ArrayOf("integer_vector", Integer);
    public static readonly DataType LogicVector = ArrayOf("std_logic_vector", Logic);
    public static readonly DataType Unsigned = ArrayOf("unsigned", Logic) with { IsSigned = false };
    public static readonly DataType Signed = ArrayOf("signed", Logic) with { IsSigned = true };

    public static readonly DataType BitUnsigned = ArrayOf("unsigned", Bit) with { IsSigned = false };

    public static readonly DataType BitSigned = ArrayOf("signed", Bit) with { IsSigned = true };

    public static readonly DataType RealVector = ArrayOf("real_vector", Real);

    public static readonly DataType TimeVector = ArrayOf("time_vector", Time);

    public static readonly (string Name, long Femtoseconds)[] TimeUnits =
    [
        ("fs", 1),
        ("ps", 1_000),
        ("ns", 1_000_000),
        ("us", (long)1e9),
        ("ms", (long)1e12),
        ("sec", (long)1e15),
        ("min", (long)6e16),
        ("hr", (long)3.6e18),
    ];

    private static readonly string[] FirstControlNames = (
        "nul soh stx etx eot enq ack bel bs ht lf vt ff cr so si "
        + "dle dc1 dc2 dc3 dc4 nak syn etb can em sub esc fsp gsp rsp usp"
    ).Split(' ');

    /// <summary>The identifier of a character that has no literal in quotes; else null.</summary>
    public static string? ControlName(int code) =>
        code switch
        {
            < ' ' => FirstControlNames[code],
            127 => "del",
            > 127 and < 160 => $"c{code}",
            _ => null,
        };

    public static WordLevel.Values.Bit Truth(Literal wire) => new(Boolean, wire);

    public static Number Of(BoundedInteger amount) => new(AnyInteger, amount);

    public static Number Of(long amount) => Of(BoundedInteger.Constant(amount));

    /// <summary>A vector of a type, indexed down to 0, from its wires, lowest first.</summary>
    public static Composite Vector(DataType type, Literal[] bits) =>
        new(
            type with
            {
                Extent = Extent.Downwards(bits.Length),
            },
            [.. bits.Reverse().Select(bit => new WordLevel.Values.Bit(type.Element!, bit))]
        );

    /// <summary>The standard array of some elements, if there is one.</summary>
    public static DataType? ArrayFor(DataType element) =>
        Array.Find([LogicVector, BitVector, BooleanVector, String, IntegerVector, RealVector], array =>
            array.Element!.Accepts(element)
        );

    private static DataType ArrayOf(string name, DataType element) =>
        new(TypeKind.Array, name) { Index = Natural, Element = element };
}
