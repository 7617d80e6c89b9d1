namespace Interlock.Cluster;

/// <summary>
/// The cluster's one job queue: the ids of the jobs that wait or run, oldest first. Clients post jobs, and workers
/// poll it for work. Orleans derives the wire format from the names of these methods and records.
/// </summary>
[Alias("board")]
internal interface IBoard : IGrainWithIntegerKey
{
    Task Post(Posting[] jobs);

    Task Remove(string[] ids);

    /// <summary>A worker's poll, which renews its leases.</summary>
    /// <param name="worker">The worker.</param>
    /// <param name="running">The progress of each job that it runs, by the job's id.</param>
    /// <param name="room">How many more jobs it can take.</param>
    Task<Orders> Call(SiloAddress worker, Dictionary<string, string> running, int room);

    /// <summary>A client's poll about its jobs.</summary>
    Task<Standing> Look(string[] ids);
}

/// <summary>A job on the board. An exclusive one needs the memory of all workers, so it runs alone.</summary>
[GenerateSerializer]
[Alias("posting")]
internal sealed record Posting(string Id, bool IsExclusive);

/// <summary>The reply to a worker: the ids of the jobs that it is to start and to stop.</summary>
[GenerateSerializer]
[Alias("orders")]
internal sealed record Orders(string[] Start, string[] Stop, bool IsExclusiveRunning);

/// <summary>The reply to a client: which of its jobs are not on the board, and a line of progress.</summary>
[GenerateSerializer]
[Alias("standing")]
internal sealed record Standing(string[] Gone, string Activity);

/// <summary>What Redis keeps of the board.</summary>
internal sealed class BoardState
{
    public Posting[] Jobs { get; set; } = [];
}

/// <summary>
/// Leases each job to one worker, for as long as Orleans counts that worker a member. Leases are not stored: if the
/// board moves to another silo, the workers' next polls restore them, and at worst a job starts twice.
/// </summary>
internal sealed class BoardGrain(
    [PersistentState("board")] IPersistentState<BoardState> stored,
    IClusterMembershipService membership
) : Grain, IBoard
{
    /// <summary>
    /// After removals, the stored list is written once it has shrunk to this fraction. A lower one saves writes, and
    /// leaves more finished jobs to be opened again if the board moves.
    /// </summary>
    private const double RewriteFraction = 0.9;

    private readonly Dictionary<string, Lease> _leases = [];

    private OrderedDictionary<string, Posting> Jobs =>
        field ??= new(stored.State.Jobs.Select(job => KeyValuePair.Create(job.Id, job)));

    private bool IsExclusiveRunning => _leases.Keys.Any(id => Jobs[id].IsExclusive);

    public async Task Post(Posting[] jobs)
    {
        await StoredState.Replace(stored, new BoardState { Jobs = [.. Jobs.Values.Union(jobs)] });
        foreach (var job in jobs)
        {
            Jobs.TryAdd(job.Id, job);
        }
    }

    public Task Remove(string[] ids)
    {
        foreach (string id in ids)
        {
            Jobs.Remove(id);
            _leases.Remove(id);
        }

        // A stale entry does no harm: the worker that opens it finds the job done. Posting nothing writes the list.
        return Jobs.Count < RewriteFraction * stored.State.Jobs.Length ? Post([]) : Task.CompletedTask;
    }

    public Task<Orders> Call(SiloAddress worker, Dictionary<string, string> running, int room)
    {
        DropLeases(worker);
        List<string> toStop = [];
        foreach (var (id, activity) in running)
        {
            if (Jobs.ContainsKey(id) && !_leases.ContainsKey(id))
            {
                _leases[id] = new Lease(worker, activity);
            }
            else
            {
                // The job was withdrawn, or another worker has it.
                toStop.Add(id);
            }
        }

        var toStart = LeaseWaitingJobs(worker, room);
        return Task.FromResult(new Orders([.. toStart], [.. toStop], IsExclusiveRunning));
    }

    public Task<Standing> Look(string[] ids)
    {
        var activities = ids.Where(_leases.ContainsKey).Select(id => _leases[id].Activity).ToList();
        int workers = membership.CurrentSnapshot.Members.Count(member => member.Value.Status == SiloStatus.Active);
        string activity = activities is [{ Length: > 0 } only]
            ? only
            : $"{activities.Count} running on {workers} workers";
        return Task.FromResult(new Standing([.. ids.Where(id => !Jobs.ContainsKey(id))], activity));
    }

    /// <summary>Drops the leases of dead workers, and those of the caller, which lists anew what it runs.</summary>
    private void DropLeases(SiloAddress caller)
    {
        var members = membership.CurrentSnapshot;
        foreach (var (id, lease) in _leases.ToList())
        {
            if (lease.Worker.Equals(caller) || members.GetSiloStatus(lease.Worker).IsTerminating())
            {
                _leases.Remove(id);
            }
        }
    }

    private List<string> LeaseWaitingJobs(SiloAddress worker, int room)
    {
        List<string> leased = [];
        foreach (var job in Jobs.Values.Where(job => !_leases.ContainsKey(job.Id)).Take(room))
        {
            bool mayStart = job.IsExclusive ? _leases.Count == 0 : !IsExclusiveRunning;
            if (!mayStart)
            {
                // No later job overtakes it, or an exclusive job might wait for ever.
                break;
            }

            _leases[job.Id] = new Lease(worker, "");
            leased.Add(job.Id);
        }

        return leased;
    }

    private sealed record Lease(SiloAddress Worker, string Activity);
}
