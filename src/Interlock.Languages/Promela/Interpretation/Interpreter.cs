using Interlock.Core;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Interpretation;

/// <summary>
/// Promela's rules, written plainly and with no thought of speed. It drives simulations, and replays every run that
/// the compiled model gives, with which it shares only the automata and the shape of the memory.
/// </summary>
internal sealed class Interpreter
{
    private readonly HashSet<int> _beingProbed = [];

    public Interpreter(PromelaProgram program, PropertyObserver observer, Budget budget)
    {
        (Program, Budget) = (program, budget);
        Initial = new GlobalState(new byte[program.Globals.Bytes]) { Monitor = observer.Monitor?.Locations[0] };
        TermEvaluator evaluator = new(this, Initial, ProcessState.NoPid);
        program.Globals.Initializers.ForEach(evaluator.Assign);
        program.Active.ForEach(type => evaluator.Start(type, [], type.Priority));
        if (observer.Claim is { } claim)
        {
            Initial.Claim = new ProcessState(ProcessState.NoPid, claim.Locations[0], new byte[claim.Memory.Bytes]);
            claim.Memory.Initializers.ForEach(evaluator.Assign);
        }

        InitialFault = evaluator.Fault;
        Monitor = observer.Monitor is null ? null : new TraceAssertion(observer.Monitor, Initial.Globals);
    }

    public PromelaProgram Program { get; }

    public Budget Budget { get; }

    public GlobalState Initial { get; }

    /// <summary>What went wrong in giving the variables their first values.</summary>
    public string? InitialFault { get; }

    public TraceAssertion? Monitor { get; }

    public static bool AnyIsPossible(IEnumerable<Move> moves) => moves.Any(move => move.Kind != MoveKind.Impossible);

    /// <summary>The moves of all processes. <c>timeout</c> is true if there are none without it.</summary>
    public List<Move> Moves(GlobalState world, out bool timeout)
    {
        List<Move> All(bool timedOut) =>
            [.. world.Processes.SelectMany(process => Moves(world, process.Pid, timedOut))];
        var moves = All(timedOut: false);
        timeout = !AnyIsPossible(moves);
        return timeout ? [.. moves, .. All(timedOut: true)] : moves;
    }

    /// <summary>The moves that one process starts.</summary>
    public List<Move> Moves(GlobalState world, int pid, bool timeout) =>
        pid != ProcessState.NoPid
        && world.Processes.Exists(other => other.Priority > world[pid].Priority && IsEnabled(world, other.Pid, timeout))
            ? []
            : new EnabledMoves(this, world, pid, timeout).Moves();

    /// <summary>Whether a process could move, priorities aside. To itself, a process cannot.</summary>
    public bool IsEnabled(GlobalState world, int pid, bool timeout)
    {
        if (!_beingProbed.Add(pid))
        {
            return false;
        }

        bool isEnabled = AnyIsPossible(new EnabledMoves(this, world, pid, timeout).Moves());
        _beingProbed.Remove(pid);
        return isEnabled;
    }
}
