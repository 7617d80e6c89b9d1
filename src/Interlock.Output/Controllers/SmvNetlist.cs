using Interlock.Core.Circuits;
using Interlock.Core.Terms;
using Interlock.Output.Controllers.Printing;

namespace Interlock.Output.Controllers;

/// <summary>
/// Closes the loop around a design that NuSMV cannot read, by writing that as gates. Its assumptions become premises of
/// its properties, so the model itself restricts no run.
/// </summary>
internal sealed class SmvNetlist(SmvController controller, NamedNetlist plant)
{
    private readonly CodeText _code = SmvText.NewCode();
    private readonly CodeNames _names = new([.. Keywords.Smv, .. controller.Constants]);
    private readonly Dictionary<int, string> _nodes = [];
    private readonly List<string> _definitions = [];

    private Netlist Netlist => plant.Netlist;

    /// <param name="isOpen">The outputs are inputs of the plant. If not, it has the controller's gates already.</param>
    public string Write(bool isOpen)
    {
        string instance = _names.For("controller");
        var outputs = isOpen ? controller.Controller.Logic.Outputs.Select(output => output.Pin.Leaf).ToHashSet() : [];
        var leaves = Netlist.Inputs.Concat(Netlist.Registers.Select(register => register.Current)).ToList();
        foreach (var leaf in leaves)
        {
            _nodes[leaf.Node] = NewName(plant.Names.GetValueOrDefault(leaf.Node) ?? $"leaf_{leaf.Node}");
        }

        List<string> variables = [.. leaves.Except(outputs).Select(leaf => $"{Read(leaf)} : boolean")];
        if (isOpen)
        {
            variables.Add(controller.Rules is { } rules ? Connect(instance, rules) : ConnectBits(instance));
        }

        DefineGates();
        string wasAssumed = NewName("assumed_before");
        string isAssumed = NewName("assumed");
        _definitions.Add($"{isAssumed} := {wasAssumed} & {Read(Netlist.Constraint)}");

        _code.Comment("The design as gates, with those of its properties that are invariants or have a form in LTL.");
        _code.Line("MODULE main");
        if (controller.Controller.DesignNames.Constants is { Count: > 0 } constants)
        {
            _code.Line($"CONSTANTS {string.Join(", ", constants)};");
        }

        SmvText.WriteSection(_code, "VAR", [.. variables, $"{wasAssumed} : boolean"]);
        SmvText.WriteSection(_code, "DEFINE", _definitions);
        SmvText.WriteSection(
            _code,
            "ASSIGN",
            [.. Assignments(), $"init({wasAssumed}) := TRUE", $"next({wasAssumed}) := {isAssumed}"]
        );
        WriteProperties(isAssumed);
        return controller.ClosedLoop(_code);
    }

    /// <summary>A name that is new to the printer too, since that names the adapter's terms.</summary>
    private string NewName(string wanted)
    {
        string name = _names.For(wanted);
        controller.Printer.Names.Reserve(name);
        return name;
    }

    private string Read(Literal literal)
    {
        if (literal.IsConstant)
        {
            return literal == Literal.True ? "TRUE" : "FALSE";
        }

        return (literal.IsNegated ? "!" : "") + _nodes[literal.Node];
    }

    private string Connect(string instance, SmvRules rules)
    {
        var printer = controller.Printer;
        BitAdapter adapter = new(controller.Controller, rules.Program);
        BitAdapter.Bind(printer, BitAdapter.PinsOf(rules.Program).Select(pin => (pin, Read(pin.Leaf))));
        List<Term> values = [.. rules.Program.Inputs.Select(adapter.ValueOf)];
        _definitions.AddRange(rules.Definitions(values));
        _names.Reserve(Term.DefinitionsIn(values).Select(printer.NameOf));

        string declaration = rules.Instantiate(instance, rules.Program.InputVariables.Zip(values, printer.PrintFor));
        foreach (var (pin, _) in controller.Controller.Logic.Outputs)
        {
            _definitions.Add($"{Read(pin.Leaf)} := {printer.Print(adapter.BitOf(pin))}");
        }

        return declaration;
    }

    private string ConnectBits(string instance)
    {
        var module = controller.FormatOne;
        var bits = module.Results.SelectMany(result => result.Bits);
        _definitions.AddRange(bits.Select(bit => $"{Read(bit.Pin.Leaf)} := {instance}.{bit.Name}"));
        return $"{instance} : {module.With(module.Parameters.Select(parameter => Read(parameter.Pin.Leaf)))}";
    }

    private void DefineGates()
    {
        var graph = Netlist.Graph;
        List<Literal> roots =
        [
            Netlist.Constraint,
            .. Netlist.Registers.Select(register => register.Next),
            .. plant.Bad.Select(property => property.Literal),
            .. plant.Justice.SelectMany(property => property.Literals),
        ];

        // A gate has a higher number than its operands.
        foreach (int gate in graph.Cone(roots).Where(graph.IsGate).Order())
        {
            _nodes[gate] = _names.For($"gate_{gate}");
            _definitions.Add($"{_nodes[gate]} := {Read(graph.Left(gate))} & {Read(graph.Right(gate))}");
        }
    }

    private IEnumerable<string> Assignments()
    {
        foreach (var (current, next, initial) in Netlist.Registers)
        {
            if (initial is bool value)
            {
                yield return $"init({Read(current)}) := {Read(Literal.Of(value))}";
            }

            yield return $"next({Read(current)}) := {Read(next)}";
        }
    }

    /// <summary>They keep the plant's order: first the invariants, and then the others.</summary>
    private void WriteProperties(string isAssumed)
    {
        CodeNames labels = new(Keywords.Smv);
        foreach (var (name, bad) in plant.Bad)
        {
            _code.Line($"INVARSPEC NAME {labels.For(name)} := {isAssumed} -> {Read(!bad)}");
        }

        foreach (var (name, recurring) in plant.Justice)
        {
            var counterexample = recurring.Select(literal => $"(G F {Read(literal)})").Prepend($"(G {isAssumed})");
            _code.Line($"LTLSPEC NAME {labels.For(name)} := !({string.Join(" & ", counterexample)})");
        }
    }
}
