using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Arithmetic;
using Interlock.Languages.Vhdl.Elaboration;
using Interlock.Languages.Vhdl.Evaluation;
using Interlock.Languages.Vhdl.Values;

namespace Interlock.Languages.Vhdl.Library;

/// <summary>A function of a standard package, for all the types that it is overloaded on.</summary>
internal sealed record Builtin(int Least, int Most, Func<BuiltinCall, Value> Body);

/// <summary>A call of a <see cref="Builtin"/>, with its arguments in the forms that it may want.</summary>
internal sealed record BuiltinCall(Elaborator Design, string Name, List<Value> Arguments, Scope Scope, SourceSpan Place)
{
    public int Count => Arguments.Count;

    public Value this[int index] => Arguments[index];

    public Literal Wire(int index) => Design.Gates.WireOf(Typing.Usual(this[index]) as Bit ?? throw Wrong(index, "a bit"));

    public Composite Vector(int index) => Typing.Usual(this[index]) is Composite { Type.IsVector: true } vector ? vector : throw Wrong(index, "a vector");

    public double Real(int index) => (this[index] as Real)?.Amount ?? throw Wrong(index, "a real number");

    public BoundedInteger Integer(int index, VhdlType subtype) => ((Number)Design.Typing.Fit(this[index], subtype, Place)).Amount;

    public bool IsSigned(int index) => Operators.SignOf(Vector(index).Type, Scope) ?? throw Wrong(index, "signed or unsigned");

    /// <summary>The value of an integer, a bit or a numeric vector.</summary>
    public BoundedInteger Amount(int index) => Typing.Usual(this[index]) is var value && value is Number or Bit ? Design.Numerics.AmountOf(value, isSigned: false) : Design.Numerics.AmountOf(value, IsSigned(index));

    /// <summary>A width, given as a number or by a vector that has it.</summary>
    public int Size(int index) => this[index] is Composite vector ? vector.Items.Length : Typing.Length(Evaluator.Static(Design.Typing.Fit(this[index], Standard.Natural, Place), Place), Place);

    private InputException Wrong(int index, string wanted) => new(DiagnosticCode.TypeMismatch, Place, $"argument {index + 1} of '{Name}' must be {wanted}");
}
