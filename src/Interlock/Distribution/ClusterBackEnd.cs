using System.Runtime.Loader;
using Interlock.Core.Text;

namespace Interlock.Distribution;

/// <summary>What is to become of errands on a cluster.</summary>
internal enum SubmissionOptions
{
    /// <summary>Wait for the answers.</summary>
    Attached,

    /// <summary>Hand them in, take the answers that there are, and leave.</summary>
    Detached,

    /// <summary>Stop them, and forget them.</summary>
    Cancelled,
}

/// <summary>How a worker is to run.</summary>
/// <param name="Limits">What all its jobs together may use; the time is each one's.</param>
/// <param name="Jobs">How many it runs at once.</param>
/// <param name="Log">Takes a line for the operator.</param>
internal sealed record WorkerSettings(JobLimits Limits, int Jobs, Action<string> Log);

/// <summary>The part that needs Orleans. It is built apart, and loaded only by the commands that use it.</summary>
internal abstract class ClusterBackEnd
{
    private const string Name = "Interlock.Cluster";

    private static readonly Lazy<ClusterBackEnd> Found = new(Load);

    /// <exception cref="InputException">It is not installed.</exception>
    public static ClusterBackEnd Installed => Found.Value;

    /// <param name="address">The cluster.</param>
    /// <param name="stay">What is to become of the errands.</param>
    /// <param name="expiry">If this is why the client leaves, it takes its errands with it.</param>
    public abstract IJobExecutor FleetOf(ClusterAddress address, SubmissionOptions stay, CancellationToken expiry);

    /// <summary>Takes jobs until it is stopped.</summary>
    /// <exception cref="InputException">It cannot join.</exception>
    public abstract void Work(ClusterAddress address, WorkerSettings settings, CancellationToken stop);

    private static ClusterBackEnd Load()
    {
        string folder = ((string[])[".", "cluster", "../cluster"])
            .Select(own => Path.GetFullPath(own, AppContext.BaseDirectory))
            .FirstOrDefault(own => File.Exists(Path.Combine(own, $"{Name}.dll")))
            ?? throw new InputException(
                DiagnosticCode.Cluster,
                null,
                "this copy of Interlock has no cluster back end",
                "in a checkout, run it as ./interlock, which builds one"
            );
        AssemblyLoadContext.Default.Resolving += (context, wanted) =>
            Path.Combine(folder, $"{wanted.Name}.dll") is var path && File.Exists(path)
                ? context.LoadFromAssemblyPath(path)
                : null;
        return (ClusterBackEnd)
            Activator.CreateInstance(Type.GetType($"{Name}.OrleansBackEnd, {Name}", throwOnError: true)!)!;
    }
}
