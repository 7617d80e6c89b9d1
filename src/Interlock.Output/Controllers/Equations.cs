using Interlock.Core.Circuits;
using Interlock.Core.Control;

namespace Interlock.Output.Controllers;

/// <summary>How a language writes Boolean expressions, and reads an input, a register and an output.</summary>
internal sealed record Notation(string And, string Or, string Not, string False, string True)
{
    public string OfInput { get; init; } = "";

    public string OfRegister { get; init; } = "";
}

/// <summary>A controller as named equations, each of which reads only those before it.</summary>
internal sealed class Equations
{
    /// <summary>A part of an expression with more operands than this gets a name.</summary>
    private const int LongestExpression = 12;

    private readonly Aig _graph;
    private readonly Notation _notation;
    private readonly Dictionary<int, string> _names = [];
    private readonly Dictionary<int, int> _lengths = [];
    private readonly int[] _readers;
    private int _terms;

    public Equations(ControllerLogic logic, Notation notation, Identifiers identifiers)
    {
        (_graph, _notation, _readers) = (logic.Graph, notation, new int[logic.Graph.Count]);
        Inputs = [.. logic.Inputs.Select(pin => (pin, identifiers.For(pin.Name, pin.IsRequest ? "requested" : "in")))];
        Outputs = [.. logic.Outputs.Select(output => (output.Pin, identifiers.For(output.Pin.Name, "out")))];
        Registers =
        [
            .. logic.Registers.Select(own =>
                (
                    identifiers.For(own.Name, "q"),
                    own.Register.Initial == true ? notation.True : notation.False,
                    identifiers.For(own.Name, "next")
                )
            ),
        ];
        Inputs.ForEach(input => _names[input.Pin.Leaf.Node] = notation.OfInput + input.Name);
        Outputs.ForEach(output => _names[output.Pin.Leaf.Node] = output.Name);
        logic
            .Registers.Zip(Registers)
            .ToList()
            .ForEach(pair => _names[pair.First.Register.Current.Node] = notation.OfRegister + pair.Second.Name);
        foreach (
            var read in _graph
                .Cone(logic.Roots)
                .SelectMany(node => (Literal[])[_graph.Left(node), _graph.Right(node)])
                .Concat(logic.Roots)
        )
        {
            _readers[read.Node]++;
        }

        foreach (
            var (root, name) in logic.Roots.Zip(
                Outputs.Select(output => output.Name).Concat(Registers.Select(register => register.Next))
            )
        )
        {
            NameParts(root, identifiers);
            Lines.Add((name, Text(root, within: null)));
        }
    }

    public List<(Pin Pin, string Name)> Inputs { get; }

    public List<(Pin Pin, string Name)> Outputs { get; }

    public List<(string Name, string Initial, string Next)> Registers { get; }

    /// <summary>The outputs, the registers' next values, and the terms that they share.</summary>
    public List<(string Name, string Value)> Lines { get; } = [];

    private int LengthOf(Literal literal) => _lengths.GetValueOrDefault(literal.Node, 1);

    private void NameParts(Literal root, Identifiers identifiers)
    {
        SortedSet<int> fresh = [];
        for (Stack<int> pending = new([root.Node]); pending.TryPop(out int node); )
        {
            if (_graph.IsGate(node) && !_lengths.ContainsKey(node) && fresh.Add(node))
            {
                pending.Push(_graph.Left(node).Node);
                pending.Push(_graph.Right(node).Node);
            }
        }

        foreach (int gate in fresh)
        {
            _lengths[gate] = LengthOf(_graph.Left(gate)) + LengthOf(_graph.Right(gate));
            if (_readers[gate] > 1 ? _lengths[gate] > 2 : _lengths[gate] > LongestExpression && gate != root.Node)
            {
                Lines.Add((identifiers.For("term", $"{++_terms}"), Text(Literal.OfNode(gate), within: null)));
                (_names[gate], _lengths[gate]) = (Lines[^1].Name, 1);
            }
        }
    }

    private string Text(Literal literal, string? within)
    {
        if (literal.IsConstant || _names.ContainsKey(literal.Node))
        {
            return literal.IsConstant
                ? literal.IsNegated
                    ? _notation.True
                    : _notation.False
                : (literal.IsNegated ? _notation.Not : "") + _names[literal.Node];
        }

        string connective = literal.IsNegated ? _notation.Or : _notation.And;
        string text =
            $"{Text(_graph.Left(literal.Node).NegatedIf(literal.IsNegated), connective)} {connective} {Text(_graph.Right(literal.Node).NegatedIf(literal.IsNegated), connective)}";
        return within is null || within == connective ? text : $"({text})";
    }
}
