using Microsoft.Playwright;

namespace Interlock.Tests.Pages;

/// <summary>A page in the system's Chromium. An error in its script, or a policy that blocks it, fails the test.</summary>
internal sealed class Browser(IPlaywright playwright, IBrowser chromium, IPage page) : IAsyncDisposable
{
    private const float Patience = 60_000;

    private readonly List<string> _errors = [];

    public IPage Page => page;

    public static async Task<Browser> OpenAsync(string address)
    {
        var playwright = await Playwright.CreateAsync();
        var chromium = await playwright.Chromium.LaunchAsync(
            new() { ExecutablePath = ReferenceTool.PathOf("chromium"), Args = ["--disable-gpu", "--disable-quic"] }
        );
        Browser browser = new(
            playwright,
            chromium,
            await chromium.NewPageAsync(
                new()
                {
                    ViewportSize = new() { Width = 1440, Height = 860 },
                }
            )
        );
        Assertions.SetDefaultExpectTimeout(Patience);
        browser.Page.SetDefaultTimeout(Patience);
        browser.Page.PageError += (_, error) => browser._errors.Add(error);
        browser.Page.Console += (_, message) =>
            browser._errors.AddRange(
                message.Text.Contains("Executing inline script", StringComparison.Ordinal) ? [message.Text] : []
            );
        await browser.Page.GotoAsync(address);
        return browser;
    }

    public Task Click(string name, AriaRole role = AriaRole.Button) =>
        page.GetByRole(role, new() { Name = name, Exact = true }).First.ClickAsync();

    public Task Sees(string selector, string text) =>
        Assertions.Expect(page.Locator(selector).First).ToContainTextAsync(text);

    public Task Counts(string selector, int count) => Assertions.Expect(page.Locator(selector)).ToHaveCountAsync(count);

    public async ValueTask DisposeAsync()
    {
        await chromium.DisposeAsync();
        playwright.Dispose();
        Assert.Empty(_errors);
    }
}
