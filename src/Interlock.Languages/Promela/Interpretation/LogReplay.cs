using System.Globalization;
using Interlock.Core;
using Interlock.Languages.Promela.Generation;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Interpretation;

/// <summary>
/// Decides whether the log of a generated controller is a behaviour of the model. The log shows only messages, so
/// several states may fit it. As in the subset construction, the search keeps all the states that fit each prefix of
/// the log: that prefix's frontier. <see cref="LogReplayMoves"/> keeps the frontiers small.
/// </summary>
internal sealed class LogReplay
{
    /// <summary>What a log has in place of a process's name for the controller's environment.</summary>
    private const string EnvironmentName = "-";

    /// <summary>How many possible events a message lists. More would make it hard to read.</summary>
    private const int MostExpectedEvents = 5;

    /// <summary>An estimate of the memory that a state takes, for each character of its key.</summary>
    private const long BytesPerKeyCharacter = 16;

    private readonly Interpreter _interpreter;
    private readonly EventLog _log;
    private readonly ChannelTopology _topology;
    private readonly LogReplayMoves _moves;

    /// <summary>
    /// By the length of the prefix, the frontiers that are still to be expanded, each by the keys of its states. One
    /// move may match several events, so there may be several.
    /// </summary>
    private readonly SortedDictionary<int, Dictionary<string, ScheduledState>> _frontiers = [];

    /// <summary>The length of the longest prefix that is known to be a behaviour of the model.</summary>
    private int _longestMatch;

    public LogReplay(Interpreter interpreter, EventLog log)
    {
        _interpreter = interpreter;
        _log = log;
        _topology = new ChannelTopology(interpreter.Program, log.Environment, interpreter.Budget);
        _moves = new LogReplayMoves(interpreter, _topology);
    }

    private bool IsLogMatched => _longestMatch == _log.Events.Count;

    public PropertyResult Run()
    {
        var (lastIndex, lastFrontier) = Search();
        string text = string.Create(
            CultureInfo.InvariantCulture,
            $"the log of {_log.Events.Count:N0} event(s) is a behaviour of the model"
        );
        if (IsLogMatched)
        {
            return new PropertyResult("replay", "log", text, null) { Verdict = Verdict.Holds, Engine = "simulation" };
        }

        var expected = ExpectedEvents(lastIndex, lastFrontier).ConvertAll(allowed => $"'{allowed}'");
        string alternatives = expected.Count == 0 ? "nothing can" : $"the model allows {string.Join(", ", expected)}";
        var place = _log.PlaceOf(_longestMatch);
        return new PropertyResult("replay", "log", text, place.Location)
        {
            Verdict = Verdict.Fails,
            Engine = "simulation",
            Reason = $"at {place.Location}, {place.Quoted} cannot happen; {alternatives}",
        };
    }

    /// <summary>Expands frontiers in order until the log is matched or none is left, and gives the last one.</summary>
    private (int Index, Dictionary<string, ScheduledState> Frontier) Search()
    {
        _frontiers[0] = new() { [""] = new ScheduledState(_interpreter.Initial, AtomicPid: null) };
        while (true)
        {
            var (index, frontier) = _frontiers.First();
            ExpandFrontier(index, frontier);
            if (IsLogMatched || _frontiers.Count == 1)
            {
                return (index, frontier);
            }

            _frontiers.Remove(index);
        }
    }

    /// <summary>Closes a frontier under the moves that make no event. Other moves fill the later frontiers.</summary>
    private void ExpandFrontier(int index, Dictionary<string, ScheduledState> frontier)
    {
        Queue<ScheduledState> pending = new(frontier.Values);
        while (pending.TryDequeue(out var state))
        {
            _interpreter.Budget.ThrowIfSpent();
            long estimatedBytes = frontier.Count * BytesPerKeyCharacter * state.Key.Length;
            if (estimatedBytes > _interpreter.Budget.MemoryLimit)
            {
                throw LimitException.OutOfMemory();
            }

            if (index < _log.Events.Count)
            {
                foreach (var move in _moves.SufficientMoves(state, _log.Events[index], frontier))
                {
                    MatchMove(move, index, pending);
                }
            }

            if (IsLogMatched)
            {
                return;
            }
        }
    }

    /// <summary>Compares a move's events with the log from an index on, and keeps its target if they all fit.</summary>
    private void MatchMove(Move move, int index, Queue<ScheduledState> pending)
    {
        var events = EventsOf(move);
        int matching = CountMatching(events, index);
        int end = index + matching;

        // A program stops where it fails, which may be in the middle of a d_step.
        _longestMatch = Math.Max(_longestMatch, IsFailureLoggedAt(end, move) ? end + 1 : end);
        bool controllerFails = move.Executions.Any(execution => execution.HasFault && IsByController(execution));
        if (matching < events.Count || move.Kind != MoveKind.Taken || controllerFails)
        {
            return;
        }

        if (!_frontiers.TryGetValue(end, out var frontier))
        {
            frontier = [];
            _frontiers[end] = frontier;
        }

        var target = ScheduledState.After(move);
        bool isNew = frontier.TryAdd(target.Key, target);
        if (isNew && end == index)
        {
            pending.Enqueue(target);
        }
    }

    /// <summary>How many of the events, from the first, stand in the log from an index on.</summary>
    private int CountMatching(List<string> events, int index)
    {
        int most = Math.Min(events.Count, _log.Events.Count - index);
        int count = 0;
        while (count < most && events[count] == _log.Events[index + count])
        {
            count++;
        }

        return count;
    }

    private bool IsFailureLoggedAt(int index, Move move) =>
        move.Executions.Any(execution =>
            execution.HasFault && _log.Events.ElementAtOrDefault(index) == $"{execution.Actor.Type.Name} fails"
        );

    /// <summary>Some events that could stand in place of the first one that cannot happen.</summary>
    private List<string> ExpectedEvents(int index, Dictionary<string, ScheduledState> frontier)
    {
        // The log may part from the model in the middle of a move's events.
        int offset = _longestMatch - index;
        var expected = frontier
            .Values.SelectMany(_moves.AllMoves)
            .Select(EventsOf)
            .Where(events => events.Count > offset && CountMatching(events, index) >= offset)
            .Select(events => events[offset]);
        return [.. expected.Distinct().Take(MostExpectedEvents)];
    }

    /// <summary>The lines that a generated program writes to its log for a move.</summary>
    private List<string> EventsOf(Move move)
    {
        bool involvesController = move.Executions.Any(IsByController);
        List<string> events = [];
        foreach (var execution in move.Executions)
        {
            foreach (var transfer in execution.Transfers)
            {
                if (involvesController || IsOnControllerBuffer(transfer))
                {
                    events.Add(FormatEvent(execution, transfer));
                }
            }
        }

        return events;
    }

    private bool IsByController(Execution execution) => _topology.IsInController(execution.Actor.Type);

    /// <summary>Whether the environment fills a buffer that the controller reads, or empties one it writes.</summary>
    private bool IsOnControllerBuffer(MessageTransfer transfer)
    {
        var sharedChannels = transfer.IsSend ? _topology.Inbound : _topology.Outbound;
        return transfer.Declared.Capacity > 0 && sharedChannels.Contains(transfer.Declared);
    }

    private string FormatEvent(Execution execution, MessageTransfer transfer)
    {
        string actor = IsByController(execution) ? execution.Actor.Type.Name : EnvironmentName;
        char direction = transfer.IsSend ? '!' : '?';

        // A log does not say which channel a field holds.
        string[] values = transfer.Message.Split(',');
        var fields = values.Zip(transfer.Declared.Fields, (value, type) => type == Scalar.Channel ? "_" : value);
        return $"{actor} {transfer.Declared.Name}{direction}{string.Join(',', fields)}";
    }
}
