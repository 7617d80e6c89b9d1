using Microsoft.Playwright;

namespace Interlock.Tests.Pages;

/// <summary>A page in the system's Chromium. A script that throws, or that a policy blocks, fails the test.</summary>
internal sealed class Browser(IPlaywright playwright, IBrowser chromium, IPage page) : IAsyncDisposable
{
    /// <summary>Only a failing test waits this long, so it is set to suit a busy machine.</summary>
    private const float TimeoutMilliseconds = 60_000;

    private readonly List<string> _errors = [];

    public IPage Page => page;

    public static async Task<Browser> OpenAsync(string address)
    {
        var playwright = await Playwright.CreateAsync();
        var chromium = await playwright.Chromium.LaunchAsync(
            new() { ExecutablePath = ReferenceTool.PathOf("chromium"), Args = ["--disable-gpu", "--disable-quic"] }
        );
        ViewportSize viewport = new() { Width = 1440, Height = 860 };
        var page = await chromium.NewPageAsync(new() { ViewportSize = viewport });
        Assertions.SetDefaultExpectTimeout(TimeoutMilliseconds);
        page.SetDefaultTimeout(TimeoutMilliseconds);

        Browser browser = new(playwright, chromium, page);
        page.PageError += (_, error) => browser._errors.Add(error);
        page.Console += (_, message) => browser.RecordBlockedScript(message.Text);
        await page.GotoAsync(address);
        return browser;
    }

    public Task Click(string name, AriaRole role = AriaRole.Button) =>
        page.GetByRole(role, new() { Name = name, Exact = true }).First.ClickAsync();

    /// <summary>Waits until the first element that matches a selector contains a text.</summary>
    public Task ExpectText(string selector, string text) =>
        Assertions.Expect(page.Locator(selector).First).ToContainTextAsync(text);

    /// <summary>Waits until so many elements match a selector.</summary>
    public Task ExpectCount(string selector, int count) =>
        Assertions.Expect(page.Locator(selector)).ToHaveCountAsync(count);

    public async ValueTask DisposeAsync()
    {
        await chromium.DisposeAsync();
        playwright.Dispose();
        Assert.Empty(_errors);
    }

    /// <summary>A script that the Content Security Policy blocks shows only on the console.</summary>
    private void RecordBlockedScript(string consoleMessage)
    {
        if (consoleMessage.Contains("Executing inline script", StringComparison.Ordinal))
        {
            _errors.Add(consoleMessage);
        }
    }
}
