using Interlock.Languages.Promela.Syntax;

namespace Interlock.Languages.Promela.Semantics;

/// <summary>
/// A <c>trace</c> or <c>notrace</c> block: a deterministic automaton over the sends and receives that it mentions. A
/// <c>trace</c> is broken by an event that it cannot follow. A <c>notrace</c> is broken if it follows the events to its end.
/// </summary>
internal sealed class TraceAssertion
{
    private readonly ProcessType _type;
    private readonly Dictionary<LocationEdge, int> _channels = new(ReferenceEqualityComparer.Instance);
    private readonly HashSet<(int Channel, bool IsSend)> _scope = [];

    /// <summary>Creates it, given the global memory at the start, which says which channels it means.</summary>
    public TraceAssertion(ProcessType type, byte[] globals)
    {
        _type = type;
        foreach (var step in type.Transitions.Where(step => step.Command is Transfer))
        {
            _scope.Add((_channels[step] = globals[((Transfer)step.Command).Channel.Offset], step.Command is Send));
        }
    }

    /// <summary>Where it is after an event. At null it has lost track, and stays so.</summary>
    public Location? After(Location? at, int channel, bool isSend, ReadOnlySpan<int> message)
    {
        if (at is null || !_scope.Contains((channel, isSend)))
        {
            return at;
        }

        foreach (var step in at.Transitions)
        {
            if (
                step.Command is Transfer
                && step.Command is Send == isSend
                && _channels[step] == channel
                && Matches(step.Command, message)
            )
            {
                return step.Target;
            }
        }

        return null;
    }

    public bool IsBroken(Location? at, bool systemHasStopped) =>
        _type.Kind == ProctypeKind.Trace
            ? at is null || (systemHasStopped && (at.Roles & LocationRoles.End) == 0)
            : at is not null && (at.Roles & LocationRoles.End) != 0;

    private static bool Matches(Command command, ReadOnlySpan<int> message)
    {
        var pattern = command is Send put ? put.Values : ((Receive)command).Pattern.Matches;
        for (int i = 0; i < Math.Min(pattern.Count, message.Length); i++)
        {
            if (pattern[i] is Constant wanted && wanted.Value != message[i])
            {
                return false;
            }
        }

        return true;
    }
}
