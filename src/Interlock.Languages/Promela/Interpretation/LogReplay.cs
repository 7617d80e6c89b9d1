using System.Globalization;
using Interlock.Core;
using Interlock.Languages.Promela.Generation;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Interpretation;

/// <summary>
/// Decides whether a controller's log is a behaviour of the model. The log shows only messages, so all the states that fit it so far are followed side by
/// side. A step that no other process can notice is taken at once, which keeps those few.
/// </summary>
internal sealed class LogReplay
{
    private const string Plant = "-";
    private const int MostNamed = 5;

    /// <summary>About what a state takes, for each character of its key.</summary>
    private const long BytesPerCharacter = 16;

    private readonly Interpreter _interpreter;
    private readonly EventLog _log;
    private readonly Topology _topology;
    private readonly HashSet<Location> _private;
    private readonly HashSet<Location> _talking;

    public LogReplay(Interpreter interpreter, EventLog log)
    {
        var program = interpreter.Program;
        (_interpreter, _log, _topology) = (
            interpreter,
            log,
            new Topology(program, log.Environment, interpreter.Budget)
        );
        List<Location> locations = [.. program.ProcessTypes.SelectMany(type => type.Locations)];
        bool isWatched =
            program.UsesPriorities
            || program.LastMover is not null
            || program.ProcessTypes.Any(type =>
                type.Provided is not null
                || type.Reads.Any(term =>
                    term is AtLabel or RemoteLoad or Operation { Op: TermOperator.Enabled or TermOperator.AnyProcessAt }
                )
            );
        IEnumerable<Channel> Meeting<T>(Location at) =>
            at
                .Transitions.Select(step => step.Command)
                .Where(command => command is T && program.MayMeet(command))
                .SelectMany(command => program.ChannelsIn(((Transfer)command).Channel));
        var sensitive = locations.Where(at => at.SeesBlocking).SelectMany(Meeting<Send>).ToHashSet();
        _private =
        [
            .. locations.Where(at =>
                !isWatched
                && at.Transitions.TrueForAll(step =>
                    IsLocal(step) && !Meeting<Receive>(step.Target).Any(sensitive.Contains)
                )
            ),
        ];
        _talking =
        [
            .. locations.Where(at =>
                _topology.Controls(at.Owner) && at.Transitions.TrueForAll(step => step.Command is Transfer)
            ),
        ];
    }

    public PropertyResult Run()
    {
        var (refusal, events) = (Follow(), _log.Events);
        string text = string.Create(
            CultureInfo.InvariantCulture,
            $"the log of {events.Count:N0} event(s) is a behaviour of the model"
        );
        return refusal is not var (index, expected)
            ? new PropertyResult("replay", "log", text, null) { Verdict = Verdict.Holds, Engine = "simulation" }
            : new PropertyResult("replay", "log", text, _log.PlaceOf(index).Location)
            {
                Verdict = Verdict.Fails,
                Engine = "simulation",
                Reason =
                    $"at {_log.PlaceOf(index).Location}, {_log.PlaceOf(index).Quoted} cannot happen; {(expected.Count == 0 ? "nothing can" : $"the model allows {string.Join(", ", expected.Select(own => $"'{own}'"))}")}",
            };
    }

    /// <summary>The index of the first event that cannot happen, and some that could in its place; null if all can.</summary>
    private (int Event, List<string> Expected)? Follow()
    {
        SortedDictionary<int, Dictionary<string, Position>> fronts = new()
        {
            [0] = new() { [""] = new(_interpreter.Initial, null) },
        };
        for (int matched = 0; ; fronts.Remove(fronts.Keys.First()))
        {
            var (index, front) = fronts.First();
            for (Queue<Position> pending = new(front.Values); pending.TryDequeue(out var position); )
            {
                _interpreter.Budget.ThrowIfSpent();
                if (front.Count * (BytesPerCharacter * position.Key.Length) > _interpreter.Budget.MemoryLimit)
                {
                    throw LimitException.OutOfMemory();
                }

                foreach (var move in index < _log.Events.Count ? MovesFrom(position, _log.Events[index], front) : [])
                {
                    var events = EventsOf(move);
                    int fitting = events
                        .TakeWhile(
                            (own, offset) => index + offset < _log.Events.Count && _log.Events[index + offset] == own
                        )
                        .Count();
                    bool fails = move.Deeds.Any(deed => deed.Fault is not null && _topology.Controls(deed.Actor.Type));

                    // A program stops where it fails, which may be in the middle of a d_step.
                    matched = Math.Max(
                        matched,
                        index
                            + fitting
                            + (
                                move.Deeds.Any(deed =>
                                    deed.Fault is not null
                                    && _log.Events.ElementAtOrDefault(index + fitting)
                                        == $"{deed.Actor.Type.Name} fails"
                                )
                                    ? 1
                                    : 0
                            )
                    );
                    if (
                        fitting == events.Count
                        && move.Kind == MoveKind.Taken
                        && !fails
                        && After(move) is var next
                        && (
                            fronts.TryGetValue(index + fitting, out var later) ? later : fronts[index + fitting] = []
                        ).TryAdd(next.Key, next)
                        && fitting == 0
                    )
                    {
                        pending.Enqueue(next);
                    }
                }

                if (matched == _log.Events.Count)
                {
                    return null;
                }
            }

            if (fronts.Count == 1)
            {
                return (
                    matched,
                    [
                        .. front
                            .Values.SelectMany(AllMoves)
                            .Select(EventsOf)
                            .Where(events =>
                                events
                                    .Take(matched - index)
                                    .Select((own, offset) => _log.Events[index + offset] == own)
                                    .All(fits => fits)
                            )
                            .Select(events => events.ElementAtOrDefault(matched - index))
                            .OfType<string>()
                            .Distinct()
                            .Take(MostNamed),
                    ]
                );
            }
        }
    }

    private static bool IsLocal(LocationEdge step) =>
        step is { Command: not (Transfer or Exit), IsAtomic: false, Target.IsInDeterministicStep: false }
        && step.Command.Reads.Concat(step.Command.Writes)
            .All(term =>
                term
                    is Constant
                        or Load { Variable.IsGlobal: false }
                        or Operation { Op: < TermOperator.Length or TermOperator.Pid }
            );

    private static Position After(Move move) => new(move.After, move.GoesOn ? move.Deeds[^1].Actor.Pid : null);

    private List<string> EventsOf(Move move)
    {
        bool isSeen = move.Deeds.Any(deed => _topology.Controls(deed.Actor.Type));
        return
        [
            .. move.Deeds.SelectMany(deed =>
                deed.Traffic.Where(traffic =>
                        isSeen
                        || (
                            traffic.Declared.Capacity > 0
                            && (traffic.IsSend ? _topology.Inbound : _topology.Outbound).Contains(traffic.Declared)
                        )
                    )
                    .Select(traffic =>
                        $"{(_topology.Controls(deed.Actor.Type) ? deed.Actor.Type.Name : Plant)} {traffic.Declared.Name}{(traffic.IsSend ? '!' : '?')}{string.Join(',', traffic.Message.Split(',').Zip(traffic.Declared.Fields, (value, type) => type == Scalar.Channel ? "_" : value))}"
                    )
            ),
        ];
    }

    private List<Move> AllMoves(Position position) => Holding(position) ?? _interpreter.Moves(position.World, out _);

    private List<Move>? Holding(Position position) =>
        position.Holder is int pid
        && _interpreter.Moves(position.World, pid, timeout: false) is var own
        && Interpreter.AnyIsPossible(own)
            ? own
            : null;

    /// <summary>Enough of a position's moves to reach all that can follow an event.</summary>
    private List<Move> MovesFrom(Position position, string next, Dictionary<string, Position> seen)
    {
        if (Holding(position) is { } own)
        {
            return own;
        }

        var world = position.World;
        foreach (var process in world.Processes.Where(process => _private.Contains(process.At)))
        {
            // A step that leads to a known state might put the others off for ever.
            if (
                _interpreter.Moves(world, process.Pid, timeout: false) is [_, ..] moves
                && moves.TrueForAll(move => !move.HasFault && !seen.ContainsKey(After(move).Key))
            )
            {
                return moves;
            }
        }

        var unwanted = world.Processes.ToLookup(process =>
            _talking.Contains(process.At)
            && !next.StartsWith(process.Type.Name + " ", StringComparison.Ordinal)
            && !next.EndsWith(" fails", StringComparison.Ordinal)
        );
        List<Move> wanted =
        [
            .. unwanted[false].SelectMany(process => _interpreter.Moves(world, process.Pid, timeout: false)),
        ];
        return
            Interpreter.AnyIsPossible(wanted)
            || Interpreter.AnyIsPossible(
                unwanted[true].SelectMany(process => _interpreter.Moves(world, process.Pid, timeout: false))
            )
            ? wanted
            : _interpreter.Moves(world, out _);
    }

    /// <summary>A state, and the process that is inside an atomic sequence there.</summary>
    private sealed record Position(GlobalState World, int? Holder)
    {
        public string Key => field ??= $"{Holder} {World.Key}";
    }
}
