using System.Xml.Linq;
using Interlock.Tests.Cli;
using Microsoft.Playwright;

namespace Interlock.Tests.Pages;

/// <summary>The files that <c>--report</c> and <c>--junit</c> write. A page is opened in a real browser.</summary>
public sealed class ReportTests : IDisposable
{
    private readonly Scratch _scratch = new();

    [NeedsTool("chromium")]
    public async Task A_model_s_text_stays_text()
    {
        const string Markup = "</script><img src=x onerror=document.title=1>";
        const string Scene = """
            <svg xmlns="http://www.w3.org/2000/svg" onclick="document.title=1">
              <script>document.title=1</script>
              <image href="x.png"/>
              <text data-text="x > 1 ? high : x * 10"/>
            </svg>
            """;
        _scratch.Write("m.svg", Scene);
        string model = _scratch.Write(
            "m.pml",
            $"byte x; init {{ printf(\"{Markup}\"); x = 1; x = 2; assert(x == 0) }}"
        );
        await using var browser = await OpenAsync("check", model);
        await browser.ExpectText(".scene text", "high");
        await browser.Page.GetByLabel("Step", new() { Exact = true }).FillAsync("2");
        await browser.ExpectText(".scene text", "10");
        await browser.ExpectCount(".scene script, .scene image, .scene [onclick]", 0);
        await browser.Click("Table", AriaRole.Tab);
        await browser.ExpectText("q", Markup);
        await browser.ExpectCount("img", 0);
    }

    [NeedsTool("chromium")]
    public async Task Only_what_is_in_sight_of_a_long_trace_is_drawn()
    {
        const string Counting = "int n; init { do :: n < 50000 -> n++ :: else -> break od; assert(false) }";
        await using var browser = await OpenAsync("check", _scratch.Write("m.pml", Counting));
        await browser.ExpectText(".stepper output", "step 100002 of 100002");

        // A row is 24 pixels high, and each increment takes two steps.
        var steps = browser.Page.GetByRole(AriaRole.Region, new() { Name = "Steps" });
        await steps.EvaluateAsync("list => list.scrollTop = 24 * 60000");
        await browser.ExpectText("[aria-label=Steps]", "n = 30001");
        await browser.Click("Waveforms", AriaRole.Tab);
        await browser.ExpectText(".waves", "50000");
        Assert.InRange(await browser.Page.Locator("body *").CountAsync(), 10, 1_000);
    }

    [NeedsTool("chromium")]
    public async Task Each_kind_of_answer_has_its_own_view()
    {
        string agents = _scratch.Write("m.ccs", "A = a.(b.0 + c.0); B = a.b.0 + a.c.0;");
        string cell = Repository.File("examples/production-cell-actions/cell.smv");
        string handover = Repository.File("examples/handover/handover.pml");
        string hoist = Repository.File("examples/hoist/hoist.smv");
        string[] objective = ["--keep", "safe", "--reward", "hoist.delivers", "--time", "hoist.duration"];
        string wrong = _scratch.Write("wrong.smv", "MODULE main INVARSPEC x");
        (string[] Call, string Selector, string Text)[] cases =
        [
            (["check", cell, "-DFLAW=CRANE_SWITCH"], ".waves", "the loop is"),
            (["simulate", handover], ".message", "to_table"),
            (["schedule", hoist, .. objective], "[aria-label='Gantt chart']", "the cycle"),
            (["compare", $"{agents}:A", $"{agents}:B", "--equivalence", "strong"], ".graph", "some b"),
            (["explore", $"{agents}:B"], ".graph", "c"),
            (["check", wrong], ".message.error", "'x' is not declared"),
        ];
        foreach (var (call, selector, text) in cases)
        {
            await using var browser = await OpenAsync(call);
            await browser.ExpectText(selector, text);
            await browser.ExpectText("footer", Path.GetFileName(call[1]).Split(':')[0]);
        }
    }

    [Fact]
    public void JUnit_counts_what_is_undecided_as_an_error()
    {
        IEnumerable<string> OutcomesOf(string model, params string[] options)
        {
            string path = Path.Combine(_scratch.Folder, "tests.xml");
            Call.Run(["check", _scratch.Write("m.pml", model), "--junit", path, .. options]);
            var cases = XDocument.Load(path).Descendants("testcase");
            return cases.Select(testCase => testCase.Elements().SingleOrDefault()?.Name.LocalName ?? "pass");
        }

        Assert.Equal(["failure", "pass"], OutcomesOf("init { printf(\"\u0001<\"); assert(false) }"));
        Assert.Equal(["error", "error"], OutcomesOf(WorkbenchTests.Endless, "--memory", "20M"));
        Assert.Equal(["error"], OutcomesOf("init {"));
    }

    public void Dispose() => _scratch.Dispose();

    private Task<Browser> OpenAsync(params string[] arguments)
    {
        string path = Path.Combine(_scratch.Folder, "report.html");
        Call.Run([.. arguments, "--report", path, "--json"]);
        return Browser.OpenAsync(new Uri(path).ToString());
    }
}
