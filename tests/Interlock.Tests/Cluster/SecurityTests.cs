using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Interlock.Core.Text;
using Interlock.Distribution;
using Interlock.Tests.Cli;

namespace Interlock.Tests.Cluster;

[Collection("cluster")]
public sealed class SecurityTests
{
    private static readonly string Crossing = Repository.File("examples/level-crossing/crossing.smv");

    [NeedsTool("redis-server")]
    public void Only_a_client_with_the_authoritys_certificate_and_the_password_is_let_in()
    {
        using Scratch keys = new();
        using X509Certificate2 authority = Authority(),
            stranger = Authority();
        string member = Issue(keys, "member", authority, authority),
            intruder = Issue(keys, "intruder", stranger, stranger, authority);
        int tlsPort = TestCluster.FreePort();
        using var cluster = new TestCluster(
            "open sesame",
            [
                "--tls-port",
                $"{tlsPort}",
                "--tls-cert-file",
                $"{member}/cert.pem",
                "--tls-key-file",
                $"{member}/key.pem",
                "--tls-ca-cert-file",
                $"{member}/ca.pem",
            ]
        ).With(3, "--tls", member);
        (int, bool) Outcome(string said, params string[] options)
        {
            using var client = cluster.Start(["check", Crossing, .. options]);
            return client.End() is var call
                ? (call.ExitCode, (call.Output + call.Error).Contains(said, StringComparison.Ordinal))
                : default;
        }

        Assert.Equal((2, true), Outcome("takes this client"));
        Assert.Equal((2, true), Outcome("takes this client", "--tls", intruder));
        Assert.Contains("does not let this client in", cluster.Ask("check", Crossing).Error);
        Assert.DoesNotContain("running job", cluster.Log);
        Assert.Equal((0, true), Outcome("hold", "--tls", member, "--cluster", $"rediss://127.0.0.1:{tlsPort}"));

        using TestCluster unguarded = new();
        var address = ClusterAddress.Parse(unguarded.Address)! with { Certificates = member, Password = "unasked" };
        Assert.Throws<InputException>(() =>
            ClusterBackEnd
                .Installed.CreateExecutor(address, SubmissionOptions.Attached, default)
                .Run([], (_, _) => true, default)
        );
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
            Listen = System.Net.IPEndPoint.Parse(listen),
            Certificates = certificates,
            Password = password,
        };
        Assert.Equal(isAllowed, Record.Exception(address.EnsureSecure) is null);
    }

    [Fact]
    public void A_password_in_the_address_is_refused_and_not_repeated()
    {
        var call = Call.Run("check", Crossing, "--cluster", "redis://:hunter2@127.0.0.1:1");
        Assert.Equal((2, false), (call.ExitCode, call.Error.Contains("hunter2", StringComparison.Ordinal)));
    }

    private static X509Certificate2 Authority()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        CertificateRequest request = new($"CN={Guid.NewGuid()}", key, HashAlgorithmName.SHA256)
        {
            CertificateExtensions = { new X509BasicConstraintsExtension(true, false, 0, true) },
        };
        return request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-2), DateTimeOffset.UtcNow.AddDays(2));
    }

    private static string Issue(
        Scratch scratch,
        string name,
        X509Certificate2 issuer,
        params X509Certificate2[] trusted
    )
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var certificate = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256).Create(
            issuer,
            DateTimeOffset.UtcNow.AddDays(-1),
            DateTimeOffset.UtcNow.AddDays(1),
            [1]
        );
        scratch.Write($"{name}/ca.pem", string.Join('\n', trusted.Select(own => own.ExportCertificatePem())));
        scratch.Write($"{name}/key.pem", key.ExportPkcs8PrivateKeyPem());
        return Path.GetDirectoryName(scratch.Write($"{name}/cert.pem", certificate.ExportCertificatePem()))!;
    }
}
