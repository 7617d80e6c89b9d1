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

/// <summary>
/// The configuration that workers and clients share: how to reach Redis, the cluster's name and version, and the
/// certificates for mutual TLS.
/// </summary>
internal sealed class ClusterConnection
{
    private const string Service = "interlock";
    private const int ReconnectMilliseconds = 1000;

    private readonly X509Certificate2Collection _authorities = [];

    private ClusterConnection(ClusterAddress address) => Address = address;

    public ClusterAddress Address { get; }

    /// <summary>This machine's certificate; null without TLS.</summary>
    public X509Certificate2? Certificate { get; private set; }

    /// <summary>Checks an address and reads its certificates. Nothing is contacted yet.</summary>
    /// <exception cref="InputException">The address is insecure, or its certificates cannot be used.</exception>
    public static ClusterConnection For(ClusterAddress address)
    {
        ClusterConnection connection = new(address.EnsureSecure());
        if (address.Certificates is { } folder)
        {
            connection.LoadCertificates(folder);
        }

        return connection;
    }

    public static InputException Error(string message, string? hint = null) =>
        new(DiagnosticCode.Cluster, null, message, hint);

    public ConfigurationOptions RedisOptions()
    {
        EndPoint server = IPAddress.TryParse(Address.Host, out var literal)
            ? new IPEndPoint(literal, Address.Port)
            : new DnsEndPoint(Address.Host, Address.Port);
        ConfigurationOptions options = new()
        {
            EndPoints = { server },
            Password = Address.Password,
            Ssl = Address.RedisHasTls,
            ConnectRetry = 1,
            ReconnectRetryPolicy = new LinearRetry(ReconnectMilliseconds),
        };
        if (Address.RedisHasTls)
        {
            options.CertificateSelection += (_, _, _, _, _) => Certificate!;
            options.CertificateValidation += (_, certificate, _, _) =>
                certificate is X509Certificate2 presented && IsTrusted(presented);
        }

        return options;
    }

    /// <summary>Reports what is wrong with Redis at once. Orleans would keep retrying.</summary>
    /// <exception cref="InputException">Redis is out of reach, or needs no password where TLS is used.</exception>
    public async Task CheckRedis()
    {
        if (!await CanUseRedis(RedisOptions()))
        {
            throw Error(
                $"Redis at {Address} does not answer, or does not let this client in",
                $"start redis-server there; its password goes in {ClusterAddress.PasswordVariable}"
            );
        }

        var anonymous = RedisOptions();
        anonymous.Password = null;
        if (Certificate is not null && await CanUseRedis(anonymous))
        {
            throw Error($"Redis at {Address} lets anyone in", "start it with --requirepass");
        }
    }

    /// <summary>Adds the Orleans services that both a silo and a client need.</summary>
    public void AddServices(IServiceCollection services)
    {
        services.AddSerializer(serializer => serializer.AddAssembly(typeof(ClusterConnection).Assembly));
        services.Configure<ClusterOptions>(options =>
        {
            options.ServiceId = $"{Service}-{Address.Name}";
            options.ClusterId = Address.Name;
        });
        services.AddSingleton<IOutgoingGrainCallFilter>(new VersionFilter(Address.Version));
        services.AddSingleton<IIncomingGrainCallFilter>(new VersionFilter(Address.Version));
    }

    /// <summary>Each side shows a certificate, and takes only one that the cluster's authority has signed.</summary>
    public void ConfigureTls(TlsOptions options)
    {
        options.RemoteCertificateMode = RemoteCertificateMode.RequireCertificate;
        options.ClientCertificateMode = RemoteCertificateMode.RequireCertificate;
        options.RemoteCertificateValidation = (certificate, _, _) => certificate is not null && IsTrusted(certificate);
        options.OnAuthenticateAsClient = (_, handshake) => handshake.TargetHost = Service;
    }

    private static async Task<bool> CanUseRedis(ConfigurationOptions options)
    {
        try
        {
            await using var redis = await ConnectionMultiplexer.ConnectAsync(options);
            await redis.GetDatabase().KeyExistsAsync(Service);
            return true;
        }
        catch (Exception error) when (error is RedisException or TimeoutException)
        {
            return false;
        }
    }

    private void LoadCertificates(string folder)
    {
        string certificateFile = Path.Combine(folder, "cert.pem");
        try
        {
            _authorities.ImportFromPemFile(Path.Combine(folder, "ca.pem"));

            // Windows cannot do TLS with a key that has only been read from PEM.
            using var fromPem = X509Certificate2.CreateFromPemFile(certificateFile, Path.Combine(folder, "key.pem"));
            Certificate = X509CertificateLoader.LoadPkcs12(fromPem.Export(X509ContentType.Pkcs12), null);
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw Error(
                $"cannot read the certificates in '{folder}': {error.Message}",
                "the folder needs ca.pem, cert.pem and key.pem"
            );
        }

        if (!IsTrusted(Certificate))
        {
            throw Error($"'{certificateFile}' is out of date, or not signed by ca.pem");
        }
    }

    private bool IsTrusted(X509Certificate2 certificate)
    {
        using X509Chain chain = new();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        chain.ChainPolicy.CustomTrustStore.AddRange(_authorities);
        return chain.Build(certificate);
    }
}
