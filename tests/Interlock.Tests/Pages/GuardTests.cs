using System.Net;

namespace Interlock.Tests.Pages;

public sealed class GuardTests : IDisposable
{
    private const string Secret = "classified";

    private readonly Workbench _workbench = new("--timeout", "4");

    [Fact]
    public async Task Only_its_own_page_with_the_token_is_answered()
    {
        Assert.Equal("127.0.0.1", _workbench.Address.Host);
        Assert.Equal(
            HttpStatusCode.OK,
            (
                await _workbench.SendAsync(
                    "GET",
                    "/api/files",
                    null,
                    ("Origin", _workbench.Address.GetLeftPart(UriPartial.Authority))
                )
            ).Status
        );
        Assert.Equal(HttpStatusCode.Unauthorized, (await _workbench.SendAsync("GET", "/?token=0")).Status);
        Assert.Equal(
            HttpStatusCode.Unauthorized,
            (await _workbench.SendAsync("GET", "/api/files", null, ("X-Token", ""))).Status
        );
        Assert.Equal(
            HttpStatusCode.Forbidden,
            (
                await _workbench.SendAsync(
                    "GET",
                    "/api/files",
                    null,
                    ("Host", $"elsewhere.test:{_workbench.Address.Port}")
                )
            ).Status
        );
        Assert.Equal(
            HttpStatusCode.Forbidden,
            (await _workbench.SendAsync("GET", "/api/files", null, ("Origin", "http://elsewhere.test"))).Status
        );
    }

    [Fact]
    public async Task Nothing_outside_the_folder_is_read_or_written()
    {
        string outside = _workbench.Scratch.Write("served-too/secret.pml", Secret),
            served = Path.GetDirectoryName(_workbench.Write("own.pml", "init { skip }"))!;
        File.CreateSymbolicLink(Path.Combine(served, "link.pml"), outside);
        File.CreateSymbolicLink(Path.Combine(served, "dangling.pml"), outside + ".new.pml");
        Directory.CreateSymbolicLink(Path.Combine(served, "door"), Path.GetDirectoryName(outside)!);
        File.CreateSymbolicLink(Path.Combine(served, "round.pml"), "door/../served-too/secret.pml");
        foreach (
            string path in (string[])
                [outside, "../served-too/secret.pml", "link.pml", "door/secret.pml", "round.pml", "dangling.pml"]
        )
        {
            _workbench.Write("includer.pml", $"#include \"{path}\"\n");
            Assert.Equal(
                HttpStatusCode.Forbidden,
                (await _workbench.SendAsync("GET", $"/api/file?path={path}")).Status
            );
            Assert.Equal(
                HttpStatusCode.Forbidden,
                (await _workbench.SendAsync("PUT", $"/api/file?path={path}", new { text = "" })).Status
            );
            foreach (
                string[] call in (string[][])
                    [
                        ["check", path],
                        ["check", "includer.pml"],
                        ["check", "own.pml", "--formula", path],
                        ["simulate", "own.pml", "--replay", path],
                    ]
            )
            {
                string answer = await _workbench.RunAsync(call);
                Assert.True(
                    answer.Contains("outside the folder", StringComparison.Ordinal)
                        && !answer.Contains(Secret, StringComparison.Ordinal),
                    answer
                );
            }
        }

        Assert.Contains(
            """["includer.pml","own.pml"]""",
            (await _workbench.SendAsync("GET", "/api/files")).Text,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "belongs on the command line",
            await _workbench.RunAsync("check", "own.pml", "--report", outside),
            StringComparison.Ordinal
        );
        Assert.Equal(
            HttpStatusCode.Forbidden,
            (await _workbench.SendAsync("PUT", "/api/file?shelf=examples&path=new.pml", new { text = "" })).Status
        );
        Assert.Equal(Secret, File.ReadAllText(Assert.Single(Directory.GetFiles(Path.GetDirectoryName(outside)!))));
    }

    [Fact]
    public async Task A_runaway_check_is_stopped_and_the_server_lives_on()
    {
        _workbench.Write("endless.pml", WorkbenchTests.Endless);
        Assert.Contains("time limit", await _workbench.RunAsync("check", "endless.pml"), StringComparison.Ordinal);
        Assert.Contains(
            "the server\\u0027s time limit",
            await _workbench.RunAsync("check", "endless.pml", "--timeout", "1000"),
            StringComparison.Ordinal
        );
        Assert.Equal(HttpStatusCode.BadRequest, (await _workbench.SendAsync("POST", "/api/run", "no object")).Status);
        Assert.Equal(HttpStatusCode.OK, (await _workbench.SendAsync("GET", "/api/files")).Status);
    }

    [NeedsTool("chromium")]
    public async Task The_page_shows_each_refusal()
    {
        _workbench.Scratch.Write("secret.pml", Secret);
        _workbench.Write("includer.pml", "#include \"../secret.pml\"\n");
        _workbench.Write("endless.pml", WorkbenchTests.Endless);
        await using var browser = await Browser.OpenAsync(_workbench.Address.GetLeftPart(UriPartial.Path));
        await browser.Sees("body", "with its token");
        await browser.Page.GotoAsync(_workbench.Address.ToString());
        await browser.Click("includer.pml");
        await browser.Sees(".problems", "outside the folder");
        await browser.Click("New file");
        await browser.Page.FillAsync("dialog input", "../new.pml");
        await browser.Click("Create");
        await browser.Sees("main [role=alert]", "no model in the folder");
        await browser.Page.FillAsync("input.call", "check endless.pml");
        await browser.Click("Run");
        await browser.Sees(".banner.unknown", "time limit");
        Assert.DoesNotContain(Secret, await browser.Page.InnerTextAsync("body"), StringComparison.Ordinal);
        Assert.False(File.Exists(Path.Combine(_workbench.Scratch.Folder, "new.pml")));
    }

    public void Dispose() => _workbench.Dispose();
}
