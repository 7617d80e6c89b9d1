using Interlock.Core.Circuits;
using Interlock.Core.Text;

namespace Interlock.Languages.Aiger;

/// <summary>
/// Translates the literals of an AIGER file into those of an and-inverter graph. An ASCII file may list its gates in
/// any order, so each is built when it is first needed, by a depth-first search that also finds cycles.
/// </summary>
internal sealed class AigerGraph(AigerFile file, Aig graph)
{
    // What an entry of _states can be, apart from BuiltAs(literal), which is positive, and UnbuiltGate(index), which
    // lies between Replaced and Visiting.
    private const int Undefined = 0;
    private const int Visiting = -1;
    private const int Replaced = int.MinValue;

    /// <summary>The state of each variable, packed into one number since a file may have millions.</summary>
    private readonly int[] _states = new int[file.MaxVariable + 1];

    /// <summary>How to build what stands for each variable that is <see cref="Replaced"/>.</summary>
    private readonly Dictionary<int, Func<Literal>> _replacements = [];

    /// <summary>Defines every variable: the inputs and then the latches as these leaves, and the gates.</summary>
    public void DefineAll(IEnumerable<Literal> leaves)
    {
        _states[0] = BuiltAs(Literal.False);
        var inputsAndLatches = file.Inputs.Concat(file.Latches.Select(latch => latch.Current));
        foreach (var (literal, leaf) in inputsAndLatches.Zip(leaves))
        {
            Define(literal, BuiltAs(leaf));
        }

        foreach (var (index, gate) in file.Gates.Index())
        {
            Define(gate.Output, UnbuiltGate(index));
        }
    }

    /// <summary>Gives a literal another meaning than the file's. Nothing that reads it may have been built.</summary>
    public void Replace(PlacedLiteral literal, Func<Literal> buildReplacement)
    {
        _replacements[literal.Variable] = () => buildReplacement().NegatedIf(literal.IsNegated);
        _states[literal.Variable] = Replaced;
    }

    /// <summary>Builds every gate, so that a mistake shows even in one that nothing reads.</summary>
    public void BuildGates()
    {
        foreach (var gate in file.Gates)
        {
            Translate(gate.Output);
        }
    }

    public Literal Translate(PlacedLiteral literal)
    {
        int variable = literal.Variable;
        int state = _states[variable];
        if (state == Undefined)
        {
            throw Error(DiagnosticCode.UnknownName, literal, $"literal {literal.Code} is not defined");
        }

        if (state == Visiting)
        {
            throw Error(DiagnosticCode.Circular, literal, $"literal {literal.Code} depends on itself");
        }

        bool isUnbuilt = state < Visiting;
        if (isUnbuilt)
        {
            InputException.ThrowIfTooDeep(file.Start);
            _states[variable] = Visiting;
            var built = state == Replaced ? _replacements[variable]() : BuildGate(GateIndexOf(state));
            _states[variable] = BuiltAs(built);
        }

        return LiteralOf(_states[variable]).NegatedIf(literal.IsNegated);
    }

    private static int BuiltAs(Literal literal) => literal.Code + 1;

    private static Literal LiteralOf(int state) => new(state - 1);

    private static int UnbuiltGate(int index) => -2 - index;

    private static int GateIndexOf(int state) => -2 - state;

    private Literal BuildGate(int index) =>
        graph.And(Translate(file.Gates[index].Left), Translate(file.Gates[index].Right));

    private void Define(PlacedLiteral literal, int state)
    {
        if (literal.IsConstant || literal.IsNegated)
        {
            throw Error(DiagnosticCode.Syntax, literal, "only an even literal above 1 can be defined");
        }

        if (_states[literal.Variable] != Undefined)
        {
            throw Error(DiagnosticCode.DuplicateName, literal, $"literal {literal.Code} is defined twice");
        }

        _states[literal.Variable] = state;
    }

    private InputException Error(DiagnosticCode code, PlacedLiteral literal, string message) =>
        new(code, file.PlaceOf(literal), message);
}
