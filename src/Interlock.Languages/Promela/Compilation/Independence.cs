using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Compilation;

/// <summary>The ways in which a channel is used. Two uses disturb each other only if they share one.</summary>
[Flags]
internal enum ChannelEnds
{
    None = 0,
    Sending = 1,
    Receiving = 2,
    Both = Sending | Receiving,
}

internal sealed record ChannelUse(Load Channel, ChannelEnds Ends);

/// <summary>A location whose steps no other process can disturb or see, provided that it has its channel ends to itself.</summary>
internal sealed record AmpleCandidate(ChannelUse[] Channels, HashSet<Location> Reaches)
{
    /// <summary>It closes a cycle of candidates.</summary>
    public bool IsSticky { get; set; }
}

/// <summary>
/// Finds the locations where one process's steps are an ample set (Holzmann and Peled, FORTE 1994), from what each step
/// reads and writes. It trusts no <c>xr</c> or <c>xs</c>: who uses a channel is worked out in each state.
/// </summary>
internal sealed class Independence
{
    private const int LongestSequence = 200;

    private readonly PromelaProgram _program;
    private readonly SlotPlan _plan;
    private readonly ILookup<Variable, ProcessType?> _readers;
    private readonly ILookup<Variable, ProcessType> _writers;
    private readonly HashSet<Variable> _readRemotely;
    private readonly HashSet<Location> _watched;
    private readonly LocationRoles _watchedRoles;
    private readonly bool[] _mayAnswer;

    public Independence(CompiledCode code, SlotPlan plan, PropertyObserver observer)
    {
        (_program, _plan, Candidates) = (code.Program, plan, new AmpleCandidate?[code.Locations.Length]);
        List<Term> outside =
        [
            .. observer.Atoms.SelectMany(atom => atom.Parts()),
            .. _program.ProcessTypes.SelectMany(type => type.OtherReads),
        ];
        List<(Term Term, ProcessType? Reader)> reads =
        [
            .. outside.Select(term => (term, (ProcessType?)null)),
            .. _program.ProcessTypes.SelectMany(type => type.Reads.Select(term => (term, (ProcessType?)type))),
        ];
        _readers = reads
            .Where(read => read.Term is Load)
            .Select(read => (((Load)read.Term).Variable, read.Reader))
            .Distinct()
            .ToLookup(read => read.Variable, read => read.Reader);
        _writers = _program
            .ProcessTypes.SelectMany(type =>
                type.Transitions.SelectMany(step => step.Command.Writes)
                    .Select(target => (target.Variable, Writer: type))
            )
            .Distinct()
            .ToLookup(write => write.Variable, write => write.Writer);
        var terms = reads.ConvertAll(read => read.Term);
        _readRemotely = [.. terms.OfType<RemoteLoad>().Select(remote => remote.Variable.Variable)];
        _watched = [.. terms.OfType<AtLabel>().SelectMany(label => label.Locations)];
        _watchedRoles = terms
            .OfType<Operation>()
            .Where(operation => operation.Op == TermOperator.AnyProcessAt)
            .Aggregate(LocationRoles.None, (roles, operation) =>
                roles | (LocationRoles)((Constant)operation.Operands[0]).Value
            );

        // Arriving at a receive changes what a sender does only if the sender has something else to do when it is blocked.
        var locations = _program.ProcessTypes.SelectMany(type => type.Locations).ToList();
        _mayAnswer = locations.Exists(at =>
            at.SeesBlocking && at.Transitions.Exists(step => step.Command is Send && _program.MayMeet(step.Command))
        )
            ? code.MayAnswer
            : new bool[code.MayAnswer.Length];
        ObservedChannels = [.. Inspections(outside)];
        ChannelUses = [.. _program.Types.Select(type => type.Locations.SelectMany(UsesAt).Distinct().ToArray())];
        Spawning = SlotPlan.Spawning(_program);
        bool isFragile =
            observer.CountsSteps
            || observer.IsFair
            || _program.UsesPriorities
            || _program.LastMover is not null
            || terms.Exists(term => term is Operation { Op: TermOperator.Enabled })
            || outside.Exists(term => term is Operation { Op: TermOperator.Timeout });
        if (!isFragile)
        {
            locations.ForEach(location => Candidates[location.Number] = Examine(location));
            HashSet<Location> visited = [];
            locations.ForEach(location => BreakCycles(location, visited, []));
        }
    }

    /// <summary>By the number of the location.</summary>
    public AmpleCandidate?[] Candidates { get; }

    /// <summary>By the number of the process type, all that it may ever do with channels.</summary>
    public ChannelUse[][] ChannelUses { get; }

    /// <summary>The channels that are looked at from outside any statement.</summary>
    public ChannelUse[] ObservedChannels { get; }

    public HashSet<Location> Spawning { get; }

    private static IEnumerable<ChannelUse> Inspections(IEnumerable<Term> terms) =>
        terms
            .Select(term =>
                term switch
                {
                    PollTerm probe => probe.Channel,
                    Operation { Op: TermOperator.Length or TermOperator.IsFull } query => (Load)query.Operands[0],
                    _ => null,
                }
            )
            .OfType<Load>()
            .Select(channel => new ChannelUse(channel, ChannelEnds.Both));

    private static ChannelEnds EndsOf(Transfer transfer) =>
        transfer switch
        {
            Send { IsSorted: false } => ChannelEnds.Sending,
            Receive { Pattern.IsRandom: false } => ChannelEnds.Receiving,
            _ => ChannelEnds.Both,
        };

    private static IEnumerable<ChannelUse> UsesAt(Location at) =>
        Inspections(at.Transitions.SelectMany(step => step.Command.Reads))
            .Concat(
                at.Transitions.Select(step => step.Command)
                    .OfType<Transfer>()
                    .Select(transfer => new ChannelUse(
                        transfer.Channel,
                        at.SeesBlocking ? ChannelEnds.Both : EndsOf(transfer)
                    ))
            );

    private AmpleCandidate? Examine(Location start)
    {
        var type = start.Owner;
        bool isAlone = _plan.Slots.Count(slot => slot.Contains(type)) <= 1;
        bool IsOwn(IEnumerable<ProcessType?> users) => users.All(user => user == type && isAlone);
        bool MayRead(Term term) =>
            term switch
            {
                Constant or Operation { Op: < TermOperator.Length or TermOperator.Pid } => true,
                Load { Variable: var variable } => !variable.IsGlobal
                    || (variable != _program.ProcessCount.Variable && IsOwn(_writers[variable])),
                _ => false,
            };
        bool MayWrite(Load target) =>
            target.Variable.IsGlobal
                ? IsOwn(_readers[target.Variable].Concat(_writers[target.Variable]))
                : !_readRemotely.Contains(target.Variable);
        bool IsUnseen(Location at) =>
            at == start
            || !(
                _watched.Contains(at)
                || _watched.Contains(start)
                || ((at.Roles ^ start.Roles) & _watchedRoles) != 0
                || _mayAnswer[at.Number]
            );

        if (start.IsInDeterministicStep || type.Provided?.Parts().All(MayRead) == false)
        {
            return null;
        }

        List<Location> inside = [start];
        AmpleCandidate candidate = new(
            [
                .. start
                    .Transitions.Select(step => step.Command)
                    .OfType<Transfer>()
                    .Select(transfer => new ChannelUse(transfer.Channel, EndsOf(transfer))),
            ],
            []
        );
        for (int i = 0; i < inside.Count; i++)
        {
            foreach (var step in inside[i].Transitions)
            {
                bool goesOn = step.IsAtomic || step.Target.IsInDeterministicStep;
                if (
                    step.Command is Exit
                    || (step.Command is Transfer && i > 0)
                    || inside.Count > LongestSequence
                    || (goesOn && MayRepeat(inside[i], step.Target))
                    || !step.Command.Reads.All(MayRead)
                    || !step.Command.Writes.All(MayWrite)
                    || !(step.Target.IsInDeterministicStep || IsUnseen(step.Target))
                )
                {
                    return null;
                }

                inside.AddRange(goesOn && !inside.Contains(step.Target) ? [step.Target] : []);
                candidate.Reaches.Add(step.Target);
            }
        }

        return candidate;
    }

    /// <summary>Whether a step inside a sequence leads back in the text. A sequence that may never end would hide the steps that were put off.</summary>
    private static bool MayRepeat(Location from, Location to) => to.Order <= from.Order;

    private void BreakCycles(Location at, HashSet<Location> visited, HashSet<Location> path)
    {
        if (Candidates[at.Number] is { } candidate && visited.Add(at))
        {
            path.Add(at);
            candidate.IsSticky = candidate.Reaches.Any(path.Contains);
            candidate
                .Reaches.Where(_ => !candidate.IsSticky)
                .ToList()
                .ForEach(next => BreakCycles(next, visited, path));
            path.Remove(at);
        }
    }
}
