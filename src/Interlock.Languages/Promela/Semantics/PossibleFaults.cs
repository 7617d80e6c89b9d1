namespace Interlock.Languages.Promela.Semantics;

/// <summary>
/// The places that may break <c>assertions</c>, judged from the text alone. Once each has been seen to fail, there is
/// no need to search for further failures. A statement's site is its number; the other sites are negative.
/// </summary>
internal sealed class PossibleFaults(PromelaProgram program)
{
    /// <summary>The one site for all loops inside a <c>d_step</c>.</summary>
    public const int EndlessStep = -1;

    private readonly Lazy<HashSet<int>> _sites = new(() => [.. Find(program)]);

    public HashSet<int> Sites => _sites.Value;

    public static int SiteOfProvided(ProcessType type) => EndlessStep - 1 - type.Number;

    private static IEnumerable<int> Find(PromelaProgram program)
    {
        foreach (var type in program.ProcessTypes)
        {
            if (type.Provided?.Parts().Any(term => MayFail(program, term)) == true)
            {
                yield return SiteOfProvided(type);
            }

            foreach (var location in type.Locations)
            {
                if (location.IsInDeterministicStep && location.Transitions.TrueForAll(step => MayBlock(step.Command)))
                {
                    yield return location.Transitions[0].Statement.Number;
                }

                foreach (var step in location.Transitions)
                {
                    bool isInStep = location.IsInDeterministicStep || step.Target.IsInDeterministicStep;
                    bool mayOfferInStep = isInStep && step.Command is Send && program.MayMeet(step.Command);
                    if (mayOfferInStep || MayFail(program, step.Command))
                    {
                        yield return step.Statement.Number;
                    }

                    if (step.Target.IsInDeterministicStep && step.Target.Order <= location.Order)
                    {
                        yield return EndlessStep;
                    }
                }
            }
        }
    }

    private static bool MayBlock(Command command) =>
        command is Transfer or Guard { Condition: not Constant { Value: not 0 } };

    private static bool MayFail(PromelaProgram program, Command command) =>
        command switch
        {
            Assert { Condition: not Constant { Value: not 0 } } => true,
            Send put when !Fits(program, put.Channel, fields => fields == put.Values.Count) => true,
            Receive take when !Fits(program, take.Channel, fields => fields == take.Pattern.Matches.Count) => true,
            _ => command.Reads.Concat(command.Writes).Any(term => MayFail(program, term)),
        };

    private static bool MayFail(PromelaProgram program, Term term) =>
        term switch
        {
            Load { Indices.Count: > 0 } or RemoteLoad { Variable.Indices.Count: > 0 } or Spawn => true,
            Operation
            {
                Op: TermOperator.Divide or TermOperator.Remainder,
                Operands: [_, not Constant { Value: not 0 }]
            } => true,
            Operation { Op: TermOperator.Length or TermOperator.IsFull, Operands: [Load channel] } => !Fits(
                program,
                channel,
                _ => true
            ),
            PollTerm probe => !Fits(program, probe.Channel, fields => fields >= probe.Pattern.Matches.Count),
            _ => false,
        };

    /// <summary>Whether a variable always names a channel, and one with a suitable number of fields.</summary>
    private static bool Fits(PromelaProgram program, Load channel, Func<int, bool> isSuitable) =>
        program.ChannelsIn(channel) == channel.Variable.Channels
        && channel.Variable.Channels.TrueForAll(declared => isSuitable(declared.Fields.Length));
}
