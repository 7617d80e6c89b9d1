namespace Interlock.Languages.Promela.Semantics;

/// <summary>
/// The places, or sites, that may break the property <c>assertions</c>, as far as the text alone tells. Once each has
/// been seen to fail, there is no need to search for further failures. A statement's site is its number; the other
/// sites are negative.
/// </summary>
internal sealed class PossibleFaults(PromelaProgram program)
{
    /// <summary>The one site for all loops inside a <c>d_step</c>.</summary>
    public const int EndlessStep = -1;

    private readonly Lazy<HashSet<int>> _sites = new(() => FindSites(program));

    public HashSet<int> Sites => _sites.Value;

    /// <summary>The site of a proctype's <c>provided</c> clause.</summary>
    public static int SiteOfProvided(ProcessType type) => EndlessStep - 1 - type.Number;

    private static HashSet<int> FindSites(PromelaProgram program)
    {
        HashSet<int> sites = [];
        foreach (var type in program.ProcessTypes)
        {
            if (type.Provided is { } provided && provided.Parts().Any(term => MayFail(program, term)))
            {
                sites.Add(SiteOfProvided(type));
            }

            sites.UnionWith(type.Locations.SelectMany(location => SitesAt(program, location)));
        }

        return sites;
    }

    private static IEnumerable<int> SitesAt(PromelaProgram program, Location location)
    {
        // A d_step must not block. If it does, the first of the blocked statements gets the blame.
        if (location.IsInDeterministicStep && location.Transitions.TrueForAll(step => MayBlock(step.Command)))
        {
            yield return location.Transitions[0].Statement.Number;
        }

        foreach (var step in location.Transitions)
        {
            bool isInDStep = location.IsInDeterministicStep || step.Target.IsInDeterministicStep;
            bool mayRendezvousInDStep = isInDStep && step.Command is Send && program.MayRendezvous(step.Command);
            if (mayRendezvousInDStep || MayFail(program, step.Command))
            {
                yield return step.Statement.Number;
            }

            bool closesLoop = step.Target.Order <= location.Order;
            if (step.Target.IsInDeterministicStep && closesLoop)
            {
                yield return EndlessStep;
            }
        }
    }

    private static bool MayBeZero(PromelaTerm term) => term is not Constant { Value: not 0 };

    private static bool MayBlock(Command command) =>
        command is Transfer || (command is Guard guard && MayBeZero(guard.Condition));

    private static bool MayFail(PromelaProgram program, Command command)
    {
        bool mayFailItself = command switch
        {
            Assert assertion => MayBeZero(assertion.Condition),
            Send send => MayMisfit(program, send.Channel, fields => fields == send.Values.Count),
            Receive receive => MayMisfit(program, receive.Channel, fields => fields == receive.Pattern.Matches.Count),
            _ => false,
        };
        return mayFailItself || command.Reads.Concat(command.Writes).Any(term => MayFail(program, term));
    }

    /// <summary>Whether a term itself may fail, its operands aside.</summary>
    private static bool MayFail(PromelaProgram program, PromelaTerm term)
    {
        switch (term)
        {
            case Load { Indices.Count: > 0 } or RemoteLoad { Variable.Indices.Count: > 0 } or Spawn:
                return true;
            case OperatorTerm { Op: PromelaOperator.Divide or PromelaOperator.Remainder, Operands: [_, var divisor] }:
                return MayBeZero(divisor);
            case OperatorTerm { Op: PromelaOperator.Length or PromelaOperator.IsFull, Operands: [Load channel] }:
                return MayMisfit(program, channel, _ => true);
            case PollTerm poll:
                return MayMisfit(program, poll.Channel, fields => fields >= poll.Pattern.Matches.Count);
            default:
                return false;
        }
    }

    /// <summary>Whether a variable may name no channel, or one with an unsuitable number of fields.</summary>
    private static bool MayMisfit(PromelaProgram program, Load channel, Func<int, bool> isSuitableFieldCount)
    {
        var declaredChannels = channel.Variable.Channels;
        bool namesOnlyDeclared = program.PossibleChannelsOf(channel) == declaredChannels;
        return !namesOnlyDeclared || declaredChannels.Exists(declared => !isSuitableFieldCount(declared.Fields.Length));
    }
}
