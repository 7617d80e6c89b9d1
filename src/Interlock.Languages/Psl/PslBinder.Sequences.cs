using Interlock.Core.Circuits;
using Interlock.Core.Observers;

namespace Interlock.Languages.Psl;

// Sequences: each becomes a finite automaton, and a property about its matches becomes an obligation with one state
// for each of the automaton's.
internal sealed partial class PslBinder<T>
{
    public SereAutomaton BindSequence(PslNode<T> written, IPslHost<T> writtenIn)
    {
        var (node, host) = Unwrap(written, writtenIn);
        SereAutomaton Operand(int index) => BindSequence(node.Operands[index], host);

        return node.Operator switch
        {
            "{" => Operand(0),
            ";" => Operand(0).Concatenate(Operand(1)),
            ":" => Operand(0).Fuse(Operand(1)),
            "|" => Operand(0).Or(Operand(1)),
            "&" => Operand(0).And(Operand(1)),
            "&&" => Operand(0).Intersect(Operand(1)),
            "within" => Operand(0).Within(Operand(1)),
            "[*" => BindConsecutiveRepetition(node, host),
            "[=" or "[->" => BindNonConsecutiveRepetition(node, host),
            _ => SereAutomaton.OneCycle(graph, node.Place, BindCondition(node, host)),
        };
    }

    /// <summary>The obligation that some match of a sequence ends in a cycle that meets another obligation.</summary>
    /// <param name="sequence">The sequence, which starts now.</param>
    /// <param name="atEnd">What must hold in the last cycle of the match.</param>
    /// <param name="neverEnding">Whether a run that stays in the sequence for ever meets the obligation.</param>
    private static Obligation SomeMatchObligation(SereAutomaton sequence, Obligation atEnd, Recurrence neverEnding)
    {
        // Otherwise every state lies on a way to the end, and so is met by a run that is cut short.
        if (sequence.Transitions.Count == 0 || atEnd == Obligation.Impossible)
        {
            return Obligation.Impossible;
        }

        var reachCycles = sequence.StatesThatReachCycles();
        var states = new ObligationState[sequence.StateCount];
        for (int state = 0; state < states.Length; state++)
        {
            states[state] = new ObligationState(reachCycles.Contains(state) ? neverEnding : Recurrence.Impossible);
        }

        var outgoing = sequence.TransitionsBySource();
        for (int state = 0; state < states.Length; state++)
        {
            var anyTransition = Obligation.Of(Literal.False);
            foreach (var transition in outgoing[state])
            {
                var rest = transition.EndsMatch ? atEnd : Obligation.Later(states[transition.To]);
                anyTransition |= Obligation.Of(transition.When) & rest;
            }

            states[state].Step = anyTransition;
        }

        return states[SereAutomaton.Start].Step;
    }

    /// <summary><c>r[*n]</c> and <c>r[+]</c>. Without an operand, they repeat any cycle.</summary>
    private SereAutomaton BindConsecutiveRepetition(PslNode<T> node, IPslHost<T> host)
    {
        bool isPlus = node.IsInclusive;
        var (least, most) = PslRanges.EvaluateCount(node, host, minimum: 0) ?? (isPlus ? 1 : 0, null);
        var repeated =
            node.Operands.Length == 0
                ? SereAutomaton.OneCycle(graph, node.Place, Literal.True)
                : BindSequence(node.Operands[0], host);
        return repeated.Repeat(least, most);
    }

    /// <summary><c>b[->n]</c> is <c>{not b[*]; b}[*n]</c>, and <c>b[=n]</c> is <c>{b[->n]; not b[*]}</c>.</summary>
    private SereAutomaton BindNonConsecutiveRepetition(PslNode<T> node, IPslHost<T> host)
    {
        // The parser gives "[=" a count always, so the default is that of "[->".
        var (least, most) = PslRanges.EvaluateCount(node, host, minimum: 0) ?? (1, 1);
        var awaited = BindCondition(node.Operands[0], host);
        var gap = SereAutomaton.OneCycle(graph, node.Place, !awaited).Repeat(least: 0, most: null);
        var upToNextOccurrence = gap.Concatenate(SereAutomaton.OneCycle(graph, node.Place, awaited));
        var occurrences = upToNextOccurrence.Repeat(least, most);
        return node.Operator == "[=" ? occurrences.Concatenate(gap) : occurrences;
    }

    /// <summary>Binds the sequence of a property, and notes it in the property's part.</summary>
    private SereAutomaton BindSequenceOf(PslPart part, PslNode<T> sequence, IPslHost<T> host)
    {
        part.SequencePlace = sequence.Place;
        part.Sequence = BindSequence(sequence, host);
        return part.Sequence;
    }

    /// <summary><c>{r}!</c> must match. The weak <c>{r}</c> also holds if a match stays possible for ever.</summary>
    private PslMeaning BindSequenceAsProperty(PslNode<T> node, IPslHost<T> host, PslPart part)
    {
        var neverEnding = node.IsStrong ? Recurrence.Forbidden : Recurrence.Allowed;
        return SomeMatch(BindSequenceOf(part, node, host), PslMeaning.True, neverEnding);
    }

    /// <summary>
    /// <c>r |-> p</c> says that no match of r ends where p fails. <c>r |=> p</c> is <c>{r; true} |-> p</c>.
    /// </summary>
    private PslMeaning BindSuffixImplication(PslNode<T> node, IPslHost<T> host, PslPart part)
    {
        var antecedent = BindSequenceOf(part, node.Operands[0], host);
        if (node.Operator == "|=>")
        {
            antecedent = antecedent.Concatenate(SereAutomaton.OneCycle(graph, antecedent.Place, Literal.True));
        }

        var consequent = BindOperand(node, 1, host, part);
        return !SomeMatch(antecedent, !consequent, Recurrence.Forbidden);
    }

    private static PslMeaning SomeMatch(SereAutomaton sequence, PslMeaning atEnd, Recurrence neverEnding)
    {
        var obligation = atEnd.Obligation is null ? null : SomeMatchObligation(sequence, atEnd.Obligation, neverEnding);
        return new PslMeaning(Formula: null, obligation);
    }
}
