using System.Text.Json.Serialization;

namespace Interlock.Cluster;

/// <summary>One packed job and then its packed result, kept in Redis under the job's id.</summary>
[Alias("job")]
internal interface IJob : IGrainWithStringKey
{
    /// <summary>Stores the job, unless it or its result is there already.</summary>
    Task Put(byte[] job);

    /// <summary>The job, if it still waits for a result.</summary>
    Task<byte[]?> Open();

    /// <summary>Stores the result in the job's place. If the job has run twice, the first result stands.</summary>
    Task Finish(byte[] result);

    /// <summary>The result, if there is one.</summary>
    Task<byte[]?> Answer();

    /// <summary>Deletes both.</summary>
    Task Forget();
}

/// <summary>What Redis keeps of a job. The JSON keys are those of format 1, which a Redis may still hold.</summary>
internal sealed class JobState
{
    [JsonPropertyName("errand")]
    public byte[]? Job { get; set; }

    [JsonPropertyName("answer")]
    public byte[]? Result { get; set; }
}

// A job holds whole files, so an idle grain leaves memory early.
[CollectionAgeLimit(Minutes = 2)]
internal sealed class JobGrain([PersistentState("job")] IPersistentState<JobState> stored) : Grain, IJob
{
    public Task Put(byte[] job) =>
        stored.State is { Job: null, Result: null } ? Save(new JobState { Job = job }) : Task.CompletedTask;

    public Task<byte[]?> Open() => Task.FromResult(stored.State.Job);

    public Task Finish(byte[] result) =>
        stored.State.Job is null ? Task.CompletedTask : Save(new JobState { Result = result });

    public Task<byte[]?> Answer() => Task.FromResult(stored.State.Result);

    public Task Forget()
    {
        DeactivateOnIdle();
        return stored.RecordExists ? stored.ClearStateAsync() : Task.CompletedTask;
    }

    private Task Save(JobState state) => StoredState.Replace(stored, state);
}
