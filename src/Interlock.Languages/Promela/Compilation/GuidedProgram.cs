using Interlock.Core.StateSpaces;
using Interlock.Languages.Promela.Interpretation;

namespace Interlock.Languages.Promela.Compilation;

/// <summary>A program kept to a saved trace, by the interpreter.</summary>
internal sealed class GuidedProgram(PromelaSpace space, Replayer replayer, GlobalState initial, Trace saved)
    : GuidedSpace(space, saved)
{
    private readonly Dictionary<string, GlobalState> _worlds = new() { [string.Join(' ', space.Initial)] = initial };

    protected override (IEnumerable<(ulong[] Target, int Label, int Taken)> Steps, StateFaults Findings) Follow(
        ulong[] state,
        int position
    )
    {
        var outlook = replayer.Look(_worlds[string.Join(' ', state)]);
        int? Taken(IEnumerable<Move> moves) =>
            moves.SelectMany(move => move.Deeds).Where(TraceBuilder.IsShown).ToList() is var deeds
            && position + deeds.Count <= Wanted.Count
            && deeds
                .Index()
                .All(own =>
                    TraceBuilder.Difference(
                        TraceBuilder.StepOf(space.Code.Program, own.Item),
                        Wanted[position + own.Index]
                    )
                        is null
                )
                ? deeds.Count
                : null;

        // In a finite trace, the last state's own step is left open: a formula may be refuted only once its marks are read.
        var steps = outlook
            .Steps.Select(step => (step.Passage, step.Label, Taken: Taken(step.Passage.Moves)))
            .Where(step => step.Taken is not null)
            .Select(step => (VectorOf(step.Passage.After), step.Label, step.Passage.IsEndless ? 0 : step.Taken!.Value))
            .ToList();
        steps.AddRange(
            position == Wanted.Count && steps.Count == 0 && outlook.Steps.FirstOrDefault() is { Passage: not null } last
                ? [(VectorOf(last.Passage.After), last.Label, 1)]
                : []
        );
        if (position > Wanted.Count)
        {
            return ([], StateFaults.None);
        }

        // A state may have several faults, and the trace may show any of them.
        bool showsViolation =
            outlook.Violation is not null
            && (outlook.Faults.Count == 0 || outlook.Faults.Exists(way => Taken(way.Moves) is not null));
        var findings = outlook.IsDeadlock ? StateFaults.Deadlock : StateFaults.None;
        return (steps, showsViolation ? findings | StateFaults.Violation : findings);
    }

    private ulong[] VectorOf(GlobalState world)
    {
        world.Processes.ForEach(process => space.FrameFor(process.Pid, process.Type));
        ulong[] vector = space.Layout.Encode(world)!;
        _worlds.TryAdd(string.Join(' ', vector), world);
        return vector;
    }
}
