using Interlock.Languages.Promela.Syntax;

namespace Interlock.Languages.Promela.Semantics;

/// <summary>
/// A <c>trace</c> or <c>notrace</c> block: a deterministic automaton over the sends and receives that it mentions. A
/// <c>trace</c> is broken by an event that it cannot follow. A <c>notrace</c> is broken if it follows the events to
/// its end.
/// </summary>
internal sealed class TraceAssertion
{
    private readonly ProcessType _type;
    private readonly Dictionary<LocationEdge, ChannelOperation> _operations = new(ReferenceEqualityComparer.Instance);
    private readonly HashSet<ChannelOperation> _mentioned = [];

    /// <summary>Creates it, given the global memory at the start, which says which channels it means.</summary>
    public TraceAssertion(ProcessType type, byte[] globals)
    {
        _type = type;
        foreach (var step in type.Transitions)
        {
            if (step.Command is Transfer transfer)
            {
                ChannelOperation operation = new(globals[transfer.Channel.Offset], IsSend: transfer is Send);
                _operations[step] = operation;
                _mentioned.Add(operation);
            }
        }
    }

    /// <summary>Where it is after an event. At null it has lost track, and stays so.</summary>
    public Location? After(Location? at, int channel, bool isSend, ReadOnlySpan<int> message)
    {
        ChannelOperation operation = new(channel, isSend);
        if (at is null || !_mentioned.Contains(operation))
        {
            return at;
        }

        foreach (var step in at.Transitions)
        {
            if (step.Command is Transfer && _operations[step] == operation && Matches(step.Command, message))
            {
                return step.Target;
            }
        }

        return null;
    }

    public bool IsBroken(Location? at, bool systemHasStopped)
    {
        bool isAtEnd = at is not null && (at.Roles & LocationRoles.End) != 0;
        if (_type.Kind == ProctypeKind.Trace)
        {
            return at is null || (systemHasStopped && !isAtEnd);
        }

        return isAtEnd;
    }

    /// <summary>A field that is not a constant matches any value.</summary>
    private static bool Matches(Command command, ReadOnlySpan<int> message)
    {
        var pattern = command is Send send ? send.Values : ((Receive)command).Pattern.Matches;
        for (int i = 0; i < Math.Min(pattern.Count, message.Length); i++)
        {
            if (pattern[i] is Constant wanted && wanted.Value != message[i])
            {
                return false;
            }
        }

        return true;
    }

    private readonly record struct ChannelOperation(int Channel, bool IsSend);
}
