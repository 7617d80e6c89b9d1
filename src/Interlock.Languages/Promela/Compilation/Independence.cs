using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Compilation;

/// <summary>
/// A location whose steps no other process can disturb or see, provided that the process has its channel ends to
/// itself.
/// </summary>
/// <param name="Channels">The sends and receives at the location.</param>
/// <param name="Targets">The locations that its steps, with their atomic sequences, pass or end in.</param>
internal sealed record AmpleCandidate(ChannelUse[] Channels, HashSet<Location> Targets)
{
    /// <summary>Every cycle of candidates has one that closes it. Leaving those out meets the cycle proviso.</summary>
    public bool ClosesCycle { get; set; }
}

/// <summary>
/// The static half of partial-order reduction (Holzmann and Peled, FORTE 1994). If a process's steps are independent of
/// all that the others can do, and invisible to the property, they are an ample set: taking them first loses no
/// verdict. This finds the locations where that is so, as far as variables and labels go. It trusts no <c>xr</c> or
/// <c>xs</c>: <see cref="AmpleSetSelector"/> works out in each state who uses a channel.
/// </summary>
internal sealed class Independence
{
    /// <summary>A longer atomic sequence is not examined, which saves time here and may lose some reduction.</summary>
    private const int LongestSequence = 200;

    private readonly SharedAccesses _accesses;

    public Independence(CompiledCode code, SlotPlan plan, PropertyObserver observer)
    {
        var program = code.Program;
        _accesses = new SharedAccesses(code, plan, observer);
        ObservedChannels = [.. ChannelUse.TestsIn(_accesses.ExternalReads)];
        ChannelUses = [.. program.Types.Select(FindChannelUses)];
        Spawning = SpawningLocations.Find(program);
        Candidates = new AmpleCandidate?[code.Locations.Length];
        if (AllowsReduction(program, observer))
        {
            FindCandidates([.. program.ProcessTypes.SelectMany(type => type.Locations)]);
        }
    }

    /// <summary>By the number of the location.</summary>
    public AmpleCandidate?[] Candidates { get; }

    /// <summary>By the number of the proctype, all that it may ever do with channels.</summary>
    public ChannelUse[][] ChannelUses { get; }

    /// <summary>The channels that are looked at from outside any statement.</summary>
    public ChannelUse[] ObservedChannels { get; }

    /// <summary>The locations from which a process can still start another.</summary>
    public HashSet<Location> Spawning { get; }

    private static ChannelUse[] FindChannelUses(ProcessType type) =>
        [.. type.Locations.SelectMany(ChannelUse.AllAt).Distinct()];

    private static bool ContinuesSequence(LocationEdge step) => step.IsAtomic || step.Target.IsInDeterministicStep;

    /// <summary>No step is independent if something can see who has moved, or who could.</summary>
    private bool AllowsReduction(PromelaProgram program, PropertyObserver observer)
    {
        bool observerSeesScheduling = observer.CountsSteps || observer.IsFair;
        bool programSeesScheduling = program.UsesPriorities || program.LastMover is not null;
        bool termsSeeScheduling =
            _accesses.AllReads.Exists(term => term is OperatorTerm { Op: PromelaOperator.Enabled })
            || _accesses.ExternalReads.Exists(term => term is OperatorTerm { Op: PromelaOperator.Timeout });
        return !(observerSeesScheduling || programSeesScheduling || termsSeeScheduling);
    }

    private void FindCandidates(List<Location> locations)
    {
        foreach (var location in locations)
        {
            Candidates[location.Number] = TryMakeCandidate(location);
        }

        HashSet<Location> visited = [];
        foreach (var location in locations)
        {
            MarkCycles(location, visited, path: []);
        }
    }

    /// <summary>Examines the steps from a location, and all that follow them in an atomic sequence.</summary>
    private AmpleCandidate? TryMakeCandidate(Location start)
    {
        var type = start.Owner;
        var providedReads = type.Provided?.Parts() ?? [];
        if (start.IsInDeterministicStep || !providedReads.All(term => _accesses.IsPrivateRead(type, term)))
        {
            return null;
        }

        // The list grows while it is read.
        List<Location> sequence = [start];
        HashSet<Location> targets = [];
        for (int i = 0; i < sequence.Count; i++)
        {
            foreach (var step in sequence[i].Transitions)
            {
                if (sequence.Count > LongestSequence || !IsSafe(step, sequence[i], start))
                {
                    return null;
                }

                if (ContinuesSequence(step) && !sequence.Contains(step.Target))
                {
                    sequence.Add(step.Target);
                }

                targets.Add(step.Target);
            }
        }

        return new AmpleCandidate([.. ChannelUse.TransfersAt(start)], targets);
    }

    /// <summary>Whether a step from a source, in the sequence from a start, is independent and invisible.</summary>
    private bool IsSafe(LocationEdge step, Location source, Location start)
    {
        // An exit changes the number of processes. Channels are examined only in the state before the sequence.
        var command = step.Command;
        if (command is Exit || (command is Transfer && source != start))
        {
            return false;
        }

        // A sequence that leads back in the text may never end, and would then hide the steps that were put off.
        if (ContinuesSequence(step) && step.Target.Order <= source.Order)
        {
            return false;
        }

        // A process never rests inside a d_step, so nothing sees it there.
        return command.Reads.All(term => _accesses.IsPrivateRead(start.Owner, term))
            && command.Writes.All(target => _accesses.IsPrivateWrite(start.Owner, target))
            && (step.Target.IsInDeterministicStep || !_accesses.IsVisibleMove(start, step.Target));
    }

    /// <summary>Searches the candidates depth first, and marks each that has a back edge.</summary>
    private void MarkCycles(Location location, HashSet<Location> visited, HashSet<Location> path)
    {
        if (Candidates[location.Number] is not { } candidate || !visited.Add(location))
        {
            return;
        }

        path.Add(location);
        candidate.ClosesCycle = candidate.Targets.Any(path.Contains);
        if (!candidate.ClosesCycle)
        {
            foreach (var target in candidate.Targets)
            {
                MarkCycles(target, visited, path);
            }
        }

        path.Remove(location);
    }
}
