using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Compilation;

/// <summary>The ends of a channel that a use depends on. Two uses can conflict only if they share one.</summary>
[Flags]
internal enum ChannelEnds
{
    None = 0,
    Sending = 1,
    Receiving = 2,
    Both = Sending | Receiving,
}

/// <summary>A use of the channel that a variable names, as partial-order reduction sees it.</summary>
internal sealed record ChannelUse(Load Channel, ChannelEnds Ends)
{
    /// <summary>The sends and receives at a location.</summary>
    public static IEnumerable<ChannelUse> TransfersAt(Location location) =>
        location
            .Transitions.Select(step => step.Command)
            .OfType<Transfer>()
            .Select(transfer => new ChannelUse(transfer.Channel, EndsOf(transfer)));

    /// <summary>All that a process does with channels at a location.</summary>
    public static IEnumerable<ChannelUse> AllAt(Location location)
    {
        // A process that does something else when a transfer is blocked is in effect testing the channel.
        var transfers = TransfersAt(location);
        if (location.SeesBlocking)
        {
            transfers = transfers.Select(use => use with { Ends = ChannelEnds.Both });
        }

        return TestsIn(location.Transitions.SelectMany(step => step.Command.Reads)).Concat(transfers);
    }

    /// <summary>The polls and the tests of length among some terms. Any transfer may change their value.</summary>
    public static IEnumerable<ChannelUse> TestsIn(IEnumerable<PromelaTerm> terms) =>
        terms.Select(TestedChannel).OfType<Load>().Select(channel => new ChannelUse(channel, ChannelEnds.Both));

    private static Load? TestedChannel(PromelaTerm term) =>
        term switch
        {
            PollTerm poll => poll.Channel,
            OperatorTerm { Op: PromelaOperator.Length or PromelaOperator.IsFull } test => (Load)test.Operands[0],
            _ => null,
        };

    /// <summary>A sorted send and a random receive depend on the whole buffer.</summary>
    private static ChannelEnds EndsOf(Transfer transfer) =>
        transfer switch
        {
            Send { IsSorted: false } => ChannelEnds.Sending,
            Receive { Pattern.IsRandom: false } => ChannelEnds.Receiving,
            _ => ChannelEnds.Both,
        };
}
