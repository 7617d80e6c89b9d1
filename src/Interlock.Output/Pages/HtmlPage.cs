using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Interlock.Core;
using Interlock.Output.Files;

namespace Interlock.Output.Pages;

/// <summary>
/// Makes web pages that are one file each. A page's Content Security Policy lets nothing be loaded, and nothing run but
/// the page's own script, which it names by its hash.
/// </summary>
internal static class HtmlPage
{
    private const string NoSource = "'none'";
    private const string OwnServer = "'self'";

    /// <summary>Writes a report that opens offline, with its data as JSON inside it.</summary>
    public static void WriteReport(string path, Page page) =>
        AtomicFile.Write(path, stream => WriteReport(stream, page));

    /// <summary>A page that talks to the server that it came from.</summary>
    public static string Workbench(string script)
    {
        string inlined = EscapeNulls(script);
        return Opening("Workbench", inlined, connectsTo: OwnServer) + Closing(inlined);
    }

    public static string WithoutScript(string title, string style, string body) =>
        $"{Opening(title, script: null, connectsTo: NoSource)}<style>{style}</style>\n{body}\n</body>\n</html>\n";

    /// <summary>The command and the model's first file.</summary>
    public static string TitleOf(IReadOnlyList<string> arguments) => string.Join(' ', arguments.Take(2));

    private static void WriteReport(Stream stream, Page page)
    {
        string script = EscapeNulls(ReadAsset("report.js"));
        stream.Write(Encoding.UTF8.GetBytes(Opening(TitleOf(page.Arguments), script, connectsTo: NoSource)));
        stream.Write("<script id=\"data\" type=\"application/json\">"u8);

        // The default encoder escapes '<', so no text can end the element.
        using (Utf8JsonWriter json = new(stream))
        {
            json.WriteStartObject();
            PageJson.WriteMembers(json, page);
            json.WriteEndObject();
        }

        stream.Write(Encoding.UTF8.GetBytes($"</script>\n{Closing(script)}"));
    }

    /// <summary>A browser would replace the null characters that the bundler leaves in strings.</summary>
    private static string EscapeNulls(string script) => script.Replace("\0", "\\u0000", StringComparison.Ordinal);

    private static string ReadAsset(string name)
    {
        using StreamReader reader = new(typeof(HtmlPage).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }

    private static string SecurityPolicy(string? script, string connectsTo)
    {
        string scriptSource = NoSource;
        if (script is not null)
        {
            byte[] hash = SHA256.HashData(Encoding.UTF8.GetBytes(script));
            scriptSource = $"'sha256-{Convert.ToBase64String(hash)}'";
        }

        return $"default-src 'none'; script-src {scriptSource}; style-src 'unsafe-inline'; img-src data:; "
            + $"connect-src {connectsTo}; base-uri 'none'; form-action 'none'";
    }

    private static string Opening(string title, string? script, string connectsTo) =>
        $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="{SecurityPolicy(script, connectsTo)}">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta name="generator" content="Interlock {Product.Version}, page format 1">
            <link rel="icon" href="data:,">
            <title>{WebUtility.HtmlEncode(title)} - Interlock</title>
            <style>{ReadAsset("style.css")}</style>
            </head>
            <body>
            {(script is null ? "" : "<noscript>This page needs JavaScript.</noscript>")}

            """;

    private static string Closing(string script) => $"<script>{script}</script>\n</body>\n</html>\n";
}
