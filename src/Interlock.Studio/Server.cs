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

/// <summary>Ends a request with an HTTP status and a message for the user.</summary>
internal sealed class HttpErrorException(HttpStatusCode status, string message) : Exception(message)
{
    public HttpStatusCode Status => status;
}

/// <summary>
/// The HTTP server of the workbench, which is Interlock's editor in the browser. It listens on loopback, and answers
/// only the page that has its random token.
/// </summary>
internal sealed class Server(Workspace userFolder, Workspace examples, WorkerProcesses workers)
{
    private const int TokenDigits = 32;

    private readonly string _token = RandomNumberGenerator.GetHexString(TokenDigits, lowercase: true);

    public async Task RunAsync(int port, Task stop)
    {
        // The empty builder reads no settings, so no variable or file can make it listen elsewhere.
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, port));
        await using var application = builder.Build();
        application.Run(context => HandleAsync(context, application.Lifetime.ApplicationStopping));
        await application.StartAsync();
        Console.WriteLine($"The workbench is at {application.Urls.First()}/?token={_token}\nPress Ctrl-C to stop it.");
        await Task.WhenAny(stop, application.WaitForShutdownAsync());
        await application.StopAsync();
    }

    private static bool IsCausedByRequest(Exception error) =>
        error
            is HttpErrorException
                or InputException
                or IOException
                or UnauthorizedAccessException
                or JsonException
                or InvalidOperationException;

    private static async Task<JsonObject> ReadBodyAsync(HttpContext context)
    {
        var body = await JsonNode.ParseAsync(context.Request.Body, cancellationToken: context.RequestAborted);
        return body as JsonObject ?? throw new JsonException("The request is no JSON object.");
    }

    private static Task ReplyAsync(HttpContext context, JsonNode reply)
    {
        context.Response.ContentType = "application/json";
        return context.Response.WriteAsync(reply.ToJsonString());
    }

    private static async Task SendPageAsync(HttpContext context, CancellationToken stopping)
    {
        using StreamReader reader = new(typeof(Server).Assembly.GetManifestResourceStream("studio.js")!);
        context.Response.ContentType = "text/html; charset=utf-8";
        string script = await reader.ReadToEndAsync(stopping);
        await context.Response.WriteAsync(HtmlPage.Workbench(script), stopping);
    }

    private static async Task SaveFileAsync(HttpContext context, Workspace workspace, string path)
    {
        var body = await ReadBodyAsync(context);
        string text = (string?)body["text"] ?? throw new JsonException("The request has no text.");
        await ReplyAsync(context, workspace.Write(path, text, (string?)body["version"]));
    }

    private async Task HandleAsync(HttpContext context, CancellationToken stopping)
    {
        var response = context.Response;
        response.Headers.CacheControl = "no-store";
        response.Headers.XContentTypeOptions = "nosniff";
        response.Headers.XFrameOptions = "DENY";
        response.Headers["Referrer-Policy"] = "no-referrer";
        try
        {
            Authorize(context);
            await RouteAsync(context, stopping);
        }
        catch (Exception error) when (!response.HasStarted && IsCausedByRequest(error))
        {
            var status = error is HttpErrorException known ? known.Status : HttpStatusCode.BadRequest;
            response.StatusCode = (int)status;
            response.ContentType = "text/plain; charset=utf-8";
            await response.WriteAsync(error.Message, CancellationToken.None);
        }
    }

    private void Authorize(HttpContext context)
    {
        var request = context.Request;

        // The host guards against DNS rebinding, and the origin against requests from other pages.
        bool isThisHost =
            request.Host.Host is "127.0.0.1" or "localhost" && request.Host.Port == context.Connection.LocalPort;
        bool isCrossOrigin = request.Headers.Origin.Count > 0 && request.Headers.Origin != $"http://{request.Host}";
        if (!isThisHost || isCrossOrigin)
        {
            throw new HttpErrorException(HttpStatusCode.Forbidden, "The workbench answers only its own page.");
        }

        string token = request.Path == "/" ? request.Query["token"].ToString() : request.Headers["X-Token"].ToString();
        if (!CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(token), Encoding.UTF8.GetBytes(_token)))
        {
            throw new HttpErrorException(
                HttpStatusCode.Unauthorized,
                "Open the address that 'interlock serve' printed, with its token."
            );
        }
    }

    private async Task RouteAsync(HttpContext context, CancellationToken stopping)
    {
        var request = context.Request;

        // The page's script, in web/src, calls a workspace a "shelf", and the user's folder "own".
        var workspace = request.Query["shelf"] == "examples" ? examples : userFolder;
        string path = request.Query["path"].ToString();
        switch (request.Method, request.Path.Value)
        {
            case ("GET", "/"):
                await SendPageAsync(context, stopping);
                break;
            case ("GET", "/api/files"):
                await ReplyAsync(context, ListFiles());
                break;
            case ("GET", "/api/file"):
                await ReplyAsync(context, workspace.Read(path));
                break;
            case ("PUT", "/api/file"):
                await SaveFileAsync(context, workspace, path);
                break;
            case ("POST", "/api/copy"):
                userFolder.CopyFrom(examples, path);
                await ReplyAsync(context, new JsonObject());
                break;
            case ("POST", "/api/run"):
                await RunToolAsync(context, workspace, stopping);
                break;
            default:
                throw new HttpErrorException(HttpStatusCode.NotFound, "There is no such page.");
        }
    }

    private JsonObject ListFiles() =>
        new()
        {
            ["folder"] = userFolder.Root,
            ["own"] = new JsonArray([.. userFolder.List()]),
            ["examples"] = new JsonArray([.. examples.List()]),
        };

    /// <summary>Streams a worker's progress and then its result, as one line of JSON each.</summary>
    private async Task RunToolAsync(HttpContext context, Workspace workspace, CancellationToken stopping)
    {
        using var abort = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted, stopping);
        var request = await ReadBodyAsync(context);
        context.Response.ContentType = "application/x-ndjson";
        Task SendLine(string line) => context.Response.WriteAsync(line + "\n", abort.Token);
        await workers.RunAsync(workspace, request, SendLine, abort.Token);
    }
}
