using System.Text.RegularExpressions;
using Interlock.Output.Traces;

namespace Interlock.Tests.Cli;

/// <summary>Traces as value change dumps: their scopes, names and values.</summary>
public sealed class VcdTests
{
    private const string Nested = """
        MODULE arm VAR up : boolean; reach : signed word[4];
        ASSIGN init(up) := FALSE; next(up) := !up; init(reach) := -0sd4_3; next(reach) := reach + 0sd4_4;
        MODULE robot VAR left : arm; slot : array -1..0 of 3..4; busy : array 0..1 of boolean;
        ASSIGN slot[-1] := 3; slot[0] := 4; busy[0] := TRUE; busy[1] := FALSE;
        MODULE main VAR r : robot; r_left : word[70]; a-b : {idle}; a_b : boolean;
        ASSIGN r_left := 0uh70_200000000000000001; a_b := TRUE;
        INVARSPEC !r.left.up
        """;

    private const string Counter = """
        entity stage is port (clk : in bit; q : out bit_vector(3 downto 1)); end;
        architecture rtl of stage is
          type pair is array (0 to 1) of natural range 0 to 3;
          signal seen : pair := (1, 2);
          signal r : bit_vector(3 downto 1) := "001";
        begin
          r <= r rol 1 when clk'event and clk = '1';
          seen <= (seen(1), seen(0)) when clk'event and clk = '1';
          q <= r;
        end;
        entity top is port (clk : in bit); end;
        architecture rtl of top is signal q : bit_vector(3 downto 1); begin
          first : entity work.stage port map (clk, q);
          assert q /= "100";
        end;
        """;

    private const string Processes = """
        chan c = [2] of { byte, bit };
        proctype P(short n) { c!n,1 }
        init { run P(-1); c?_,_; assert(0) }
        """;

    private const string Aliases = "aag 3 3 0 0 0 1\n2\n4\n6\n2\ni0 u.cnt[0] u.level[0]\ni1 $end\ni2 Tür 7\n";

    [Fact]
    public void Instances_are_scopes_and_words_are_bits()
    {
        string[] expected =
        [
            "model.r_left [69:0] = b1" + new string('0', 68) + "1",
            "model.a_b$2 = sidle",
            "model.a_b = 1",
            "model.r.slot_m1 = b11",
            "model.r.slot_0 = b100",
            "model.r.busy [0] = 1",
            "model.r.busy [1] = 0",
            "model.r.left.up = 0 1",
            "model.r.left.reach [3:0] = b1101 b0001",
        ];
        Assert.Equal(expected, Waves(Dump(Nested, "m.smv")));
    }

    [Fact]
    public void Any_name_becomes_one_identifier() =>
        Assert.Equal(
            ["model.u_cnt_0_u_level_0 = 1", "model.end = 0", "model.T_r_7 = 0"],
            Waves(Dump(Aliases, "m.aag"))
        );

    [NeedsTool("vcd2fst")]
    public void GTKWave_reads_the_same_names_and_values()
    {
        AssertGtkWaveAgrees(Dump(Nested, "m.smv"));
        AssertGtkWaveAgrees(Dump(Aliases, "m.aag"));
        AssertGtkWaveAgrees(Dump(Counter, "m.vhd"));
        AssertGtkWaveAgrees(Dump(Processes, "m.pml"));
    }

    /// <summary>Converts a dump to GTKWave's own format and back.</summary>
    private static void AssertGtkWaveAgrees(string dump)
    {
        using Scratch scratch = new();
        ReferenceTool.Run("vcd2fst", scratch.Folder, scratch.Write("t.vcd", dump), "t.fst");
        string converted = ReferenceTool.Run("fst2vcd", scratch.Folder, "t.fst");
        Assert.Equal(Waves(dump).Select(Normalize), Waves(converted).Select(Normalize));
    }

    /// <summary>GTKWave gives every value its full width, and a variable that does not exist yet the value x.</summary>
    private static string Normalize(string wave)
    {
        string withoutInitialX = Regex.Replace(wave, "(?<== )b?x+ ", "");
        return Regex.Replace(withoutInitialX, "(?<= b)(0+(?=[01])|x+(?=x))", "");
    }

    /// <summary>The dump of a model's first counterexample.</summary>
    private static string Dump(string text, string file)
    {
        var results = Model.Parse(text, file).Check(Smv.Limits).Results;
        using StringWriter dump = new();
        VcdTrace.Write(dump, results.First(result => result.Verdict == Verdict.Fails).Trace!);
        return dump.ToString();
    }

    /// <summary>Each variable's full name and its values in turn. Declarations must have the standard form.</summary>
    private static IEnumerable<string> Waves(string dump)
    {
        const string Identifier = "[A-Za-z_][A-Za-z0-9_$]*";
        List<string> scopes = [];
        OrderedDictionary<string, string> waves = [];
        string[] parts = dump.Split("$enddefinitions $end\n");
        foreach (string line in parts[0].Split('\n'))
        {
            string[] words = line.Split(' ');
            switch (words[0])
            {
                case "$scope":
                    Assert.Matches($@"^\$scope module {Identifier} \$end$", line);
                    scopes.Add(words[2]);
                    break;
                case "$upscope":
                    scopes.RemoveAt(scopes.Count - 1);
                    break;
                case "$var":
                    Assert.Matches($@"^\$var \w+ \d+ \S+ {Identifier}( \[\d+(:\d+)?\])? \$end$", line);
                    waves[words[3]] = $"{string.Join('.', scopes)}.{string.Join(' ', words[4..^1])} =";
                    break;
            }
        }

        foreach (string line in parts[1].Split('\n').Where(line => line is [not ('#' or '$'), ..]))
        {
            // A vector's or a string's value has a space before the variable's code, and a bit's has none.
            string[] change = line.Contains(' ') ? line.Split(' ') : [line[..1], line[1..]];
            waves[change[1]] += $" {change[0]}";
        }

        return waves.Values;
    }
}
