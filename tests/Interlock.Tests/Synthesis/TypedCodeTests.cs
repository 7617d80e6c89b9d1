using System.Text.RegularExpressions;
using Interlock.Core.Control;

namespace Interlock.Tests.Synthesis;

/// <summary>
/// Runs one controller in all four languages, through its typed interface and through that of format 1. Each must give
/// what the game's gates give, step for step.
/// </summary>
public sealed class TypedCodeTests : IDisposable
{
    private const int StepCount = 120;

    /// <summary>It has a part of an enumeration, a signed range, and registers of its own.</summary>
    private const string Mixer = """
        package kinds is
          type mode is (idle, slow, fast, turbo, off);
          subtype running is mode range slow to turbo;
        end;
        library ieee; use ieee.std_logic_1164.all; use work.kinds.all;
        entity mixer is port (clk, go : in std_logic; want : in running; drift : in integer range -2 to 0); end;
        architecture rtl of mixer is
          signal heat : integer range -4 to 11 := 0;
          signal last : running := slow;
        begin
          process (clk) begin
            if rising_edge(clk) then
              last <= want;
              if want = turbo and last /= slow and heat < 8 then heat <= heat + 3;
              elsif go = '1' and heat < 8 then heat <= heat + 1;
              elsif heat > -2 then heat <= heat + drift;
              end if;
            end if;
          end process;
          -- psl default clock is rising_edge(clk);
          -- psl cool : assert always heat < 5;
        end;

        """;

    private static readonly string[] Modes = ["idle", "slow", "fast", "turbo", "off"];

    private static readonly Lazy<Controller> Synthesized = new(() =>
        Model.Parse(Mixer, "mixer.vhd").Synthesize(new() { Controllable = ["want", "go"] }, Smv.Limits).Controller!
    );

    private readonly Scratch _scratch = new();
    private readonly List<Step> _steps = RandomRun();

    private IEnumerable<string> Expected => _steps.Select(step => $"{step.GivenMode}{step.GivenGo}");

    [NeedsTool("gcc")]
    public void The_C_follows_the_gates_and_refuses_values_outside_their_types()
    {
        SaveAndRead(".c");
        string calls = string.Concat(_steps.Select(step => $"run({step.Mode}, {step.Go}, {step.Drift});\n"));
        string program = $$"""
            #include <stdio.h>
            #include "controller.h"
            #include "controller.c"
            static mixer_control_state state;
            static mixer_controller_state old;
            static void run(int want, int go, int drift) {
              mixer_control_inputs in = { .want_requested = want, .go_requested = go, .drift = 1 };
              mixer_control_outputs out = { .want = MIXER_WANT_OFF };
              if (mixer_control_step(&state, &in, &out) || out.want != MIXER_WANT_OFF) printf("=too high=");
              in.drift = drift;
              in.want_requested = MIXER_WANT_IDLE;
              if (mixer_control_step(&state, &in, &out)) printf("=no running mode=");
              in.want_requested = want;
              if (mixer_control_step(&state, &in, &out)) printf("=%d%d=", (int)out.want, out.go);

              mixer_controller_inputs bits = { .go_requested = go, .drift_0_in = drift & 1, .drift_1_in = drift & 2,
                .want_0_requested = want & 1, .want_1_requested = want & 2 };
              mixer_controller_outputs given;
              mixer_controller_step(&old, &bits, &given);
              printf("=%d%d=", given.want_0_out + 2 * given.want_1_out, given.go_out);
            }
            int main(void) {
              mixer_control_init(&state);
              mixer_controller_init(&old);
              {{calls}}
              return 0;
            }

            """;
        AssertBothFollow(Programs.RunC(_scratch, program));
    }

    [Fact]
    public void The_C_sharp_follows_the_gates_and_refuses_values_outside_their_types()
    {
        SaveAndRead(".cs");
        string calls = string.Concat(_steps.Select(step => $"Run({step.Mode}, {step.Go}, {step.Drift});\n"));
        string program = $$"""
            MixerControl typed = new();
            MixerController old = new();
            {{calls}}
            void Run(int want, int go, int drift) {
              MixerControl.Inputs inputs = new() { go_requested = go == 1, drift = -3 };
              inputs.want_requested = (MixerControl.WantValue)want;
              try { typed.Step(inputs); Console.Write("=too low="); } catch (ArgumentOutOfRangeException) { }
              var outputs = typed.Step(inputs with { drift = drift });
              Console.Write($"={(int)outputs.want}{(outputs.go ? 1 : 0)}=");

              var bits = old.Step(new() { go_requested = go == 1,
                drift_0_in = (drift & 1) != 0, drift_1_in = (drift & 2) != 0,
                want_0_requested = (want & 1) != 0, want_1_requested = (want & 2) != 0 });
              Console.Write($"={(bits.want_0_out ? 1 : 0) + (bits.want_1_out ? 2 : 0)}{(bits.go_out ? 1 : 0)}=");
            }
            """;
        AssertBothFollow(Programs.RunCSharp(_scratch, program));
    }

    [NeedsTool("ghdl")]
    public void The_VHDL_follows_the_gates()
    {
        string calls = string.Concat(_steps.Select(step => $"run({Modes[step.Mode]}, '{step.Go}', {step.Drift});\n"));
        string bench = $"""
            {Mixer}{SaveAndRead(".vhd")}
            library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all; use work.mixer_types.all;
            entity bench is end;
            architecture steps of bench is
              signal clk, go, go_new, go_old : std_logic := '0';
              signal want, want_new : want_type range slow to turbo;
              signal drift : integer range -2 to 0;
              signal want_bits, want_old : unsigned(1 downto 0) := "01";
              signal drift_bits : signed(1 downto 0) := "00";
            begin
              typed : entity work.mixer_control port map (clk => clk,
                want_requested => want, go_requested => go, drift => drift, want => want_new, go => go_new);
              old : entity work.mixer_controller port map (clk => clk, go_requested => go, go_given => go_old,
                want_0_requested => want_bits(0), want_1_requested => want_bits(1),
                drift_0_in => drift_bits(0), drift_1_in => drift_bits(1),
                want_0_given => want_old(0), want_1_given => want_old(1));
              process
                procedure run(a : want_type; b : std_logic; c : integer) is begin
                  want <= a; go <= b; drift <= c; clk <= '0';
                  want_bits <= to_unsigned(want_type'pos(a), 2); drift_bits <= to_signed(c, 2);
                  wait for 1 ns;
                  report "=" & to_string(want_type'pos(want_new)) & to_string(go_new) & "=="
                    & to_string(to_integer(want_old)) & to_string(go_old) & "=";
                  clk <= '1'; wait for 1 ns;
                end;
              begin
                {calls}
                wait;
              end process;
            end;
            """;
        string file = _scratch.Write("bench.vhd", bench);
        AssertBothFollow(ReferenceTool.Run("ghdl", _scratch.Folder, "-c", "--std=08", file, "-r", "bench"));
    }

    [NeedsTool("NuSMV")]
    public void The_SMV_follows_the_gates()
    {
        string Table(Func<Step, object> value) =>
            $"case {string.Concat(_steps.Select((step, time) => $"t = {time} : {value(step)};\n"))}"
            + $"TRUE : {value(_steps[0])}; esac";

        SaveAndRead(".smv");
        string host = $"""
            MODULE main
            VAR t : 0..{StepCount};
              typed : mixer_control(a, b = 1, c);
            ASSIGN init(t) := 0; next(t) := min(t + 1, {StepCount});
            DEFINE a := {Table(step => Modes[step.Mode])};
              b := {Table(step => step.Go)};
              c := {Table(step => step.Drift)};
              x := {Table(step => Modes[step.GivenMode])};
              y := {Table(step => step.GivenGo)};
            INVARSPEC t < {StepCount} -> typed.want = x & typed.go = (y = 1)
            INVARSPEC t < {StepCount} -> typed.want = a
            {File.ReadAllText(Path.Combine(_scratch.Folder, "controller.modules.smv"))}
            """;
        string printed = ReferenceTool.Run("NuSMV", _scratch.Folder, _scratch.Write("host.smv", host));
        Assert.Equal(
            ["true", "false"],
            Regex.Matches(printed, " is (true|false)").Select(line => line.Groups[1].Value)
        );
    }

    [Theory]
    [InlineData(".vhd")]
    [InlineData(".smv")]
    [InlineData(".c")]
    [InlineData(".cs")]
    public void The_code_has_the_design_s_names_and_fits_the_page(string extension)
    {
        string code = SaveAndRead(extension);
        Assert.Contains("block go (cool)", code, StringComparison.Ordinal);
        Assert.Matches(@"\bheat >= \d", code);
        Assert.All(code.Split('\n'), line => Assert.True(line.Length <= 120, line));
    }

    public void Dispose() => _scratch.Dispose();

    private static List<Step> RandomRun()
    {
        var controller = Synthesized.Value;
        RunningController running = new(controller);
        Random random = new(1);
        List<Step> steps = [];
        while (steps.Count < StepCount)
        {
            Dictionary<string, int> inputs = new()
            {
                ["want"] = random.Next(1, 4),
                ["go"] = random.Next(2),
                ["drift"] = random.Next(-2, 1),
            };
            bool BitOf(Pin pin) => ((inputs[pin.Port.Name] >> pin.Bit) & 1) == 1;
            var high = controller.Logic.Outputs.Zip(running.Step(BitOf)).Where(bit => bit.Second).ToList();
            int Given(string name) =>
                high.Select(bit => bit.First.Pin).Where(pin => pin.Port.Name == name).Sum(pin => 1 << pin.Bit);
            steps.Add(new Step(inputs["want"], inputs["go"], inputs["drift"], Given("want"), Given("go")));
        }

        Assert.Contains(steps, step => step.GivenMode != step.Mode);
        Assert.Contains(steps, step => step.GivenGo != step.Go);
        return steps;
    }

    /// <summary>A host prints the outputs of the typed interface, and then those of format 1, for each step.</summary>
    private void AssertBothFollow(string printed)
    {
        var outputs = Regex.Matches(printed, "=([^=]+)=").Select(match => match.Groups[1].Value);
        Assert.Equal(Expected.SelectMany(step => new[] { step, step }), outputs);
    }

    private string SaveAndRead(string extension)
    {
        string path = Path.Combine(_scratch.Folder, "controller" + extension);
        Synthesized.Value.Save(path);
        return File.ReadAllText(path);
    }

    /// <summary>The inputs of a step and its outputs. A mode is given by its position.</summary>
    private sealed record Step(int Mode, int Go, int Drift, int GivenMode, int GivenGo);
}
