using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Interlock.Core.Text;
using Interlock.Distribution;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Configuration;
using Orleans.Connections.Security;
using Orleans.Serialization;
using StackExchange.Redis;

namespace Interlock.Cluster;

/// <summary>What workers and clients share: the way to Redis, the cluster's name and version, and the certificates.</summary>
internal sealed class ClusterConnection
{
    private const string Service = "interlock";

    private readonly X509Certificate2Collection _authorities = [];

    public ClusterConnection(ClusterAddress address)
    {
        Address = address;
        if (address.Certificates is not { } folder)
        {
            return;
        }

        try
        {
            _authorities.ImportFromPemFile(Path.Combine(folder, "ca.pem"));

            // Windows cannot do TLS with a key that has only been read from PEM.
            using var read = X509Certificate2.CreateFromPemFile(
                Path.Combine(folder, "cert.pem"),
                Path.Combine(folder, "key.pem")
            );
            Certificate = X509CertificateLoader.LoadPkcs12(read.Export(X509ContentType.Pkcs12), null);
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw Refusal(
                $"cannot read the certificates in '{folder}': {error.Message}",
                "the folder needs ca.pem, cert.pem and key.pem"
            );
        }

        if (!IsTrusted(Certificate))
        {
            throw Refusal($"'{Path.Combine(folder, "cert.pem")}' is out of date, or not signed by ca.pem");
        }
    }

    public ClusterAddress Address { get; }

    public X509Certificate2? Certificate { get; }

    public static InputException Refusal(string message, string? hint = null) =>
        new(DiagnosticCode.Cluster, null, message, hint);

    public ConfigurationOptions Redis()
    {
        ConfigurationOptions options = new()
        {
            EndPoints =
            {
                IPAddress.TryParse(Address.Host, out var literal)
                    ? new IPEndPoint(literal, Address.Port)
                    : new DnsEndPoint(Address.Host, Address.Port),
            },
            Password = Address.Password,
            Ssl = Address.RedisHasTls,
            ConnectRetry = 1,
            ReconnectRetryPolicy = new LinearRetry(1000),
        };
        if (Address.RedisHasTls)
        {
            options.CertificateSelection += (_, _, _, _, _) => Certificate!;
            options.CertificateValidation += (_, certificate, _, _) =>
                certificate is X509Certificate2 own && IsTrusted(own);
        }

        return options;
    }

    /// <summary>Says what is wrong with Redis before Orleans would keep trying it.</summary>
    public async Task TryRedis()
    {
        static async Task<Exception?> ProblemWith(ConfigurationOptions options)
        {
            try
            {
                await using var redis = await ConnectionMultiplexer.ConnectAsync(options);
                await redis.GetDatabase().KeyExistsAsync(Service);
                return null;
            }
            catch (Exception error) when (error is RedisException or TimeoutException)
            {
                return error;
            }
        }

        if (await ProblemWith(Redis()) is not null)
        {
            throw Refusal(
                $"Redis at {Address} does not answer, or does not let this client in",
                $"start redis-server there; its password goes in {ClusterAddress.PasswordVariable}"
            );
        }

        var anonymous = Redis();
        anonymous.Password = null;
        if (Certificate is not null && await ProblemWith(anonymous) is null)
        {
            throw Refusal($"Redis at {Address} lets anyone in", "start it with --requirepass");
        }
    }

    public void Register(IServiceCollection services) =>
        services
            .AddSerializer(serializer => serializer.AddAssembly(typeof(ClusterConnection).Assembly))
            .Configure<ClusterOptions>(options =>
                (options.ServiceId, options.ClusterId) = ($"{Service}-{Address.Name}", Address.Name)
            )
            .AddSingleton<IOutgoingGrainCallFilter>(new VersionFilter(Address.Version))
            .AddSingleton<IIncomingGrainCallFilter>(new VersionFilter(Address.Version));

    /// <summary>Each side shows a certificate, and takes only one that the cluster's authority has signed.</summary>
    public void Secure(TlsOptions options)
    {
        (options.RemoteCertificateMode, options.ClientCertificateMode) = (
            RemoteCertificateMode.RequireCertificate,
            RemoteCertificateMode.RequireCertificate
        );
        options.RemoteCertificateValidation = (certificate, _, _) => certificate is not null && IsTrusted(certificate);
        options.OnAuthenticateAsClient = (_, handshake) => handshake.TargetHost = Service;
    }

    private bool IsTrusted(X509Certificate2 certificate)
    {
        using X509Chain chain = new()
        {
            ChainPolicy =
            {
                TrustMode = X509ChainTrustMode.CustomRootTrust,
                RevocationMode = X509RevocationMode.NoCheck,
                DisableCertificateDownloads = true,
            },
        };
        chain.ChainPolicy.CustomTrustStore.AddRange(_authorities);
        return chain.Build(certificate);
    }
}
