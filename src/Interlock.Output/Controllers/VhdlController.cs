using Interlock.Core.Circuits;
using Interlock.Core.Control;

namespace Interlock.Output.Controllers;

/// <summary>A controller as a VHDL entity and, for a VHDL design, a wrapper that puts it before that design and has the same ports.</summary>
internal sealed class VhdlController
{
    private const string Context = "library ieee;\nuse ieee.std_logic_1164.all;";

    private readonly TextWriter _output;
    private readonly Controller _controller;
    private readonly VhdlHarness? _design;
    private readonly Identifiers _identifiers;
    private readonly Equations _logic;
    private readonly string _name;

    /// <summary>The names of the output ports, which VHDL-93 cannot read back.</summary>
    private readonly List<string> _given;

    public VhdlController(TextWriter output, Controller controller)
    {
        (_output, _controller, _design) = (output, controller, controller.Harness as VhdlHarness);
        _identifiers = new Identifiers([.. _design?.Ports.Select(port => port.Name) ?? [], .. _design?.Generics.Select(generic => generic.Name) ?? []]);
        (_name, _logic) = (_identifiers.For(controller.Name, "controller"), new Equations(controller.Logic, new Notation("and", "or", "not ", "'0'", "'1'"), _identifiers));
        _given = _logic.Outputs.ConvertAll(own => _identifiers.For(own.Pin.Name, "given"));
    }

    private Level? Clock => _logic.Registers.Count == 0 ? null : _design?.Clock ?? new Level("clk", "'1'", "'0'");

    public void Write()
    {
        _output.WriteLine(ControllerFiles.Preamble(_controller, "--"));
        WriteController();
        if (_design is not null)
        {
            WriteWrapper(_design);
        }
    }

    private static string List(string keyword, string separator, IEnumerable<string> items, string indent = "  ") =>
        items.Any() ? $"\n{indent}{keyword} (\n{string.Join($"{separator}\n", items.Select(item => $"{indent}  {item}"))})" : "";

    private static string Interface(string keyword, IEnumerable<string> items) => items.Any() ? List(keyword, ";", items) + ";" : "";

    private string SubtypeOf(string port) => _design?.Ports.FirstOrDefault(own => own.Name == port).Subtype ?? "std_logic";

    private bool IsLogic(Port port) => SubtypeOf(port.Group).StartsWith("std_", StringComparison.OrdinalIgnoreCase) && port.Signal.Form!.Values?.SequenceEqual(["'0'", "'1'"]) == true;

    private void WriteController()
    {
        var outputs = _logic.Outputs.Zip(_given, (own, port) => (own.Name, Port: port)).ToList();
        string[] clock = Clock is null ? [] : [$"clk : in {SubtypeOf(Clock.Name)}"];
        _output.WriteLine($"{Context}\n\nentity {_name} is{Interface("port", [.. clock, .. _logic.Inputs.Select(input => $"{input.Name} : in std_logic"), .. outputs.Select(own => $"{own.Port} : out std_logic")])}");
        _output.WriteLine($"end entity;\n\narchitecture rtl of {_name} is");
        _logic.Registers.ForEach(register => _output.WriteLine($"  signal {register.Name} : std_logic := {register.Initial};"));
        _logic.Lines.ForEach(line => _output.WriteLine($"  signal {line.Name} : std_logic;"));
        _output.WriteLine("begin");
        _logic.Lines.ForEach(line => _output.WriteLine($"  {line.Name} <= {line.Value};"));
        outputs.ForEach(own => _output.WriteLine($"  {own.Port} <= {own.Name};"));
        if (Clock is not null)
        {
            _output.WriteLine($"\n  -- Copies of the design's registers, and observers of its contract.\n  process (clk)\n  begin\n    if {PslContract.EdgeOf(Clock with { Name = "clk" }, SubtypeOf(Clock.Name))} then");
            _logic.Registers.ForEach(register => _output.WriteLine($"      {register.Name} <= {register.Next};"));
            _output.WriteLine("    end if;\n  end process;");
        }

        _output.WriteLine("end architecture;");
    }

    private void WriteWrapper(VhdlHarness design)
    {
        string name = _identifiers.For(_controller.Name, "controlled");
        var filtered = _logic.Outputs.Select(own => own.Pin.Port.Group).Distinct().ToDictionary(group => group, group => _identifiers.For(group, "filtered"));
        var generics = design.Generics.Select(generic => (generic.Name, generic.Subtype, generic.Value, Proved: _identifiers.For(generic.Name, "proved"))).ToList();
        string TargetOf(Port port) => filtered[port.Group] + port.Name[port.Group.Length..];
        _output.WriteLine($"\n-- The design under control. Use it in the design's place.\n{string.Join('\n', Context.Split('\n').Union(design.Context, StringComparer.OrdinalIgnoreCase))}\n");
        _output.Write($"entity {name} is{Interface("generic", generics.Select(generic => $"{generic.Name} : {generic.Subtype} := {generic.Value}"))}");
        _output.WriteLine($"{Interface("port", design.Ports.Zip(design.Declarations, (port, declaration) => $"{port.Name} : {declaration}"))}\nend entity;\n\narchitecture rtl of {name} is");
        generics.ForEach(generic => _output.WriteLine($"  constant {generic.Proved} : {generic.Subtype} := {generic.Value};"));
        filtered.ToList().ForEach(own => _output.WriteLine($"  signal {own.Value} : {SubtypeOf(own.Key)};"));
        _logic.Inputs.Concat(_logic.Outputs).Where(own => !IsLogic(own.Pin.Port)).ToList().ForEach(own => _output.WriteLine($"  signal {own.Name} : std_logic;"));
        _output.WriteLine("begin");
        generics.ForEach(generic => _output.WriteLine($"  assert {generic.Name} = {generic.Proved} report \"the controller was made for another value of a generic\" severity failure;"));
        _logic.Inputs.FindAll(own => !IsLogic(own.Pin.Port)).ForEach(own => _output.WriteLine($"  {own.Name} <= '1' when {own.Pin.Port.Signal.Form!.Test(own.Pin.Port.Name, own.Pin.Bit)} else '0';"));
        foreach (var port in _controller.Ports.Where(port => filtered.ContainsKey(port.Group) && !(IsLogic(port) && port.Requested.Count > 0)))
        {
            var bits = _logic.Outputs.FindAll(own => own.Pin.Port == port);
            string When(int code) => code == 0 ? "" : $" when {string.Join(" and ", bits.Select(bit => $"{bit.Name} = '{(code >> bit.Pin.Bit) & 1}'"))} else ";
            _output.WriteLine($"  {TargetOf(port)} <= {(bits.Count == 0 ? port.Name : string.Concat(port.Signal.Form!.Values!.Index().Reverse().Select(value => value.Item + When(value.Index))))};");
        }

        IEnumerable<string> wires =
        [
            .. Clock is null ? [] : (string[])[$"clk => {Clock.Name}"],
            .. _logic.Inputs.Select(own => $"{own.Name} => {(IsLogic(own.Pin.Port) ? own.Pin.Port.Name : own.Name)}"),
            .. _logic.Outputs.Zip(_given, (own, port) => $"{port} => {(IsLogic(own.Pin.Port) ? TargetOf(own.Pin.Port) : own.Name)}"),
        ];
        _output.WriteLine($"{(generics.Count > 0 || _logic.Inputs.Concat(_logic.Outputs).Any(own => !IsLogic(own.Pin.Port)) ? "\n" : "")}  {_identifiers.For("the", "controller")} : entity work.{_name}{List("port map", ",", wires, "    ")};\n");
        _output.Write($"  {_identifiers.For("the", "design")} : entity work.{design.Entity}{List("generic map", ",", generics.Select(generic => $"{generic.Name} => {generic.Name}"), "    ")}");
        _output.WriteLine($"{List("port map", ",", design.Ports.Select(port => $"{port.Name} => {filtered.GetValueOrDefault(port.Name, port.Name)}"), "    ")};");
        PslContract.Directives(design, _controller.Contract, _identifiers).Index().ToList().ForEach(line => _output.WriteLine($"{(line.Index == 0 ? "\n" : "")}  -- psl {line.Item}"));
        _output.WriteLine("end architecture;");
    }
}
