using System.Text.RegularExpressions;
using Interlock.Output.Controllers;
using Interlock.Tests.Languages.Vhdl;

namespace Interlock.Tests.Synthesis;

/// <summary>Compiles, runs and checks the code that is generated for controllers, in each language.</summary>
public sealed class GeneratedCodeTests : IDisposable
{
    private const string DoorControllerName = "passenger_access_controller";

    /// <summary>Ports of many types, and names that are keywords elsewhere.</summary>
    private const string Tank = """
        library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
        entity tank is
          generic (BRIM : natural := 9);
          port (
            clk : in std_logic;
            int : in natural range 0 to 2;
            class : in std_logic_vector(1 downto 0);
            leak : in boolean;
            full : out std_logic);
        end;
        architecture rtl of tank is
          signal level : natural range 0 to 15 := 0;
        begin
          full <= '1' when level > BRIM else '0';
          process (clk) begin
            if rising_edge(clk) then
              if leak and level > 0 and class /= "11" then
                level <= level - 1;
              elsif level < 11 then
                level <= level + int + to_integer(unsigned(class));
              end if;
            end if;
          end process;
          -- psl default clock is rising_edge(clk);
          -- psl dry : assert never full;
        end;

        """;

    private static readonly string[] DoorUnits = ["door", "gap", "authorization", "passenger_access"];

    private static readonly string Door = string.Concat(
        DoorUnits.Select(name => File.ReadAllText(Repository.File($"examples/train-door/{name}.vhd")))
    );

    private static readonly Lazy<Controller> DoorController = new(() =>
        Model
            .Parse(Door, "door.vhd")
            .Synthesize(new() { Controllable = ["req_open", "req_withdraw"], OnlyBlock = true }, Smv.Limits)
            .Controller!
    );

    /// <summary>Saving VHDL proves it again, so the tests share one text.</summary>
    private static readonly Lazy<string> DoorVhdl = new(() =>
    {
        using Scratch scratch = new();
        string path = Path.Combine(scratch.Folder, "controller.vhd");
        DoorController.Value.Save(path);
        return File.ReadAllText(path);
    });

    private readonly Scratch _scratch = new();

    [NeedsTool("ghdl")]
    public void GHDL_analyses_simulates_and_synthesizes_the_controlled_design()
    {
        AssertGhdlAccepts(Door + DoorVhdl.Value, top: "passenger_access");
        AssertGhdlAccepts(Tank + SaveAndRead(SynthesizeTank(), ".vhd"), top: "tank");
    }

    [NeedsTool("ghdl")]
    public void The_door_s_simulation_goes_as_its_README_says()
    {
        string design = _scratch.Write("all.vhd", Door + DoorVhdl.Value);
        string bench = Repository.File("examples/train-door/simulation/bench.vhd");
        string events = RunGhdl("-c", "--std=93", design, bench, "-r", "bench");
        string readme = File.ReadAllText(Repository.File("examples/train-door/README.md"));
        Assert.Contains($"```text\n{events}```", readme, StringComparison.Ordinal);
    }

    [Fact]
    public void The_written_VHDL_meets_the_design_s_properties_and_its_own_contract()
    {
        var tank = Model.Parse(Tank + SaveAndRead(SynthesizeTank(), ".vhd"), "tank.vhd").Check(Smv.Limits);
        Assert.Matches("^h{2,}$", tank.VerdictLetters());

        var door = Model.Parse(Door + DoorVhdl.Value, "door.vhd").Check(Smv.Limits);
        Assert.Matches("^h{12,}$", door.VerdictLetters());
        Assert.DoesNotContain(door.Warnings(), warning => warning.Code == "IL2003");
    }

    [NeedsTool("ghdl")]
    public void The_VHDL_the_C_and_the_C_sharp_agree_step_for_step()
    {
        var controller = DoorController.Value;
        var inputs = new Equations(controller.Logic, new Notation("", "", "", "", ""), new Identifiers()).Inputs;
        RunningController running = new(controller);
        Dice dice = new(1);
        List<(string Name, bool Value)[]> steps = [];
        List<string> expected = [];
        for (int step = 0; step < 300; step++)
        {
            var values = inputs.ToDictionary(input => input.Pin, _ => dice.OneIn(2));
            steps.Add([.. inputs.Select(input => (input.Name, values[input.Pin]))]);
            expected.Add(string.Concat(running.Step(pin => values[pin]).Select(bit => bit ? '1' : '0')));
        }

        Assert.True(expected.Distinct().Count() > 2);
        Assert.Equal(expected, OutputsIn(RunDoorInC(steps)));
        Assert.Equal(expected, OutputsIn(RunDoorInCSharp(steps)));
        Assert.Equal(expected, OutputsIn(RunDoorInVhdl(steps)));
    }

    [Theory]
    [InlineData("IVAR")]
    [InlineData("VAR")]
    public void The_SMV_module_fits_in_as_its_comment_says(string section)
    {
        string model = $$"""
            MODULE main {{section}} valve : {shut, half, wide}; IVAR leak : boolean; VAR level : 0..7;
            ASSIGN
              init(level) := 0;
              next(level) := case
                leak & level > 0 & valve != wide : level - 1;
                valve = half : min(level + 1, 7);
                valve = wide : min(level + 2, 7);
                TRUE : level;
              esac;
            INVARSPEC level < 6
            SPEC EF level = 5

            """;
        var report = Model.Parse(model, "tank.smv").Synthesize(new() { Controllable = ["valve"] }, Smv.Limits);
        string module = SaveAndRead(report.Controller!, ".smv");
        string additions = string.Concat(Regex.Matches(module, @"--   (.*\n)").Select(line => line.Groups[1].Value));
        string renamed = model.Replace("valve : {", "valve_requested : {", StringComparison.Ordinal);
        Assert.Equal(("fh", "hh"), (Smv.Verdicts(model), Smv.Verdicts(renamed + additions + module)));
    }

    public void Dispose() => _scratch.Dispose();

    private static Controller SynthesizeTank() =>
        Model.Parse(Tank, "tank.vhd").Synthesize(new() { Controllable = ["int", "class"] }, Smv.Limits).Controller!;

    /// <summary>Each test bench prints the outputs of a step between two equals signs.</summary>
    private static IEnumerable<string> OutputsIn(string printed) =>
        Regex.Matches(printed, "=([01]+)=").Select(row => row.Groups[1].Value);

    /// <summary>A line for each step, which sets the inputs and then runs the controller.</summary>
    private static string Statements(
        List<(string Name, bool Value)[]> steps,
        Func<string, bool, string> setInput,
        string runStep
    )
    {
        var assignments = steps.Select(inputs => inputs.Select(input => setInput(input.Name, input.Value)));
        return string.Concat(assignments.Select(ofStep => $"{string.Concat(ofStep)}{runStep}\n"));
    }

    private string RunDoorInC(List<(string Name, bool Value)[]> steps)
    {
        string statements = Statements(
            steps,
            (name, value) => $"i.{name} = {(value ? 1 : 0)};",
            $"""{DoorControllerName}_step(&s, &i, &o); printf("=%d%d=\n", o.req_open_out, o.req_withdraw_out);"""
        );
        string program = $$"""
            {{SaveAndRead(DoorController.Value, ".c")}}
            #include <stdio.h>
            int main(void) {
              {{DoorControllerName}}_state s;
              {{DoorControllerName}}_inputs i;
              {{DoorControllerName}}_outputs o;
              {{DoorControllerName}}_init(&s);
              {{statements}}
              return 0;
            }

            """;
        return Programs.RunC(_scratch, program);
    }

    private string RunDoorInCSharp(List<(string Name, bool Value)[]> steps)
    {
        const string Declarations = """
            PassengerAccessController c = new();
            PassengerAccessController.Inputs i = new();
            PassengerAccessController.Outputs o;

            """;
        const string RunStep = """
            o = c.Step(i); System.Console.WriteLine($"={(o.req_open_out ? 1 : 0)}{(o.req_withdraw_out ? 1 : 0)}=");
            """;

        // The program is compiled together with the other files in the folder.
        SaveAndRead(DoorController.Value, ".cs");
        string statements = Statements(steps, (name, value) => $"i.{name} = {(value ? "true" : "false")};", RunStep);
        return Programs.RunCSharp(_scratch, Declarations + statements);
    }

    private string RunDoorInVhdl(List<(string Name, bool Value)[]> steps)
    {
        const string RunStep = """
            clk <= '0'; wait for 1 ns; report "=" & to_string(x) & to_string(y) & "="; clk <= '1'; wait for 1 ns;
            """;
        string wires = string.Join(", ", steps[0].Select(input => input.Name));
        string statements = Statements(steps, (name, value) => $"{name} <= '{(value ? 1 : 0)}';", RunStep);
        string bench = $"""
            {Door}{DoorVhdl.Value}
            library ieee; use ieee.std_logic_1164.all;
            entity bench is end;
            architecture run of bench is signal clk, {wires}, x, y : std_logic := '0'; begin
              dut : entity work.{DoorControllerName} port map (clk, {wires}, x, y);
              process begin
                {statements}
                wait;
              end process;
            end;
            """;
        return RunGhdl("-c", "--std=08", _scratch.Write("bench.vhd", bench), "-r", "bench");
    }

    private void AssertGhdlAccepts(string controlled, string top)
    {
        Assert.Equal("", RunGhdl("-a", "--std=93", _scratch.Write($"{top}.vhd", controlled)));

        string netlist = RunGhdl("--synth", "--std=93", $"{top}_controlled");
        Assert.Contains($"entity {top}_controlled", netlist, StringComparison.Ordinal);
        GhdlTests.AssertSameRun(Regex.Replace(controlled, "-- psl .*", ""), 1);
    }

    private string RunGhdl(params string[] arguments) => ReferenceTool.Run("ghdl", _scratch.Folder, arguments);

    private string SaveAndRead(Controller controller, string extension)
    {
        string path = Path.Combine(_scratch.Folder, "controller" + extension);
        controller.Save(path);
        return File.ReadAllText(path);
    }
}
