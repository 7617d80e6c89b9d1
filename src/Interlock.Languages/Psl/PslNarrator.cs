using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Observers;
using Interlock.Core.Text;

namespace Interlock.Languages.Psl;

/// <summary>
/// Follows a broken property down its text and along the run: to the attempt that fails, to what started that, and to
/// what it waits for in vain (after Beer et al., CAV 2009).
/// </summary>
internal sealed class PslNarrator(RunValues run)
{
    private readonly ObligationOnRun _judge = new(run);
    private readonly List<Remark> _remarks = [];

    public IReadOnlyList<Remark> Tell(PslMeaning property)
    {
        if (!Holds(property, 0))
        {
            Explain(property, 0);
        }

        return _remarks;
    }

    private static List<Literal> ConditionsOf(PslMeaning property) =>
        property.Condition is { } condition ? [condition] : [];

    private bool Holds(PslMeaning property, int position) => _judge.Holds(property.Obligation!, position);

    private int? FirstFrom(int position, Func<int, bool> isWanted) =>
        run.From(position).Where(isWanted).Cast<int?>().FirstOrDefault();

    private void Say(string sentence, int position, SourceSpan place, IReadOnlyList<Literal> conditions) =>
        _remarks.Add(new Remark(sentence, position, place, conditions));

    private void State(PslMeaning property, int position)
    {
        var place = property.Part!.Place;
        string truth = Holds(property, position) ? "true" : "false";
        Say($"At step {position}, {place.Quoted} is {truth}.", position, place, ConditionsOf(property));
    }

    /// <summary>Says why a property is false at a position. It must be.</summary>
    private void Explain(PslMeaning property, int position)
    {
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
                ExplainFirstBroken(operands[0], run.From(position));
                break;
            case "abort":
                Explain(operands[0], position);
                break;
            case "forall" or "and":
                int broken = operands.ToList().FindIndex(operand => !Holds(operand, position));
                if (part.Operator == "forall")
                {
                    Say($"Take {part.Bindings[broken]}.", position, part.Place, []);
                }

                Explain(operands[broken], position);
                break;
            case "not" or "or" or "->" or "<->" or "xor" or "xnor" or "nand" or "nor":
                ExplainOperands(operands, position);
                break;
            case "never":
                ExplainNever(property, position);
                break;
            case "eventually" when part.Sequence is { } awaited:
                var firstConditions = awaited.Moves.Where(move => move.From == 0).Select(move => move.When);
                string sentence = $"From step {position} on, {part.SequencePlace.Quoted} never matches.";
                Say(sentence, position, part.SequencePlace, [.. firstConditions]);
                break;
            case "eventually":
                NeverComes(operands[0], position);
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
            case ['n', 'e', 'x', 't', ..]:
                ExplainNext(part, position);
                break;
            default:
                if (part.Sequence is { } sequence)
                {
                    ExplainSequence(sequence, part.Place, position);
                }
                else
                {
                    State(property, position);
                }

                break;
        }
    }

    private void ExplainFirstBroken(PslMeaning property, IEnumerable<int> positions)
    {
        foreach (int position in positions.Where(position => !Holds(property, position)).Take(1))
        {
            Explain(property, position);
        }
    }

    /// <summary>All operands are to blame. What is true or Boolean sets the stage, and so comes first.</summary>
    private void ExplainOperands(IList<PslMeaning> operands, int position)
    {
        var trueFirst = operands.OrderBy(operand => !Holds(operand, position));
        foreach (var operand in trueFirst.ThenBy(operand => operand.Condition is null))
        {
            if (Holds(operand, position))
            {
                State(operand, position);
            }
            else
            {
                Explain(operand, position);
            }
        }
    }

    private void NeverComes(PslMeaning goal, int position)
    {
        var place = goal.Part!.Place;
        string sentence = $"From step {position} on, {place.Quoted} is never true.";
        _remarks.Add(new Remark(sentence, position, place, ConditionsOf(goal)) { Awaited = goal.Condition });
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
            int? when = FirstFrom(position, at => !_judge.Holds(!operand.Obligation!, at));
            State(when is null ? property : operand, when ?? position);
            return;
        }

        foreach (int start in run.From(position))
        {
            foreach (int end in EndsOf(sequence, start).Take(1))
            {
                SayMatch(part, start, end);
                return;
            }
        }

        State(property, position);
    }

    private void ExplainUntil(PslMeaning hold, PslMeaning goal, bool isInclusive, int position)
    {
        if (FirstFrom(position, at => !Holds(hold, at)) is not int end)
        {
            NeverComes(goal, position);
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
        if (FirstFrom(position, at => !_judge.Holds(!limit.Obligation!, at)) is not int end)
        {
            NeverComes(goal, position);
            return;
        }

        State(limit, end);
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

        foreach (int end in EndsOf(sequence, position))
        {
            if ((isOverlapping ? end : run.After(end)) is int due && !Holds(consequent, due))
            {
                SayMatch(part, position, end);
                Explain(consequent, due);
                return;
            }
        }

        State(property, position);
    }

    private void SayMatch(PslPart part, int start, int end)
    {
        string when = start == end ? $"At step {start}" : $"From step {start} to step {end}";
        var met = part.Sequence!.Moves.Where(move =>
                (move.From == 0 || start != end) && move.To == SereAutomaton.End && run.IsTrue(move.When, end)
            )
            .Select(move => move.When);
        Say($"{when}, {part.SequencePlace.Quoted} matches.", end, part.SequencePlace, [.. met.Take(1)]);
    }

    private void ExplainNext(PslPart part, int position)
    {
        var operand = part.Operands.Values[^1];
        var trigger = part.Operands.Count > 1 ? part.Operands[0] : null;
        bool needsAll = part.Operator[^1] != 'e';
        List<int> judged = [];
        int? from = position;
        for (int count = trigger is null ? 0 : 1; count <= part.Counts.Most && from is int start; count++)
        {
            int? at = trigger is null ? start : FirstFrom(start, candidate => Holds(trigger, candidate));
            if (at is null)
            {
                NeverComes(trigger!, start);
                return;
            }

            from = run.After(at.Value);
            if (count >= part.Counts.Least && !Holds(operand, at.Value))
            {
                judged.Add(at.Value);
                if (needsAll)
                {
                    break;
                }
            }
        }

        if (judged.Count == 0)
        {
            Say($"At step {position}, {part.Place.Quoted} is false.", position, part.Place, []);
            return;
        }

        if (judged.Count > 1)
        {
            var place = operand.Part!.Place;
            string sentence =
                $"From step {judged[0]} on, {place.Quoted} is false at all {judged.Count} steps that count.";
            Say(sentence, judged[0], place, ConditionsOf(operand));
        }

        if (trigger is not null)
        {
            State(trigger, judged[^1]);
        }

        Explain(operand, judged[^1]);
    }

    /// <summary>The sequence has no match, so each way through it dies, or stays in it for ever.</summary>
    private void ExplainSequence(SereAutomaton sequence, SourceSpan place, int start)
    {
        var moves = sequence.Moves.ToLookup(move => move.From);
        HashSet<int> states = [0];
        HashSet<string> seen = [];
        int position = start;

        // A way that is longer than the number of pairs of a position and a state has been round a cycle.
        for (long steps = 0; steps <= (long)run.Length * sequence.States; steps++)
        {
            var offered = states.SelectMany(state => moves[state]).ToList();
            HashSet<int> next = [.. offered.Where(move => run.IsTrue(move.When, position)).Select(move => move.To)];
            if (next.Count == 0)
            {
                string sentence =
                    position == start
                        ? $"At step {start}, {place.Quoted} cannot start."
                        : $"{place.Quoted} starts at step {start}, and cannot go on at step {position}.";
                Say(sentence, position, place, [.. offered.Select(move => move.When).Distinct()]);
                return;
            }

            if (run.After(position) is not int after || !seen.Add($"{position}: {string.Join(' ', states.Order())}"))
            {
                break;
            }

            states = next;
            position = after;
        }

        var awaited = states.SelectMany(state => moves[state]).Select(move => move.When).Distinct();
        List<Literal> missing = [.. awaited.Where(condition => !run.IsTrue(condition, position))];
        Say($"{place.Quoted} starts at step {start}, and never comes to its end.", position, place, missing);
    }

    /// <summary>The positions where a match from some position ends, the shortest first.</summary>
    private IEnumerable<int> EndsOf(SereAutomaton sequence, int start)
    {
        var moves = sequence.Moves.ToLookup(move => move.From);
        HashSet<(int State, int Position)> seen = [(0, start)];
        Queue<(int State, int Position)> pending = new(seen);
        while (pending.TryDequeue(out var current))
        {
            foreach (var move in moves[current.State].Where(move => run.IsTrue(move.When, current.Position)))
            {
                if (move.To == SereAutomaton.End)
                {
                    yield return current.Position;
                }
                else if (run.After(current.Position) is int next && seen.Add((move.To, next)))
                {
                    pending.Enqueue((move.To, next));
                }
            }
        }
    }
}
