using System.Text.RegularExpressions;

namespace Interlock.Tests.Languages.Psl;

public sealed class PslTests
{
    private const string Ring = """
        MODULE main VAR n : 0..3; go : boolean; seen : array 0..3 of boolean;
        ASSIGN init(n) := 0; next(n) := go ? (n + 1) mod 4 : n; seen[0] := n = 0; seen[1] := n = 1; seen[2] := n = 2; seen[3] := n = 3;
        FAIRNESS go

        """;

    [Fact]
    [Hunted]
    public void Assertions_and_assumptions_agree_with_the_definitions()
    {
        List<bool> all = [];
        foreach (int seed in Dice.Seeds(150))
        {
            Dice dice = new(seed);
            int length = dice.Between(1, 6);
            Word word = new([.. Enumerable.Range(0, length).Select(_ => dice.Below(8))], dice.Below(length));
            var makers = Enumerable.Range(0, 6).Select(_ => new RandomPsl(dice)).ToList();
            var properties = makers.Select((maker, i) => maker.Property(1 + (i / 2))).ToList();
            var options = Smv.Limits with { Engine = seed % 2 == 0 ? Engine.Sat : Engine.Bdd };
            foreach (
                var ((text, holds), result, maker) in properties.Zip(
                    Models
                        .Parse(Playing(word, properties.Select(property => $"assert {property.Text}")), "word.vhd")
                        .Check(options)
                        .Results,
                    makers
                )
            )
            {
                all.Add(holds(word, 0));
                Assert.True(
                    (all[^1] ? Verdict.Holds : Verdict.Fails) == result.Verdict,
                    $"seed {seed}: {text} {result.Verdict} on {string.Concat(word.Letters)} from {word.Loop}"
                );

                // A safety failure is shown in the first cycle that leaves no hope.
                int cycles = result is { Kind: "invariant", Trace: { } trace } ? trace.Steps.Count : 0;
                Assert.True(
                    cycles == 0
                        || (
                            !holds(word.Cut(0, cycles), 0)
                            && (cycles == 1 || maker.HasHopelessSequence(text) || holds(word.Cut(0, cycles - 1), 0))
                        ),
                    $"seed {seed}: {text} fails after {cycles} cycles of {string.Concat(word.Letters)} from {word.Loop}"
                );
            }

            var warnings = Models
                .Parse(Playing(word, [$"assume {properties[3].Text}"]), "word.vhd")
                .Check(options)
                .Warnings();
            Assert.True(
                properties[3].Holds(word, 0) != warnings.Exists(warning => warning.Code == "IL2003"),
                $"seed {seed}: assuming {properties[3].Text}"
            );
        }

        Assert.InRange(all.Average(holds => holds ? 1 : 0), 0.3, 0.7);
    }

    [Fact]
    [Hunted]
    public void The_observers_of_a_game_agree_with_the_definitions()
    {
        List<bool> decided = [];
        foreach (int seed in Dice.Seeds(400))
        {
            Dice dice = new(seed);
            int length = dice.Between(1, 6);
            Word word = new([.. Enumerable.Range(0, length).Select(_ => dice.Below(8))], dice.Below(length));
            var (text, holds) = new RandomPsl(dice).Property(1 + (seed % 3));
            try
            {
                decided.Add(
                    Models
                        .Parse(Playing(word, [$"assert {text}"]), "word.vhd")
                        .Synthesize(new() { Controllable = ["spare"], DecideOnly = true }, Smv.Limits)
                        .Letters() == "h"
                );
                Assert.True(
                    decided[^1] == holds(word, 0),
                    $"seed {seed}: {text} on {string.Concat(word.Letters)} from {word.Loop}"
                );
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
        "sequence pair (boolean x, y) is {x; y}; property then_c (sequence s) is always s |-> c; assert then_c(pair(a, b)); assert then_c({a})",
        "hf"
    )]
    [InlineData(
        "assert always ended({a; b}) -> b; endpoint done is {a; b}; assert always done <-> prev(b) and step /= 0",
        "hh"
    )]
    [InlineData(
        "assert forall i in {0 to 1, 2} : always step = i -> next step /= i; assert forall x in boolean : (a = '1') = x",
        "hf"
    )]
    [InlineData(
        "assert next always rose(b) -> fell(a) and not stable(step); assert never rose(a) and step = 0 and false; assert not rose(a)",
        "hhf"
    )]
    [InlineData(
        "assert always onehot(a & b) or step = 2; assert always onehot0(a & b & c); assert always countones(a & b & c) < 3",
        "hfh"
    )]
    [InlineData("assert (always a -> next b) @ rising_edge(clk); assert never {a; b}; assert {a}(next b)", "hfh")]
    public void Names_and_functions_have_their_meaning(string directives, string verdicts) =>
        Assert.Equal(
            verdicts,
            Models
                .Parse(
                    Playing(new Word([1, 6, 0], 0), Regex.Split(directives, @"; (?=assert|cover|property|endpoint)")),
                    "word.vhd"
                )
                .Check(Smv.Limits)
                .Letters()
        );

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

    [Fact]
    public void An_abort_does_not_forgive_a_sequence_that_can_never_match()
    {
        const string Hopeless = "{{a; a} && {a}}!";
        string Design(string property) => Playing(new Word([1], 0), [$"assert {property}"]);
        Assert.Equal("f", Models.Parse(Design(Hopeless), "word.vhd").Check(Smv.Limits).Letters());
        Assert.Contains(
            "can never match",
            Smv.Errors(Design($"({Hopeless}) abort a"), "word.vhd")[0].Message,
            StringComparison.Ordinal
        );
    }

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
        string Theirs(string property) =>
            Regex
                .Match(
                    ReferenceTool.Run(
                        "NuSMV",
                        scratch.Folder,
                        scratch.Write("model.smv", $"{Ring}PSLSPEC {property};")
                    ),
                    @" is (true|false)\s"
                )
                .Groups[1]
                .Value switch
            {
                "true" => "h",
                "false" => "f",
                _ => "?",
            };
        Assert.Empty(
            properties
                .Select(property =>
                    (property, Own: Smv.Verdicts($"{Ring}PSLSPEC {property};"), Theirs: Theirs(property))
                )
                .Where(row => row.Own != row.Theirs)
                .Select(row => $"{row}")
        );
    }

    /// <summary>A design whose signals play a word.</summary>
    private static string Playing(Word word, IEnumerable<string> directives) =>
        $"""
            library ieee; use ieee.std_logic_1164.all;
            entity word is port (clk, spare : in std_logic); end;
            architecture play of word is
              signal step : natural range 0 to {word.Letters.Length - 1} := 0;
              signal a, b, c : std_logic;
              {string.Concat(
                "abc".Select(
                    (name, bit) =>
                        $"constant {name}s : std_logic_vector := \"{string.Concat(word.Letters.Select(letter => letter >> bit & 1))}\";"
                )
            )}
            begin
              step <= {word.Loop} when rising_edge(clk) and step = step'subtype'high else step + 1 when rising_edge(clk);
              a <= as(step); b <= bs(step); c <= cs(step);
            {string.Concat(directives.Select(directive => $"  -- psl {directive};\n"))}
            end;
            """;
}
