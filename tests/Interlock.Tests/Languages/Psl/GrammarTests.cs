using System.Text.RegularExpressions;

namespace Interlock.Tests.Languages.Psl;

/// <summary>The places where PSL's grammar meets VHDL's and SMV's.</summary>
public sealed class GrammarTests
{
    private const string Named = "sequence pair is {a; b}; property holds (property p) is p;";

    /// <summary>a is true in the first cycle of three, and b and c in the second.</summary>
    private static readonly Word Round = new([1, 6, 0], 0);

    [Theory]
    [InlineData("always {a} |=> {av = prev(av(1)) & prev(b)}", "h")]
    [InlineData("always {a} |=> {av = prev(av(1)) & prev(a)}", "f")]
    [InlineData("never {av = '0' & a}", "f")]
    [InlineData("never {av = '0' & b; b & c = \"11\"}", "h")]
    [InlineData("always {a} |-> {av = '0' & a[*3]}", "h")]
    [InlineData("always {b} |-> {(b) & c = \"11\"}", "h")]
    [InlineData("always {b} |-> {b & c}", "h")]
    [InlineData("always {b} |-> {b = '1' & c = '1'}", "h")]
    [InlineData("always {a} |-> {a = '1' & {a; b}; not b}", "h")]
    [InlineData("always {a} |-> {pair & a[*1]; not b}", "h")]
    [InlineData("always {a} |-> {pair & pair within {true[*3]}; a}", "h")]
    [InlineData("always or(av) = a", "h")]
    [InlineData("never and(av)", "h")]
    [InlineData("always eventually! xor av", "h")]
    [InlineData("always (or av -> next or bv)", "h")]
    [InlineData("always (or av before or bv) or b", "h")]
    [InlineData("always -an <= 0 and abs bn < 2", "h")]
    [InlineData("always a -> next[1] (bn) + 1 = 2", "h")]
    [InlineData("pair!", "h")]
    [InlineData("always a -> b[*0 to 1]!", "f")]
    [InlineData("always not ended(pair) or b", "h")]
    [InlineData("holds(a before b) and holds((a -> next b) and a)", "h")]
    [InlineData("holds(always a)", "f")]
    public void A_token_of_both_grammars_has_the_right_meaning(string property, string verdict) =>
        Assert.Equal(verdict, Check(Playing(Round, [$"assert {property}"], Named)).VerdictLetters());

    [Theory]
    [InlineData("always a and b §xor c", "", "cannot be mixed")]
    [InlineData("always a §nor b and c", "", "cannot be mixed")]
    [InlineData("{av = a §& b & c = '1'}", "", "not clear which '&'")]
    [InlineData("{§pair & a = '1'}", Named, "put the relation in braces")]
    [InlineData("holds(§p => a)", Named, "by position")]
    [InlineData("§never (0) = '1'", "alias never is av;", "or the design's own name")]
    [InlineData("§always - an < 0", "alias always is bn;", "or the design's own name")]
    public void What_is_ambiguous_is_refused(string marked, string declarations, string expected) =>
        Smv.AssertError(Playing(Round, [$"assert {marked}"], declarations), expected, "word.vhd");

    [Theory]
    [InlineData("next[1] (b) and a", 1)]
    [InlineData("(next[1] (b)) and a", 0)]
    [InlineData("next[1] (b) and next[3] (a)", 0)]
    public void What_GHDL_groups_otherwise_gets_a_warning(string property, int warnings)
    {
        var report = Check(Playing(Round, [$"assert {property}"]));
        Assert.Equal("h", report.VerdictLetters());
        Assert.Equal(
            warnings,
            report.Warnings().Count(warning => warning.Message.Contains("GHDL", StringComparison.Ordinal))
        );
    }

    [Fact]
    public void A_declared_name_is_no_operator()
    {
        const string Design = """
            entity old is port (always, never : in boolean); end;
            architecture names of old is begin
              assert always or not always;
              assert never and always;
            end;
            """;
        Assert.Equal("hf", Check(Design).VerdictLetters());
    }

    [Theory]
    [InlineData("-- psl\n  -- assert never b;\n")]
    [InlineData("-- psl late :\r\n  -- psl assert never b;\r\n")]
    [InlineData("-- synthesis off is the default\n assert not b;\n -- synthesis on\n")]
    public void No_directive_in_a_comment_is_lost(string text) =>
        Assert.Equal(
            "f",
            Check(Playing(Round, []).Replace("end play;", $"{text} end;", StringComparison.Ordinal)).VerdictLetters()
        );

    [Theory]
    [InlineData("b -> c -> b", "f")]
    [InlineData("next b until! a", "f")]
    [InlineData("a | a xor a", "h")]
    [InlineData("eventually! b until! !a & !b", "h")]
    [InlineData("[a -> b U c]", "f")]
    [InlineData("{a} |=> {b} & a", "h")]
    [InlineData("{a} |=> {b && c[*1]}", "h")]
    [InlineData("forall i in {0:1} : step = i -> b", "h")]
    [InlineData("forall i in {0:1} : step = i -> next step = i + 1", "h")]
    [InlineData("X[3](a) & always -step <= 0", "h")]
    public void A_PSLSPEC_groups_as_in_NuSMV(string property, string verdict) =>
        Assert.Equal(verdict, Smv.Verdicts(PlayingInSmv(Round, [property])));

    [Fact]
    [Hunted]
    public void Properties_with_the_fewest_brackets_agree_with_the_definitions()
    {
        foreach (int seed in Dice.Seeds(60))
        {
            Dice dice = new(seed);
            var word = Word.Random(dice);
            var properties = Enumerable.Range(0, 6).Select(i => new RandomPsl(dice).Property(1 + (i / 2))).ToList();
            var texts = properties.ConvertAll(property => new TersePsl(dice).Rewrite(property.Text));
            var report = Check(Playing(word, texts.Select(text => $"assert {text}"), TersePsl.PslNames));
            foreach (var (index, letter) in report.VerdictLetters().Index())
            {
                bool holds = properties[index].Holds(word, 0);
                Assert.True(holds == (letter == 'h'), $"seed {seed}: {texts[index]} for {properties[index].Text}");

                // No failure of a liveness property is left without its story.
                string why = report.Results[index] is { Kind: "ltl", Trace: { } trace }
                    ? trace.Explanation!.Summary
                    : "";
                Assert.False(why.Contains("property", StringComparison.Ordinal), $"seed {seed}: {texts[index]}: {why}");
            }
        }
    }

    [Theory]
    [InlineData("{{a[*]; c}[*]; b} |-> false", "h")]
    [InlineData("{{a[*]; c}[*]; b}!", "f")]
    [InlineData("{b[->][*]} |=> step /= 1", "h")]
    public void A_repetition_cannot_be_left_in_the_middle_of_a_round(string property, string verdict) =>
        Assert.Equal(verdict, Check(Playing(new Word([1, 2, 0], 2), [$"assert {property}"])).VerdictLetters());

    [Fact]
    [Hunted]
    public void Deeply_nested_sequences_end_where_the_definitions_say()
    {
        const int Cycles = 6;
        foreach (int seed in Dice.Seeds(100))
        {
            Dice dice = new(seed);
            Word word = new([.. Enumerable.Range(0, Cycles + 1).Select(_ => dice.Below(8))], Cycles);
            var (bracketed, hasMatch) = new RandomPsl(dice).SequenceAlone(dice.Between(3, 4));
            string text = new TersePsl(dice).Rewrite(bracketed);
            var steps = Enumerable.Range(0, Cycles);
            var directives = steps.Select(step => $"assert deep |-> step /= {step}");
            string design = Playing(word, directives, $"{TersePsl.PslNames} sequence deep is {text};");
            string expected = string.Concat(steps.Select(step => hasMatch(word, step + 1) ? 'f' : 'h'));
            Assert.True(
                expected == Check(design).VerdictLetters(),
                $"seed {seed}: {text} on {string.Concat(word.Letters)}"
            );
        }
    }

    /// <summary>
    /// GHDL simulates the simple subset. These forms avoid the operators that its version 2.0 gets wrong.
    /// </summary>
    [NeedsTool("ghdl")]
    [Hunted]
    public void Properties_as_people_write_them_fail_as_in_GHDL()
    {
        string[] forms =
        [
            "always @",
            "never @",
            "always @ -> @",
            "always @ -> next @",
            "always @ or @ and @",
            "never @ and @ or @",
            "always @ and @ -> next @ or @",
            "always @ -> next[2] (@)",
            "always @ -> @ until @",
            "never {@; @}",
            "always {@} |-> {@}",
            "always {@; @} |=> {@; @}",
            "never {@ and @[*2]; @}",
            "always {@[*2]} |=> @",
            "never {{@; @} | {@}}",
            "never {{@; @} && {@; @}}",
            "always @ -> next_event(@)(@)",
            "never {@[+]; @; @}",
        ];
        foreach (int seed in Dice.Seeds(12))
        {
            Dice dice = new(seed);
            var word = Word.Random(dice);
            string Atom() =>
                dice.Pick(TersePsl.Relations.Where(relation => !relation.Contains('?')).ToList())
                    .Replace("#", dice.Pick("a", "b", "c"), StringComparison.Ordinal);
            List<string> texts = [.. forms.Select(form => Regex.Replace(form, "@", _ => Atom()))];
            string design = Playing(word, texts.Select((text, i) => $"p{i} : assert {text} report \"broken {i}.\""));
            string said = SimulateInGhdl(design);
            Assert.True(said.Contains("stopped by --stop-time", StringComparison.Ordinal), $"seed {seed}: {said}");
            foreach (var (index, letter) in Check(design).VerdictLetters().Index())
            {
                bool isBroken = said.Contains($"broken {index}.", StringComparison.Ordinal);
                Assert.True(isBroken == (letter == 'f'), $"seed {seed}: {texts[index]} on {word}");
            }
        }
    }

    [NeedsTool("NuSMV")]
    [Hunted]
    public void Properties_with_no_brackets_are_decided_as_in_NuSMV()
    {
        string[] atoms = ["a", "b", "c", "!a", "!b", "step = 1", "-step < -1", "step + 1 > 2", "a = b", "(a ? b : c)"];
        string[] prefixes = ["always", "never", "eventually!", "next", "next!", "X", "X!", "F", "G"];
        string[] infixes =
        [
            "&",
            "|",
            "xor",
            "xnor",
            "&&",
            "->",
            "<->",
            "until",
            "until!",
            "until!_",
            "before",
            "before!",
            "before_",
        ];
        foreach (int seed in Dice.Seeds(60))
        {
            Dice dice = new(seed);
            string Operand(bool mayNest) =>
                dice.Below(8) switch
                {
                    < 3 => $"{dice.Pick(prefixes)} {Operand(mayNest)}",
                    3 when mayNest =>
                        $"[{Chain(dice.Below(2), false)} {dice.Pick("U", "W")} {Chain(dice.Below(2), false)}]",
                    _ => dice.Pick(atoms),
                };
            string Chain(int joins, bool mayNest) =>
                joins == 0 ? Operand(mayNest) : $"{Operand(mayNest)} {dice.Pick(infixes)} {Chain(joins - 1, mayNest)}";
            string model = PlayingInSmv(Word.Random(dice), [Chain(dice.Between(1, 3), mayNest: true)]);
            using Scratch scratch = new();
            string said = ReferenceTool.Run("NuSMV", scratch.Folder, "-dcx", scratch.Write("model.smv", model));
            string truth = Smv.Verdicts(model) == "h" ? "true" : "false";
            Assert.True(Regex.IsMatch(said, $@" is {truth}\s"), $"seed {seed}: {model}\n{said}");
        }
    }

    private static Report Check(string design) => Models.Parse(design, "word.vhd").Check(Smv.Limits);

    private static string SimulateInGhdl(string design)
    {
        const string Bench = """
            library ieee; use ieee.std_logic_1164.all;
            entity bench is end;
            architecture run of bench is signal clk : std_logic := '0'; begin
              clk <= not clk after 5 ns; design : entity work.word port map (clk);
            end;
            """;
        using Scratch scratch = new();
        string[] files = [scratch.Write("word.vhd", design), scratch.Write("bench.vhd", Bench)];
        string[] arguments = ["-c", "--std=08", "-fpsl", .. files, "-r", "bench", "--stop-time=200ns"];
        return ReferenceTool.Run("ghdl", scratch.Folder, arguments);
    }

    /// <summary>A design whose signals play a word.</summary>
    private static string Playing(Word word, IEnumerable<string> directives, string declarations = "") =>
        $"""
            library ieee; use ieee.std_logic_1164.all;
            entity word is port (clk : in std_logic); end;
            architecture play of word is
              signal step : natural range 0 to {word.Letters.Length - 1} := 0;
              signal a, b, c : std_logic;
              constant as : std_logic_vector := "{word.Levels(0)}";
              constant bs : std_logic_vector := "{word.Levels(1)}";
              constant cs : std_logic_vector := "{word.Levels(2)}";
              {TersePsl.Declarations} {declarations}
            begin
              step <= {word.Loop} when rising_edge(clk) and step = {word.Letters.Length - 1}
                else step + 1 when rising_edge(clk);
              a <= as(step); b <= bs(step); c <= cs(step);
              {TersePsl.Drivers}
              default clock is rising_edge(clk);
            {string.Concat(directives.Select(directive => $"  -- psl {directive};\n"))}
            end play;
            """;

    private static string PlayingInSmv(Word word, IEnumerable<string> properties)
    {
        string Definition(int bit) =>
            string.Concat(
                word.Levels(bit).Index().Where(level => level.Item == '1').Select(level => $"step = {level.Index} | ")
            );
        return $"""
            MODULE main VAR step : 0..6;
            ASSIGN init(step) := 0; next(step) := step >= {word.Letters.Length - 1} ? {word.Loop} : step + 1;
            DEFINE a := {Definition(0)} FALSE; b := {Definition(1)} FALSE; c := {Definition(2)} FALSE;
            {string.Concat(properties.Select(property => $"PSLSPEC {property};\n"))}
            """;
    }
}
