using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;

namespace Interlock.Tests.Pages;

/// <summary>A real server, on a folder of its own inside a scratch folder.</summary>
internal sealed class Workbench : IDisposable
{
    private readonly Process _server;
    private readonly HttpClient _client = new(new HttpClientHandler { UseProxy = false });

    public Workbench(params string[] options)
    {
        string folder = Directory.CreateDirectory(Path.Combine(Scratch.Folder, "served")).FullName;
        string tool = Path.Combine(AppContext.BaseDirectory, "Interlock.Cli.dll");
        ProcessStartInfo start = new("dotnet", [tool, "serve", folder, .. options]) { RedirectStandardOutput = true };
        _server = Process.Start(start)!;

        // The server's first line ends with its address, which has the token as its query.
        Address = new Uri(_server.StandardOutput.ReadLine()!.Split(' ')[^1]);
    }

    public Scratch Scratch { get; } = new();

    public Uri Address { get; }

    private string Token => Address.Query.Split('=')[1];

    /// <summary>Writes a file in the served folder, and gives its path.</summary>
    public string Write(string name, string text) => Scratch.Write(Path.Combine("served", name), text);

    /// <summary>Sends a request with the server's token, unless the headers give another.</summary>
    public async Task<(HttpStatusCode Status, string Text)> SendAsync(
        string method,
        string route,
        object? body = null,
        params (string Name, string Value)[] headers
    )
    {
        using HttpRequestMessage request = new(new HttpMethod(method), new Uri(Address, route))
        {
            Content = body is null ? null : JsonContent.Create(body),
        };
        foreach (var (name, value) in headers)
        {
            request.Headers.Add(name, value);
        }

        if (!headers.Any(header => header.Name == "X-Token"))
        {
            request.Headers.Add("X-Token", Token);
        }

        using var response = await _client.SendAsync(request);
        return (response.StatusCode, await response.Content.ReadAsStringAsync());
    }

    /// <summary>Runs a call of the tool, as the page does, and gives the whole reply.</summary>
    public async Task<string> RunAsync(params string[] arguments)
    {
        var (_, text) = await SendAsync("POST", "/api/run", new { arguments });
        return text;
    }

    public void Dispose()
    {
        _server.Kill(entireProcessTree: true);
        _server.WaitForExit();
        _server.Dispose();
        _client.Dispose();
        Scratch.Dispose();
    }
}
