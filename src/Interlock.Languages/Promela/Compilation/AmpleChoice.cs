using Interlock.Languages.Promela.Interpretation;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Compilation;

/// <summary>
/// Settles, in one state, what <see cref="Independence"/> leaves open. A send is independent if its channel has room and
/// nobody else can ever send on it or look at it; a receive likewise, if the channel has a message.
/// </summary>
internal sealed class AmpleChoice
{
    private const ulong AnyChannel = ulong.MaxValue;

    private readonly Machine _machine;
    private readonly StateLayout _layout;
    private readonly Location?[] _locations;
    private readonly AmpleCandidate?[] _candidates;
    private readonly Lazy<(Routine Number, ChannelEnds Ends)[]>?[] _ownUses;
    private readonly bool[] _spawning;
    private readonly Lazy<Use[]>[] _usesByType;
    private readonly Use[] _observed;
    private readonly PromelaSpace _space;

    public AmpleChoice(PromelaSpace space, Machine machine)
    {
        var independence = space.Independence;
        (_space, _machine, _layout, _locations, _candidates) = (
            space,
            machine,
            space.Layout,
            space.Code.Locations,
            independence.Candidates
        );
        _ownUses =
        [
            .. _candidates.Select(candidate =>
                candidate is { Channels.Length: > 0 }
                    ? new Lazy<(Routine, ChannelEnds)[]>(() =>
                        [.. candidate.Channels.Select(use => (space.Code.Of(use.Channel), use.Ends))]
                    )
                    : null
            ),
        ];
        _spawning =
        [
            .. _locations.Select(location => location is not null && independence.Spawning.Contains(location)),
        ];
        _usesByType =
        [
            .. independence.ChannelUses.Select(uses => new Lazy<Use[]>(() => Prepare(uses, hasFrame: true))),
        ];
        _observed = Prepare(independence.ObservedChannels, hasFrame: false);
    }

    /// <summary>The first process, from a pid on, whose steps are independent of all others; or -1.</summary>
    public int NextCandidate(ref byte state, int pid, bool neverOnCycle)
    {
        for (; pid < state; pid++)
        {
            int location = _machine.LocationAt(ref state, _layout.Frames[pid]);
            if (
                _candidates[location] is { } candidate
                && !(neverOnCycle && candidate.IsSticky)
                && (_ownUses[location] is not { } uses || HasChannelsToItself(ref state, pid, uses.Value))
            )
            {
                return pid;
            }
        }

        return -1;
    }

    /// <summary>A set of channels is a word, in which several channels may share a bit. That only ever finds more conflicts.</summary>
    private static ulong BitOf(int channel) => 1UL << channel;

    private Use[] Prepare(ChannelUse[] uses, bool hasFrame)
    {
        var program = _space.Code.Program;
        bool IsFixed(Term term) =>
            term is Constant or Operation { Op: < TermOperator.Length }
            || (term is Operation { Op: TermOperator.Pid } && hasFrame)
            || (
                term is Load { Variable: var variable }
                && (hasFrame || variable.IsGlobal)
                && !program.Assigned.Contains(variable)
            );
        Use Prepare(Load channel, ChannelEnds ends)
        {
            bool isKnown = channel.Variable.IsGlobal && program.ChannelsIn(channel) == channel.Variable.Channels;
            return channel.Parts().All(IsFixed)
                ? new Use(_space.Code.Of(channel), 0, ends)
                : new Use(
                    null,
                    isKnown
                        ? channel.Variable.Channels.Aggregate(0UL, (set, own) =>
                            set | BitOf(program.Globals.Channels.IndexOf(own) + 1)
                        )
                        : AnyChannel,
                    ends
                );
        }

        return
        [
            .. uses.GroupBy(use =>
                    use.Channel.Indices.Count == 0 ? (object)(use.Channel.Variable, use.Channel.Offset) : use.Channel
                )
                .Select(same =>
                    Prepare(same.First().Channel, same.Aggregate(ChannelEnds.None, (ends, use) => ends | use.Ends))
                ),
        ];
    }

    private bool HasChannelsToItself(ref byte state, int pid, (Routine Number, ChannelEnds Ends)[] uses)
    {
        _machine.FaultSites.Clear();
        ulong sending = 0,
            receiving = 0;
        foreach (var (routine, ends) in uses)
        {
            // The channel of a younger process may vanish with it.
            int number = routine(_machine, ref state, _layout.Frames[pid], pid, 0);
            if (
                _machine.Open(ref state, number, 0, out int at) is not { Capacity: > 0 } channel
                || _machine.HasFault
                || (pid + 1 < state && at - channel.Offset >= _layout.Frames[pid + 1])
            )
            {
                return false;
            }

            int length = _machine.Length(ref state, number);
            if (
                (ends == ChannelEnds.Sending && length == channel.Capacity)
                || (ends == ChannelEnds.Receiving && length == 0)
            )
            {
                return false;
            }

            sending |= (ends & ChannelEnds.Sending) != 0 ? BitOf(number) : 0;
            receiving |= (ends & ChannelEnds.Receiving) != 0 ? BitOf(number) : 0;
        }

        for (int other = 0; other < state; other++)
        {
            int frame = _layout.Frames[other],
                location = _machine.LocationAt(ref state, frame);
            if (
                other != pid
                && (
                    _spawning[location]
                    || Conflicts(
                        ref state,
                        _usesByType[_locations[location]!.Owner.Number].Value,
                        frame,
                        other,
                        sending,
                        receiving
                    )
                )
            )
            {
                return false;
            }
        }

        return !Conflicts(ref state, _observed, 0, ProcessState.NoPid, sending, receiving);
    }

    private bool Conflicts(ref byte state, Use[] uses, int frame, int pid, ulong sending, ulong receiving)
    {
        foreach (var (routine, channels, ends) in uses)
        {
            ulong contested =
                ((ends & ChannelEnds.Sending) != 0 ? sending : 0)
                | ((ends & ChannelEnds.Receiving) != 0 ? receiving : 0);
            if (
                contested != 0
                && (contested & (routine is null ? channels : BitOf(routine(_machine, ref state, frame, pid, 0)))) != 0
            )
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>A use of the one channel that a routine gives, which never changes in a process's life, or else of any in a set.</summary>
    private readonly record struct Use(Routine? Number, ulong Channels, ChannelEnds Ends);
}
