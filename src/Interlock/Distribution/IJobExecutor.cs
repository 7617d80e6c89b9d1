namespace Interlock.Distribution;

/// <summary>Whoever answers errands: this machine's cores, or a cluster.</summary>
internal interface IJobExecutor
{
    string Activity { get; }

    /// <summary>Hands over each answer as it comes, by the index of its errand and never two at once, until all have come or no more are wanted.</summary>
    /// <param name="errands">The errands.</param>
    /// <param name="take">Takes an answer, and tells whether more are wanted.</param>
    /// <param name="leaving">Ends the wait. On a cluster the errands go on.</param>
    void Run(IReadOnlyList<Job> errands, Func<int, JobResult, bool> take, CancellationToken leaving);
}
