namespace Interlock.Cluster;

/// <summary>One errand and its answer, kept in Redis under the errand's id.</summary>
[Alias("job")]
internal interface IJob : IGrainWithStringKey
{
    Task Put(byte[] errand);

    /// <summary>The errand, if it still waits for an answer.</summary>
    Task<byte[]?> Open();

    /// <summary>The first answer stands.</summary>
    Task Finish(byte[] answer);

    Task<byte[]?> Answer();

    Task Forget();
}

internal sealed class JobState
{
    public byte[]? Errand { get; set; }

    public byte[]? Answer { get; set; }
}

[CollectionAgeLimit(Minutes = 2)]
internal sealed class JobGrain([PersistentState("job")] IPersistentState<JobState> job) : Grain, IJob
{
    public Task Put(byte[] errand) =>
        job.State is { Errand: null, Answer: null } ? Save(new JobState { Errand = errand }) : Task.CompletedTask;

    public Task<byte[]?> Open() => Task.FromResult(job.State.Errand);

    public Task Finish(byte[] answer) =>
        job.State.Errand is null ? Task.CompletedTask : Save(new JobState { Answer = answer });

    public Task<byte[]?> Answer() => Task.FromResult(job.State.Answer);

    public Task Forget()
    {
        DeactivateOnIdle();
        return job.RecordExists ? job.ClearStateAsync() : Task.CompletedTask;
    }

    private Task Save(JobState state) => StoredState.Replace(job, state);
}
