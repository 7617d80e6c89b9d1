using Interlock.Languages.Promela.Generation;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Interpretation;

/// <summary>A state, and the process that is inside an atomic sequence there, if there is one.</summary>
internal sealed record ScheduledState(GlobalState State, int? AtomicPid)
{
    public string Key => field ??= $"{AtomicPid} {State.Key}";

    public static ScheduledState After(Move move) => new(move.After, move.AtomicPid);
}

/// <summary>
/// Chooses the moves that <see cref="LogReplay"/> follows from a state. It is a partial-order reduction: a step that no
/// other process can notice commutes with all others, so it is taken at once and alone. It also leaves out the
/// processes whose every step would write another event than the log's next.
/// </summary>
internal sealed class LogReplayMoves(Interpreter interpreter, ChannelTopology topology)
{
    /// <summary>Where no other process can notice any step.</summary>
    private readonly HashSet<Location> _invisibleLocations = FindInvisibleLocations(interpreter.Program);

    /// <summary>Where every step is a send or a receive of the controller, and so is in the log.</summary>
    private readonly HashSet<Location> _loggedLocations = FindLoggedLocations(interpreter.Program, topology);

    public List<Move> AllMoves(ScheduledState scheduled) =>
        AtomicContinuations(scheduled) ?? interpreter.AllMoves(scheduled.State, out _);

    /// <summary>Enough of a state's moves to reach all that can follow the next event.</summary>
    /// <param name="scheduled">The state.</param>
    /// <param name="nextEvent">The next line of the log.</param>
    /// <param name="frontier">The states found so far for the same prefix of the log, by their keys.</param>
    public List<Move> SufficientMoves(
        ScheduledState scheduled,
        string nextEvent,
        Dictionary<string, ScheduledState> frontier
    ) =>
        AtomicContinuations(scheduled)
        ?? AmpleMoves(scheduled.State, frontier)
        ?? MovesThatMayFit(scheduled.State, nextEvent);

    private static HashSet<Location> FindLoggedLocations(PromelaProgram program, ChannelTopology topology)
    {
        var locations = program.ProcessTypes.Where(topology.IsInController).SelectMany(type => type.Locations);
        return [.. locations.Where(location => location.Transitions.TrueForAll(step => step.Command is Transfer))];
    }

    private static HashSet<Location> FindInvisibleLocations(PromelaProgram program)
    {
        if (program.UsesPriorities || program.LastMover is not null || program.ProcessTypes.Any(WatchesProcesses))
        {
            return [];
        }

        // A sender that does something else when it is blocked notices that a receiver has arrived.
        var locations = program.ProcessTypes.SelectMany(type => type.Locations).ToList();
        var watchedChannels = locations
            .Where(location => location.SeesBlocking)
            .SelectMany(location => RendezvousChannels<Send>(program, location))
            .ToHashSet();
        bool IsInvisible(LocationEdge step) =>
            IsLocal(step) && !RendezvousChannels<Receive>(program, step.Target).Any(watchedChannels.Contains);
        return [.. locations.Where(location => location.Transitions.TrueForAll(IsInvisible))];
    }

    /// <summary>Whether a proctype may depend on where processes are, or on their local variables.</summary>
    private static bool WatchesProcesses(ProcessType type) =>
        type.Provided is not null
        || type.Reads.Any(term =>
            term
                is AtLabel
                    or RemoteLoad
                    or OperatorTerm { Op: PromelaOperator.Enabled or PromelaOperator.AnyProcessAt }
        );

    /// <summary>The channels of those sends, or receives, at a location that may be a rendezvous.</summary>
    private static IEnumerable<Channel> RendezvousChannels<TTransfer>(PromelaProgram program, Location location)
        where TTransfer : Transfer =>
        location
            .Transitions.Select(step => step.Command)
            .OfType<TTransfer>()
            .Where(transfer => program.MayRendezvous(transfer))
            .SelectMany(transfer => program.PossibleChannelsOf(transfer.Channel));

    private static bool IsLocal(LocationEdge step) =>
        step is { Command: not (Transfer or Exit), IsAtomic: false, Target.IsInDeterministicStep: false }
        && step.Command.Reads.Concat(step.Command.Writes).All(IsLocal);

    private static bool IsLocal(PromelaTerm term) =>
        term switch
        {
            Constant => true,
            Load load => !load.Variable.IsGlobal,
            OperatorTerm operation => operation.Op is < PromelaOperator.Length or PromelaOperator.Pid,
            _ => false,
        };

    /// <summary>The moves of the process that is inside an atomic sequence; null if none is, or it blocks.</summary>
    private List<Move>? AtomicContinuations(ScheduledState scheduled)
    {
        if (scheduled.AtomicPid is not int pid)
        {
            return null;
        }

        var moves = interpreter.MovesOf(scheduled.State, pid, timeout: false);
        return Interpreter.AnyIsPossible(moves) ? moves : null;
    }

    /// <summary>The moves of one process, if the others can all wait for them.</summary>
    private List<Move>? AmpleMoves(GlobalState state, Dictionary<string, ScheduledState> frontier)
    {
        // The cycle proviso: a step that leads to a known state might put the others off for ever.
        bool LeadsToNewState(Move move) => !move.HasFault && !frontier.ContainsKey(ScheduledState.After(move).Key);

        foreach (var process in state.Processes.Where(process => _invisibleLocations.Contains(process.At)))
        {
            var moves = interpreter.MovesOf(state, process.Pid, timeout: false);
            if (moves.Count > 0 && moves.TrueForAll(LeadsToNewState))
            {
                return moves;
            }
        }

        return null;
    }

    private List<Move> MovesThatMayFit(GlobalState state, string nextEvent)
    {
        bool MayFit(ProcessState process) =>
            !_loggedLocations.Contains(process.At)
            || nextEvent.StartsWith(process.Type.Name + " ", StringComparison.Ordinal)
            || nextEvent.EndsWith(" fails", StringComparison.Ordinal);

        var moves = interpreter.MovesOfEach(state, state.Processes.Where(MayFit), timeout: false).ToList();
        if (Interpreter.AnyIsPossible(moves))
        {
            return moves;
        }

        // The processes that were left out still decide whether there is a timeout.
        var leftOut = state.Processes.Where(process => !MayFit(process));
        bool isTimedOut = !Interpreter.AnyIsPossible(interpreter.MovesOfEach(state, leftOut, timeout: false));
        return isTimedOut ? interpreter.AllMoves(state, out _) : moves;
    }
}
