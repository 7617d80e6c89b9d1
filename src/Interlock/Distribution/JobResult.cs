using Interlock.Engines.Explicit.Partitioning;

namespace Interlock.Distribution;

/// <summary>What comes back from a job: a report, or for a partitioned job what its search found.</summary>
internal sealed record JobResult(StoredReport? Report, SearchOutcome? Search = null)
{
    /// <summary>The result of a job that was stopped before it decided anything.</summary>
    public static JobResult Stopped(string reason) =>
        new(StoredReport.Of(new Report { StoppedBy = reason }, withTraces: false));

    public static JobResult Unpack(byte[] bytes) => WireJson.Unpack(bytes, WireJson.Default.JobResult);

    public byte[] Pack() => WireJson.Pack(this, WireJson.Default.JobResult);
}
