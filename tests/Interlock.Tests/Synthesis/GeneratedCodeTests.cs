using System.Text.RegularExpressions;
using Interlock.Output.Controllers;
using Interlock.Tests.Languages.Vhdl;

namespace Interlock.Tests.Synthesis;

public sealed class GeneratedCodeTests : IDisposable
{
    /// <summary>Ports of many types, and names that are keywords elsewhere.</summary>
    private const string Tank = """
        library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
        entity tank is
          generic (BRIM : natural := 9);
          port (clk : in std_logic; int : in natural range 0 to 2; class : in std_logic_vector(1 downto 0); leak : in boolean; full : out std_logic);
        end;
        architecture rtl of tank is
          signal level : natural range 0 to 15 := 0;
        begin
          full <= '1' when level > BRIM else '0';
          process (clk) begin
            if rising_edge(clk) then
              if leak and level > 0 and class /= "11" then level <= level - 1; elsif level < 11 then level <= level + int + to_integer(unsigned(class)); end if;
            end if;
          end process;
          -- psl default clock is rising_edge(clk);
          -- psl dry : assert never full;
        end;

        """;

    private static readonly string Door = string.Concat(
        ((string[])["door", "gap", "authorization", "passenger_access"]).Select(name =>
            File.ReadAllText(Repository.File($"examples/train-door/{name}.vhd"))
        )
    );

    private static readonly Lazy<Controller> DoorController = new(() =>
        Model
            .Parse(Door, "door.vhd")
            .Synthesize(new() { Controllable = ["req_open", "req_withdraw"], OnlyBlock = true }, Smv.Limits)
            .Controller!
    );

    private readonly Scratch _scratch = new();

    [NeedsTool("ghdl")]
    public void GHDL_analyses_simulates_and_synthesizes_the_controlled_design()
    {
        var tank = Model
            .Parse(Tank, "tank.vhd")
            .Synthesize(new() { Controllable = ["int", "class"] }, Smv.Limits)
            .Controller!;
        foreach (
            var (design, controller, top) in new[]
            {
                (Door, DoorController.Value, "passenger_access"),
                (Tank, tank, "tank"),
            }
        )
        {
            string whole = design + Written(controller, ".vhd");
            Assert.Equal(
                "",
                ReferenceTool.Run("ghdl", _scratch.Folder, "-a", "--std=93", _scratch.Write($"{top}.vhd", whole))
            );
            Assert.Contains(
                $"entity {top}_controlled",
                ReferenceTool.Run("ghdl", _scratch.Folder, "--synth", "--std=93", $"{top}_controlled"),
                StringComparison.Ordinal
            );
            GhdlTests.AssertSameRun(Regex.Replace(whole, "-- psl .*", ""), 1);
        }
    }

    [NeedsTool("ghdl")]
    public void The_door_s_simulation_goes_as_its_README_says()
    {
        string events = ReferenceTool.Run(
            "ghdl",
            _scratch.Folder,
            "-c",
            "--std=93",
            _scratch.Write("all.vhd", Door + Written(DoorController.Value, ".vhd")),
            Repository.File("examples/train-door/simulation/bench.vhd"),
            "-r",
            "bench"
        );
        Assert.Contains(
            $"```text\n{events}```",
            File.ReadAllText(Repository.File("examples/train-door/README.md")),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void The_written_VHDL_meets_the_design_s_properties_and_its_own_contract()
    {
        var tank = Model
            .Parse(Tank, "tank.vhd")
            .Synthesize(new() { Controllable = ["int", "class"] }, Smv.Limits)
            .Controller!;
        Assert.Matches("^h{2,}$", Model.Parse(Tank + Written(tank, ".vhd"), "tank.vhd").Check(Smv.Limits).Letters());
        var door = Model.Parse(Door + Written(DoorController.Value, ".vhd"), "door.vhd").Check(Smv.Limits);
        Assert.Matches("^h{12,}$", door.Letters());
        Assert.DoesNotContain(door.Warnings(), warning => warning.Code == "IL2003");
    }

    [NeedsTool("ghdl")]
    public void The_VHDL_the_C_and_the_C_sharp_agree_step_for_step()
    {
        var (controller, dice) = (DoorController.Value, new Dice(1));
        var names = new Equations(controller.Logic, new Notation("", "", "", "", ""), new Identifiers());
        var running = new RunningController(controller);
        var steps = Enumerable
            .Range(0, 300)
            .Select(_ => names.Inputs.ToDictionary(input => input.Pin, _ => dice.OneIn(2)))
            .ToList();
        var expected = steps.ConvertAll(step =>
            string.Concat(running.Step(pin => step[pin]).Select(bit => bit ? '1' : '0'))
        );
        string Each(Func<string, bool, string> set, string step) =>
            string.Concat(
                steps.Select(own =>
                    string.Concat(names.Inputs.Select(input => set(input.Name, own[input.Pin]))) + step + "\n"
                )
            );
        static IEnumerable<string> Rows(string output) =>
            Regex.Matches(output, "=([01]+)=").Select(row => row.Groups[1].Value);
        Assert.True(expected.Distinct().Count() > 2);

        const string Name = "passenger_access_controller";
        Assert.Equal(
            expected,
            Rows(
                Programs.RunC(
                    _scratch,
                    $$"""
                    {{Written(controller, ".c")}}
                    #include <stdio.h>
                    int main(void) { {{Name}}_state s; {{Name}}_inputs i; {{Name}}_outputs o; {{Name}}_init(&s);
                    {{Each(
                        (name, value) => $"i.{name} = {(value ? 1 : 0)};",
                        $"{Name}_step(&s, &i, &o); printf(\"=%d%d=\\n\", o.req_open_out, o.req_withdraw_out);"
                    )}} return 0; }

                    """
                )
            )
        );

        Written(controller, ".cs");
        Assert.Equal(
            expected,
            Rows(
                Programs.RunCSharp(
                    _scratch,
                    "PassengerAccessController c = new(); PassengerAccessController.Inputs i = new(); PassengerAccessController.Outputs o;"
                        + Each(
                            (name, value) => $"i.{name} = {(value ? "true" : "false")};",
                            "o = c.Step(i); System.Console.WriteLine($\"={(o.req_open_out ? 1 : 0)}{(o.req_withdraw_out ? 1 : 0)}=\");"
                        )
                )
            )
        );

        string wires = string.Join(", ", names.Inputs.Select(input => input.Name));
        Assert.Equal(
            expected,
            Rows(
                ReferenceTool.Run(
                    "ghdl",
                    _scratch.Folder,
                    "-c",
                    "--std=08",
                    _scratch.Write(
                        "bench.vhd",
                        $"""
                        {Door}{Written(controller, ".vhd")}
                        library ieee; use ieee.std_logic_1164.all;
                        entity bench is end;
                        architecture run of bench is signal clk, {wires}, x, y : std_logic := '0'; begin
                          dut : entity work.{Name} port map (clk, {wires}, x, y);
                          process begin
                          {Each(
                            (name, value) => $"{name} <= '{(value ? 1 : 0)}';",
                            "clk <= '0'; wait for 1 ns; report \"=\" & to_string(x) & to_string(y) & \"=\"; clk <= '1'; wait for 1 ns;"
                        )} wait; end process;
                        end;
                        """
                    ),
                    "-r",
                    "bench"
                )
            )
        );
    }

    [Theory]
    [InlineData("IVAR")]
    [InlineData("VAR")]
    public void The_SMV_module_fits_in_as_its_comment_says(string section)
    {
        string model = $$"""
            MODULE main {{section}} valve : {shut, half, wide}; IVAR leak : boolean; VAR level : 0..7;
            ASSIGN init(level) := 0; next(level) := case leak & level > 0 & valve != wide : level - 1; valve = half : min(level + 1, 7); valve = wide : min(level + 2, 7); TRUE : level; esac;
            INVARSPEC level < 6
            SPEC EF level = 5

            """;
        string module = Written(
            Model.Parse(model, "tank.smv").Synthesize(new() { Controllable = ["valve"] }, Smv.Limits).Controller!,
            ".smv"
        );
        string additions = string.Concat(Regex.Matches(module, @"--   (.*\n)").Select(line => line.Groups[1].Value));
        Assert.Equal(
            ("fh", "hh"),
            (
                Smv.Verdicts(model),
                Smv.Verdicts(
                    model.Replace("valve : {", "valve_requested : {", StringComparison.Ordinal) + additions + module
                )
            )
        );
    }

    public void Dispose() => _scratch.Dispose();

    private string Written(Controller controller, string extension)
    {
        string path = Path.Combine(_scratch.Folder, "controller" + extension);
        controller.Save(path);
        return File.ReadAllText(path);
    }
}
