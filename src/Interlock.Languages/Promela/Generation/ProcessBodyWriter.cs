using Interlock.Core.Text;
using Interlock.Languages.Promela.Semantics;
using static Interlock.Languages.Promela.Generation.ProjectText;

namespace Interlock.Languages.Promela.Generation;

/// <summary>
/// Writes the steps of a proctype as the body of an <c>async</c> method, with the loops and branches of its
/// <see cref="ControlFlowStructure"/>. A step that may block is an <c>await</c>, at which the scheduler may run another
/// process. Other steps are plain statements and run on with no pause, which is one of the interleavings that the
/// model allows.
/// <para>
/// Throughout, <c>follow</c> is the location that control falls into when it runs off the end of the lines being
/// written; null at the end of the method.
/// </para>
/// </summary>
internal sealed class ProcessBodyWriter(GenerationContext context, ProcessType type)
{
    private readonly ControlFlowStructure _flow = ControlFlowStructure.Of(type.Locations[0]);
    private readonly HashSet<Location> _withinAtomic = TargetsOf(type, step => step.IsAtomic);
    private readonly HashSet<Location> _afterRendezvousSend = TargetsOf(type, step =>
        step.Command is Send && context.Program.MayRendezvous(step.Command)
    );

    /// <summary>
    /// Whether any process keeps control across a pause. If so, a sender must not run on after a rendezvous, as it
    /// might be inside another's atomic sequence.
    /// </summary>
    private readonly bool _anyAtomicSequencePauses = context
        .Topology.Controller.SelectMany(proctype => proctype.Locations)
        .Any(HasAtomicStepToPause);
    private readonly HashSet<Location> _gotoTargets = [];

    public List<string> Write()
    {
        // A label may stand before its goto, so the first pass is only to find the labels that are needed.
        WriteSubtree(type.Locations[0], follow: null, EnclosingLoop.None);
        return WriteSubtree(type.Locations[0], follow: null, EnclosingLoop.None);
    }

    private static HashSet<Location> TargetsOf(ProcessType type, Func<LocationEdge, bool> isWanted) =>
        [.. type.Transitions.Where(isWanted).Select(step => step.Target)];

    private static bool HasAtomicStepToPause(Location at) =>
        at.Transitions.Exists(step => step.IsAtomic && (Awaits(step.Target) || step.Target.Order <= at.Order));

    /// <summary>Whether a location has a guard and an <c>else</c>, which need no scheduler to decide.</summary>
    private static bool IsIfElse(Location at) =>
        at.Transitions is [{ Command: Guard guard, Rank: 0 } first, { Command: ElseGuard, Rank: 0 } second]
        && first.Group == second.Group
        && !guard.Reads.Any(term => term is OperatorTerm { Op: PromelaOperator.Timeout });

    private static bool IsPlainStatement(Location at) =>
        at.Transitions is [var only] && !StatementWriter.MayBlock(only.Command);

    /// <summary>Whether the scheduler chooses the step from a location.</summary>
    private static bool Awaits(Location at) => !at.IsInDeterministicStep && !IsPlainStatement(at) && !IsIfElse(at);

    private static bool EndsInJump(List<string> lines) =>
        lines is [.., var last]
        && (last is "continue;" or "break;" or "return;" || last.StartsWith("goto ", StringComparison.Ordinal));

    private static string LabelOf(Location at) => $"line_{at.Place.Location.Line}_{at.Number}";

    private static PromelaTerm Negate(PromelaTerm condition) =>
        condition is Constant constant
            ? new Constant(constant.Value == 0 ? 1 : 0)
            : new OperatorTerm(PromelaOperator.Not, condition);

    /// <summary>A location, the loop that it heads, and all that it dominates.</summary>
    private List<string> WriteSubtree(Location at, Location? follow, EnclosingLoop loop)
    {
        InputException.ThrowIfTooDeep(at.Place);
        List<string> lines;
        if (_flow.IsLoopHeader(at))
        {
            var exits = _flow.ExitsOf(at);
            EnclosingLoop thisLoop = new(Continue: at, Break: exits.FirstOrDefault() ?? follow);
            lines = Block("while (true)", WriteStepsAndJoins(at, follow: at, thisLoop));
            lines.AddRange(WriteInSequence(exits, follow, loop));
        }
        else
        {
            lines = WriteStepsAndJoins(at, follow, loop);
        }

        if (_gotoTargets.Contains(at))
        {
            // C# needs a statement after a label.
            lines.Insert(0, lines.Count > 0 ? $"{LabelOf(at)}:" : $"{LabelOf(at)}: ;");
        }

        return lines;
    }

    private List<string> WriteStepsAndJoins(Location at, Location? follow, EnclosingLoop loop)
    {
        var joins = _flow.JoinsOf(at);
        return [.. WriteSteps(at, joins.FirstOrDefault() ?? follow, loop), .. WriteInSequence(joins, follow, loop)];
    }

    /// <summary>Some subtrees, of which each falls into the next.</summary>
    private List<string> WriteInSequence(List<Location> locations, Location? follow, EnclosingLoop loop)
    {
        List<string> lines = [];
        for (int i = 0; i < locations.Count; i++)
        {
            lines.AddRange(WriteSubtree(locations[i], locations.ElementAtOrDefault(i + 1) ?? follow, loop));
        }

        return lines;
    }

    /// <summary>The steps from a location, each with what is written inline after it.</summary>
    private List<string> WriteSteps(Location at, Location? follow, EnclosingLoop loop)
    {
        if (IsPlainStatement(at))
        {
            return [.. WriteYield(at), .. WriteBranch(at, at.Transitions[0], follow, loop)];
        }

        if (IsIfElse(at))
        {
            return [.. WriteYield(at), .. WriteIfElse(at, follow, loop)];
        }

        return at.Transitions.Count == 1 ? WriteBlockingStep(at, follow, loop) : WriteSwitch(at, follow, loop);
    }

    /// <summary>
    /// A pause before steps that cannot block, where one is needed: at the start, in every cycle, so that no loop
    /// starves the other processes, and perhaps after a rendezvous.
    /// </summary>
    private List<string> WriteYield(Location at)
    {
        bool needsPause =
            at == type.Locations[0]
            || _flow.IsTargetOfRetreatingStep(at)
            || (_anyAtomicSequencePauses && _afterRendezvousSend.Contains(at));
        return needsPause && !at.IsInDeterministicStep ? [$"await Yield(){WriteWaitModifiers(at)};"] : [];
    }

    private string WriteWaitModifiers(Location at)
    {
        bool isValidEnd = (at.Roles & LocationRoles.End) != 0 && Awaits(at);
        return (isValidEnd ? ".AtEnd()" : "") + (_withinAtomic.Contains(at) ? ".Atomically()" : "");
    }

    private List<string> WriteIfElse(Location at, Location? follow, EnclosingLoop loop)
    {
        var guarded = at.Transitions[0];
        var then = WriteBranch(at, guarded, follow, loop);
        var otherwise = WriteBranch(at, at.Transitions[1], follow, loop);
        var condition = ((Guard)guarded.Command).Condition;
        ExpressionWriter terms = new(context, guarded.Place);
        List<string> WriteIf(PromelaTerm test, List<string> body) =>
            Block($"if ({terms.WriteBoolean(test).Text})", body);

        // Negating the test avoids an empty block, and keeps the body of a loop flat.
        if (then.Count == 0 || otherwise is ["break;"])
        {
            return [.. WriteIf(Negate(condition), otherwise), .. then];
        }

        return otherwise.Count == 0
            ? WriteIf(condition, then)
            : [.. WriteIf(condition, then), .. Block("else", otherwise)];
    }

    /// <summary>The text before and after the alternatives in a call that takes one of them.</summary>
    private (string Opening, string Closing) WriteChoiceCall(Location at) =>
        at.IsInDeterministicStep
            ? ($"Now({Literal(FileAndLine(at.Place))}, ", ")")
            : ("await Choose(", $"){WriteWaitModifiers(at)}");

    private List<string> WriteBlockingStep(Location at, Location? follow, EnclosingLoop loop)
    {
        var step = at.Transitions[0];
        string alternative = new StatementWriter(context, step.Place).WriteAlternative(step.Command);
        var (opening, closing) = WriteChoiceCall(at);
        bool isAwaitedDirectly = !at.IsInDeterministicStep && WriteWaitModifiers(at).Length == 0;
        string wait = isAwaitedDirectly ? $"await {alternative}" : $"{opening}{alternative}{closing}";
        return [$"{wait}; // {FileAndLine(step.Place)}", .. WriteBranch(at, step, follow, loop)];
    }

    private List<string> WriteSwitch(Location at, Location? follow, EnclosingLoop loop)
    {
        var (opening, closing) = WriteChoiceCall(at);
        List<string> alternatives = [];
        foreach (var (index, step) in at.Transitions.Index())
        {
            string alternative = new StatementWriter(context, step.Place).WriteAlternative(step.Command);
            bool isRanked = step is not { Rank: 0, Group: 0 } && !at.IsInDeterministicStep;
            string rank = isRanked ? $".Ranked({step.Rank}, {step.Group})" : "";
            string ending = index + 1 < at.Transitions.Count ? "," : $"{closing})";
            alternatives.Add($"{alternative}{rank}{ending} // {FileAndLine(step.Place)}");
        }

        // Within a switch, "break" does not leave the loop.
        var loopWithoutBreak = loop with { Break = null };
        List<string> cases = [];
        foreach (var (index, step) in at.Transitions.Index())
        {
            var branch = WriteBranch(at, step, follow, loopWithoutBreak);
            if (!EndsInJump(branch))
            {
                branch.Add("break;");
            }

            cases.Add($"case {index}:");
            cases.AddRange(Indent(branch));
        }

        return [$"switch ({opening.TrimEnd()}", .. Indent(alternatives), "{", .. Indent(cases), "}"];
    }

    /// <summary>What a step does once it has been chosen, and how control gets to its target.</summary>
    private List<string> WriteBranch(Location at, LocationEdge step, Location? follow, EnclosingLoop loop)
    {
        if (step.Command is Exit)
        {
            bool isEndOfMethod = follow is null && loop.Continue is null && at.IsFinal;
            return isEndOfMethod ? [] : ["return;"];
        }

        var effects = new StatementWriter(context, step.Place).WriteEffects(step.Command);
        var rest = _flow.IsWrittenInline(at, step.Target)
            ? WriteSubtree(step.Target, follow, loop)
            : WriteJump(step.Target, follow, loop);
        return [.. effects, .. rest];
    }

    private List<string> WriteJump(Location target, Location? follow, EnclosingLoop loop)
    {
        if (target == follow)
        {
            return [];
        }

        if (target == loop.Continue)
        {
            return ["continue;"];
        }

        if (target == loop.Break)
        {
            return ["break;"];
        }

        _gotoTargets.Add(target);
        return [$"goto {LabelOf(target)};"];
    }

    /// <summary>Where <c>continue</c> and <c>break</c> lead; null if they cannot be used.</summary>
    private readonly record struct EnclosingLoop(Location? Continue, Location? Break)
    {
        public static EnclosingLoop None => default;
    }
}
