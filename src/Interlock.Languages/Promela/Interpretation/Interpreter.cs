using Interlock.Core;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Interpretation;

/// <summary>
/// Promela's operational semantics, written for clarity and not for speed. It drives simulations, and replays every run
/// that the compiled model gives. The two share only the automata and the layout of variables, so a mistake in either
/// one shows as a run that does not replay.
/// </summary>
internal sealed class Interpreter
{
    /// <summary>The pids for which a call of <see cref="IsEnabled"/> is under way.</summary>
    private readonly HashSet<int> _pidsBeingTested = [];

    public Interpreter(PromelaProgram program, PropertyObserver observer, Budget budget)
    {
        Program = program;
        Budget = budget;
        Initial = new GlobalState(new byte[program.Globals.Bytes]) { Monitor = observer.Monitor?.Locations[0] };
        InitialFault = FillInitialState(observer.Claim);
        Monitor = observer.Monitor is null ? null : new TraceAssertion(observer.Monitor, Initial.Globals);
    }

    public PromelaProgram Program { get; }

    public Budget Budget { get; }

    public GlobalState Initial { get; }

    /// <summary>What went wrong in giving the variables their first values.</summary>
    public string? InitialFault { get; }

    public TraceAssertion? Monitor { get; }

    public static bool AnyIsPossible(IEnumerable<Move> moves) => moves.Any(move => move.Kind != MoveKind.Impossible);

    /// <summary>The moves of all processes. <c>timeout</c> is true if there are none while it is false.</summary>
    public List<Move> AllMoves(GlobalState state, out bool timeout)
    {
        var moves = MovesOfEach(state, state.Processes, timeout: false).ToList();
        timeout = !AnyIsPossible(moves);
        if (timeout)
        {
            moves.AddRange(MovesOfEach(state, state.Processes, timeout: true));
        }

        return moves;
    }

    /// <summary>The moves that one process starts. It has none while one of a higher priority can move.</summary>
    public List<Move> MovesOf(GlobalState state, int pid, bool timeout) =>
        IsPreempted(state, pid, timeout) ? [] : new MoveFinder(this, state, pid, timeout).FindOwnMoves();

    /// <summary>The moves that some processes start. They are worked out as they are enumerated.</summary>
    public IEnumerable<Move> MovesOfEach(GlobalState state, IEnumerable<ProcessState> processes, bool timeout) =>
        processes.SelectMany(process => MovesOf(state, process.Pid, timeout));

    /// <summary>
    /// The choices of a simulation after a move, or at the start. An atomic sequence goes on unless it is blocked.
    /// </summary>
    public List<Move> MovesAfter(Move? last)
    {
        if (last?.AtomicPid is int pid)
        {
            var continuations = MovesOf(last.After, pid, timeout: false);
            if (continuations.Count > 0)
            {
                return continuations;
            }
        }

        return AllMoves(last?.After ?? Initial, out _);
    }

    /// <summary>
    /// Whether a process could move, priorities aside. If the answer depends on itself, as when a guard asks
    /// <c>enabled(_pid)</c>, the inner question gets the answer no.
    /// </summary>
    public bool IsEnabled(GlobalState state, int pid, bool timeout)
    {
        if (!_pidsBeingTested.Add(pid))
        {
            return false;
        }

        bool isEnabled = AnyIsPossible(new MoveFinder(this, state, pid, timeout).FindOwnMoves());
        _pidsBeingTested.Remove(pid);
        return isEnabled;
    }

    private bool IsPreempted(GlobalState state, int pid, bool timeout)
    {
        if (pid == ProcessState.NoPid)
        {
            return false;
        }

        int priority = state[pid].Priority;
        return state.Processes.Exists(other => other.Priority > priority && IsEnabled(state, other.Pid, timeout));
    }

    /// <summary>Runs the initializers, starts the active processes and the claim, and gives the first fault.</summary>
    private string? FillInitialState(ProcessType? claim)
    {
        TermEvaluator evaluator = new(this, Initial, ProcessState.NoPid);
        evaluator.AssignAll(Program.Globals.Initializers);
        foreach (var type in Program.Active)
        {
            evaluator.StartProcess(type, arguments: [], type.Priority);
        }

        if (claim is not null)
        {
            Initial.Claim = new ProcessState(ProcessState.NoPid, claim.Locations[0], new byte[claim.Memory.Bytes]);
            evaluator.AssignAll(claim.Memory.Initializers);
        }

        return evaluator.Fault;
    }
}
