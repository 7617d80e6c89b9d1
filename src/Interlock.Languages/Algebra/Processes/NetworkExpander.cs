using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Interlock.Core.StateSpaces;

namespace Interlock.Languages.Algebra.Processes;

/// <summary>Finds a state's steps by looking its components' offers up in the tables. Only what is new to the tables takes the model's lock.</summary>
internal sealed class NetworkExpander(NetworkSpace space) : Expander
{
    private const int CacheBits = 16;
    private const int FewSteps = 24;

    private readonly SequentialComponent[] _components = space.Components;
    private readonly LocalState[] _states = new LocalState[space.Components.Length];
    private readonly Offer[] _offers = new Offer[space.Components.Length];
    private readonly int[] _parties = new int[space.Components.Length];
    private readonly SynchronisationGroup?[] _recent = new SynchronisationGroup[1 << CacheBits];
    private readonly Dictionary<int, int> _byHash = [];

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
                (_offers[i], _states[i]) = (local.Offer ?? space.Expand(i, local), local);
            }
        }

        successors.Clear();
        Gather(space.Nobody, 0, state, successors);
        if (successors.Count == 0)
        {
            End(state, successors);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(SynchronisationGroup earlier, int parties, ReadOnlySpan<ulong> state, Successors successors)
    {
        foreach (int component in earlier.Partners)
        {
            var offer = _offers[component];
            ref var cached = ref _recent[
                (uint)(((earlier.Number * 0x632BE5AB) + offer.Number) * 0x2545F491) >> (32 - CacheBits)
            ];
            var meeting =
                cached is not null && cached.Earlier == earlier && cached.Offer == offer
                    ? cached
                    : cached = space.Join(earlier, offer);
            _parties[parties] = component;
            foreach (var outcome in meeting.Outcomes)
            {
                Add(outcome, state, successors);
            }

            if (meeting.Partners.Length > 0)
            {
                Gather(meeting, parties + 1, state, successors);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(NetworkStep outcome, ReadOnlySpan<ulong> state, Successors successors)
    {
        var draft = successors.Draft;
        state.CopyTo(draft);
        var numbers = MemoryMarshal.Cast<ulong, int>(draft);
        for (int party = 0; party < outcome.Steps.Length; party++)
        {
            var (component, step) = (_parties[party], outcome.Steps[party]);
            int target = step < 0 ? ~step : _states[component].Targets[step];
            numbers[component] = target >= 0 ? target : space.TargetOf(component, _states[component], step);
        }

        if (!IsKnown(draft, outcome.Label, successors))
        {
            successors.Commit(outcome.Label);
        }
    }

    /// <summary>Two ways to the same state with the same label are one transition.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsKnown(Span<ulong> target, int label, Successors successors)
    {
        var labels = successors.Labels;
        for (int i = 0; i < Math.Min(labels.Length, FewSteps); i++)
        {
            if (labels[i] == label && target.SequenceEqual(successors[i]))
            {
                return true;
            }
        }

        return labels.Length >= FewSteps && IsKnownAmongMany(target, label, successors);
    }

    private bool IsKnownAmongMany(Span<ulong> target, int label, Successors successors)
    {
        if (successors.Count == FewSteps)
        {
            _byHash.Clear();
        }

        HashCode code = default;
        code.AddBytes(MemoryMarshal.AsBytes(target));
        for (int hash = code.ToHashCode() + label; !_byHash.TryAdd(hash, successors.Count); hash++)
        {
            if (successors.Labels[_byHash[hash]] == label && target.SequenceEqual(successors[_byHash[hash]]))
            {
                return true;
            }
        }

        return false;
    }

    private void End(ReadOnlySpan<ulong> state, Successors successors)
    {
        if (!Array.TrueForAll(_states, local => local.Process.Kind is ProcessKind.Done or ProcessKind.Gone))
        {
            successors.Findings = StateFaults.Deadlock;
        }
        else if (_states[0].Process.Kind == ProcessKind.Done && space.Termination() is var (label, gone))
        {
            successors.Add(state, label);
            MemoryMarshal.Cast<ulong, int>(successors[0])[0] = gone;
        }
    }
}
