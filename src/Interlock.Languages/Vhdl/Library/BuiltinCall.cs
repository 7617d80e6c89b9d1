using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Vhdl.Elaboration;
using Interlock.Languages.Vhdl.Evaluation;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.WordLevel.Execution;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.Vhdl.Library;

/// <summary>A function of a standard package, for all the types that it is overloaded on.</summary>
/// <param name="Name">Its name in the package, which an alias does not change.</param>
/// <param name="Formals">For each position, the names that its overloads give that parameter.</param>
/// <param name="Least">How many of them have no default.</param>
/// <param name="Body">Works out its result.</param>
internal sealed record Builtin(string Name, string[][] Formals, int Least, Func<BuiltinCall, Value> Body)
{
    /// <summary>How its package reads a plain vector as a number, if it does.</summary>
    public VectorArithmetic? Arithmetic { get; init; }

    /// <summary>The position of each actual, given its formal or null; null if the actuals do not suit it.</summary>
    public List<int>? PositionsOf(IEnumerable<string?> formals)
    {
        List<int> positions = [];
        foreach (string? formal in formals)
        {
            positions.Add(formal is null ? positions.Count : Array.FindIndex(Formals, names => names.Contains(formal)));
        }

        bool hasRightCount = positions.Count >= Least && positions.Count <= Formals.Length;
        return hasRightCount && positions.Order().SequenceEqual(Enumerable.Range(0, positions.Count))
            ? positions
            : null;
    }
}

/// <summary>A call of a <see cref="Builtin"/>, with its arguments in the forms that it may want.</summary>
internal sealed record BuiltinCall(
    VhdlElaborator Design,
    Builtin Function,
    List<Value> Arguments,
    Region Scope,
    SourceSpan Place
)
{
    public string Name => Function.Name;

    public int Count => Arguments.Count;

    public Value this[int index] => Arguments[index];

    public Bit Bit(int index) => Typing.Usual(this[index]) as Bit ?? throw Wrong(index, "a bit");

    public Literal Wire(int index) => Design.Gates.WireOf(Bit(index));

    public Composite Vector(int index)
    {
        if (Typing.Usual(this[index]) is not Composite { Type.IsVector: true } vector)
        {
            throw Wrong(index, "a vector");
        }

        return vector;
    }

    /// <summary>A bit or a vector.</summary>
    public Typed Bits(int index) => Typing.Usual(this[index]) as Bit ?? (Typed)Vector(index);

    public double Real(int index) => (this[index] as Real)?.Amount ?? throw Wrong(index, "a real number");

    public BoundedInteger Integer(int index, DataType subtype) =>
        ((Number)Design.Typing.Fit(this[index], subtype, Place)).Amount;

    public bool IsSigned(int index)
    {
        var type = Vector(index).Type;
        return type.IsSigned
            ?? Function.Arithmetic?.IsSigned
            ?? VectorArithmetic.SignOf(type, Scope, Place)
            ?? throw Wrong(index, "signed or unsigned");
    }

    /// <summary>The value of an integer, a bit or a numeric vector.</summary>
    public BoundedInteger Amount(int index)
    {
        var value = Typing.Usual(this[index]);
        return Design.Numerics.AmountOf(
            value,
            isSigned: value is not (Number or WordLevel.Values.Bit) && IsSigned(index)
        );
    }

    /// <summary>A width, given as a number or by a vector that has it.</summary>
    public int Size(int index)
    {
        if (!this[index].Fits(Standard.Natural))
        {
            return Vector(index).Items.Length;
        }

        return Subtypes.CheckedLength(
            VhdlEvaluator.Static(Design.Typing.Fit(this[index], Standard.Natural, Place), Place),
            Place
        );
    }

    public InputException Wrong(int index, string wanted) =>
        new(DiagnosticCode.TypeMismatch, Place, $"argument {index + 1} of '{Name}' must be {wanted}");
}
