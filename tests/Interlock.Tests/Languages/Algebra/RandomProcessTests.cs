using Interlock.Tests.Engines.Reference;

namespace Interlock.Tests.Languages.Algebra;

public sealed class RandomProcessTests
{
    [Fact]
    [Hunted]
    public void Processes_with_the_fewest_brackets_follow_the_rules()
    {
        string names = string.Join(", ", RandomProcess.Names);
        foreach (int seed in Dice.Seeds(120))
        {
            var process = RandomProcess.Sequence(RandomProcess.Make(new Dice(seed), 3), RandomProcess.Delta);
            void Compare(string text, string file, bool isMcrl2)
            {
                var expected = Model.Parse(process.ToLts(isMcrl2).Text, "expected.aut");
                var result = Models.Parse(text, file).Compare(expected, Relation.Strong, Smv.Limits).Results[0];
                Assert.True(result.Verdict == Verdict.Holds, $"seed {seed}: {result.Reason}\n{text}");
            }

            Compare($"act {names}; init {process.Mcrl2.Text};", "model.mcrl2", isMcrl2: true);
            Compare(
                $"sort Bool func T, F: -> Bool act {names} init {process.Mucrl.Text}",
                "model.mcrl",
                isMcrl2: false
            );
        }
    }

    [NeedsTool("mcrl22lps")]
    [Hunted]
    public void Random_specifications_behave_as_in_mCRL2()
    {
        using Scratch scratch = new();
        foreach (int seed in Dice.Seeds(25))
        {
            string text = Specification(new Dice(seed));
            scratch.Write("model.mcrl2", text);
            Assert.Equal(
                "",
                ReferenceTool.Run("mcrl22lps", scratch.Folder, "-q", "model.mcrl2", "model.lps")
                    + ReferenceTool.Run("lps2lts", scratch.Folder, "-q", "model.lps", "model.aut")
            );
            var result = Models
                .Parse(text, "model.mcrl2")
                .Compare(Model.Load([Path.Combine(scratch.Folder, "model.aut")]), Relation.Strong, Smv.Limits)
                .Results[0];
            Assert.True(result.Verdict == Verdict.Holds, $"seed {seed}: {result.Reason}\n{text}");
        }
    }

    private static string Specification(Dice dice)
    {
        string Value(string[] names) =>
            dice.Below(5) switch
            {
                0 => $"{dice.Below(3)}",
                1 => $"({dice.Pick(names)} + 1) mod 3",
                2 => $"if({Condition(names)}, 0, {dice.Pick(names)})",
                _ => dice.Pick(names),
            };
        string Condition(string[] names) => $"({dice.Pick(names)} {dice.Pick("<", "==", "!=", ">=")} {dice.Below(3)})";
        string Action(string[] names) =>
            dice.OneIn(8) ? "tau"
            : dice.OneIn(6) ? $"u | s({Value(names)})"
            : dice.OneIn(4) ? dice.Pick("u", "v")
            : $"{dice.Pick("s", "r")}({Value(names)})";
        string Body(int depth, string[] names) =>
            (depth == 0 ? 5 : dice.Below(5)) switch
            {
                0 or 1 => $"({Body(depth - 1, names)} + {Body(depth - 1, names)})",
                2 =>
                    $"({Condition(names)} -> {Body(depth - 1, names)}{(dice.OneIn(2) ? "" : $" <> {Body(depth - 1, names)}")})",
                3 => $"(sum m{depth}: Nat . (m{depth} < 3) -> {Body(depth - 1, [.. names, $"m{depth}"])})",
                4 => $"(({Action(names)} + {Action(names)}) . {Body(depth - 1, names)})",
                _ => $"({Action(names)} . {(dice.OneIn(12) ? "delta" : $"{dice.Pick("P", "Q")}({Value(names)})")})",
            };
        string Wrap(string process) =>
            dice.Below(6) switch
            {
                0 => $"hide({{{dice.Pick("u", "c", "v, s")}}}, {process})",
                1 => $"rename({{{dice.Pick("u -> v", "s -> r", "r -> c")}}}, {process})",
                2 => $"block({{{dice.Pick("v", "s, r")}}}, {process})",
                _ => process,
            };
        string pair = Wrap($"comm({{s | r -> c}}, {Wrap("P(0)")} || {Wrap("Q(1)")})");
        string whole = dice.OneIn(2)
            ? pair
            : $"allow({{c, u, v, {dice.Pick("s", "u | c", "u | v")}}}, comm({{s | r -> c}}, {pair} || Q(0)))";
        return $"act s, r, c: Nat; u, v;\nproc P(n: Nat) = {Body(3, ["n"])};\n     Q(n: Nat) = {Body(2, ["n"])};\ninit {Wrap(whole)};\n";
    }
}
