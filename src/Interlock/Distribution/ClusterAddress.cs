using System.Net;
using Interlock.Core.Text;

namespace Interlock.Distribution;

/// <summary>
/// How to reach a cluster: the Redis server through which its workers find each other, the cluster's name there, and
/// the credentials.
/// </summary>
internal sealed record ClusterAddress(string Host, int Port, string Name, bool RedisHasTls)
{
    public const string PasswordVariable = "INTERLOCK_REDIS_PASSWORD";

    private const int DefaultRedisPort = 6379;

    /// <summary>The folder with ca.pem, cert.pem and key.pem.</summary>
    public string? Certificates { get; init; }

    public string? Password { get; init; }

    /// <summary>Where a worker listens. With port 0 it takes any that are free; else that one and the next.</summary>
    public IPEndPoint Listen { get; init; } = new(IPAddress.Loopback, 0);

    /// <summary>Only workers and clients of one version work together.</summary>
    public string Version { get; init; } = Core.Product.Version;

    /// <summary>Reads <c>[redis[s]://]HOST[:PORT][/NAME]</c>, and gives null for any other text.</summary>
    public static ClusterAddress? Parse(string text)
    {
        string withScheme = text.Contains("://", StringComparison.Ordinal) ? text : $"redis://{text}";
        if (!Uri.TryCreate(withScheme, UriKind.Absolute, out var uri) || !IsPlainRedisUri(uri))
        {
            return null;
        }

        string name = uri.AbsolutePath.Trim('/');
        if (!name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_'))
        {
            return null;
        }

        int port = uri.Port < 0 ? DefaultRedisPort : uri.Port;
        return new ClusterAddress(uri.IdnHost, port, name.Length > 0 ? name : "default", uri.Scheme == "rediss");
    }

    /// <summary>
    /// Gives this address back, unless its traffic would leave the machine unprotected. It goes by the text alone, so
    /// nothing is looked up or contacted.
    /// </summary>
    /// <exception cref="InputException">The address lacks the certificates or the password that it needs.</exception>
    public ClusterAddress EnsureSecure()
    {
        if (Certificates is null && FindNonLoopbackHost() is { } host)
        {
            throw Insecure($"{host} is not a loopback address, so it needs mutual TLS and a Redis with a password");
        }

        if (Certificates is null && RedisHasTls)
        {
            throw Insecure("rediss:// needs a certificate authority to trust");
        }

        if (Certificates is not null && string.IsNullOrEmpty(Password))
        {
            throw Insecure("a cluster with TLS needs a Redis with a password");
        }

        return this;
    }

    // A record's own ToString would put the password into messages.
    public override string ToString() => $"{Host}:{Port}";

    private static bool IsPlainRedisUri(Uri uri) =>
        uri is { Scheme: "redis" or "rediss", Host.Length: > 0, UserInfo: "", Query: "", Fragment: "", Port: not 0 };

    private static InputException Insecure(string problem) =>
        new(DiagnosticCode.Cluster, null, problem, $"give --tls DIR, and set {PasswordVariable}");

    private string? FindNonLoopbackHost()
    {
        bool isRedisLocal =
            Host == "localhost" || (IPAddress.TryParse(Host, out var address) && IPAddress.IsLoopback(address));
        if (!isRedisLocal)
        {
            return Host;
        }

        return IPAddress.IsLoopback(Listen.Address) ? null : Listen.Address.ToString();
    }
}
