using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;

namespace Interlock.Output.Pages;

/// <summary>A page in one file. Its policy lets nothing run but its own script, and nothing be loaded.</summary>
internal static class HtmlPage
{
    public static void WriteReport(string path, Page page) => AtomicFile.Write(path, stream =>
        {
            string script = Inline(Asset("report.js"));
            stream.Write(
                Encoding.UTF8.GetBytes(
                    $"{Head(string.Join(' ', page.Arguments.Take(2)), script, "'none'")}<script id=\"data\" type=\"application/json\">"
                )
            );

            // The default encoder escapes '<', so no text can end the element.
            using (Utf8JsonWriter json = new(stream))
            {
                json.WriteStartObject();
                PageJson.WriteMembers(json, page);
                json.WriteEndObject();
            }

            stream.Write(Encoding.UTF8.GetBytes($"</script>\n{Tail(script)}"));
        });

    /// <summary>A page that talks to the server that it came from.</summary>
    public static string Workbench(string script) =>
        Head("Workbench", Inline(script), "'self'") + Tail(Inline(script));

    /// <summary>A page with no script.</summary>
    public static string Still(string title, string style, string body) =>
        $"{Head(title, null, "'none'")}<style>{style}</style>\n{body}\n</body>\n</html>\n";

    /// <summary>A browser would replace the null characters that the bundler leaves in strings.</summary>
    private static string Inline(string script) => script.Replace("\0", "\\u0000", StringComparison.Ordinal);

    private static string Asset(string name)
    {
        using StreamReader reader = new(typeof(HtmlPage).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }

    private static string Head(string title, string? script, string connections) =>
        $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src '{(
                script is null
                    ? "none"
                    : $"sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script)))}"
            )}'; style-src 'unsafe-inline'; img-src data:; connect-src {connections}; base-uri 'none'; form-action 'none'">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta name="generator" content="Interlock {Core.Product.Version}, page format 1">
            <link rel="icon" href="data:,">
            <title>{WebUtility.HtmlEncode(title)} - Interlock</title>
            <style>{Asset("style.css")}</style>
            </head>
            <body>
            {(script is null ? "" : "<noscript>This page needs JavaScript.</noscript>")}

            """;

    private static string Tail(string script) => $"<script>{script}</script>\n</body>\n</html>\n";
}
