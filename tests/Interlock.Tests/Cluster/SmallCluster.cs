namespace Interlock.Tests.Cluster;

/// <summary>Three workers with little memory, started on first use and shared by tests that kill none.</summary>
public sealed class SmallCluster : IDisposable
{
    public const string Memory = "20M";

    private readonly Lazy<TestCluster> _started = new(() => new TestCluster().WithWorkers(3, "--memory", Memory));

    internal TestCluster Cluster => _started.Value;

    public void Dispose()
    {
        if (_started.IsValueCreated)
        {
            Cluster.Dispose();
        }
    }
}
