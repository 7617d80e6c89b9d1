namespace Interlock.Engines.Checking;

/// <summary>
/// One question about one part of a circuit. Several engines may work on it at once, and again after a limit has
/// stopped them.
/// </summary>
internal sealed class CheckTask(string activity, Cone cone, Action<ICircuitChecker> work)
{
    private readonly Lock _recording = new();
    private volatile bool _isSettled;

    public string Activity => activity;

    public Cone Cone => cone;

    /// <summary>Whether the SAT engines can answer it. The BDD engine can answer all.</summary>
    public bool SuitsSat { get; init; }

    /// <summary>Whether some engine has answered it. The others give it up when they see this.</summary>
    public bool IsSettled => _isSettled;

    /// <summary>The limit that last stopped it.</summary>
    public string? Limit { get; private set; }

    /// <summary>The furthest that any engine had got when it was stopped.</summary>
    public SearchExtent? Extent { get; private set; }

    /// <summary>Tries to settle it; false if a limit came first.</summary>
    public bool Run(ICircuitChecker checker)
    {
        Limit = WithinLimits.Run(() => work(checker));
        if (Limit is null)
        {
            _isSettled = true;
            return true;
        }

        return false;
    }

    /// <summary>Notes how far an engine has got that did not settle it.</summary>
    public void RecordExtent(ICircuitChecker checker)
    {
        if (IsSettled || checker.Extent is not { } extent)
        {
            return;
        }

        lock (_recording)
        {
            Extent = extent.Furthest(Extent);
        }
    }
}
