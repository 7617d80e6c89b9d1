using System.Collections.Concurrent;
using Interlock.Core;
using Interlock.Core.StateSpaces;
using Interlock.Languages.Promela.Interpretation;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Compilation;

/// <summary>
/// The state space of a program, in one layout and under one observer. Compiled code expands its states, and the
/// interpreter gives its initial state and replays its runs.
/// </summary>
internal sealed class PromelaSpace : ModelSpace
{
    private readonly Interpreter _interpreter;

    /// <summary>Hears of a pid that has no room for a proctype, so that the next layout can be wider.</summary>
    private readonly Action<int, ProcessType> _onOutgrown;
    private readonly Lazy<Independence> _independence;

    /// <summary>One for each expander.</summary>
    private readonly ConcurrentQueue<Coverage> _coverages = [];

    public PromelaSpace(
        CompiledCode code,
        SlotPlan plan,
        PropertyObserver observer,
        Budget budget,
        Action<int, ProcessType> onOutgrown
    )
    {
        Code = code;
        Observer = observer;
        Budget = budget;
        _onOutgrown = onOutgrown;
        _interpreter = new Interpreter(code.Program, observer, budget);
        _independence = new Lazy<Independence>(() => new Independence(code, plan, observer));
        Layout = new StateLayout(code, plan, observer, _interpreter.Initial);

        // The marks are one for each atom and then, under fairness, one for each pid.
        int[] fairnessMarks = [.. Enumerable.Range(observer.Atoms.Count, FairnessMarkCount)];
        AllFairnessMarks = Marks.Of(fairnessMarks);
        Acceptance = new Acceptance(observer.SeeksRecurrence ? [0, .. fairnessMarks] : fairnessMarks, []);
    }

    public CompiledCode Code { get; }

    public PropertyObserver Observer { get; }

    public Budget Budget { get; }

    public StateLayout Layout { get; }

    public TraceAssertion? Monitor => _interpreter.Monitor;

    public Independence Independence => _independence.Value;

    /// <summary>If there is one, a step's label is the number there of its sequence of actions.</summary>
    public ActionLog? Log { get; init; }

    /// <summary>The set of the marks of all pids; empty without fairness.</summary>
    public int AllFairnessMarks { get; }

    public ulong[] Initial => Layout.Encode(_interpreter.Initial)!;

    public override int Words => Layout.Words;

    public override int MarkCount => Observer.Atoms.Count + FairnessMarkCount;

    public override IReadOnlyCollection<int> FaultSites => Observer.IsNone ? Code.Faults.Sites : [];

    private int FairnessMarkCount => Observer.IsFair ? Layout.Frames.Length : 0;

    public override Expander NewExpander()
    {
        PromelaExpander expander = new(this);
        _coverages.Enqueue(expander.Coverage);
        return expander;
    }

    /// <summary>An observer may cut runs short, so only a search without one sees all that can happen.</summary>
    public override IEnumerable<Diagnostic> Unreached(bool checksAssertions)
    {
        if (!Observer.IsNone)
        {
            return [];
        }

        var coverage = Coverage.Union(Code.Program, _coverages);
        return new UnreachedCode(Code.Program, coverage, checksAssertions).Diagnostics();
    }

    public override ReplayedRun Replay(SpaceRun run) => new Replayer(NewProductInterpreter(), IsEncodedBy).Replay(run);

    public override ModelSpace Along(Trace saved) => new GuidedProgram(this, NewProductInterpreter(), saved);

    /// <summary>The frame for a new process.</summary>
    /// <exception cref="SpaceOutgrownException">The layout has no room for it.</exception>
    public int FrameFor(int pid, ProcessType type)
    {
        if (!Layout.Plan.HasRoom(pid, type))
        {
            _onOutgrown(pid, type);
            throw new SpaceOutgrownException();
        }

        return Layout.Frames[pid];
    }

    private bool IsEncodedBy(GlobalState state, ulong[] vector) => vector.AsSpan().SequenceEqual(Layout.Encode(state));

    private ProductInterpreter NewProductInterpreter() =>
        new(_interpreter, Observer, Marks, Layout.Frames.Length) { LabelOfActions = Log is null ? null : Log.NumberOf };
}
