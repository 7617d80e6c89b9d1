namespace Interlock.Core.StateSpaces;

/// <summary>
/// A state space restricted to the runs that look like a saved trace. A state is one of the model's and a position in
/// the trace, which in a lasso comes round again. Several steps may look alike, so this is a small graph and not one
/// run. Any run through it is one of the model's, and is replayed as such.
/// </summary>
internal abstract class GuidedSpace : ModelSpace
{
    private readonly ModelSpace _whole;
    private readonly int? _loop;

    protected GuidedSpace(ModelSpace whole, Trace saved)
    {
        _whole = whole;
        Marks = whole.Marks;
        Acceptance = whole.Acceptance;
        Wanted = [.. saved.Steps.Skip(1)];
        if (saved is { Loop: int loop, LoopAction: { } closingAction })
        {
            Wanted.Add(new TraceStep(closingAction, () => saved.Steps[loop].Values));
            _loop = loop;
        }
    }

    /// <summary>The last word holds the position.</summary>
    public override int Words => _whole.Words + 1;

    public override int MarkCount => _whole.MarkCount;

    /// <summary>The steps to take, with the one that closes a lasso.</summary>
    protected List<TraceStep> Wanted { get; }

    public override Expander NewExpander() => new GuidedExpander(this);

    public override ReplayedRun Replay(SpaceRun run) =>
        _whole.Replay(run with { States = [.. run.States.Select(state => state[..^1])] });

    public override ModelSpace Along(Trace saved) => _whole.Along(saved);

    /// <summary>
    /// The steps from a state that look like the wanted ones from a position on, each with how many of them it takes;
    /// and what the rest of the trace shows to be wrong.
    /// </summary>
    protected abstract (IEnumerable<(ulong[] Target, int Label, int Taken)> Steps, StateFaults Findings) Follow(
        ulong[] state,
        int position
    );

    /// <summary>The position after some more steps. The end of a lasso is the start of its loop.</summary>
    private int Advance(int position, int steps)
    {
        int next = position + steps;
        return next == Wanted.Count && _loop is int loop ? loop : next;
    }

    private sealed class GuidedExpander(GuidedSpace space) : Expander
    {
        public override void Start(Successors initial)
        {
            Successors modelStates = new(space._whole.Words);
            space._whole.NewExpander().Start(modelStates);
            initial.Clear();
            initial.Add([.. modelStates[0], 0], 0);
        }

        public override void Expand(ReadOnlySpan<ulong> state, Successors successors)
        {
            int position = (int)state[^1];
            var (steps, faults) = space.Follow(state[..^1].ToArray(), position);
            successors.Clear();
            successors.Faults = faults;
            foreach (var (target, label, taken) in steps)
            {
                successors.Add([.. target, (ulong)space.Advance(position, taken)], label);
            }
        }
    }
}
