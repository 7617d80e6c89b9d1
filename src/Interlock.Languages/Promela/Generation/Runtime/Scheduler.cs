namespace GeneratedRuntime;

/// <summary>Runs processes by Promela's rules, one step at a time. It starts no thread, so to stop it leaves nothing behind.</summary>
internal sealed class Scheduler(RunOptions options)
{
    private readonly List<(Process Process, Task Task)> _processes = [];
    private readonly Random _random = new(options.Seed);

    /// <summary>The process that is inside an atomic sequence.</summary>
    private Process? _holder;

    public RunOptions Options => options;

    public Process Running { get; private set; } = null!;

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

    public void Record(Process actor, Func<string> deed) => options.Log?.Write($"{actor.Name} {deed()}\n");

    /// <summary>Runs until the end.</summary>
    /// <param name="logHeading">The first line of the log.</param>
    /// <param name="start">Starts the first processes.</param>
    /// <param name="advance">Waits for the plant while nothing can move, and tells whether to go on; null if there is no plant.</param>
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
                if (!Step() && (advance is null ? !StepAfterTimeout() : !await advance(stop).ConfigureAwait(false)))
                {
                    return Standstill();
                }
            }

            return new Outcome(Ending.Stopped, "the run was stopped");
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            return new Outcome(Ending.Stopped, "the run was stopped");
        }
        catch (ProcessException failure)
        {
            if (failure.Process is not PlantProcess)
            {
                Record(failure.Process, () => "fails");
            }

            return new Outcome(
                Ending.Failed,
                $"in {(failure.Process is PlantProcess ? "the plant" : failure.Process.Name)}: {failure.Message}",
                failure.InnerException
            );
        }
        finally
        {
            options.Log?.Flush();
        }
    }

    private static T As<T>(Process process, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception error) when (error is not ProcessException)
        {
            throw new ProcessException(process, error);
        }
    }

    /// <summary>The moves of those alternatives that no earlier one overrules.</summary>
    private static List<Move> Allowed(Process process, Func<Alternative, int, List<Move>> movesOf) => As(process, () =>
        {
            var (taken, moves) = (new List<Alternative>(), new List<Move>());
            foreach (var (index, option) in process.Options.Index())
            {
                bool isOverruled = taken.Exists(earlier =>
                    earlier.Rank < option.Rank
                    || (option.Group != 0 ? earlier.Group == option.Group : option is Otherwise)
                );
                if (!isOverruled && movesOf(option.Current, index) is [_, ..] own)
                {
                    taken.Add(option);
                    moves.AddRange(own);
                }
            }

            return moves;
        });

    private List<Move> MovesOf(Process actor) => Allowed(actor, (option, index) => !option.NeedsReceiver
                ? option.IsPossible
                    ? [new Move(option, actor, index)]
                    : []
                :
                [
                    .. _processes
                        .Select(other => other.Process)
                        .Where(other => other != actor)
                        .SelectMany(other =>
                            Allowed(other, (answer, place) =>
                                answer is IReceive && option.Suits(answer)
                                    ? [new Move(option, actor, index, other, place)]
                                    : []
                            )
                        ),
                ]);

    private bool Step()
    {
        int first = _random.Next(_processes.Count);
        var moves = _holder is null ? [] : MovesOf(_holder);
        for (int turn = 0; moves.Count == 0 && turn < _processes.Count; turn++)
        {
            moves = MovesOf(_processes[(first + turn) % _processes.Count].Process);
        }

        (_holder, IsTimedOut) = (null, false);
        if (moves.Count == 0)
        {
            return false;
        }

        var move = moves[_random.Next(moves.Count)];
        move.Option.Perform(move.Actor, move.Receiver);
        if (move.Receiver is not null)
        {
            Resume(move.Receiver, move.Answer);
        }

        Resume(move.Actor, move.Index);
        return true;
    }

    private bool StepAfterTimeout()
    {
        IsTimedOut = true;
        return Step();
    }

    private void Resume(Process process, int chosen)
    {
        Running = process;
        process.Waiting!.Resume(chosen);
        _holder ??= process.Waiting is { KeepsControl: true } ? process : null;
        if (process.Waiting is null)
        {
            var ended = _processes.Find(own => own.Process == process);
            _processes.Remove(ended);
            As(process, () => ended.Task.Exception?.InnerException is { } error ? throw error : true);
        }
    }

    private Outcome Standstill() =>
        _processes.Select(own => own.Process).Where(own => own.Waiting is { IsValidEnd: false }).ToList()
            is [_, ..] stuck
            ? new Outcome(
                Ending.Deadlock,
                "deadlock: "
                    + string.Join(
                        "; ",
                        stuck.Select(own =>
                            $"{own.Name} waits {string.Join(", or ", own.Options.Select(option => option.Wish).Distinct())}"
                        )
                    )
            )
            : new Outcome(Ending.Finished, "every process has ended, or rests at an end label");

    private sealed record Move(Alternative Option, Process Actor, int Index, Process? Receiver = null, int Answer = 0);

    private sealed class ProcessException(Process process, Exception cause) : Exception(cause.Message, cause)
    {
        public Process Process => process;
    }
}
