using Interlock.Core.Circuits;

namespace Interlock.Engines.Checking;

/// <summary>One question about one part of a circuit. Several engines may work on it at once, and again after a limit has stopped them.</summary>
internal sealed class Job(string activity, Circuit cone, Action<ICircuitChecker> work)
{
    private volatile bool _isSettled;

    public string Activity => activity;

    public Circuit Cone => cone;

    public bool SuitsSat { get; init; }

    /// <summary>Whether an answer that the user asked for is still missing. If not, it only looks for warnings.</summary>
    public Func<bool> IsUrgent { get; init; } = () => false;

    public bool IsSettled => _isSettled;

    /// <summary>The limit that last stopped it.</summary>
    public string? Limit { get; private set; }

    /// <summary>Tries to settle it; false if a limit came first.</summary>
    public bool Run(ICircuitChecker checker)
    {
        string? limit = Attempts.Run(() => work(checker));
        if (limit is null)
        {
            _isSettled = true;
        }

        Limit = limit;
        return limit is null;
    }
}
