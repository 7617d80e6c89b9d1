using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Interlock.Core.Text;
using Interlock.Distribution;
using Interlock.Tests.Cli;

namespace Interlock.Tests.Cluster;

/// <summary>Who may use a cluster: mutual TLS between its members, and the password of its Redis.</summary>
[Collection("cluster")]
public sealed class SecurityTests
{
    private static readonly string Crossing = Repository.File("examples/level-crossing/crossing.smv");

    [NeedsTool("redis-server")]
    public void Only_a_client_with_the_authoritys_certificate_and_the_password_is_let_in()
    {
        using Scratch keys = new();
        using var authority = CreateAuthority();
        using var otherAuthority = CreateAuthority();
        string member = IssueKeys(keys, "member", issuer: authority, trusted: [authority]);
        string intruder = IssueKeys(keys, "intruder", issuer: otherAuthority, trusted: [otherAuthority, authority]);
        int tlsPort = TestCluster.FreePort();
        using var cluster = new TestCluster("open sesame", RedisTlsOptions(tlsPort, member)).WithWorkers(
            3,
            "--tls",
            member
        );
        void AssertClientEndsWith(int exitCode, string message, params string[] options)
        {
            using var client = cluster.Start(["check", Crossing, .. options]);
            var call = client.WaitForExit();
            Assert.Equal(exitCode, call.ExitCode);
            Assert.Contains(message, call.Output + call.Error, StringComparison.Ordinal);
        }

        // Without a certificate, with one from another authority, and without the password.
        AssertClientEndsWith(2, "takes this client");
        AssertClientEndsWith(2, "takes this client", "--tls", intruder);
        Assert.Contains("does not let this client in", cluster.Ask("check", Crossing).Error);
        Assert.DoesNotContain("running job", cluster.Log);

        AssertClientEndsWith(0, "hold", "--tls", member, "--cluster", $"rediss://127.0.0.1:{tlsPort}");
        AssertRefusesRedisWithoutPassword(member);
    }

    // These only read the text of an address, and connect to nothing.
    [Theory]
    [InlineData("localhost", "127.0.0.1", null, null, true)]
    [InlineData("redis://[::1]:7000/plant", "127.0.0.1", null, null, true)]
    [InlineData("redis.invalid", "127.0.0.1", null, "secret", false)]
    [InlineData("redis.invalid", "127.0.0.1", "keys", null, false)]
    [InlineData("localhost", "192.0.2.1", null, "secret", false)]
    [InlineData("127.0.0.1.invalid", "127.0.0.1", null, null, false)]
    [InlineData("redis.invalid", "192.0.2.1", "keys", "secret", true)]
    public void Any_address_but_loopback_needs_certificates_and_a_password(
        string redis,
        string listen,
        string? certificates,
        string? password,
        bool isAllowed
    )
    {
        var address = ClusterAddress.Parse(redis)! with
        {
            Listen = IPEndPoint.Parse(listen),
            Certificates = certificates,
            Password = password,
        };
        Assert.Equal(isAllowed, Record.Exception(address.EnsureSecure) is null);
    }

    [Fact]
    public void A_password_in_the_address_is_refused_and_not_repeated()
    {
        using TcpListener listener = new(IPAddress.Loopback, port: 0);
        listener.Start();
        var call = Call.Run("check", Crossing, "--cluster", $"redis://:hunter2@{listener.LocalEndpoint}");
        Assert.Equal(2, call.ExitCode);
        Assert.DoesNotContain("hunter2", call.Error, StringComparison.Ordinal);
        Assert.False(listener.Pending());
    }

    /// <summary>A client that has a password must not use a Redis that would let anyone in.</summary>
    private static void AssertRefusesRedisWithoutPassword(string certificates)
    {
        using TestCluster unguarded = new();
        var address = ClusterAddress.Parse(unguarded.Address)! with
        {
            Certificates = certificates,
            Password = "unasked",
        };
        Assert.Throws<InputException>(() =>
        {
            var executor = ClusterBackEnd.Installed.CreateExecutor(address, SubmissionOptions.Attached, default);
            executor.Run([], (_, _) => true, CancellationToken.None);
        });
    }

    private static string[] RedisTlsOptions(int port, string keys) =>
        [
            "--tls-port",
            $"{port}",
            "--tls-cert-file",
            $"{keys}/cert.pem",
            "--tls-key-file",
            $"{keys}/key.pem",
            "--tls-ca-cert-file",
            $"{keys}/ca.pem",
        ];

    private static X509Certificate2 CreateAuthority()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        CertificateRequest request = new($"CN={Guid.NewGuid()}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        return request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-2), DateTimeOffset.UtcNow.AddDays(2));
    }

    /// <summary>Writes a folder for <c>--tls</c>, and gives its path.</summary>
    private static string IssueKeys(Scratch scratch, string name, X509Certificate2 issuer, X509Certificate2[] trusted)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        CertificateRequest request = new($"CN={name}", key, HashAlgorithmName.SHA256);
        var now = DateTimeOffset.UtcNow;
        using var certificate = request.Create(issuer, now.AddDays(-1), now.AddDays(1), serialNumber: [1]);
        scratch.Write(
            $"{name}/ca.pem",
            string.Join('\n', trusted.Select(authority => authority.ExportCertificatePem()))
        );
        scratch.Write($"{name}/key.pem", key.ExportPkcs8PrivateKeyPem());
        return Path.GetDirectoryName(scratch.Write($"{name}/cert.pem", certificate.ExportCertificatePem()))!;
    }
}
