using System.Runtime.CompilerServices;
using Interlock.Languages.Promela.Interpretation;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Compilation;

/// <summary>
/// The dynamic half of partial-order reduction: it settles, in one state, what <see cref="Independence"/> leaves open.
/// A send is independent if its channel has room, and no other process can ever send on it or look at it. So is a
/// receive, if the channel has a message and no other process can ever receive from it or look at it.
/// <para>A set of channels is one word. Several channels may share a bit, which only ever finds more conflicts.</para>
/// </summary>
internal sealed class AmpleSetSelector
{
    private const ulong AllChannels = ulong.MaxValue;

    private readonly Machine _machine;
    private readonly CompiledCode _code;
    private readonly int[] _frames;

    // By the number of the location. A use is compiled only once a search comes to it.
    private readonly Location?[] _locations;
    private readonly AmpleCandidate?[] _candidates;
    private readonly Lazy<CandidateUse[]>?[] _candidateUses;
    private readonly bool[] _maySpawn;

    private readonly Lazy<FutureUse[]>[] _futureUsesByType;
    private readonly FutureUse[] _observerUses;

    public AmpleSetSelector(PromelaSpace space, Machine machine)
    {
        var independence = space.Independence;
        _machine = machine;
        _code = space.Code;
        _frames = space.Layout.Frames;
        _locations = space.Code.Locations;
        _candidates = independence.Candidates;
        _candidateUses = [.. _candidates.Select(DeferCandidateUses)];
        _maySpawn =
        [
            .. _locations.Select(location => location is not null && independence.Spawning.Contains(location)),
        ];
        _futureUsesByType = [.. independence.ChannelUses.Select(DeferFutureUses)];
        _observerUses = CompileFutureUses(independence.ObservedChannels, hasFrame: false);
    }

    /// <summary>The first process, from a pid on, whose steps are independent of all others; or -1.</summary>
    public int NextCandidate(ref byte state, int firstPid, bool neverOnCycle)
    {
        for (int pid = firstPid; pid < Machine.ProcessCount(ref state); pid++)
        {
            int location = _machine.LocationInFrame(ref state, _frames[pid]);
            var candidate = _candidates[location];
            if (candidate is null || (neverOnCycle && candidate.ClosesCycle))
            {
                continue;
            }

            var uses = _candidateUses[location];
            if (uses is null || AreTransfersIndependent(ref state, pid, uses.Value))
            {
                return pid;
            }
        }

        return -1;
    }

    private static ulong BitOf(int channelNumber) => 1UL << channelNumber;

    /// <summary>A key that is equal for uses that surely name the same channel.</summary>
    private static object IdentityOf(ChannelUse use) =>
        use.Channel.Indices.Count == 0 ? (use.Channel.Variable, use.Channel.Offset) : use.Channel;

    private bool AreTransfersIndependent(ref byte state, int pid, CandidateUse[] uses)
    {
        _machine.FaultSites.Clear();
        ulong sentTo = 0;
        ulong receivedFrom = 0;
        foreach (var (channelRoutine, ends) in uses)
        {
            int number = channelRoutine(_machine, ref state, _frames[pid], pid, location: 0);
            if (!IsReadyBuffer(ref state, pid, number, ends))
            {
                return false;
            }

            if ((ends & ChannelEnds.Sending) != 0)
            {
                sentTo |= BitOf(number);
            }

            if ((ends & ChannelEnds.Receiving) != 0)
            {
                receivedFrom |= BitOf(number);
            }
        }

        return !OthersMayConflict(ref state, pid, sentTo, receivedFrom);
    }

    /// <summary>Whether a channel is a buffer that outlives the process, and does not block the use.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsReadyBuffer(ref byte state, int pid, int number, ChannelEnds ends)
    {
        var channel = _machine.OpenChannel(ref state, number, Machine.AnyFieldCount, out int offset);
        if (channel is not { Capacity: > 0 } || _machine.HasFault)
        {
            return false;
        }

        // The channel of a younger process may vanish with it.
        int ownerFrame = offset - channel.Offset;
        if (pid + 1 < Machine.ProcessCount(ref state) && ownerFrame >= _frames[pid + 1])
        {
            return false;
        }

        // The process at the other end could enable a transfer that is blocked now.
        int length = _machine.Length(ref state, number);
        bool isBlockedSend = ends == ChannelEnds.Sending && length == channel.Capacity;
        bool isBlockedReceive = ends == ChannelEnds.Receiving && length == 0;
        return !isBlockedSend && !isBlockedReceive;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool OthersMayConflict(ref byte state, int pid, ulong sentTo, ulong receivedFrom)
    {
        for (int other = 0; other < Machine.ProcessCount(ref state); other++)
        {
            if (other == pid)
            {
                continue;
            }

            // A process that is yet to be started might use any channel.
            int frame = _frames[other];
            int location = _machine.LocationInFrame(ref state, frame);
            if (_maySpawn[location])
            {
                return true;
            }

            var uses = _futureUsesByType[_locations[location]!.Owner.Number].Value;
            if (MayConflict(ref state, uses, frame, other, sentTo, receivedFrom))
            {
                return true;
            }
        }

        return MayConflict(ref state, _observerUses, frame: 0, ProcessState.NoPid, sentTo, receivedFrom);
    }

    private bool MayConflict(ref byte state, FutureUse[] uses, int frame, int pid, ulong sentTo, ulong receivedFrom)
    {
        foreach (var (channelRoutine, possibleChannels, ends) in uses)
        {
            ulong contestedBySend = (ends & ChannelEnds.Sending) != 0 ? sentTo : 0;
            ulong contestedByReceive = (ends & ChannelEnds.Receiving) != 0 ? receivedFrom : 0;
            ulong contested = contestedBySend | contestedByReceive;
            if (contested == 0)
            {
                continue;
            }

            ulong used = channelRoutine is null
                ? possibleChannels
                : BitOf(channelRoutine(_machine, ref state, frame, pid, location: 0));
            if ((contested & used) != 0)
            {
                return true;
            }
        }

        return false;
    }

    private Lazy<CandidateUse[]>? DeferCandidateUses(AmpleCandidate? candidate)
    {
        if (candidate is not { Channels.Length: > 0 })
        {
            return null;
        }

        return new(() =>
            [.. candidate.Channels.Select(use => new CandidateUse(_code.TermRoutine(use.Channel), use.Ends))]
        );
    }

    private Lazy<FutureUse[]> DeferFutureUses(ChannelUse[] uses) => new(() => CompileFutureUses(uses, hasFrame: true));

    /// <summary>Compiles the uses of a proctype, or those of the observer, which has no frame.</summary>
    private FutureUse[] CompileFutureUses(ChannelUse[] uses, bool hasFrame)
    {
        List<FutureUse> compiled = [];
        foreach (var usesOfChannel in uses.GroupBy(IdentityOf))
        {
            var channel = usesOfChannel.First().Channel;
            var ends = usesOfChannel.Aggregate(ChannelEnds.None, (union, use) => union | use.Ends);
            if (channel.Parts().All(term => NeverChanges(term, hasFrame)))
            {
                compiled.Add(new FutureUse(_code.TermRoutine(channel), PossibleChannels: 0, ends));
            }
            else
            {
                compiled.Add(new FutureUse(ChannelRoutine: null, FindPossibleChannels(channel), ends));
            }
        }

        return [.. compiled];
    }

    /// <summary>Whether a term, its operands aside, can be evaluated now and keeps its value for ever.</summary>
    private bool NeverChanges(PromelaTerm term, bool hasFrame) =>
        term switch
        {
            Constant or OperatorTerm { Op: < PromelaOperator.Length } => true,
            OperatorTerm { Op: PromelaOperator.Pid } => hasFrame,
            Load load => (hasFrame || load.Variable.IsGlobal)
                && !_code.Program.AssignedVariables.Contains(load.Variable),
            _ => false,
        };

    private ulong FindPossibleChannels(Load channel)
    {
        var program = _code.Program;
        var declaredChannels = channel.Variable.Channels;
        bool namesOnlyDeclared = channel.Variable.IsGlobal && program.PossibleChannelsOf(channel) == declaredChannels;
        if (!namesOnlyDeclared)
        {
            return AllChannels;
        }

        ulong set = 0;
        foreach (var declared in declaredChannels)
        {
            set |= BitOf(program.Globals.Channels.IndexOf(declared) + 1);
        }

        return set;
    }

    /// <summary>A send or a receive that a candidate is about to do. The routine gives its channel's number.</summary>
    private readonly record struct CandidateUse(Routine ChannelRoutine, ChannelEnds Ends);

    /// <summary>A use that a process, or the observer, may make of a channel at any later time.</summary>
    /// <param name="ChannelRoutine">Gives the channel's number, if that never changes in the process's life.</param>
    /// <param name="PossibleChannels">Otherwise, the set of the channels that it may be.</param>
    /// <param name="Ends">The ends that it uses.</param>
    private readonly record struct FutureUse(Routine? ChannelRoutine, ulong PossibleChannels, ChannelEnds Ends);
}
