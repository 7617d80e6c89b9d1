using System.Text.RegularExpressions;
using Interlock.Tests.Cli;

namespace Interlock.Tests.Synthesis;

/// <summary>Generated code beside designs that already use the names which it would take.</summary>
public sealed class NameClashTests : IDisposable
{
    private const string Belt = """
        library ieee; use ieee.std_logic_1164.all;
        entity top is port (clk, belt, PORT_NAME : in std_logic); end;
        architecture rtl of top is
          signal load : natural range 0 to 7 := 0;
        begin
          process (clk) begin
            if rising_edge(clk) then
              if PORT_NAME = '1' then load <= 0; elsif belt = '1' and load < 7 then load <= load + 1; end if;
            end if;
          end process;
          -- psl default clock is rising_edge(clk);
          -- psl light : assert always load < 3;
        end;

        """;

    private const string OtherUnits = """
        entity TOP_controller is end;
        package top_controlled is end;
        entity interlock_bench is end;

        """;

    private static readonly string[] PortNames =
    [
        "work",
        "failure",
        "ns",
        "time",
        "belt_filtered",
        "the_design",
        "the_controller",
        "interlock_cycle",
        "top_controller",
    ];

    private static readonly (string Variable, string Additions)[] SmvClashes =
    [
        ("belt", "VAR mode : {belt_out, belt_wanted, load_value, controller, belt_requested};"),
        ("belt", "VAR controller : boolean; belt_requested : boolean;"),
        ("belt", "VAR other : line_controller; MODULE line_controller VAR x : boolean;"),
        ("\"the belt\"", ""),
    ];

    private readonly Scratch _scratch = new();

    [NeedsTool("ghdl")]
    public void A_controlled_design_is_taken_by_GHDL_and_holds()
    {
        foreach (string port in PortNames)
        {
            string design = DesignWithPort(port);
            var options = new LoadOptions { Top = "top" };
            var report = Model
                .Parse(design, "top.vhd", options)
                .Synthesize(new() { Controllable = ["belt"] }, Smv.Limits);
            string whole = design + SaveAndRead(report.Controller!, ".vhd");
            string wrapper = Regex.Match(whole, @"entity (top_\d+_controlled) is").Groups[1].Value;

            Assert.Equal("", RunGhdl("-a", "--std=93", "-Wno-hide", _scratch.Write("all.vhd", whole)));
            Assert.Equal("", RunGhdl("-e", "--std=93", "-Wno-hide", wrapper));
            Assert.Equal(
                "h",
                Model.Parse(whole, "all.vhd", new() { Top = wrapper }).Check(Smv.Limits).VerdictLetters()
            );
        }
    }

    [NeedsTool("ghdl")]
    public void A_test_bench_shows_the_failure_in_GHDL()
    {
        foreach (string port in PortNames)
        {
            string design = _scratch.Write("top.vhd", DesignWithPort(port));
            string traces = Path.Combine(_scratch.Folder, port);
            Assert.Equal(1, Call.Run("check", design, "--top", "top", "--traces", traces).ExitCode);

            string bench = Assert.Single(Directory.GetFiles(traces, "*.vhd"));
            string run = RunGhdl("-c", "--std=08", "-fpsl", design, bench, "-r", "interlock_2_bench");
            Assert.Contains("(psl assertion error)", run, StringComparison.Ordinal);
        }
    }

    [Fact]
    public void An_SMV_controller_fits_in_as_its_comment_says()
    {
        foreach (var (variable, additions) in SmvClashes)
        {
            Assert.Equal("h", Smv.Verdicts(Controlled(variable, additions)));
        }
    }

    [NeedsTool("NuSMV")]
    public void An_SMV_controller_is_taken_by_NuSMV()
    {
        foreach (var (variable, additions) in SmvClashes)
        {
            string file = _scratch.Write("all.smv", Controlled(variable, additions));
            Assert.Contains("is true", ReferenceTool.Run("NuSMV", _scratch.Folder, file), StringComparison.Ordinal);
        }
    }

    public void Dispose() => _scratch.Dispose();

    private static string DesignWithPort(string name) =>
        Belt.Replace("PORT_NAME", name, StringComparison.Ordinal) + OtherUnits;

    private string RunGhdl(params string[] arguments) => ReferenceTool.Run("ghdl", _scratch.Folder, arguments);

    /// <summary>A model with its controller, put together as the controller's comment says.</summary>
    private string Controlled(string variable, string additions)
    {
        string ModelText(string declared, string usage) =>
            $"""
                MODULE main IVAR {declared} : boolean; VAR load : 0..7;
                ASSIGN init(load) := 0; next(load) := {variable} & load < 7 ? load + 1 : load;
                INVARSPEC load < 3
                {usage}
                {additions}

                """;

        var report = Model
            .Parse(ModelText(variable, ""), "line.smv")
            .Synthesize(new() { Controllable = [variable] }, Smv.Limits);
        SaveAndRead(report.Controller!, ".smv");
        string module = File.ReadAllText(Path.Combine(_scratch.Folder, "controller.modules.smv"));
        string renamed = Regex.Match(module, @"rename the declaration of .* to (\w+), and add").Groups[1].Value;
        string usage = string.Concat(Regex.Matches(module, @"--   (.*\n)").Select(line => line.Groups[1].Value));
        return ModelText(renamed == "X_requested" ? $"{variable}_requested" : renamed, usage) + module;
    }

    private string SaveAndRead(Controller controller, string extension)
    {
        string path = Path.Combine(_scratch.Folder, "controller" + extension);
        controller.Save(path);
        return File.ReadAllText(path);
    }
}
