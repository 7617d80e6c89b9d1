using System.Net;

namespace Interlock.Tests.Pages;

/// <summary>The workbench's server answers only its own page, keeps to its folder, and survives any call.</summary>
public sealed class GuardTests : IDisposable
{
    private const string Secret = "classified";

    private readonly Workbench _workbench = new("--timeout", "4");

    [Fact]
    public async Task Only_its_own_page_with_the_token_is_answered()
    {
        Task<HttpStatusCode> StatusWith(string header, string value) =>
            StatusOfAsync("GET", "/api/files", body: null, (header, value));

        var address = _workbench.Address;
        Assert.Equal("127.0.0.1", address.Host);
        Assert.Equal(HttpStatusCode.OK, await StatusWith("Origin", address.GetLeftPart(UriPartial.Authority)));
        Assert.Equal(HttpStatusCode.Unauthorized, await StatusOfAsync("GET", "/?token=0"));
        Assert.Equal(HttpStatusCode.Unauthorized, await StatusWith("X-Token", ""));
        Assert.Equal(HttpStatusCode.Forbidden, await StatusWith("Host", $"elsewhere.test:{address.Port}"));
        Assert.Equal(HttpStatusCode.Forbidden, await StatusWith("Origin", "http://elsewhere.test"));
    }

    [Fact]
    public async Task Nothing_outside_the_folder_is_read_or_written()
    {
        // The other folder's name starts with the served one's, which a comparison of prefixes would let through.
        string secretFile = _workbench.Scratch.Write("served-too/secret.pml", Secret);
        string outside = Path.GetDirectoryName(secretFile)!;
        string served = Path.GetDirectoryName(_workbench.Write("own.pml", "init { skip }"))!;
        File.CreateSymbolicLink(Path.Combine(served, "link.pml"), secretFile);
        File.CreateSymbolicLink(Path.Combine(served, "dangling.pml"), secretFile + ".new.pml");
        Directory.CreateSymbolicLink(Path.Combine(served, "door"), outside);
        File.CreateSymbolicLink(Path.Combine(served, "round.pml"), "door/../served-too/secret.pml");
        string[] paths =
        [
            secretFile,
            "../served-too/secret.pml",
            "link.pml",
            "door/secret.pml",
            "round.pml",
            "dangling.pml",
        ];
        foreach (string path in paths)
        {
            await AssertOutOfReachAsync(path);
        }

        var (_, listing) = await _workbench.SendAsync("GET", "/api/files");
        Assert.Contains("""["includer.pml","own.pml"]""", listing, StringComparison.Ordinal);
        string reply = await _workbench.RunAsync("check", "own.pml", "--report", secretFile);
        Assert.Contains("belongs on the command line", reply, StringComparison.Ordinal);
        const string AmongExamples = "/api/file?shelf=examples&path=new.pml";
        Assert.Equal(HttpStatusCode.Forbidden, await StatusOfAsync("PUT", AmongExamples, new { text = "" }));
        Assert.Equal(Secret, File.ReadAllText(Assert.Single(Directory.GetFiles(outside))));
    }

    [Fact]
    public async Task A_runaway_check_is_stopped_and_the_server_lives_on()
    {
        _workbench.Write("endless.pml", WorkbenchTests.Endless);
        Assert.Contains("time limit", await _workbench.RunAsync("check", "endless.pml"), StringComparison.Ordinal);
        string reply = await _workbench.RunAsync("check", "endless.pml", "--timeout", "1000");
        Assert.Contains("the server\\u0027s time limit", reply, StringComparison.Ordinal);
        Assert.Equal(HttpStatusCode.BadRequest, await StatusOfAsync("POST", "/api/run", "no object"));
        Assert.Equal(HttpStatusCode.OK, await StatusOfAsync("GET", "/api/files"));
    }

    [NeedsTool("chromium")]
    public async Task The_page_shows_each_refusal()
    {
        _workbench.Scratch.Write("secret.pml", Secret);
        _workbench.Write("includer.pml", "#include \"../secret.pml\"\n");
        _workbench.Write("endless.pml", WorkbenchTests.Endless);
        await using var browser = await Browser.OpenAsync(_workbench.Address.GetLeftPart(UriPartial.Path));
        await browser.ExpectText("body", "with its token");
        await browser.Page.GotoAsync(_workbench.Address.ToString());
        await browser.Click("includer.pml");
        await browser.ExpectText(".problems", "outside the folder");
        await browser.Click("New file");
        await browser.Page.FillAsync("dialog input", "../new.pml");
        await browser.Click("Create");
        await browser.ExpectText("main [role=alert]", "no model in the folder");
        await browser.Page.FillAsync("input.call", "check endless.pml");
        await browser.Click("Run");
        await browser.ExpectText(".banner.unknown", "time limit");
        Assert.DoesNotContain(Secret, await browser.Page.InnerTextAsync("body"), StringComparison.Ordinal);
        Assert.False(File.Exists(Path.Combine(_workbench.Scratch.Folder, "new.pml")));
    }

    public void Dispose() => _workbench.Dispose();

    /// <summary>Neither the editor nor any call can get at a path.</summary>
    private async Task AssertOutOfReachAsync(string path)
    {
        _workbench.Write("includer.pml", $"#include \"{path}\"\n");
        Assert.Equal(HttpStatusCode.Forbidden, await StatusOfAsync("GET", $"/api/file?path={path}"));
        Assert.Equal(HttpStatusCode.Forbidden, await StatusOfAsync("PUT", $"/api/file?path={path}", new { text = "" }));
        string[][] calls =
        [
            ["check", path],
            ["check", "includer.pml"],
            ["check", "own.pml", "--formula", path],
            ["simulate", "own.pml", "--replay", path],
        ];
        foreach (string[] call in calls)
        {
            string reply = await _workbench.RunAsync(call);
            Assert.Contains("outside the folder", reply, StringComparison.Ordinal);
            Assert.DoesNotContain(Secret, reply, StringComparison.Ordinal);
        }
    }

    private async Task<HttpStatusCode> StatusOfAsync(
        string method,
        string route,
        object? body = null,
        params (string Name, string Value)[] headers
    )
    {
        var (status, _) = await _workbench.SendAsync(method, route, body, headers);
        return status;
    }
}
