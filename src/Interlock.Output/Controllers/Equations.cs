using Interlock.Core.Circuits;
using Interlock.Core.Control;

namespace Interlock.Output.Controllers;

/// <summary>
/// A controller's and-inverter graph as named equations, each of which reads only those before it. A gate is written
/// out inside the expression that reads it, unless it is shared or that expression would grow long. Then it gets an
/// equation of its own, as a "term".
/// </summary>
internal sealed class Equations
{
    /// <summary>A subexpression with more operands gets a name. Lower means shorter lines, and more of them.</summary>
    private const int MaxOperands = 12;

    /// <summary>A shared subexpression with no more operands than this is repeated, and gets no name.</summary>
    private const int MaxRepeatedOperands = 2;

    private readonly ControllerLogic _logic;
    private readonly Notation _notation;
    private readonly Identifiers _identifiers;

    /// <summary>How an expression reads each leaf, and each gate that has become a term.</summary>
    private readonly Dictionary<int, string> _nameByNode = [];

    /// <summary>For each gate visited so far, the number of operands that it adds to an expression.</summary>
    private readonly Dictionary<int, int> _operandsByGate = [];

    private int _termCount;

    /// <summary>Takes all its names from <paramref name="identifiers"/> at once, so later ones avoid them.</summary>
    public Equations(ControllerLogic logic, Notation notation, Identifiers identifiers)
    {
        _logic = logic;
        _notation = notation;
        _identifiers = identifiers;
        NameLeaves();
        AddEquations();
    }

    public List<(Pin Pin, string Name)> Inputs { get; } = [];

    public List<(Pin Pin, string Name)> Outputs { get; } = [];

    /// <summary>Each register's name, its initial value, and the name of the equation for its next value.</summary>
    public List<(string Name, string Initial, string Next)> Registers { get; } = [];

    /// <summary>The equations of the outputs, of the registers' next values, and of the terms that they read.</summary>
    public List<(string Name, string Value)> Lines { get; } = [];

    private Aig Graph => _logic.Graph;

    private void NameLeaves()
    {
        foreach (var pin in _logic.Inputs)
        {
            string name = _identifiers.For(pin.Name, pin.IsRequest ? "requested" : "in");
            Inputs.Add((pin, name));
            _nameByNode[pin.Leaf.Node] = _notation.InputPrefix + name;
        }

        foreach (var (pin, _) in _logic.Outputs)
        {
            string name = _identifiers.For(pin.Name, "out");
            Outputs.Add((pin, name));
            _nameByNode[pin.Leaf.Node] = name;
        }

        foreach (var (designName, register) in _logic.Registers)
        {
            string name = _identifiers.For(designName, "q");
            Registers.Add((name, _notation.Constant(register.Initial == true), _identifiers.For(designName, "next")));
            _nameByNode[register.Current.Node] = _notation.RegisterPrefix + name;
        }
    }

    private void AddEquations()
    {
        int[] fanouts = CountFanouts();

        // The roots are the outputs' values and then the registers' next values.
        var names = Outputs.Select(output => output.Name).Concat(Registers.Select(register => register.Next));
        foreach (var (root, name) in _logic.Roots.Zip(names))
        {
            AddTermsBelow(root, fanouts);
            Lines.Add((name, Format(root)));
        }
    }

    private int[] CountFanouts()
    {
        int[] fanouts = new int[Graph.Count];
        foreach (int node in Graph.Cone(_logic.Roots))
        {
            fanouts[Graph.Left(node).Node]++;
            fanouts[Graph.Right(node).Node]++;
        }

        foreach (var root in _logic.Roots)
        {
            fanouts[root.Node]++;
        }

        return fanouts;
    }

    private void AddTermsBelow(Literal root, int[] fanouts)
    {
        // A gate has a higher number than its operands, so they have been visited before it.
        foreach (int gate in UnvisitedGatesBelow(root))
        {
            int operands = OperandsOf(Graph.Left(gate)) + OperandsOf(Graph.Right(gate));
            bool isShared = fanouts[gate] > 1;
            bool becomesTerm = isShared ? operands > MaxRepeatedOperands : operands > MaxOperands && gate != root.Node;
            if (becomesTerm)
            {
                _termCount++;
                string name = _identifiers.For("term", $"{_termCount}");
                Lines.Add((name, Format(Literal.OfNode(gate))));
                _nameByNode[gate] = name;
            }

            _operandsByGate[gate] = becomesTerm ? 1 : operands;
        }
    }

    private SortedSet<int> UnvisitedGatesBelow(Literal root)
    {
        SortedSet<int> gates = [];
        Stack<int> pending = new([root.Node]);
        while (pending.TryPop(out int node))
        {
            if (Graph.IsGate(node) && !_operandsByGate.ContainsKey(node) && gates.Add(node))
            {
                pending.Push(Graph.Left(node).Node);
                pending.Push(Graph.Right(node).Node);
            }
        }

        return gates;
    }

    private int OperandsOf(Literal literal) => _operandsByGate.GetValueOrDefault(literal.Node, 1);

    private string Format(Literal literal, string? outerOperator = null)
    {
        if (literal.IsConstant)
        {
            return _notation.Constant(literal.IsNegated);
        }

        if (_nameByNode.TryGetValue(literal.Node, out string? name))
        {
            return literal.IsNegated ? _notation.Not + name : name;
        }

        // By De Morgan's law, a negated AND is the OR of the negated operands. So only names are ever negated.
        string gateOperator = literal.IsNegated ? _notation.Or : _notation.And;
        string left = Format(Graph.Left(literal.Node).NegatedIf(literal.IsNegated), gateOperator);
        string right = Format(Graph.Right(literal.Node).NegatedIf(literal.IsNegated), gateOperator);
        string expression = $"{left} {gateOperator} {right}";

        // VHDL gives "and" and "or" the same precedence, and demands brackets where they meet.
        return outerOperator is null || outerOperator == gateOperator ? expression : $"({expression})";
    }
}
