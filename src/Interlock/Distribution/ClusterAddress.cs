using System.Net;
using Interlock.Core.Text;

namespace Interlock.Distribution;

/// <summary>Where a cluster's Redis is, and what it takes to be let in.</summary>
internal sealed record ClusterAddress(string Host, int Port, string Name, bool RedisHasTls)
{
    public const string PasswordVariable = "INTERLOCK_REDIS_PASSWORD";

    private const int UsualPort = 6379;

    /// <summary>The folder with ca.pem, cert.pem and key.pem.</summary>
    public string? Certificates { get; init; }

    public string? Password { get; init; }

    /// <summary>Where a worker listens. With port 0 it takes any that are free; else that one and the next.</summary>
    public IPEndPoint Listen { get; init; } = new(IPAddress.Loopback, 0);

    /// <summary>Only workers and clients of one version work together.</summary>
    public string Version { get; init; } = Core.Product.Version;

    /// <summary>Reads <c>[redis[s]://]HOST[:PORT][/NAME]</c>.</summary>
    public static ClusterAddress? Parse(string text) =>
        Uri.TryCreate(
            text.Contains("://", StringComparison.Ordinal) ? text : $"redis://{text}",
            UriKind.Absolute,
            out var uri
        )
        && uri is { Scheme: "redis" or "rediss", Host.Length: > 0, UserInfo: "", Query: "", Fragment: "", Port: not 0 }
        && uri.AbsolutePath.Trim('/') is var name
        && name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_')
            ? new ClusterAddress(
                uri.IdnHost,
                uri.Port < 0 ? UsualPort : uri.Port,
                name.Length > 0 ? name : "default",
                uri.Scheme == "rediss"
            )
            : null;

    /// <summary>Refuses what would leave the machine unprotected. It goes by the text alone, so nothing is looked up or contacted.</summary>
    public ClusterAddress Vetted()
    {
        string? outside =
            !(Host == "localhost" || (IPAddress.TryParse(Host, out var address) && IPAddress.IsLoopback(address)))
                ? Host
            : !IPAddress.IsLoopback(Listen.Address) ? Listen.Address.ToString()
            : null;
        string? problem =
            Certificates is null && outside is not null
                ? $"{outside} is not a loopback address, so it needs mutual TLS and a Redis with a password"
            : Certificates is null && RedisHasTls ? "rediss:// needs a certificate authority to trust"
            : Certificates is not null && string.IsNullOrEmpty(Password)
                ? "a cluster with TLS needs a Redis with a password"
            : null;
        return problem is null
            ? this
            : throw new InputException(
                DiagnosticCode.Cluster,
                null,
                problem,
                $"give --tls DIR, and set {PasswordVariable}"
            );
    }

    // The password must not get into a message.
    public override string ToString() => $"{Host}:{Port}";
}
