using System.Runtime.Loader;
using Interlock.Core.Text;

namespace Interlock.Distribution;

/// <summary>What a client does with its jobs on a cluster.</summary>
internal enum SubmissionOptions
{
    /// <summary>Submit them, and wait for the results.</summary>
    Attached,

    /// <summary>Submit them, take the results that are ready, and leave.</summary>
    Detached,

    /// <summary>Stop them, and delete them.</summary>
    Cancelled,
}

/// <summary>How a cluster's worker is to run.</summary>
/// <param name="Limits">The threads and the memory of all its jobs together, and the time of each.</param>
/// <param name="Jobs">How many jobs it runs at once.</param>
/// <param name="Log">Takes a line for the operator.</param>
internal sealed record WorkerSettings(JobLimits Limits, int Jobs, Action<string> Log);

/// <summary>
/// The entry to the cluster code, which needs Orleans. That is a separate assembly, loaded by name on first use, so
/// that commands without <c>--cluster</c> do not pay for it at start-up.
/// </summary>
internal abstract class ClusterBackEnd
{
    private const string AssemblyName = "Interlock.Cluster";

    /// <summary>Where the assembly may lie, relative to the tool.</summary>
    private static readonly string[] SearchFolders = [".", "cluster", "../cluster"];

    private static readonly Lazy<ClusterBackEnd> Loaded = new(Load);

    /// <exception cref="InputException">It is not installed.</exception>
    public static ClusterBackEnd Installed => Loaded.Value;

    /// <summary>A client that runs jobs on a cluster.</summary>
    /// <param name="address">The cluster.</param>
    /// <param name="submission">What the client does with its jobs.</param>
    /// <param name="expiry">The call's time limit. A client that leaves because of it withdraws its jobs.</param>
    public abstract IJobExecutor CreateExecutor(
        ClusterAddress address,
        SubmissionOptions submission,
        CancellationToken expiry
    );

    /// <summary>Joins a cluster, and takes its jobs until it is stopped.</summary>
    /// <exception cref="InputException">It cannot join.</exception>
    public abstract void RunWorker(ClusterAddress address, WorkerSettings settings, CancellationToken stop);

    private static ClusterBackEnd Load()
    {
        string folder = FindFolder();
        AssemblyLoadContext.Default.Resolving += (context, wanted) =>
        {
            string path = Path.Combine(folder, $"{wanted.Name}.dll");
            return File.Exists(path) ? context.LoadFromAssemblyPath(path) : null;
        };
        var type = Type.GetType($"{AssemblyName}.OrleansBackEnd, {AssemblyName}", throwOnError: true)!;
        return (ClusterBackEnd)Activator.CreateInstance(type)!;
    }

    private static string FindFolder()
    {
        foreach (string relative in SearchFolders)
        {
            string folder = Path.GetFullPath(relative, AppContext.BaseDirectory);
            if (File.Exists(Path.Combine(folder, $"{AssemblyName}.dll")))
            {
                return folder;
            }
        }

        throw new InputException(
            DiagnosticCode.Cluster,
            null,
            "this copy of Interlock has no cluster back end",
            "in a checkout, run it as ./interlock, which builds one"
        );
    }
}
