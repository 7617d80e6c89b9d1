using Interlock.Core.StateSpaces;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Interpretation;

/// <summary>A transition, with the label that an engine sees on it.</summary>
internal sealed record LabelledStep(AtomicStep Step, int Label);

/// <summary>The transitions from one state, and what is wrong there.</summary>
/// <param name="Steps">The transitions. Their labels are worked out as they are enumerated.</param>
/// <param name="TrueAtoms">The set of the marks of the observer's atoms that are true in the state.</param>
/// <param name="Violation">How the state breaks the property, if it does.</param>
/// <param name="Faults">The system's own faults. They count only if there is no observer.</param>
/// <param name="IsDeadlock">Whether it is an invalid end state. This too counts only if there is no observer.</param>
internal sealed record StateExpansion(
    IEnumerable<LabelledStep> Steps,
    int TrueAtoms,
    string? Violation,
    List<FaultPath> Faults,
    bool IsDeadlock
);

/// <summary>
/// Expands states of the product of the system and its observer, with the interpreter. It must give the same
/// transitions and labels as <c>PromelaExpander</c> does with compiled code.
/// </summary>
/// <param name="interpreter">The interpreter, made for the same observer.</param>
/// <param name="observer">What watches the system.</param>
/// <param name="marks">The numbers of the sets of marks.</param>
/// <param name="pidCount">How many pids have a mark under fairness.</param>
internal sealed class ProductInterpreter(
    Interpreter interpreter,
    PropertyObserver observer,
    MarkTable marks,
    int pidCount
)
{
    public Interpreter Interpreter => interpreter;

    public PropertyObserver Observer => observer;

    /// <summary>Gives a step's label from its actions, if labels are not marks.</summary>
    public Func<IEnumerable<string>, int>? LabelOfActions { get; init; }

    public StateExpansion Expand(GlobalState state)
    {
        var firstMoves = interpreter.AllMoves(state, out bool timeout);
        var system = AtomicSteps.Explore(interpreter, state, firstMoves);
        var enabledPids = EnabledPids(firstMoves);
        bool hasStopped = enabledPids.Count == 0;

        TermEvaluator evaluator = new(interpreter, state, ProcessState.NoPid, timeout);
        var atomMarks = Enumerable.Range(0, observer.Atoms.Count);
        int trueAtoms = marks.Of(atomMarks.Where(mark => evaluator.IsTrue(observer.Atoms[mark])));

        var steps = system.Steps.Count == 0 && observer.Stutters ? [AtomicStep.Empty(state)] : system.Steps;
        var faults = observer.IsNone ? system.Faults : [];
        string? violation = DescribeViolation(state, hasStopped, evaluator.Fault, faults);
        if (state.Claim is not null)
        {
            var claim = AtomicSteps.ExploreClaim(interpreter, state, timeout);
            violation ??= DescribeClaimViolation(state.Claim, claim);
            steps = PairWithClaim(steps, claim.Steps);
        }

        var labelledSteps = steps.Select(step => new LabelledStep(step, LabelOf(step, trueAtoms, enabledPids)));
        bool isDeadlock = observer.IsNone && hasStopped && !state.IsAtValidEnd;
        return new StateExpansion(labelledSteps, trueAtoms, violation, faults, isDeadlock);
    }

    /// <summary>A rendezvous counts for its sender only.</summary>
    private static HashSet<int> EnabledPids(List<Move> moves) =>
        [.. moves.Where(move => move.Kind != MoveKind.Impossible).Select(move => move.Executions[0].Actor.Pid)];

    private static string? DescribeClaimViolation(ProcessState claim, AtomicSteps claimSteps)
    {
        if (claimSteps.Faults is [{ Fault: var fault }, ..])
        {
            return $"In the last state the claim fails at line {fault.Place.Location.Line}: {fault.Message}.";
        }

        bool reachesEnd = claim.At.IsFinal || claimSteps.Steps.Exists(step => step.After.Claim!.At.IsFinal);
        return reachesEnd ? "In the last state the claim reaches its end." : null;
    }

    /// <summary>The synchronous product: each step of the claim goes with each step of the system.</summary>
    private static List<AtomicStep> PairWithClaim(List<AtomicStep> systemSteps, List<AtomicStep> claimSteps)
    {
        List<AtomicStep> pairs = [];
        foreach (var claimStep in claimSteps)
        {
            foreach (var systemStep in systemSteps)
            {
                var after = systemStep.After.Copy();
                after.Claim = claimStep.After.Claim;
                pairs.Add(systemStep with { After = after });
            }
        }

        return pairs;
    }

    /// <summary>Weak fairness: a step neglects only a process that could move in its place, and does not.</summary>
    private static bool IsFairTo(int pid, AtomicStep step, HashSet<int> enabledPids) =>
        step.IsEndless || step.Moves.IsEmpty || step.Movers.Contains(pid) || !enabledPids.Contains(pid);

    private string? DescribeViolation(GlobalState state, bool hasStopped, string? atomFault, List<FaultPath> faults)
    {
        if (atomFault is not null)
        {
            return $"In the last state the property has no value: {atomFault}.";
        }

        if (interpreter.Monitor is { } monitor && monitor.IsBroken(state.Monitor, hasStopped))
        {
            return $"These messages break the {observer.Monitor!.Name} assertion.";
        }

        return faults.Count > 0 ? TraceBuilder.DescribeFault(faults[0].Fault) : null;
    }

    private int LabelOf(AtomicStep step, int trueAtoms, HashSet<int> enabledPids)
    {
        if (LabelOfActions is not null)
        {
            return LabelOfActions(step.Actions);
        }

        var fairnessMarks = Enumerable
            .Range(0, observer.IsFair ? pidCount : 0)
            .Where(pid => IsFairTo(pid, step, enabledPids))
            .Select(pid => observer.Atoms.Count + pid);
        return marks.Union(trueAtoms, marks.Of(fairnessMarks));
    }
}
