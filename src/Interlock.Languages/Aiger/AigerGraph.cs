using Interlock.Core.Circuits;
using Interlock.Core.Text;

namespace Interlock.Languages.Aiger;

/// <summary>Builds a file's literals in a graph, each when it is first needed.</summary>
internal sealed class AigerGraph(AigerFile file, Aig graph)
{
    private const int Undefined = 0;
    private const int Visiting = -1;

    /// <summary>
    /// For each variable: one more than its code in the graph or, until its gate is built, -2 less the gate's index.
    /// </summary>
    private readonly int[] _meanings = new int[file.Variables + 1];

    /// <summary>What stands in the place of some variables, once their operands are built.</summary>
    private readonly Dictionary<int, Func<Literal>> _replacements = [];

    /// <summary>Gives the inputs and then the latches their leaves.</summary>
    public void DefineAll(IEnumerable<Literal> leaves)
    {
        _meanings[0] = 1;
        foreach (var (mention, leaf) in file.Inputs.Concat(file.Latches.Select(latch => latch.Current)).Zip(leaves))
        {
            Define(mention, leaf.Code + 1);
        }

        foreach (var (index, (gate, _, _)) in file.Gates.Index())
        {
            Define(gate, -2 - index);
        }
    }

    /// <summary>Gives a literal another meaning than the file's. Nothing that reads it may have been built.</summary>
    public void Replace(PlacedLiteral mention, Func<Literal> meaning)
    {
        _replacements[mention.Code >> 1] = () => meaning().NegatedIf(mention.Code % 2 == 1);
        _meanings[mention.Code >> 1] = int.MinValue;
    }

    /// <summary>Builds every gate, so that a mistake shows even in one that nothing reads.</summary>
    public void BuildGates()
    {
        foreach (var (gate, _, _) in file.Gates)
        {
            Of(gate);
        }
    }

    public Literal Of(PlacedLiteral mention)
    {
        int variable = mention.Code >> 1;
        int meaning = _meanings[variable];
        if (meaning == Undefined)
        {
            throw Error(DiagnosticCode.UnknownName, mention, $"literal {mention.Code} is not defined");
        }

        if (meaning == Visiting)
        {
            throw Error(DiagnosticCode.Circular, mention, $"literal {mention.Code} depends on itself");
        }

        if (meaning < Visiting)
        {
            InputException.ThrowIfTooDeep(file.PlaceOf(default));
            _meanings[variable] = Visiting;
            var built = meaning == int.MinValue ? _replacements[variable]() : BuildGate(-2 - meaning);
            _meanings[variable] = built.Code + 1;
        }

        return new Literal(_meanings[variable] - 1).NegatedIf(mention.Code % 2 == 1);
    }

    private Literal BuildGate(int index) => graph.And(Of(file.Gates[index].Left), Of(file.Gates[index].Right));

    private void Define(PlacedLiteral mention, int meaning)
    {
        if (mention.Code < 2 || mention.Code % 2 == 1)
        {
            throw Error(DiagnosticCode.Syntax, mention, "only an even literal above 1 can be defined");
        }

        if (_meanings[mention.Code >> 1] != Undefined)
        {
            throw Error(DiagnosticCode.DuplicateName, mention, $"literal {mention.Code} is defined twice");
        }

        _meanings[mention.Code >> 1] = meaning;
    }

    private InputException Error(DiagnosticCode code, PlacedLiteral at, string message) =>
        new(code, file.PlaceOf(at), message);
}
