using System.Text.RegularExpressions;

namespace Interlock.Tests.Languages.Psl;

public sealed class PslTests
{
    private const string Ring = """
        MODULE main VAR n : 0..3; go : boolean; seen : array 0..3 of boolean;
        ASSIGN init(n) := 0; next(n) := go ? (n + 1) mod 4 : n;
          seen[0] := n = 0; seen[1] := n = 1; seen[2] := n = 2; seen[3] := n = 3;
        FAIRNESS go

        """;

    /// <summary>A sequence whose two sides cannot have the same length.</summary>
    private const string NoMatch = "{{a; a} && {a}}";

    [Fact]
    [Hunted]
    public void Assertions_and_assumptions_agree_with_the_definitions()
    {
        List<bool> truths = [];
        foreach (int seed in Dice.Seeds(150))
        {
            Dice dice = new(seed);
            var word = Word.Random(dice);
            var properties = Enumerable.Range(0, 6).Select(i => new RandomPsl(dice).Property(1 + (i / 2))).ToList();
            var options = Smv.Limits with { Engine = seed % 2 == 0 ? Engine.Sat : Engine.Bdd };
            var report = Playing(word, properties.Select(property => $"assert {property.Text}")).Check(options);
            foreach (var ((text, holds), result) in properties.Zip(report.Results))
            {
                truths.Add(holds(word, 0));
                var expected = truths[^1] ? Verdict.Holds : Verdict.Fails;
                Assert.True(expected == result.Verdict, $"seed {seed}: {text} {result.Verdict} on {word}");
                if (result is { Kind: "invariant", Trace.Steps.Count: int cycles })
                {
                    // A safety failure is shown in the first cycle that leaves no hope.
                    bool isLost = !holds(word.Cut(0, cycles), 0);
                    bool isFirst = cycles == 1 || holds(word.Cut(0, cycles - 1), 0);
                    Assert.True(isLost && isFirst, $"seed {seed}: {text} fails after {cycles} cycles of {word}");
                }
            }

            var assumed = properties[3];
            var warnings = Playing(word, [$"assume {assumed.Text}"]).Check(options).Warnings();
            bool hasNoRun = warnings.Exists(warning => warning.Code == "IL2003");
            Assert.True(assumed.Holds(word, 0) != hasNoRun, $"seed {seed}: assuming {assumed.Text}");
        }

        Assert.InRange(truths.Average(holds => holds ? 1 : 0), 0.3, 0.7);
    }

    [Fact]
    [Hunted]
    public void The_observers_of_a_game_agree_with_the_definitions()
    {
        SynthesisOptions options = new() { Controllable = ["spare"], DecideOnly = true };
        List<bool> decided = [];
        foreach (int seed in Dice.Seeds(400))
        {
            Dice dice = new(seed);
            var word = Word.Random(dice);
            var (text, holds) = new RandomPsl(dice).Property(1 + (seed % 3));
            try
            {
                decided.Add(Playing(word, [$"assert {text}"]).Synthesize(options, Smv.Limits).VerdictLetters() == "h");
                Assert.True(decided[^1] == holds(word, 0), $"seed {seed}: {text} on {word}");
            }
            catch (ModelException refusal)
            {
                Assert.Contains("cannot be enforced", refusal.Diagnostics[^1].Message, StringComparison.Ordinal);
            }
        }

        Assert.True(decided.Count(holds => holds) > 120 && decided.Count(holds => !holds) > 120);
    }

    [Theory]
    [InlineData("assert always {a; b} |-> c; cover {a; b}; cover {a; a}", "hhf")]
    [InlineData(
        "sequence pair (boolean x, y) is {x; y}; "
            + "property then_c (sequence s) is always s |-> c; assert then_c(pair(a, b)); assert then_c({a})",
        "hf"
    )]
    [InlineData(
        "assert always ended({a; b}) -> b; endpoint done is {a; b}; " + "assert always done <-> prev(b) and step /= 0",
        "hh"
    )]
    [InlineData(
        "assert forall i in {0 to 1, 2} : always step = i -> next step /= i; "
            + "assert forall x in boolean : (a = '1') = x",
        "hf"
    )]
    [InlineData(
        "assert next always rose(b) -> fell(a) and not stable(step); "
            + "assert never rose(a) and step = 0 and false; assert not rose(a)",
        "hhf"
    )]
    [InlineData(
        "assert always onehot(a & b) or step = 2; assert always onehot0(a & b & c); "
            + "assert always countones(a & b & c) < 3",
        "hfh"
    )]
    [InlineData("assert (always a -> next b) @ rising_edge(clk); assert never {a; b}; assert {a}(next b)", "hfh")]
    public void Names_and_functions_have_their_meaning(string text, string verdicts)
    {
        string[] directives = Regex.Split(text, "; (?=assert|cover|property|endpoint)");
        Assert.Equal(verdicts, Playing(new Word([1, 6, 0], 0), directives).Check(Smv.Limits).VerdictLetters());
    }

    [Theory]
    [InlineData("always {n = 0 & go; go} |=> n = 2", "h")]
    [InlineData("always {n = 0; go} |=> n = 2", "f")]
    [InlineData("always {n = 1} |-> {n = 1[*]; n = 2}!", "h")]
    [InlineData("forall i in {0:3} : always eventually! seen[i]", "h")]
    [InlineData("forall x in boolean : always (go = x -> next go = x)", "f")]
    [InlineData("(AG EF n = 3) & A[n = 0 U n = 1]", "h")]
    [InlineData("(always n < 2) abort n = 2", "h")]
    public void A_PSLSPEC_is_checked_on_the_fair_runs(string property, string verdict) =>
        Assert.Equal(verdict, Smv.Verdicts($"{Ring}PSLSPEC {property};"));

    [Theory]
    [InlineData($"{NoMatch}!")]
    [InlineData($"({NoMatch}!) abort a")]
    [InlineData($"next[3] ({NoMatch})")]
    [InlineData($"always (a and next {NoMatch})")]
    [InlineData($"eventually! {NoMatch}")]
    [InlineData($"a until! next {NoMatch}")]
    public void What_needs_a_sequence_with_no_match_fails_in_the_first_cycle(string property)
    {
        var report = Playing(new Word([1], 0), [$"assert {property}"]).Check(Smv.Limits);
        Assert.Equal("f", report.VerdictLetters());
        Assert.Single(report.Results[0].Trace!.Steps);
    }

    [Fact]
    public void An_abort_forgives_a_false_Boolean() =>
        Assert.Equal(
            "h",
            Playing(new Word([1], 0), ["assert ({a and not a}!) abort a"]).Check(Smv.Limits).VerdictLetters()
        );

    [NeedsTool("NuSMV")]
    public void Operators_bind_as_in_NuSMV()
    {
        string[] properties =
        [
            "always n = 0 -> next n < 2",
            "never n = 1 & n = 2 | n = 0 & !seen[0]",
            "G seen[0] -> F seen[2]",
            "F seen[1] & seen[2]",
            "X seen[1] | seen[0]",
            "seen[0] until! seen[1] & go",
            "next seen[1] -> go",
            "always (seen[1] before seen[2] | seen[0])",
            "next_e[1:2](seen[1]) | !go",
            "eventually! seen[2] -> seen[1]",
            "AF seen[1] & seen[0]",
            "AG seen[0] -> FALSE",
            "[seen[0] U seen[1]]",
        ];
        using Scratch scratch = new();
        foreach (string property in properties)
        {
            string model = $"{Ring}PSLSPEC {property};";
            string said = ReferenceTool.Run("NuSMV", scratch.Folder, scratch.Write("model.smv", model));
            string theirs = Regex.Match(said, @" is (true|false)\s").Groups[1].Value;
            Assert.NotEmpty(theirs);
            Assert.Equal((property, theirs == "true" ? "h" : "f"), (property, Smv.Verdicts(model)));
        }
    }

    /// <summary>A design whose signals play a word.</summary>
    private static Model Playing(Word word, IEnumerable<string> directives)
    {
        string design = $"""
            library ieee; use ieee.std_logic_1164.all;
            entity word is port (clk, spare : in std_logic); end;
            architecture play of word is
              signal step : natural range 0 to {word.Letters.Length - 1} := 0;
              signal a, b, c : std_logic;
              constant as : std_logic_vector := "{word.Levels(0)}";
              constant bs : std_logic_vector := "{word.Levels(1)}";
              constant cs : std_logic_vector := "{word.Levels(2)}";
            begin
              step <= {word.Loop} when rising_edge(clk) and step = step'subtype'high
                else step + 1 when rising_edge(clk);
              a <= as(step); b <= bs(step); c <= cs(step);
            {string.Concat(directives.Select(directive => $"  -- psl {directive};\n"))}
            end;
            """;
        return Models.Parse(design, "word.vhd");
    }
}
