using System.Text.RegularExpressions;

namespace Interlock.Tests.Languages;

/// <summary>Each mistake in an SMV model gets one error. In a text, § marks where the error must point.</summary>
public sealed partial class ErrorTests
{
    private const string Head = """
        MODULE main
        VAR b : boolean; n : 0..3; s : {idle, busy}; w : word[2]; a : array 0..1 of boolean;
        IVAR i : boolean; DEFINE yes := TRUE;

        """;

    [Theory]
    [InlineData("INIT s = §bussy", "did you mean 'busy'?")]
    [InlineData("INIT §n-1 = 0", "for a subtraction write 'n - 1'")]
    [InlineData("VAR x : §bolean;", "did you mean 'boolean'?")]
    [InlineData("VAR x : §integer;", "infinitely many values")]
    [InlineData("VAR x : §3..1;", "is empty")]
    [InlineData("VAR x : 0..§n;", "must be a constant")]
    [InlineData("VAR x : boolean§\nINIT x", "expected ';'")]
    [InlineData("VAR §b : boolean;", "declared twice")]
    [InlineData("VAR m : §main;", "contains itself")]
    [InlineData("§ASIGN next(b) := b;", "did you mean 'ASSIGN'?")]
    [InlineData("ASSIGN §nxt(b) := b;", "did you mean 'next'?")]
    [InlineData("ASSIGN next(b) := case b : b;\n§SPEC b", "is not closed")]
    [InlineData("INIT n =§= 1", "a single '='")]
    [InlineData("INIT n §− 1 = 0", "U+2212")]
    [InlineData("INIT §n", "a boolean is needed")]
    [InlineData("INIT §s = 1", "cannot combine a symbolic value with an integer")]
    [InlineData("INIT §w = 0ub3_0", "cannot combine an unsigned word[2] with an unsigned word[3]")]
    [InlineData("INIT w = §0ub2_111", "does not fit")]
    [InlineData("INIT §w[2:0] = w", "does not select")]
    [InlineData("INIT §n = {1, 2}", "membership with 'in'")]
    [InlineData("INIT b & §next(b)", "refers to the next state")]
    [InlineData("INVAR b | §i", "depends on an input")]
    [InlineData("TRANS next(§next(b))", "refers to the next state")]
    [InlineData("SPEC AG §i", "not allowed in a CTL formula")]
    [InlineData("SPEC AG §F b", "write AF or EF")]
    [InlineData("LTLSPEC §AG b", "operator of CTL")]
    [InlineData("SPEC b §U b", "A[p U q]")]
    [InlineData("SPEC (§AG b) ? b : b", "not allowed here")]
    [InlineData("SPEC EBF §3..1 b", "bounds must rise")]
    [InlineData("SPEC NAME p := b SPEC NAME §p := b", "declared twice")]
    [InlineData("PSLSPEC §always AF b;", "cannot go with")]
    [InlineData("DEFINE x := y; y := §x;", "x -> y -> x")]
    [InlineData("ASSIGN next(§b) := next(a[0]); next(a[0]) := next(b);", "next(b) depends on itself")]
    [InlineData("ASSIGN next(b) := b; next(§b) := !b;", "assigned twice")]
    [InlineData("ASSIGN b := TRUE; init(§b) := TRUE;", "both in every state")]
    [InlineData("ASSIGN next(§i) := TRUE;", "is an input")]
    [InlineData("ASSIGN next(§yes) := TRUE;", "is a definition")]
    [InlineData("ASSIGN next(a[§n]) := TRUE;", "must be a constant")]
    [InlineData("ASSIGN next(n) := §n + 1;", "is given 4 when n = 3")]
    [InlineData("ASSIGN init(n) := §2..5;", "is given 5")]
    [InlineData("ASSIGN next(s) := §case s = idle : busy; esac;", "no branch of this case applies when s = busy")]
    [InlineData("TRANS next(§case s = idle : b; esac)", "when next(s) = busy")]
    [InlineData("INIT §4 / n = 1", "divides by zero when n = 0")]
    [InlineData("INIT a[§n]", "lies outside 'a', which runs from [0] to [1] when n = 2")]
    [InlineData("INIT w << §n = w", "not by 0 to 2 bits when n = 3")]
    public void A_mistake_gets_one_error_at_its_place(string marked, string message) =>
        Smv.AssertError(Head + marked, message);

    [Theory]
    [InlineData("§-- a comment", "no module")]
    [InlineData("§module main", "did you mean 'MODULE'?")]
    [InlineData("MODULE m(x) MODULE main VAR p : §m;", "takes 1 argument(s), but is given 0")]
    [InlineData("MODULE m VAR value : boolean; MODULE main VAR p : m; INIT p.§valeu", "did you mean 'value'?")]
    [InlineData("MODULE m INIT §x MODULE main VAR p : m; q : m; r : m;", "'x' is not declared")]
    [InlineData("MODULE m(x) ASSIGN next(x) := TRUE; MODULE main VAR p : m(§1 = 1);", "is not a variable")]
    [InlineData("MODULE §one MODULE two", "--top")]
    public void A_mistake_between_modules_gets_one_error(string marked, string message) =>
        Smv.AssertError(marked, message);

    [Fact]
    public void Several_errors_are_reported_at_once()
    {
        var syntaxErrors = Smv.Errors(
            """
            MODULE main
            VAR x : ;
            y : boolean;
            ASSIGN next(y) := case y : ; TRUE : y; esac;
            init(y) := );
            SPEC AG (y
            """
        );
        var semanticErrors = Smv.Errors(
            """
            MODULE main
            VAR x : nothing;
            y : boolean;
            ASSIGN init(y) := TRUE; next(y) := z;
            INIT x
            INIT y < y
            SPEC AG u
            """
        );
        Assert.Equal([2, 4, 5, 6], syntaxErrors.Select(error => error.Location!.Line));
        Assert.Equal([2, 4, 6, 7], semanticErrors.Select(error => error.Location!.Line));
    }

    [Fact]
    public void A_wrong_argument_that_nothing_uses_is_only_a_warning()
    {
        var report = Smv.Check("MODULE m(unused) MODULE main VAR p : m(nothing); SPEC TRUE");
        Assert.Equal("IL1014", Assert.Single(report.Warnings()).Code);
    }

    [Fact]
    [Hunted]
    public void Mutated_models_get_a_verdict_or_an_error_and_never_a_crash()
    {
        string crossing = File.ReadAllText(Repository.File("examples/level-crossing/crossing.smv"));
        string plant = File.ReadAllText(Repository.File("examples/smart-cards/plant.smv"));
        string[] examples = [crossing, plant.Replace("M 4", "M 1", StringComparison.Ordinal)];
        string[] sources = [.. examples, .. NuSmvLanguageTests.Models.Select<object[], string>(row => (string)row[0])];
        int accepted = 0;
        int rejected = 0;
        foreach (int seed in Dice.Seeds(1500))
        {
            Dice dice = new(seed);
            string original = dice.OneIn(2) ? examples[dice.Below(examples.Length)] : dice.Pick(sources);
            string text = Mutate(original, dice);
            var failure = Record.Exception(() => Smv.Check(text));
            Assert.True(failure is null or ModelException, $"seed {seed}: {failure}\n{text}");
            if (failure is null)
            {
                accepted++;
            }
            else
            {
                rejected++;
            }
        }

        // The mutations must be neither all harmless nor all fatal.
        Assert.True(accepted > 50 && rejected > 50);
    }

    /// <summary>Drops one or two words, or replaces them by others from the same text.</summary>
    private static string Mutate(string text, Dice dice)
    {
        string[] words = WordBoundary().Split(text);
        for (int edits = dice.Between(1, 2); edits > 0; edits--)
        {
            int position = dice.Below(words.Length);
            words[position] = dice.OneIn(4) ? " " : $" {dice.Pick(words)} ";
        }

        return string.Concat(words);
    }

    [GeneratedRegex(@"\b|(?<=[^\w\s])\s")]
    private static partial Regex WordBoundary();
}
