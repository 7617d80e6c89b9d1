namespace Interlock.Core.StateSpaces;

/// <summary>
/// A space kept to a saved trace. A state is one of the model's and a position in the trace, which in a lasso comes round again. Several
/// steps may look alike, so this is a small graph and not one run. Any run through it is one of the model's, and is replayed as such.
/// </summary>
internal abstract class GuidedSpace : ModelSpace
{
    private readonly ModelSpace _whole;
    private readonly int? _loop;

    protected GuidedSpace(ModelSpace whole, Trace saved)
    {
        (_whole, Marks, Acceptance) = (whole, whole.Marks, whole.Acceptance);
        (Wanted, _loop) = saved is { Loop: int loop, LoopAction: { } closer }
            ? ([.. saved.Steps.Skip(1), new TraceStep(closer, () => saved.Steps[loop].Values)], loop)
            : ((List<TraceStep>)[.. saved.Steps.Skip(1)], (int?)null);
    }

    public override int Words => _whole.Words + 1;

    public override int MarkCount => _whole.MarkCount;

    /// <summary>The steps to take, with the one that closes a lasso.</summary>
    protected List<TraceStep> Wanted { get; }

    public override Expander NewExpander() => new Guide(this);

    public override ReplayedRun Replay(SpaceRun run) =>
        _whole.Replay(run with { States = [.. run.States.Select(state => state[..^1])] });

    public override ModelSpace Along(Trace saved) => _whole.Along(saved);

    /// <summary>The steps from a state that look like the wanted ones from a position on, each with how many of them it takes; and what the rest of the trace shows to be wrong.</summary>
    protected abstract (IEnumerable<(ulong[] Target, int Label, int Taken)> Steps, StateFaults Findings) Follow(
        ulong[] state,
        int position
    );

    private sealed class Guide(GuidedSpace space) : Expander
    {
        public override void Start(Successors initial)
        {
            Successors own = new(space._whole.Words);
            space._whole.NewExpander().Start(own);
            initial.Clear();
            initial.Add([.. own[0], 0], 0);
        }

        public override void Expand(ReadOnlySpan<ulong> state, Successors successors)
        {
            int position = (int)state[^1];
            var (steps, findings) = space.Follow(state[..^1].ToArray(), position);
            successors.Clear();
            successors.Findings = findings;
            foreach (var (target, label, taken) in steps)
            {
                successors.Add(
                    [
                        .. target,
                        (ulong)(
                            position + taken == space.Wanted.Count ? space._loop ?? position + taken : position + taken
                        ),
                    ],
                    label
                );
            }
        }
    }
}
