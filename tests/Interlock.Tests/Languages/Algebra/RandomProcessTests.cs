using Interlock.Tests.Engines.Reference;

namespace Interlock.Tests.Languages.Algebra;

/// <summary>Random processes, against a reference semantics and against the mCRL2 tools.</summary>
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
            void AssertFollowsRules(string text, string file, bool isMcrl2)
            {
                var expected = Model.Parse(process.ToLts(isMcrl2).Text, "expected.aut");
                var result = Models.Parse(text, file).Compare(expected, Relation.Strong, Smv.Limits).Results[0];
                Assert.True(result.Verdict == Verdict.Holds, $"seed {seed}: {result.Reason}\n{text}");
            }

            AssertFollowsRules($"act {names}; init {process.Mcrl2.Text};", "model.mcrl2", isMcrl2: true);
            AssertFollowsRules(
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
            string text = new RandomSpecification(new Dice(seed)).Write();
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
}
