using Interlock.Tests.Cli;
using Microsoft.Playwright;

namespace Interlock.Tests.Pages;

/// <summary>A controller's rules, its cost and its validation, in the report and in the workbench.</summary>
public sealed class RulesPageTests : IDisposable
{
    private readonly Scratch _scratch = new();

    [NeedsTool("chromium")]
    public async Task A_long_list_of_rules_is_drawn_in_batches_and_can_be_filtered()
    {
        string model = _scratch.Write("valves.cif", SynthesisSummaryTests.Valves(210));
        await using var browser = await OpenReportAsync("synth", model);
        await browser.ExpectText(".banner.holds", "210 rules");
        await browser.ExpectCount("details[open]", 0);
        await browser.ExpectCount(".rules tbody tr", 200);
        await browser.Click("Show more");
        await browser.ExpectCount(".rules tbody tr", 210);

        await browser.Page.GetByLabel("Filter the rules").FillAsync("OPEN207");
        await browser.ExpectText(".bar output", "1 of 210 rules");
        await browser.ExpectText(".rules tbody tr", "block pump.open207");
        await browser.Page.Locator(".rules button").ClickAsync();
        await browser.ExpectText(".source .current", "requirement dry207:");
    }

    [NeedsTool("chromium")]
    public async Task The_words_of_a_rule_and_of_a_cost_stay_text()
    {
        // No language lets a name hold markup, so the page's data is changed.
        const string Markup = @"\u003Cimg src=x\u003E";
        string path = WriteReport("synth", Repository.File("examples/cat-and-mouse/maze.cif"));
        string page = File.ReadAllText(path)
            .Replace("cat.c5", Markup, StringComparison.Ordinal)
            .Replace("mouse.room3", Markup, StringComparison.Ordinal)
            .Replace("apart", Markup, StringComparison.Ordinal);
        File.WriteAllText(path, page);
        await using var browser = await Browser.OpenAsync(new Uri(path).ToString());
        await browser.ExpectText(".rules", "block <img src=x>always<img src=x>");
        await browser.ExpectText(".rules", "block cat.c3<img src=x>nonblocking");
        await browser.ExpectText(".cost", "<img src=x> never occurs");
        await browser.ExpectCount("img", 0);
    }

    [NeedsTool("chromium")]
    public async Task The_banner_is_not_green_above_a_row_that_fails()
    {
        string model = _scratch.Write("gate.smv", SynthesisSummaryTests.Gate);
        await using var browser = await OpenReportAsync("synth", model, "--controllable", "close");
        await browser.ExpectText(".banner.warning", "validation: 1 fails");
        await browser.ExpectCount(".advisory .badge.fails", 1);
    }

    [NeedsTool("chromium")]
    public async Task The_workbench_checks_simulates_and_supervises_a_CIF_model()
    {
        using Workbench workbench = new();
        workbench.Write("maze.cif", File.ReadAllText(Repository.File("examples/cat-and-mouse/maze.cif")));
        await using var browser = await Browser.OpenAsync(workbench.Address.ToString());
        await browser.Click("maze.cif");
        await Assertions.Expect(browser.Page.Locator("input.call")).ToHaveValueAsync("check maze.cif");
        await browser.ExpectText(".tok-keyword", "plant");

        await browser.Click("Check");
        await browser.ExpectText(".evidence h2", "apart fails");
        await browser.ExpectText(".waves", "mouse.m5");

        await browser.Click("Simulate");
        await browser.Click("cat = room2, mouse = room4");
        await browser.Click("cat.c3: cat = room0");
        await browser.ExpectText(".stepper output", "step 1 of 1: cat.c3");

        await browser.Click("Synthesize");
        await browser.ExpectText(".cost", "The design keeps 6 of its 25 states.");
        await browser.ExpectText(".rules tbody tr", "block cat.c3");
        await browser.ExpectCount(".banner button", 0);

        // The example's README has this command with -o, which the workbench would refuse.
        await browser.Page.Locator("summary", new() { HasText = "cat-and-mouse" }).ClickAsync();
        await browser.Page.GetByTitle("cat-and-mouse/maze.cif").ClickAsync();
        await browser.ExpectCount("option[value='synth cat-and-mouse/maze.cif']", 1);
    }

    public void Dispose() => _scratch.Dispose();

    private string WriteReport(params string[] arguments)
    {
        string path = Path.Combine(_scratch.Folder, "report.html");
        Assert.Equal(0, Call.Run([.. arguments, "--report", path, "--json"]).ExitCode);
        return path;
    }

    private Task<Browser> OpenReportAsync(params string[] arguments) =>
        Browser.OpenAsync(new Uri(WriteReport(arguments)).ToString());
}
