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
        _server = Process.Start(
            new ProcessStartInfo(
                "dotnet",
                [Path.Combine(AppContext.BaseDirectory, "Interlock.Cli.dll"), "serve", folder, .. options]
            )
            {
                RedirectStandardOutput = true,
            }
        )!;
        Address = new Uri(_server.StandardOutput.ReadLine()!.Split(' ')[^1]);
    }

    public Scratch Scratch { get; } = new();

    public Uri Address { get; }

    public string Write(string name, string text) => Scratch.Write(Path.Combine("served", name), text);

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
        foreach (
            var (name, value) in headers
                .Append((Name: "X-Token", Value: Address.Query.Split('=')[1]))
                .DistinctBy(header => header.Name)
        )
        {
            request.Headers.Add(name, value);
        }

        using var response = await _client.SendAsync(request);
        return (response.StatusCode, await response.Content.ReadAsStringAsync());
    }

    public async Task<string> RunAsync(params string[] arguments) =>
        (await SendAsync("POST", "/api/run", new { arguments })).Text;

    public void Dispose()
    {
        _server.Kill(entireProcessTree: true);
        _server.WaitForExit();
        Array.ForEach<IDisposable>([_server, _client, Scratch], own => own.Dispose());
    }
}
