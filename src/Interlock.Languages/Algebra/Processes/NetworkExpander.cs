using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Interlock.Core.StateSpaces;

namespace Interlock.Languages.Algebra.Processes;

/// <summary>
/// Finds the successors of a network's states, for one thread. It looks each component's <see cref="Offer"/> up, and
/// walks the tree of <see cref="SynchronisationGroup"/>s that those offers lead to. Only what is new to these tables
/// takes the model's lock.
/// </summary>
internal sealed class NetworkExpander(NetworkSpace space) : Expander
{
    /// <summary>
    /// The size of the cache of groups. More bits would take the lock less often, and cost each thread memory.
    /// </summary>
    private const int CacheBits = 16;

    /// <summary>Odd multipliers that spread a group's and an offer's numbers over the cache.</summary>
    private const int GroupMultiplier = 0x632BE5AB;
    private const int HashMultiplier = 0x2545F491;

    /// <summary>
    /// So many successors are scanned for a duplicate. Later ones are hashed, which only pays for many.
    /// </summary>
    private const int ScannedSuccessors = 24;

    private readonly SequentialComponent[] _components = space.Components;

    /// <summary>Each component's state and offer in the state that is being expanded.</summary>
    private readonly LocalState[] _states = new LocalState[space.Components.Length];
    private readonly Offer[] _offers = new Offer[space.Components.Length];

    /// <summary>The components of the group that is being visited, as a stack.</summary>
    private readonly int[] _participants = new int[space.Components.Length];
    private readonly SynchronisationGroup?[] _groupCache = new SynchronisationGroup[1 << CacheBits];
    private readonly Dictionary<int, int> _successorByHash = [];

    public override void Start(Successors initial)
    {
        initial.Clear();
        initial.Add(new ulong[space.Words], 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Expand(ReadOnlySpan<ulong> state, Successors successors)
    {
        var numbers = MemoryMarshal.Cast<ulong, int>(state);
        for (int i = 0; i < _components.Length; i++)
        {
            var local = _components[i][numbers[i]];
            if (local != _states[i])
            {
                _offers[i] = local.Offer ?? space.OfferOf(i, local);
                _states[i] = local;
            }
        }

        successors.Clear();
        AddStepsOfLargerGroups(space.EmptyGroup, 0, state, successors);
        if (successors.Count == 0)
        {
            MarkDeadlockOrTerminate(state, successors);
        }
    }

    /// <summary>
    /// Adds the steps of all groups that extend one, which has some number of participants, by later components.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddStepsOfLargerGroups(
        SynchronisationGroup earlier,
        int size,
        ReadOnlySpan<ulong> state,
        Successors successors
    )
    {
        foreach (int component in earlier.Partners)
        {
            var offer = _offers[component];
            uint hash = (uint)(((earlier.Number * GroupMultiplier) + offer.Number) * HashMultiplier);
            ref var cached = ref _groupCache[hash >> (32 - CacheBits)];
            var group = cached;
            if (group is null || group.Earlier != earlier || group.Offer != offer)
            {
                group = space.Join(earlier, offer);
                cached = group;
            }

            _participants[size] = component;
            foreach (var step in group.Steps)
            {
                AddSuccessor(step, state, successors);
            }

            if (group.Partners.Length > 0)
            {
                AddStepsOfLargerGroups(group, size + 1, state, successors);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddSuccessor(NetworkStep step, ReadOnlySpan<ulong> state, Successors successors)
    {
        var draft = successors.Draft;
        state.CopyTo(draft);
        var numbers = MemoryMarshal.Cast<ulong, int>(draft);
        for (int participant = 0; participant < step.Moves.Length; participant++)
        {
            int component = _participants[participant];
            int move = step.Moves[participant];
            int target = move < 0 ? ~move : _states[component].Targets[move];
            numbers[component] = target >= 0 ? target : space.TargetOf(component, _states[component], move);
        }

        if (!IsDuplicate(draft, step.Label, successors))
        {
            successors.Commit(step.Label);
        }
    }

    /// <summary>Two ways to the same state with the same label are one transition.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsDuplicate(Span<ulong> target, int label, Successors successors)
    {
        var labels = successors.Labels;
        for (int i = 0; i < Math.Min(labels.Length, ScannedSuccessors); i++)
        {
            if (labels[i] == label && target.SequenceEqual(successors[i]))
            {
                return true;
            }
        }

        return labels.Length >= ScannedSuccessors && IsDuplicateByHash(target, label, successors);
    }

    /// <summary>
    /// Looks among the successors after the scanned ones. If the step is new, it is entered as the next.
    /// </summary>
    private bool IsDuplicateByHash(Span<ulong> target, int label, Successors successors)
    {
        if (successors.Count == ScannedSuccessors)
        {
            _successorByHash.Clear();
        }

        HashCode code = default;
        code.AddBytes(MemoryMarshal.AsBytes(target));

        // A hash that is taken by another successor moves on to the next.
        for (int hash = code.ToHashCode() + label; !_successorByHash.TryAdd(hash, successors.Count); hash++)
        {
            int other = _successorByHash[hash];
            if (successors.Labels[other] == label && target.SequenceEqual(successors[other]))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>A state with no step is a deadlock, unless all its components have ended properly.</summary>
    private void MarkDeadlockOrTerminate(ReadOnlySpan<ulong> state, Successors successors)
    {
        if (!Array.TrueForAll(_states, local => local.Process.Kind is ProcessKind.Done or ProcessKind.Terminated))
        {
            successors.Faults = StateFaults.Deadlock;
        }
        else if (_states[0].Process.Kind == ProcessKind.Done && space.Termination() is { } termination)
        {
            successors.Add(state, termination.Label);
            MemoryMarshal.Cast<ulong, int>(successors[0])[0] = termination.FirstComponentState;
        }
    }
}
