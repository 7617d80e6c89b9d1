namespace Interlock.Tests.Examples;

/// <summary>The document feeder in mCRL2, before and after its repair.</summary>
public sealed class DocumentFeederTests
{
    [Theory]
    [InlineData("false", "r1 r2 r3 r3-strict r4-strict r6")]
    [InlineData("true", "r3-strict r4-strict")]
    public void The_repair_leaves_only_the_requirements_that_are_too_strict(string revised, string failing)
    {
        string folder = Repository.File("examples/document-feeder");
        var options = new LoadOptions
        {
            Definitions = new Dictionary<string, string> { ["REVISED"] = revised },
            FormulaFiles = Directory.GetFiles(folder, "*.mcf"),
        };
        var results = Model.Load([Path.Combine(folder, "feeder.mcrl2")], options).Check(Smv.Limits).Results;

        var notHolding = results.Where(result => result.Verdict != Verdict.Holds).Select(result => result.Name);
        Assert.Equal(failing, string.Join(' ', notHolding.Order(StringComparer.Ordinal)));
    }
}
