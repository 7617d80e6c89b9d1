namespace Interlock.Cluster;

/// <summary>The jobs that wait or run, in the order of their coming. Workers come to it for work.</summary>
[Alias("board")]
internal interface IBoard : IGrainWithIntegerKey
{
    Task Post(Posting[] jobs);

    Task Remove(string[] ids);

    /// <summary>A worker says what it runs and how far each job is, and for how many more it has room.</summary>
    Task<Orders> Call(SiloAddress worker, Dictionary<string, string> running, int room);

    Task<Standing> Look(string[] ids);
}

/// <summary>A job on the board. An exclusive one needs the memory of all workers, so it runs alone.</summary>
[GenerateSerializer]
[Alias("posting")]
internal sealed record Posting(string Id, bool IsExclusive);

[GenerateSerializer]
[Alias("orders")]
internal sealed record Orders(string[] Start, string[] Stop, bool IsExclusiveRunning);

/// <summary>Which of some jobs are no longer on the board, and what the cluster is doing.</summary>
[GenerateSerializer]
[Alias("standing")]
internal sealed record Standing(string[] Gone, string Activity);

internal sealed class BoardState
{
    public Posting[] Jobs { get; set; } = [];
}

/// <summary>
/// A job is a worker's for as long as Orleans counts that worker a member. That is not stored: after a move of the board the workers say it again,
/// and at worst a job starts twice.
/// </summary>
internal sealed class BoardGrain(
    [PersistentState("board")] IPersistentState<BoardState> stored,
    IClusterMembershipService membership
) : Grain, IBoard
{
    private readonly Dictionary<string, (SiloAddress Worker, string Activity)> _leases = [];

    private OrderedDictionary<string, Posting> Jobs =>
        field ??= new(stored.State.Jobs.Select(job => KeyValuePair.Create(job.Id, job)));

    public async Task Post(Posting[] jobs)
    {
        await StoredState.Replace(stored, new BoardState { Jobs = [.. Jobs.Values.Union(jobs)] });
        Array.ForEach(jobs, job => Jobs.TryAdd(job.Id, job));
    }

    // A job that stays in the stored list is found to be done when a worker opens it, so the list is not written each time.
    public Task Remove(string[] ids)
    {
        Array.ForEach(ids, id => _ = Jobs.Remove(id) | _leases.Remove(id));
        return Jobs.Count < 0.9 * stored.State.Jobs.Length ? Post([]) : Task.CompletedTask;
    }

    public Task<Orders> Call(SiloAddress worker, Dictionary<string, string> running, int room)
    {
        var members = membership.CurrentSnapshot;
        foreach (
            var (id, _) in _leases
                .Where(lease =>
                    lease.Value.Worker.Equals(worker) || members.GetSiloStatus(lease.Value.Worker).IsTerminating()
                )
                .ToList()
        )
        {
            _leases.Remove(id);
        }

        string[] needless =
        [
            .. running
                .Where(job => !Jobs.ContainsKey(job.Key) || !_leases.TryAdd(job.Key, (worker, job.Value)))
                .Select(job => job.Key),
        ];
        bool IsExclusiveRunning() => _leases.Keys.Any(id => Jobs[id].IsExclusive);
        List<string> start = [];
        foreach (
            var job in Jobs
                .Values.Where(job => !_leases.ContainsKey(job.Id))
                .Take(room)
                .TakeWhile(job => job.IsExclusive ? _leases.Count == 0 : !IsExclusiveRunning())
        )
        {
            _leases[job.Id] = (worker, "");
            start.Add(job.Id);
        }

        return Task.FromResult(new Orders([.. start], needless, IsExclusiveRunning()));
    }

    public Task<Standing> Look(string[] ids)
    {
        var own = ids.Where(_leases.ContainsKey).Select(id => _leases[id].Activity).ToList();
        int workers = membership.CurrentSnapshot.Members.Count(member => member.Value.Status == SiloStatus.Active);
        return Task.FromResult(
            new Standing(
                [.. ids.Where(id => !Jobs.ContainsKey(id))],
                own is [{ Length: > 0 } only] ? only : $"{own.Count} running on {workers} workers"
            )
        );
    }
}
