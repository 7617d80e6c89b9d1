using Interlock.Core.StateSpaces;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Interpretation;

/// <summary>Checks an engine's run: for each of its steps, the interpreter must find moves that lead to the same state with the same marks.</summary>
/// <param name="interpreter">The interpreter, made for the same observer.</param>
/// <param name="observer">What watches the system.</param>
/// <param name="marks">The numbers of the sets of marks.</param>
/// <param name="pids">How many pids have a mark for fairness.</param>
/// <param name="isState">Whether a world is the state that a vector stands for.</param>
internal sealed class Replayer(
    Interpreter interpreter,
    PropertyObserver observer,
    MarkTable marks,
    int pids,
    Func<GlobalState, ulong[], bool> isState
)
{
    /// <summary>Gives a step's label from its actions, if labels are not marks.</summary>
    public Func<IEnumerable<string>, int>? LabelOfActions { get; init; }

    public ReplayedRun Replay(SpaceRun run)
    {
        var world = interpreter.Initial;
        Require(isState(world, run.States[0]), "does not start in the initial state");
        List<AtomicStep> passages = [];
        List<GlobalState> worlds = [world];
        for (int position = 0; position < run.Labels.Count; position++)
        {
            var (next, label) = (
                run.States[position + 1 < run.States.Count ? position + 1 : run.Loop!.Value],
                run.Labels[position]
            );
            passages.Add(
                Look(world)
                    .Steps.FirstOrDefault(step => step.Label == label && isState(step.Passage.After, next))
                    .Passage
            );
            Require(passages[^1] is not null, $"takes a step that the model does not have after state {position}");
            world = passages[^1].After;
            worlds.Add(world);
        }

        int StepOf(int position) =>
            passages
                .Take(position)
                .Where(passage => !passage.IsEndless)
                .SelectMany(passage => passage.Moves)
                .SelectMany(move => move.Deeds)
                .Count(TraceBuilder.IsShown);
        Trace Explained(Trace trace)
        {
            if (observer.Claim is not null || observer is { SeeksRecurrence: true, Monitor: null })
            {
                int lastStep = trace.Steps.Count - 1;
                ClaimExplainer explainer = new(interpreter, worlds, position => Math.Min(StepOf(position), lastStep));
                trace.Explaining = new(() => explainer.Explain(run.Loop));
            }
            else if (observer.SeeksProgress && trace.Loop is int start)
            {
                trace.Explaining = new(() => FaultExplainer.OfNoProgress(trace, start));
            }

            return trace;
        }

        if (run.Loop is int loop)
        {
            return new ReplayedRun(run.Labels, StateFaults.None, _ => Explained(Lasso(passages, loop)))
            {
                StepOf = StepOf,
            };
        }

        var last = Look(world);
        var findings =
            (last.Violation is null ? StateFaults.None : StateFaults.Violation)
            | (last.IsDeadlock ? StateFaults.Deadlock : StateFaults.None);
        List<Move> moves = [.. passages.Where(passage => !passage.IsEndless).SelectMany(passage => passage.Moves)];
        IEnumerable<FailingRun> Endings(StateFaults finding) =>
            finding switch
            {
                StateFaults.Deadlock => [new FailingRun(world.Key, null, () => ToDeadlock(moves, world))],
                StateFaults.Violation when last.Faults.Count > 0 => last.Faults.Select(way =>
                    ToFault(moves, world, way)
                ),
                _ => [new FailingRun(world.Key, null, () => Explained(Along(moves, last.Violation)))],
            };

        return new ReplayedRun([.. run.Labels, last.Atoms], findings, finding => Endings(finding).First().ToTrace())
        {
            StepOf = StepOf,
            Endings = Endings,
        };
    }

    private static void Require(bool condition, string otherwise)
    {
        if (!condition)
        {
            throw new EvidenceException($"a counterexample {otherwise}");
        }
    }

    private Trace Along(IEnumerable<Move> moves, string? note)
    {
        TraceBuilder trace = new(interpreter.Program, interpreter.Initial);
        trace.Add(moves);
        return trace.ToTrace(note);
    }

    private Trace ToDeadlock(List<Move> moves, GlobalState last)
    {
        var trace = Along(moves, TraceBuilder.Deadlock(last));
        trace.Explaining = new(() => FaultExplainer.OfDeadlock(interpreter, last, trace.Steps.Count - 1));
        return trace;
    }

    private FailingRun ToFault(List<Move> moves, GlobalState last, FaultPath way)
    {
        string identity = $"{last.Key} {way.Deed.Actor.Pid} {way.Fault.Site} {way.Deed.After.Key}";
        return new FailingRun(identity, way.Fault.Site, () =>
        {
            var trace = Along(moves.Concat(way.Moves), TraceBuilder.Fault(way.Fault));
            trace.Explaining = new(() => FaultExplainer.OfFault(way, trace.Steps.Count - 1));
            return trace;
        });
    }

    private Trace Lasso(List<AtomicStep> passages, int loop)
    {
        TraceBuilder trace = new(interpreter.Program, interpreter.Initial);
        var endless = passages.Skip(loop).FirstOrDefault(passage => passage.IsEndless);
        trace.Add(
            passages
                .Take(endless is null ? loop : passages.IndexOf(endless))
                .Where(passage => !passage.IsEndless)
                .SelectMany(passage => passage.Moves)
        );
        if (endless is not null)
        {
            int round = endless.Moves.FindIndex(move => move.After.Key == endless.Moves[^1].After.Key) + 1;
            trace.Add(endless.Moves.Take(round));
            int entry = trace.Steps.Count - 1;
            trace.Add(endless.Moves.Skip(round));
            return trace.ToTrace(
                "The loop is inside an atomic sequence that never ends, so properties see only the state before it.",
                entry
            );
        }

        int start = trace.Steps.Count - 1;
        trace.Add(passages.Skip(loop).SelectMany(passage => passage.Moves));
        return trace.ToTrace(
            start == trace.Steps.Count - 1 ? "Nothing moves any more, so the last state repeats for ever." : null,
            start
        );
    }

    public Outlook Look(GlobalState world)
    {
        var first = interpreter.Moves(world, out bool timeout);
        AtomicSteps system = new(interpreter, world, first);
        bool hasStopped = !Interpreter.AnyIsPossible(first);
        TermEvaluator evaluator = new(interpreter, world, ProcessState.NoPid, timeout);
        int atoms = marks.Of(
            Enumerable.Range(0, observer.Atoms.Count).Where(mark => evaluator.IsTrue(observer.Atoms[mark]))
        );
        HashSet<int> enabled =
        [
            .. first.Where(move => move.Kind != MoveKind.Impossible).Select(move => move.Deeds[0].Actor.Pid),
        ];
        int LabelOf(AtomicStep passage) =>
            LabelOfActions?.Invoke(passage.Actions)
            ?? marks.Union(
                atoms,
                marks.Of(
                    Enumerable
                        .Range(0, observer.IsFair ? pids : 0)
                        .Where(pid =>
                            passage.IsEndless
                            || passage.Moves.IsEmpty
                            || passage.Movers.Contains(pid)
                            || !enabled.Contains(pid)
                        )
                        .Select(pid => observer.Atoms.Count + pid)
                )
            );

        List<AtomicStep> passages =
            system.Passages.Count == 0 && observer.Stutters ? [new AtomicStep([], world, [])] : system.Passages;
        var faults = observer.IsNone ? system.Faults : [];
        string? violation =
            evaluator.Fault is not null ? $"In the last state the property has no value: {evaluator.Fault}."
            : interpreter.Monitor?.IsBroken(world.Monitor, hasStopped) == true
                ? $"These messages break the {observer.Monitor!.Name} assertion."
            : faults.Count > 0 ? TraceBuilder.Fault(faults[0].Fault)
            : null;
        if (world.Claim is not null)
        {
            AtomicSteps claim = new(interpreter, world, interpreter.Moves(world, ProcessState.NoPid, timeout));
            violation ??=
                claim.Faults is [{ Fault: var fault }, ..]
                    ? $"In the last state the claim fails at line {fault.Place.Location.Line}: {fault.Message}."
                : world.Claim.At.IsFinal || claim.Passages.Exists(passage => passage.After.Claim!.At.IsFinal)
                    ? "In the last state the claim reaches its end."
                : null;
            passages =
            [
                .. claim.Passages.SelectMany(own => passages.Select(passage => WithClaim(passage, own.After.Claim!))),
            ];
        }

        var steps = passages.Select(passage => (passage, LabelOf(passage)));
        return new Outlook(steps, atoms, violation, faults, observer.IsNone && hasStopped && !world.IsAtValidEnd);
    }

    private static AtomicStep WithClaim(AtomicStep passage, ProcessState claim)
    {
        var after = passage.After.Copy();
        after.Claim = claim;
        return passage with { After = after };
    }

    /// <summary>All that is so in one state.</summary>
    internal sealed record Outlook(
        IEnumerable<(AtomicStep Passage, int Label)> Steps,
        int Atoms,
        string? Violation,
        List<FaultPath> Faults,
        bool IsDeadlock
    );
}
