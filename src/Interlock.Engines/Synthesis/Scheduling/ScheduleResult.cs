using System.Numerics;
using Interlock.Core.Scheduling;

namespace Interlock.Engines.Synthesis.Scheduling;

/// <summary>What a search for a best schedule found.</summary>
internal sealed record ScheduleResult
{
    /// <summary>Whether there is a best schedule and, if that was asked, whether each fault has a recovery.</summary>
    public IReadOnlyList<PropertyResult> Results { get; init; } = [];

    /// <summary>The best schedule; after a limit, the best so far.</summary>
    public Schedule? Schedule { get; init; }

    /// <summary>If it was asked for, the proof that no schedule does better.</summary>
    public ScheduleCertificate? Certificate { get; init; }

    /// <summary>The number of reachable states, if they were all found.</summary>
    public BigInteger? States { get; init; }

    public IReadOnlyList<Diagnostic> Diagnostics { get; init; } = [];

    /// <summary>The limit that left some of the work undone, if one did.</summary>
    public string? StoppedBy { get; init; }
}
