namespace GeneratedRuntime;

/// <summary>
/// Runs processes by Promela's rules, one step at a time. It starts no thread, so to stop it leaves nothing behind.
/// </summary>
internal sealed class Scheduler(RunOptions options)
{
    private readonly List<(Process Process, Task Task)> _processes = [];
    private readonly Random _random = new(options.Seed);

    /// <summary>The process that is inside an atomic sequence. It moves next, if it can.</summary>
    private Process? _atomicProcess;

    public RunOptions Options => options;

    public Process Running { get; private set; } = null!;

    /// <summary>The value of Promela's <c>timeout</c>.</summary>
    public bool IsTimedOut { get; private set; }

    /// <summary>Adds a process, and runs it up to its first pause.</summary>
    public void Start(Process process)
    {
        var parent = Running;
        Running = process;
        var task = process.RunAsync();
        _processes.Add((process, task));
        Running = parent;
    }

    /// <summary>Writes an event to the log. Its text is made only if there is a log.</summary>
    public void Record(Process actor, Func<string> describe) => options.Log?.Write($"{actor.Name} {describe()}\n");

    /// <summary>Runs until the end.</summary>
    /// <param name="logHeading">The first line of the log.</param>
    /// <param name="start">Starts the first processes.</param>
    /// <param name="advance">
    /// Waits for the plant while nothing can move, and tells whether to go on; null if there is no plant.
    /// </param>
    /// <param name="stop">Ends the run between two steps.</param>
    public async Task<Outcome> RunAsync(
        string logHeading,
        Action start,
        Func<CancellationToken, ValueTask<bool>>? advance,
        CancellationToken stop
    )
    {
        try
        {
            options.Log?.Write(logHeading + "\n");
            start();
            for (long steps = 0; steps < options.MostSteps && !stop.IsCancellationRequested; steps++)
            {
                if (TryStep())
                {
                    continue;
                }

                bool canGoOn = advance is null ? TryStepAfterTimeout() : await advance(stop).ConfigureAwait(false);
                if (!canGoOn)
                {
                    return DescribeFinalState();
                }
            }

            return new Outcome(Ending.Stopped, "the run was stopped");
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            return new Outcome(Ending.Stopped, "the run was stopped");
        }
        catch (ProcessException failure) when (failure.Process is PlantProcess)
        {
            return new Outcome(Ending.Failed, $"in the plant: {failure.Message}", failure.InnerException);
        }
        catch (ProcessException failure)
        {
            Record(failure.Process, () => "fails");
            return new Outcome(Ending.Failed, $"in {failure.Process.Name}: {failure.Message}", failure.InnerException);
        }
        finally
        {
            options.Log?.Flush();
        }
    }

    /// <summary>Whether an alternative that can be taken rules out a later one.</summary>
    private static bool Overrules(Alternative earlier, Alternative later) =>
        earlier.Rank < later.Rank || (later.Group != 0 ? earlier.Group == later.Group : later is Otherwise);

    /// <summary>
    /// The moves of those alternatives of a process that no earlier one overrules. This evaluates the process's guards,
    /// so an exception is blamed on it.
    /// </summary>
    private static List<Move> CollectMoves(Process process, Func<Alternative, int, List<Move>> movesOf)
    {
        try
        {
            List<Alternative> enabled = [];
            List<Move> allMoves = [];
            foreach (var (index, option) in process.Options.Index())
            {
                bool isOverruled = enabled.Exists(earlier => Overrules(earlier, option));
                var moves = isOverruled ? [] : movesOf(option.Current, index);
                if (moves.Count > 0)
                {
                    enabled.Add(option);
                    allMoves.AddRange(moves);
                }
            }

            return allMoves;
        }
        catch (Exception error) when (error is not ProcessException)
        {
            throw new ProcessException(process, error);
        }
    }

    private static string DescribeWait(Process process)
    {
        var descriptions = process.Options.Select(option => option.Description).Distinct();
        return $"{process.Name} waits {string.Join(", or ", descriptions)}";
    }

    private List<Move> FindMoves(Process actor)
    {
        List<Move> MovesOf(Alternative option, int index)
        {
            Move move = new(option, actor, index);
            if (option.NeedsReceiver)
            {
                return FindRendezvous(move);
            }

            return option.IsPossible ? [move] : [];
        }

        return CollectMoves(actor, MovesOf);
    }

    /// <summary>A send, paired with each receive of another process that takes its message.</summary>
    private List<Move> FindRendezvous(Move send)
    {
        List<Move> moves = [];
        foreach (var receiver in _processes.Select(entry => entry.Process).Where(process => process != send.Actor))
        {
            List<Move> PairWith(Alternative option, int index) =>
                option is IReceive && send.Option.IsAcceptedBy(option)
                    ? [send with { Receiver = receiver, ReceiverIndex = index }]
                    : [];

            moves.AddRange(CollectMoves(receiver, PairWith));
        }

        return moves;
    }

    /// <summary>Takes a random move of one process: the first that can move, from a random one on.</summary>
    private bool TryStep()
    {
        int first = _random.Next(_processes.Count);
        var moves = _atomicProcess is null ? [] : FindMoves(_atomicProcess);
        for (int turn = 0; moves.Count == 0 && turn < _processes.Count; turn++)
        {
            moves = FindMoves(_processes[(first + turn) % _processes.Count].Process);
        }

        _atomicProcess = null;
        IsTimedOut = false;
        if (moves.Count == 0)
        {
            return false;
        }

        var move = moves[_random.Next(moves.Count)];
        move.Option.Perform(move.Actor, move.Receiver);
        if (move.Receiver is not null)
        {
            Resume(move.Receiver, move.ReceiverIndex);
        }

        Resume(move.Actor, move.Index);
        return true;
    }

    private bool TryStepAfterTimeout()
    {
        IsTimedOut = true;
        return TryStep();
    }

    private void Resume(Process process, int chosen)
    {
        Running = process;
        process.Waiting!.Resume(chosen);
        if (process.Waiting is null)
        {
            RemoveEnded(process);
        }
        else if (process.Waiting.KeepsControl)
        {
            // After a rendezvous the receiver is resumed first, so its atomic sequence comes before the sender's.
            _atomicProcess ??= process;
        }
    }

    private void RemoveEnded(Process process)
    {
        var ended = _processes.Find(entry => entry.Process == process);
        _processes.Remove(ended);
        if (ended.Task.Exception?.InnerException is { } error)
        {
            throw new ProcessException(process, error);
        }
    }

    /// <summary>The outcome when nothing can move any more.</summary>
    private Outcome DescribeFinalState()
    {
        var blocked = _processes
            .Select(entry => entry.Process)
            .Where(process => process.Waiting is { IsValidEnd: false })
            .ToList();
        if (blocked.Count == 0)
        {
            return new Outcome(Ending.Finished, "every process has ended, or rests at an end label");
        }

        return new Outcome(Ending.Deadlock, "deadlock: " + string.Join("; ", blocked.Select(DescribeWait)));
    }

    /// <summary>An alternative that can be taken, with its index among those of its process.</summary>
    private sealed record Move(Alternative Option, Process Actor, int Index)
    {
        /// <summary>In a rendezvous, the process that receives.</summary>
        public Process? Receiver { get; init; }

        public int ReceiverIndex { get; init; }
    }

    private sealed class ProcessException(Process process, Exception cause) : Exception(cause.Message, cause)
    {
        public Process Process => process;
    }
}
