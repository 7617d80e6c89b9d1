using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Observers;
using Interlock.Core.Text;

namespace Interlock.Languages.Psl;

/// <summary>
/// Explains in sentences why a run violates a PSL property (after Beer et al., CAV 2009). It walks down the property
/// as it was written and along the run: to the attempt that fails, to what started that attempt, and to what it waits
/// for in vain. Each private "Explain" method may assume that its property is false at its position.
/// </summary>
internal sealed class PslExplainer(RunValues run)
{
    private readonly ObligationOnRun _evaluator = new(run);
    private readonly List<Remark> _remarks = [];

    /// <summary>The steps of the violation, in order; none if the run does not show one.</summary>
    public IReadOnlyList<Remark> ExplainViolation(PslMeaning property)
    {
        if (!Holds(property, 0))
        {
            Explain(property, 0);
        }

        return _remarks;
    }

    private static List<Literal> ConditionsOf(PslMeaning property) =>
        property.Condition is { } condition ? [condition] : [];

    private bool Holds(PslMeaning property, int position) => _evaluator.Holds(property.Obligation!, position);

    /// <summary>On a finite run, a property may be undecided, and then <see cref="Holds"/> but not certainly.</summary>
    private bool CertainlyHolds(PslMeaning property, int position) =>
        !_evaluator.Holds(!property.Obligation!, position);

    private int? FirstPositionFrom(int start, Func<int, bool> isWanted)
    {
        foreach (int position in run.From(start))
        {
            if (isWanted(position))
            {
                return position;
            }
        }

        return null;
    }

    private void Say(string sentence, int position, SourceSpan place, IReadOnlyList<Literal> conditions) =>
        _remarks.Add(new Remark(sentence, position, place, conditions));

    private void SayTruthValue(PslMeaning property, int position)
    {
        var place = property.Part!.Place;
        string truth = Holds(property, position) ? "true" : "false";
        Say($"At step {position}, {place.Quoted} is {truth}.", position, place, ConditionsOf(property));
    }

    private void Explain(PslMeaning property, int position)
    {
        if (property.Obligation == Obligation.Impossible)
        {
            var place = property.Part!.Place;
            Say($"No run can meet {place.Quoted}: it needs a sequence that can never match.", position, place, []);
            return;
        }

        var part = property.Part!;
        InputException.ThrowIfTooDeep(part.Place);
        var operands = part.Operands.Values;
        if (part.Instance is { } instance)
        {
            Say($"In {instance.Quoted}:", position, instance, []);
        }

        switch (part.Operator)
        {
            case "always":
                ExplainAlways(operands[0], position);
                break;
            case "abort":
                Explain(operands[0], position);
                break;
            case "forall" or "and":
                ExplainConjunction(part, position);
                break;
            case "not" or "or" or "->" or "<->" or "xor" or "xnor" or "nand" or "nor":
                ExplainConnective(operands, position);
                break;
            case "never":
                ExplainNever(property, position);
                break;
            case "eventually":
                ExplainEventually(part, position);
                break;
            case "until":
                ExplainUntil(operands[0], operands[1], part.IsInclusive, position);
                break;
            case "before":
                ExplainBefore(operands[0], operands[1], part.IsInclusive, position);
                break;
            case "|->" or "|=>":
                ExplainSuffixImplication(property, position);
                break;
            case "next" or "next_a" or "next_e" or "next_event" or "next_event_a" or "next_event_e":
                ExplainNext(part, position);
                break;
            case string when part.Sequence is { } sequence:
                ExplainSequence(sequence, part.Place, position);
                break;
            default:
                SayTruthValue(property, position);
                break;
        }
    }

    private void ExplainAlways(PslMeaning operand, int position)
    {
        if (FirstPositionFrom(position, at => !Holds(operand, at)) is int violation)
        {
            Explain(operand, violation);
        }
    }

    /// <summary>The first false operand of an <c>and</c> or a <c>forall</c> is cause enough.</summary>
    private void ExplainConjunction(PslPart part, int position)
    {
        List<PslMeaning> operands = [.. part.Operands.Values];
        int firstFalse = operands.FindIndex(operand => !Holds(operand, position));
        if (part.Operator == "forall")
        {
            Say($"Take {part.Bindings[firstFalse]}.", position, part.Place, []);
        }

        Explain(operands[firstFalse], position);
    }

    private void ExplainEventually(PslPart part, int position)
    {
        if (part.Sequence is not { } sequence)
        {
            ExplainNeverTrue(part.Operands[0], position);
            return;
        }

        var firstTransitions = sequence.Transitions.Where(transition => transition.From == SereAutomaton.Start);
        string sentence = $"From step {position} on, {part.SequencePlace.Quoted} never matches.";
        Say(sentence, position, part.SequencePlace, [.. firstTransitions.Select(transition => transition.When)]);
    }

    /// <summary>
    /// Every operand is part of the cause. The true and the Boolean ones give the context, so they come first.
    /// </summary>
    private void ExplainConnective(IList<PslMeaning> operands, int position)
    {
        var trueFirst = operands.OrderBy(operand => !Holds(operand, position));
        foreach (var operand in trueFirst.ThenBy(operand => operand.Condition is null))
        {
            if (Holds(operand, position))
            {
                SayTruthValue(operand, position);
            }
            else
            {
                Explain(operand, position);
            }
        }
    }

    private void ExplainNeverTrue(PslMeaning goal, int position)
    {
        var place = goal.Part!.Place;
        string sentence = $"From step {position} on, {place.Quoted} is never true.";
        _remarks.Add(new Remark(sentence, position, place, ConditionsOf(goal)) { Awaited = goal.Condition });

        // A temporal goal fails everywhere. It is explained on the loop, where it goes on failing for ever.
        if (goal.Condition is null)
        {
            Explain(goal, Math.Max(position, run.Loop ?? 0));
        }
    }

    private void ExplainNever(PslMeaning property, int position)
    {
        var part = property.Part!;
        if (part.Sequence is not { } sequence)
        {
            var operand = part.Operands[0];
            if (FirstPositionFrom(position, at => CertainlyHolds(operand, at)) is int occurrence)
            {
                SayTruthValue(operand, occurrence);
            }
            else
            {
                SayTruthValue(property, position);
            }

            return;
        }

        foreach (int start in run.From(position))
        {
            if (MatchEnds(sequence, start).Take(1).ToList() is [int end])
            {
                SayMatch(part, start, end);
                return;
            }
        }

        SayTruthValue(property, position);
    }

    private void ExplainUntil(PslMeaning hold, PslMeaning goal, bool isInclusive, int position)
    {
        if (FirstPositionFrom(position, at => !Holds(hold, at)) is not int end)
        {
            ExplainNeverTrue(goal, position);
            return;
        }

        var place = goal.Part!.Place;
        string sentence =
            isInclusive && Holds(goal, end)
                ? $"From step {position} on, {place.Quoted} is first true at step {end}."
                : $"From step {position} to step {end}, {place.Quoted} is never true.";
        Say(sentence, end, place, ConditionsOf(goal));
        Explain(hold, end);
    }

    private void ExplainBefore(PslMeaning goal, PslMeaning limit, bool isInclusive, int position)
    {
        if (FirstPositionFrom(position, at => CertainlyHolds(limit, at)) is not int end)
        {
            ExplainNeverTrue(goal, position);
            return;
        }

        SayTruthValue(limit, end);
        var place = goal.Part!.Place;
        string span = isInclusive ? "up to then" : "before that";
        Say($"From step {position} on, {place.Quoted} is not true {span}.", end, place, ConditionsOf(goal));
    }

    private void ExplainSuffixImplication(PslMeaning property, int position)
    {
        var part = property.Part!;
        var sequence = part.Sequence!;
        var consequent = part.Operands[1];
        bool isOverlapping = part.Operator == "|->";
        if (!isOverlapping && sequence.MatchesEmpty && !Holds(consequent, position))
        {
            Explain(consequent, position);
            return;
        }

        foreach (int end in MatchEnds(sequence, position))
        {
            int? consequentStart = isOverlapping ? end : run.After(end);
            if (consequentStart is int due && !Holds(consequent, due))
            {
                SayMatch(part, position, end);
                Explain(consequent, due);
                return;
            }
        }

        SayTruthValue(property, position);
    }

    private void SayMatch(PslPart part, int start, int end)
    {
        string when = start == end ? $"At step {start}" : $"From step {start} to step {end}";

        // The remark points at the condition of a transition that can have been the match's last.
        bool MayBeLast(SereTransition transition) =>
            (transition.From == SereAutomaton.Start || start != end)
            && transition.EndsMatch
            && run.IsTrue(transition.When, end);

        var last = part.Sequence!.Transitions.Find(MayBeLast);
        Say($"{when}, {part.SequencePlace.Quoted} matches.", end, part.SequencePlace, last is null ? [] : [last.When]);
    }

    private void ExplainNext(PslPart part, int position)
    {
        var operand = part.Operands.Values[^1];
        var trigger = part.Operands.Count > 1 ? part.Operands[0] : null;

        // Walk through the counted cycles, and collect those within the range where the operand is false.
        List<int> failures = [];
        int? searchFrom = position;
        for (int count = trigger is null ? 0 : 1; count <= part.Counts.Most && searchFrom is int start; count++)
        {
            int? found = trigger is null ? start : FirstPositionFrom(start, at => Holds(trigger, at));
            if (found is not int counted)
            {
                ExplainNeverTrue(trigger!, start);
                return;
            }

            searchFrom = run.After(counted);
            if (count >= part.Counts.Least && !Holds(operand, counted))
            {
                failures.Add(counted);
                if (!part.NeedsOnlyOneCycle)
                {
                    break;
                }
            }
        }

        if (failures.Count == 0)
        {
            Say($"At step {position}, {part.Place.Quoted} is false.", position, part.Place, []);
            return;
        }

        if (failures.Count > 1)
        {
            var place = operand.Part!.Place;
            string sentence =
                $"From step {failures[0]} on, {place.Quoted} is false at all {failures.Count} steps that count.";
            Say(sentence, failures[0], place, ConditionsOf(operand));
        }

        if (trigger is not null)
        {
            SayTruthValue(trigger, failures[^1]);
        }

        Explain(operand, failures[^1]);
    }

    /// <summary>
    /// The sequence has no match, so each path through its automaton gets stuck or never ends. The automaton is
    /// simulated on sets of states, until the set is empty or repeats at the same position.
    /// </summary>
    private void ExplainSequence(SereAutomaton sequence, SourceSpan place, int start)
    {
        var outgoing = sequence.TransitionsBySource();
        HashSet<int> states = [SereAutomaton.Start];
        HashSet<string> seen = [];
        int position = start;

        // A path that is longer than the number of pairs of a position and a state has been round a cycle.
        for (long steps = 0; steps <= (long)run.Length * sequence.StateCount; steps++)
        {
            var offered = states.SelectMany(state => outgoing[state]).ToList();
            var enabled = offered.Where(transition => run.IsTrue(transition.When, position));
            HashSet<int> next = [.. enabled.Select(transition => transition.To)];
            if (next.Count == 0)
            {
                string sentence =
                    position == start
                        ? $"At step {start}, {place.Quoted} cannot start."
                        : $"{place.Quoted} starts at step {start}, and cannot go on at step {position}.";
                Say(sentence, position, place, [.. offered.Select(transition => transition.When).Distinct()]);
                return;
            }

            string configuration = $"{position}: {string.Join(' ', states.Order())}";
            if (run.After(position) is not int after || !seen.Add(configuration))
            {
                break;
            }

            states = next;
            position = after;
        }

        var awaited = states.SelectMany(state => outgoing[state]).Select(transition => transition.When).Distinct();
        List<Literal> missing = [.. awaited.Where(condition => !run.IsTrue(condition, position))];
        Say($"{place.Quoted} starts at step {start}, and never comes to its end.", position, place, missing);
    }

    /// <summary>The positions where a match from some position ends, the shortest first.</summary>
    private IEnumerable<int> MatchEnds(SereAutomaton sequence, int start)
    {
        var outgoing = sequence.TransitionsBySource();
        HashSet<(int State, int Position)> seen = [(SereAutomaton.Start, start)];
        Queue<(int State, int Position)> pending = new(seen);
        while (pending.TryDequeue(out var current))
        {
            var enabled = outgoing[current.State].Where(transition => run.IsTrue(transition.When, current.Position));
            foreach (var transition in enabled)
            {
                if (transition.EndsMatch)
                {
                    yield return current.Position;
                }
                else if (run.After(current.Position) is int next && seen.Add((transition.To, next)))
                {
                    pending.Enqueue((transition.To, next));
                }
            }
        }
    }
}
