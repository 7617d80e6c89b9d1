namespace Interlock.Distribution;

/// <summary>Runs jobs, on this machine's cores or on a cluster.</summary>
internal interface IJobExecutor
{
    /// <summary>What it is doing, for the progress line.</summary>
    string Activity { get; }

    /// <summary>Hands over each result as it comes, until all have come or no more are wanted.</summary>
    /// <param name="jobs">The jobs.</param>
    /// <param name="accept">
    /// Takes a job's index and its result, and tells whether more are wanted. It is never called twice at once.
    /// </param>
    /// <param name="stopWaiting">Ends the wait. On a cluster the jobs go on.</param>
    void Run(IReadOnlyList<Job> jobs, Func<int, JobResult, bool> accept, CancellationToken stopWaiting);
}
