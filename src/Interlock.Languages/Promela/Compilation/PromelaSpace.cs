using System.Collections.Concurrent;
using Interlock.Core;
using Interlock.Core.StateSpaces;
using Interlock.Languages.Promela.Interpretation;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Compilation;

/// <summary>A program, in one layout, under one observer.</summary>
internal sealed class PromelaSpace : ModelSpace
{
    private readonly Interpreter _interpreter;
    private readonly Action<int, ProcessType> _outgrown;
    private readonly Lazy<Independence> _independence;
    private readonly ConcurrentQueue<Coverage> _coverages = [];

    public PromelaSpace(
        CompiledCode code,
        SlotPlan plan,
        PropertyObserver observer,
        Budget budget,
        Action<int, ProcessType> outgrown
    )
    {
        (Code, Observer, Budget, _outgrown) = (code, observer, budget, outgrown);
        _interpreter = new Interpreter(code.Program, observer, budget);
        Layout = new StateLayout(code, plan, observer, _interpreter.Initial);
        int[] fairness = [.. Enumerable.Range(observer.Atoms.Count, observer.IsFair ? plan.Slots.Count : 0)];
        AllFairnessMarks = Marks.Of(fairness);
        Acceptance = new Acceptance(observer.SeeksRecurrence ? [0, .. fairness] : fairness, []);
        _independence = new Lazy<Independence>(() => new Independence(code, plan, observer));
    }

    public CompiledCode Code { get; }

    public PropertyObserver Observer { get; }

    public Budget Budget { get; }

    public StateLayout Layout { get; }

    public TraceAssertion? Monitor => _interpreter.Monitor;

    public Independence Independence => _independence.Value;

    /// <summary>If there is one, a step's label is the number there of its sequence of actions.</summary>
    public ActionLog? Log { get; init; }

    public int AllFairnessMarks { get; }

    public ulong[] Initial => Layout.Encode(_interpreter.Initial)!;

    public override int Words => Layout.Words;

    public override int MarkCount => Observer.Atoms.Count + (Observer.IsFair ? Layout.Frames.Length : 0);

    public override IReadOnlyCollection<int> FaultSites => Observer.IsNone ? Code.Faults.Sites : [];

    public override Expander NewExpander()
    {
        PromelaExpander expander = new(this);
        _coverages.Enqueue(expander.Coverage);
        return expander;
    }

    /// <summary>An observer may cut runs short, so only a search without one sees all that can happen.</summary>
    public override IEnumerable<Diagnostic> Unreached(bool checksAssertions) =>
        Observer.IsNone
            ? new UnreachedCode(Code.Program, Coverage.Union(Code.Program, _coverages), checksAssertions).Diagnostics()
            : [];

    public override ReplayedRun Replay(SpaceRun run) => NewReplayer().Replay(run);

    public override ModelSpace Along(Trace saved) =>
        new GuidedProgram(this, NewReplayer(), _interpreter.Initial, saved);

    /// <summary>The frame for a new process.</summary>
    /// <exception cref="SpaceOutgrownException">There is none.</exception>
    public int FrameFor(int pid, ProcessType type)
    {
        if (pid < Layout.Frames.Length && Layout.Plan.Slots[pid].Contains(type))
        {
            return Layout.Frames[pid];
        }

        _outgrown(pid, type);
        throw new SpaceOutgrownException();
    }

    private Replayer NewReplayer() =>
        new(_interpreter, Observer, Marks, Layout.Frames.Length, (world, vector) =>
            vector.AsSpan().SequenceEqual(Layout.Encode(world))
        )
        {
            LabelOfActions = Log is null ? null : Log.Of,
        };
}
