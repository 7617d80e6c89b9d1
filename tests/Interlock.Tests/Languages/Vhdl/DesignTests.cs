using Interlock.Tests.Cli;

namespace Interlock.Tests.Languages.Vhdl;

public sealed class DesignTests
{
    private const string Resettable =
        "process (clk, rst_n) begin if rst_n = '0' then n <= 0; "
        + "elsif rising_edge(clk) then if n < 5 then n <= n + 1; end if; end if; end process; "
        + "assert n <= 5;";

    [Theory]
    [InlineData("q <= a when rising_edge(clk); r <= a when §rising_edge(b);", "a second clock")]
    [InlineData("q <= a when rising_edge(clk); r <= a when §falling_edge(clk);", "other edge")]
    [InlineData("q <= not q when rising_edge(clk); r <= a when §rising_edge(q);", "a signal that the design makes")]
    [InlineData("q <= a when §clk'event;", "both edges")]
    [InlineData("§q <= clk and a when rising_edge(clk);", "'q' reads the clock 'clk'")]
    [InlineData(
        "§process (all) begin if a = '1' then q <= b; end if; end process;",
        "'q' is not assigned on every path"
    )]
    [InlineData(
        "§process (all) variable t : std_logic; begin if a then t := b; end if; q <= t; end process;",
        "t' can be read before it is assigned"
    )]
    [InlineData(
        "§process (clk, a, b) begin if a then q <= b; end if; if rising_edge(clk) then r <= a; end if; end process;",
        "inferred latch"
    )]
    [InlineData("q <= a and r; §r <= not q;", "'r' depends on itself through 'q'")]
    [InlineData("v(1) <= a; §v(2 downto 1) <= \"00\";", "'v(1)' has several drivers")]
    [InlineData("process begin q <= '1'; §wait for 10 ns; end process;", "drives 'q' waits for a time")]
    [InlineData(
        "process begin wait until rising_edge(clk); §wait until rising_edge(clk); end process;",
        "cannot wait here"
    )]
    [InlineData("§a <= '1';", "is an input")]
    [InlineData("q <= §bb;", "did you mean 'b'")]
    [InlineData("v <= §\"101\";", "4 element(s) are needed")]
    [InlineData("v <= §v + 1 when rising_edge(clk);", "convert it to unsigned")]
    [InlineData("q <= §n;", "of type std_logic is needed")]
    [InlineData("q <= v(§4);", "leaves its array's range")]
    [InlineData("q <= a and b §or r;", "without parentheses")]
    [InlineData("with §n select q <= a when 0 to 3, b when 5;", "do not cover")]
    [InlineData("process (all) begin for i in 0 to §n loop null; end loop; end process;", "must be constant")]
    [InlineData("process (all) begin §while a = '1' xor b = '1' loop null; end loop; end process;", "has not ended")]
    [InlineData("u : entity work.§other port map (a);", "no entity 'other'")]
    [InlineData("-- psl assert always {a} |-> b until§;\n", "expected an expression")]
    [InlineData("q <= §prev(a);", "belongs to PSL")]
    [InlineData("property p is a -> next §p; assert p;", "in terms of itself")]
    public void A_mistake_is_reported_with_its_place(string marked, string expected) =>
        Smv.AssertError(Design(marked), expected, "design.vhd");

    [Theory]
    [InlineData(
        "process (all) begin if n < 3 then q <= a; elsif n > 1 then q <= b; end if; end process; "
            + "n <= 0 when a else 4; assert q = a or q = b;",
        "h"
    )]
    [InlineData("v <= a & v(3 downto 1); assert v(0) = a;", "h")]
    [InlineData("q <= q when rising_edge(clk); assert q = '0'; assert q = '1'; assert q = '0' or q = '1';", "ffh")]
    [InlineData("q <= 'X' when a else '0'; assert q = '0'; assert q = '0' or a = '1'; assert q /= 'X';", "fhh")]
    [InlineData(
        "process (clk) begin if rising_edge(clk) then if a then assert b report \"b\"; report \"hello\"; "
            + "end if; end if; end process; assume always a -> b;",
        "h"
    )]
    [InlineData("with a & b select? q <= '1' when \"1-\", b when \"0-\"; assert q = (a or b);", "h")]
    [InlineData(
        "ram : block shared variable t : std_logic := '0'; "
            + "begin process (clk) begin if rising_edge(clk) then t := a; q <= t; end if; end process; "
            + "end block; assert next always q = prev(a);",
        "h"
    )]
    [InlineData("restrict {a[*2]; not a[+]}; assert next[2] (always not a); assert always not a;", "hf")]
    [InlineData("assert always eventually! a; assert always eventually! b; assume always eventually! a;", "hf")]
    [InlineData("assert always eventually! b; fairness a; strong fairness a, b;", "h")]
    [InlineData(
        "\n-- psl one: assert always (a ->\n--   next b);\n"
            + "-- PSL is a language\n-- pragma translate_off\nq <= 3;\n-- pragma translate_on\n",
        "f"
    )]
    public void Designs_have_their_verdicts(string body, string verdicts) =>
        Assert.Equal(verdicts, Check(body).VerdictLetters());

    [Theory]
    [InlineData("n <= n + 1 when rising_edge(clk) and a = '1'; assert true;", "IL2008", "leaves its range, 0 to 9")]
    [InlineData("n <= 4 when a else 0; q <= v(n); v <= x\"0\"; assert true;", "IL2008", "leaves its array's range")]
    [InlineData(
        "n <= 4 when a else 0; v <= x\"0\"; assert always not v(n); assert always not a -> not v(n);",
        "IL2008",
        "when 'line_6' fails"
    )]
    [InlineData("assume always a -> next b; assume always a and not b; assert never a;", "IL2003", "contradict")]
    [InlineData("assert always {a; not a} |=> b; assume always a;", "IL2004", "is never true")]
    [InlineData(
        "process (a) begin q <= a and b; end process; assert true;",
        "IL1021",
        "reads 'b' but is not sensitive"
    )]
    [InlineData("r <= q; assert true;", "IL1022", "nothing drives 'q'")]
    [InlineData(
        "assert true;\n-- synthesis translate_off\nassert a;\n-- synthesis translate_on\n",
        "IL1021",
        "is not checked"
    )]
    public void A_finding_is_a_warning(string body, string code, string expected)
    {
        var warning = Assert.Single(Check(body).Warnings());
        Assert.Equal((code, true), (warning.Code, warning.Message.Contains(expected, StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData(null, "f")]
    [InlineData("", "h")]
    [InlineData("RST_N", "h")]
    [InlineData("rst_n=1", "f")]
    public void A_run_can_start_from_reset(string? reset, string verdict) =>
        Assert.Equal(verdict, Check(Resettable, new LoadOptions { Reset = reset }).VerdictLetters());

    [Fact]
    public void Files_come_in_any_order_and_the_call_sets_generics_and_formulas()
    {
        using Scratch scratch = new();
        string[] files =
        [
            scratch.Write("rules.psl", "vunit rules (counter(rtl)) { small : assert always n < 4; }"),
            scratch.Write(
                "rtl.vhd",
                "architecture rtl of counter is signal n : count := 0; "
                    + "begin n <= (n + 1) mod LIMIT when clk'event and clk = '0'; end;"
            ),
            scratch.Write(
                "entity.vhdl",
                "use work.types.all; entity counter is generic (LIMIT : positive := 4); port (clk : in bit); end;"
            ),
            scratch.Write("types.vhd", "package types is subtype count is natural range 0 to 15; end;"),
        ];
        Assert.Equal(0, Call.Run(["check", .. files, "--strict"]).ExitCode);
        Assert.Equal(
            5,
            Call.Run(["check", .. files, "-D", "limit=6", "--property", "SMALL", "--json"]).Json["results"]![0]![
                "trace"
            ]!["steps"]!
                .AsArray()
                .Count
        );
        Assert.Equal(
            0,
            Call.Run([
                "check",
                .. files,
                "--ltl",
                "G F n = 3",
                "--ctl",
                "AG EF n = 0",
                "--invariant",
                "n < LIMIT",
            ]).ExitCode
        );
    }

    [Fact]
    public void A_trace_shows_the_observer_and_replays()
    {
        const string Body =
            "process (clk) variable t : std_logic := '0'; begin if rising_edge(clk) then q <= t; t := a; "
            + "end if; end process; late : assert always a -> next_e[1 to 1](q); assume never b;";
        var trace = Check(Body).Results[0].Trace!;
        Assert.Equal(("TRUE FALSE", "FALSE TRUE"), (trace.Column("late.pending"), trace.Column("late.error")));
        Report Replay(string body) =>
            Models.Parse(Design(body), "design.vhd", new LoadOptions { Formulas = [] }).Replay(trace);
        Assert.Equal(
            "hf",
            Replay(Body).VerdictLetters()
                + Replay(Body.Replace("t := a", "t := not a", StringComparison.Ordinal)).VerdictLetters()
        );
    }

    [Fact]
    [Hunted]
    public void A_mangled_design_is_read_or_refused()
    {
        string[] words = File.ReadAllText(Repository.File("tests/Interlock.Tests/Languages/Vhdl/features.vhd"))
            .Replace("(", " ( ", StringComparison.Ordinal)
            .Replace(")", " ) ", StringComparison.Ordinal)
            .Split(' ', StringSplitOptions.RemoveEmptyEntries);
        List<string> faults = [];
        foreach (var dice in Dice.Seeds(600).Select(seed => new Dice(seed)))
        {
            string[] mangled = [.. words];
            int at = dice.Below(words.Length);
            mangled[at] = dice.OneIn(4)
                ? ""
                : dice.Pick(
                    words.Where(word => char.IsLetterOrDigit(word[^1]) == char.IsLetterOrDigit(words[at][^1])).ToList()
                );
            var error = Record.Exception(() => Models.Parse(string.Join(' ', mangled), "design.vhd"));
            if (error is not (null or ModelException))
            {
                string context = string.Join(' ', mangled.Skip(at - 3).Take(7));
                faults.Add($"{context}: {string.Join(" ", error.ToString().Split('\n').Take(3))}");
            }
        }

        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }

    private static Report Check(string body, LoadOptions? options = null) =>
        Models.Parse(Design(body), "design.vhd", options).Check(Smv.Limits);

    private static string Design(string body) =>
        $"""
            library ieee; use ieee.std_logic_1164.all;
            entity design is port (clk, rst_n, a, b : in std_logic); end;
            architecture rtl of design is
              signal q, r : std_logic; signal v : std_logic_vector(3 downto 0); signal n : integer range 0 to 9;
            begin
              {body}
            end;
            """;
}
