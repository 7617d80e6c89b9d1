using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Interlock.Core.Text;
using Interlock.Output.Pages;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Hosting;

namespace Interlock.Studio;

/// <summary>Ends a request with a status and a message for the user.</summary>
internal sealed class RefusalException(HttpStatusCode status, string message) : Exception(message)
{
    public HttpStatusCode Status => status;
}

/// <summary>The workbench's routes. It listens on loopback, and answers only the page that has its token.</summary>
internal sealed class Server(Workspace own, Workspace examples, Workers workers)
{
    private readonly string _token = RandomNumberGenerator.GetHexString(32, lowercase: true);

    public async Task RunAsync(int port, Task stop)
    {
        // The empty builder reads no settings, so no variable or file can make it listen elsewhere.
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, port));
        await using var application = builder.Build();
        application.Run(context => AnswerAsync(context, application.Lifetime.ApplicationStopping));
        await application.StartAsync();
        Console.WriteLine($"The workbench is at {application.Urls.First()}/?token={_token}\nPress Ctrl-C to stop it.");
        await Task.WhenAny(stop, application.WaitForShutdownAsync());
        await application.StopAsync();
    }

    private static Task Reply(HttpContext context, JsonNode answer)
    {
        context.Response.ContentType = "application/json";
        return context.Response.WriteAsync(answer.ToJsonString());
    }

    private async Task AnswerAsync(HttpContext context, CancellationToken stopping)
    {
        var headers = context.Response.Headers;
        (headers.CacheControl, headers.XContentTypeOptions, headers.XFrameOptions, headers["Referrer-Policy"]) = (
            "no-store",
            "nosniff",
            "DENY",
            "no-referrer"
        );
        try
        {
            Admit(context);
            await RouteAsync(context, stopping);
        }
        catch (Exception error)
            when (!context.Response.HasStarted
                && error
                    is RefusalException
                        or InputException
                        or IOException
                        or UnauthorizedAccessException
                        or JsonException
                        or InvalidOperationException
            )
        {
            (context.Response.StatusCode, context.Response.ContentType) = (
                (int)((error as RefusalException)?.Status ?? HttpStatusCode.BadRequest),
                "text/plain; charset=utf-8"
            );
            await context.Response.WriteAsync(error.Message, CancellationToken.None);
        }
    }

    /// <summary>The host guards against a name that was made to point here, and the origin against other pages.</summary>
    private void Admit(HttpContext context)
    {
        var request = context.Request;
        string given = request.Path == "/" ? request.Query["token"].ToString() : request.Headers["X-Token"].ToString();
        if (
            request.Host.Host is not ("127.0.0.1" or "localhost")
            || request.Host.Port != context.Connection.LocalPort
            || (request.Headers.Origin.Count > 0 && request.Headers.Origin != $"http://{request.Host}")
        )
        {
            throw new RefusalException(HttpStatusCode.Forbidden, "The workbench answers only its own page.");
        }

        if (!CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(given), Encoding.UTF8.GetBytes(_token)))
        {
            throw new RefusalException(
                HttpStatusCode.Unauthorized,
                "Open the address that 'interlock serve' printed, with its token."
            );
        }
    }

    private async Task RouteAsync(HttpContext context, CancellationToken stopping)
    {
        var request = context.Request;
        var (shelf, path) = (request.Query["shelf"] == "examples" ? examples : own, request.Query["path"].ToString());
        async Task<JsonObject> Body() =>
            await JsonNode.ParseAsync(request.Body, cancellationToken: context.RequestAborted) as JsonObject
            ?? throw new JsonException("The request is no JSON object.");
        switch (request.Method, request.Path.Value)
        {
            case ("GET", "/"):
                using (StreamReader script = new(typeof(Server).Assembly.GetManifestResourceStream("studio.js")!))
                {
                    context.Response.ContentType = "text/html; charset=utf-8";
                    await context.Response.WriteAsync(
                        HtmlPage.Application(await script.ReadToEndAsync(stopping)),
                        stopping
                    );
                }

                break;
            case ("GET", "/api/files"):
                await Reply(
                    context,
                    new JsonObject
                    {
                        ["folder"] = own.Root,
                        ["own"] = new JsonArray([.. own.List()]),
                        ["examples"] = new JsonArray([.. examples.List()]),
                    }
                );
                break;
            case ("GET", "/api/file"):
                await Reply(context, shelf.Read(path));
                break;
            case ("PUT", "/api/file"):
                var file = await Body();
                await Reply(
                    context,
                    shelf.Write(
                        path,
                        (string?)file["text"] ?? throw new JsonException("The request has no text."),
                        (string?)file["version"]
                    )
                );
                break;
            case ("POST", "/api/copy"):
                own.CopyFrom(examples, path);
                await Reply(context, new JsonObject());
                break;
            case ("POST", "/api/run"):
                using (var either = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted, stopping))
                {
                    var job = await Body();
                    context.Response.ContentType = "application/x-ndjson";
                    await workers.RunAsync(
                        shelf,
                        job,
                        line => context.Response.WriteAsync(line + "\n", either.Token),
                        either.Token
                    );
                }

                break;
            default:
                throw new RefusalException(HttpStatusCode.NotFound, "There is no such page.");
        }
    }
}
