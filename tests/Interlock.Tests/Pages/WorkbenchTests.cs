using System.Text.RegularExpressions;
using Microsoft.Playwright;

namespace Interlock.Tests.Pages;

/// <summary>The workbench as a person uses it, in a real browser against a real server.</summary>
public sealed class WorkbenchTests : IDisposable
{
    /// <summary>Far too many states to search.</summary>
    internal const string Endless = "int a, b; active proctype P() { do :: a++ :: b++ od }\n";

    private const string Counter =
        "MODULE main VAR n : 0..7;\nASSIGN init(n) := 0; next(n) := (n + 1) mod 8;\nINVARSPEC NAME low := n < 3\n";

    private readonly Workbench _workbench = new();

    [NeedsTool("chromium")]
    public async Task A_model_is_checked_mended_and_checked_again()
    {
        string path = _workbench.Write("counter.smv", Counter.Replace("\n", "\r\n", StringComparison.Ordinal));
        await using var browser = await OpenAsync("counter.smv");
        var keyboard = browser.Page.Keyboard;
        await browser.ExpectText(".tok-keyword", "MODULE");
        await keyboard.PressAsync("Control+Enter");
        await browser.ExpectText(".why", "At step 3, 'n < 3' is false.");
        await browser.ExpectText(".cm-line mark", "n < 3");
        await browser.Page.GetByRole(AriaRole.Region, new() { Name = "Waveforms" }).PressAsync("ArrowLeft");
        await browser.ExpectText(".stepper output", "step 2 of 3");
        await browser.ExpectText(".cm-line.current", "VAR n");

        await browser.Page.Locator(".cm-content").PressAsync("Control+End");
        await keyboard.PressAsync("Backspace");
        await keyboard.TypeAsync(" + m");
        await browser.ExpectText(".problems", "counter.smv:3: 'm' is not declared");
        await browser.ExpectText(".cm-lintRange-error", "m");
        await keyboard.PressAsync("Backspace");
        await keyboard.TypeAsync("5");
        await browser.ExpectCount(".cm-lintRange-error", 0);
        await browser.Click("Run");
        await browser.ExpectText(".banner", "1 holds");
        Assert.DoesNotContain("+ 5", File.ReadAllText(path), StringComparison.Ordinal);
        await keyboard.PressAsync("Control+s");
        await Assertions.Expect(browser.Page.Locator(".name")).ToHaveTextAsync("counter.smv");
        Assert.EndsWith(";\r\nINVARSPEC NAME low := n < 3 + 5", File.ReadAllText(path), StringComparison.Ordinal);
    }

    [NeedsTool("chromium")]
    public async Task A_save_asks_before_it_overwrites_a_change_on_disk()
    {
        string path = _workbench.Write("counter.smv", Counter);
        await using var browser = await OpenAsync("counter.smv");
        await browser.Page.Locator(".cm-content").PressSequentiallyAsync("-- mine ");
        File.WriteAllText(path, "-- theirs");
        await browser.Click("Save");
        await browser.ExpectText("dialog", "has changed on disk");
        await browser.Page.Keyboard.PressAsync("Escape");
        await browser.ExpectCount("dialog", 0);
        Assert.Equal("-- theirs", File.ReadAllText(path));
        await browser.Click("Save");
        await browser.Click("Overwrite it");
        await Assertions.Expect(browser.Page.Locator(".name")).ToHaveTextAsync("counter.smv");
        Assert.Equal("-- mine " + Counter, File.ReadAllText(path));
    }

    [NeedsTool("chromium")]
    public async Task The_simulator_offers_the_moves_and_goes_back()
    {
        _workbench.Write("fork.pml", "byte x; active proctype P() {\n if :: x = 1\n :: x = 2 fi;\n assert(x == 1) }\n");
        await using var browser = await OpenAsync("fork.pml");
        await browser.Click("Simulate");
        await browser.ExpectCount(".moves button", 2);
        await browser.Click("P[0] at line 3: x = 2");
        await browser.ExpectText(".cm-line.current", "x = 2");
        await browser.Click("P[0] at line 4: assert(x == 1)");
        await browser.ExpectText("main .message", "assertions fails");
        await browser.Click("Back");
        await browser.ExpectText(".stepper output", "step 1 of 1");
        await browser.Click("Back");
        await browser.ExpectCount(".moves button", 2);
    }

    [NeedsTool("chromium")]
    public async Task Either_side_of_a_game_can_be_played()
    {
        const string Gate = """
            MODULE main IVAR train : boolean; open : boolean; VAR crash : boolean;
            ASSIGN init(crash) := FALSE; next(crash) := train & open;
            INVARSPEC NAME safe := !crash
            """;
        _workbench.Write("gate.smv", Gate);
        await using var browser = await OpenAsync("gate.smv");
        async Task Move(params (string Input, string Value)[] settings)
        {
            foreach (var (input, value) in settings)
            {
                await browser.Page.SelectOptionAsync($"select[name={input}]", value);
            }

            await browser.Click("Move");
        }

        await RunAsync(browser, "synth gate.smv --controllable open");
        await browser.Click("Play against the controller");
        await Move(("open", "TRUE"), ("train", "FALSE"));
        await browser.ExpectText("main [role=status]", "The controller gives open = TRUE.");
        await Move(("train", "TRUE"));
        await browser.ExpectText("main [role=status]", "The controller gives open = FALSE.");

        await RunAsync(browser, "synth gate.smv --controllable open --invariant '!crash' --ltl 'G open'");
        await browser.Click("Play against the environment");
        await browser.ExpectText("main [role=status]", "train = TRUE");
        await Move(("open", "FALSE"));
        await browser.ExpectText("main [role=status]", "That breaks ltl_1.");
        await browser.Click("Back");
        await browser.ExpectText("main [role=status]", "The environment chooses");
        await Move(("open", "TRUE"));
        await browser.ExpectText(".stepper output", "step 1 of 1");
        await Move(("open", "TRUE"));
        await browser.ExpectText("main [role=status]", "That breaks invariant_1.");
    }

    [NeedsTool("chromium")]
    public async Task A_check_shows_its_progress_and_can_be_cancelled()
    {
        _workbench.Write("endless.pml", Endless);
        _workbench.Write("counter.smv", Counter);
        await using var browser = await OpenAsync("endless.pml");
        await browser.Click("Check");
        await browser.ExpectText(".working output", "MiB");
        await browser.Click("Cancel");
        await browser.ExpectText("main [role=alert]", "Cancelled");
        await RunAsync(browser, "check counter.smv");
        await browser.ExpectText(".banner", "1 fails");
    }

    [NeedsTool("chromium")]
    public async Task A_verdict_is_shown_when_it_is_reached_and_outlasts_a_cancellation()
    {
        _workbench.Write("endless.smv", Engines.LimitTests.Endless);
        await using var browser = await OpenAsync("endless.smv");
        await browser.Click("Check");
        await browser.ExpectText(".reached", "fails bad");
        await browser.Click("Cancel");
        await browser.ExpectText("main [role=alert]", "The verdicts above stand");
        await browser.ExpectText(".reached", "fails bad");
    }

    [NeedsTool("chromium")]
    public async Task An_example_comes_with_its_commands_and_can_be_copied()
    {
        await using var browser = await Browser.OpenAsync(_workbench.Address.ToString());
        await browser.Page.GetByText("level-crossing", new() { Exact = true }).ClickAsync();
        await browser.Click("crossing.smv");
        var callInput = browser.Page.Locator("input.call");
        await Assertions.Expect(callInput).ToHaveValueAsync(new Regex("^check level-crossing/crossing.smv"));
        await browser.Click("Copy to my folder");
        await browser.ExpectText("[aria-label='Your folder']", "crossing.smv");
        Assert.Equal(
            File.ReadAllText(Repository.File("examples/level-crossing/crossing.smv")),
            File.ReadAllText(Path.Combine(_workbench.Scratch.Folder, "served/level-crossing/crossing.smv"))
        );
    }

    public void Dispose() => _workbench.Dispose();

    private static async Task RunAsync(Browser browser, string call)
    {
        await browser.Page.FillAsync("input.call", call);
        await browser.Page.PressAsync("input.call", "Enter");
    }

    private async Task<Browser> OpenAsync(string file)
    {
        var browser = await Browser.OpenAsync(_workbench.Address.ToString());
        await browser.Click(file);
        await Assertions.Expect(browser.Page.Locator("input.call")).ToHaveValueAsync($"check {file}");
        return browser;
    }
}
