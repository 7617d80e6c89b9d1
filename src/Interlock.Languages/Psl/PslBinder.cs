using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Observers;
using Interlock.Core.Text;

namespace Interlock.Languages.Psl;

/// <summary>
/// Gives PSL's syntax its meaning, by the definitions of IEEE 1850's annex B: each operator is rewritten to the few of
/// <see cref="PslMeaning"/>. On the way, a <see cref="PslPart"/> keeps each operator as it was written, so that a
/// counterexample can be explained in the user's terms.
/// </summary>
/// <typeparam name="T">The host language's expressions.</typeparam>
internal sealed partial class PslBinder<T>(Aig graph)
    where T : class
{
    /// <summary>The graph's nodes for the host's expressions.</summary>
    public HashSet<int> Atoms { get; } = [];

    /// <summary>Skips a node's clocks, and replaces the name of a sequence or a property by its body.</summary>
    public static (PslNode<T> Node, IPslHost<T> Host) Unwrap(PslNode<T> node, IPslHost<T> host)
    {
        InputException.ThrowIfTooDeep(node.Place);
        host.CheckAmbiguity(node);
        if (node.Operator == "@")
        {
            host.RequireClock(node.Expression!);
            return Unwrap(node.Operands[0], host);
        }

        if (node.Operator == "host" && host.Expand(node.Expression!) is { } body)
        {
            return Unwrap(body.Node, body.Host);
        }

        return (node, host);
    }

    public PslMeaning BindProperty(PslNode<T> written, IPslHost<T> writtenIn)
    {
        var (node, host) = Unwrap(written, writtenIn);
        bool isInstance = written.Operator == "host" && node.Operator != "host";
        PslPart part = new(node.Operator, node.Place, node.IsInclusive)
        {
            Instance = isInstance ? written.Place : null,
        };
        return BindOperator(node, host, part) with { Part = part };
    }

    private static string FormatValue(BigInteger value, bool isBoolean)
    {
        if (!isBoolean)
        {
            return $"{value}";
        }

        return value.IsZero ? "FALSE" : "TRUE";
    }

    /// <summary>The meaning of an unwrapped node. Its operands are noted in the part on the way.</summary>
    private PslMeaning BindOperator(PslNode<T> node, IPslHost<T> host, PslPart part)
    {
        PslMeaning Operand(int index) => BindOperand(node, index, host, part);

        PslMeaning Until(PslMeaning hold, PslMeaning goal, bool holdsAtGoal) =>
            hold.Until(holdsAtGoal ? hold.And(goal, graph) : goal, node.IsStrong, graph);

        // This matters only for CTL's operators.
        var paths = node.Operator[0] == 'A' ? PathQuantifier.All : PathQuantifier.Some;
        return node.Operator switch
        {
            "host" => BindAtom(node, host),
            "not" => !Operand(0),
            "and" or "nand" or "or" or "nor" or "xor" or "xnor" or "<->" or "->" => Connect(
                node.Operator,
                Operand(0),
                Operand(1)
            ),
            "always" => Operand(0).Always(graph),
            "never" => (!BindOccurrence(node, host, part)).Always(graph),
            "eventually" => PslMeaning.True.Until(BindOccurrence(node, host, part), isStrong: true, graph),
            "until" => Until(hold: Operand(0), goal: Operand(1), holdsAtGoal: node.IsInclusive),
            "before" => Until(hold: !Operand(1), goal: Operand(0), holdsAtGoal: !node.IsInclusive),
            "next" or "next_a" or "next_e" or "next_event" or "next_event_a" or "next_event_e" => BindNext(
                node,
                host,
                part
            ),
            "abort" => BindAbort(node, host, part),
            "|->" or "|=>" => BindSuffixImplication(node, host, part),
            "forall" => BindForAll(node, host, part),
            "AX" or "EX" => Operand(0).Next(paths),
            "AG" or "EG" => Operand(0).Always(graph, paths),
            "AF" or "EF" => PslMeaning.True.Until(Operand(0), isStrong: true, graph, paths),
            "AU" or "EU" => Operand(0).Until(Operand(1), node.IsStrong, graph, paths),
            _ => BindSequenceAsProperty(node, host, part),
        };
    }

    private PslMeaning BindOperand(PslNode<T> node, int index, IPslHost<T> host, PslPart part)
    {
        var operand = BindProperty(node.Operands[index], host);
        part.Operands[index] = operand;
        return operand;
    }

    private PslMeaning BindAtom(PslNode<T> node, IPslHost<T> host)
    {
        var literal = host.CompileCondition(node.Expression!);
        Atoms.Add(literal.Node);
        return PslMeaning.Of(literal);
    }

    private Literal BindCondition(PslNode<T> node, IPslHost<T> host)
    {
        if (BindProperty(node, host).Condition is not { } condition)
        {
            const string message = "a Boolean is needed here, but this speaks of other cycles";
            throw new InputException(DiagnosticCode.Misplaced, node.Place, message);
        }

        return condition;
    }

    /// <summary>The operand of <c>never</c> or <c>eventually!</c>. There, a sequence must match to its end.</summary>
    private PslMeaning BindOccurrence(PslNode<T> node, IPslHost<T> host, PslPart part)
    {
        var operand = node.Operands[0];
        if (Unwrap(operand, host).Node.IsSequence)
        {
            return SomeMatch(BindSequenceOf(part, operand, host), PslMeaning.True, Recurrence.Forbidden);
        }

        return BindOperand(node, 0, host, part);
    }

    private PslMeaning BindForAll(PslNode<T> node, IPslHost<T> host, PslPart part)
    {
        var conjunction = PslMeaning.True;
        bool isBoolean = node.Ranges.Count == 0;
        foreach (var value in PslRanges.EvaluateValues(node, host))
        {
            var instance = BindProperty(node.Operands[0], host.WithVariable(node.Variable!, value, isBoolean));
            part.Operands[part.Operands.Count] = instance;
            part.Bindings.Add($"{node.Variable!.Text} = {FormatValue(value, isBoolean)}");
            conjunction = conjunction.And(instance, graph);
        }

        return conjunction;
    }

    private PslMeaning BindAbort(PslNode<T> node, IPslHost<T> host, PslPart part)
    {
        var operand = BindOperand(node, 0, host, part);
        var obligation = operand.Obligation?.AbortedBy(BindCondition(node.Operands[1], host));
        return new PslMeaning(Formula: null, obligation);
    }

    /// <summary>
    /// The next family: the operand holds at all (or, with <c>_e</c>, at some) of a range of later cycles. These are
    /// counted from 0, or from 1 if only the cycles of an event count.
    /// </summary>
    private PslMeaning BindNext(PslNode<T> node, IPslHost<T> host, PslPart part)
    {
        var operand = BindOperand(node, node.Operands.Length - 1, host, part);
        var trigger = node.Operands.Length > 1 ? BindEvent(node.Operands[0], host, part) : null;
        int firstCount = trigger is null ? 0 : 1;
        var (least, most) = PslRanges.EvaluateCount(node, host, minimum: firstCount) ?? (1, 1);
        part.Counts = (least, most!.Value);

        // The property is built from the inside out: from the last counted cycle back to the first.
        string connective = part.NeedsOnlyOneCycle ? "or" : "and";
        var property = AtNextCountedCycle(operand);
        for (int count = most.Value - 1; count >= firstCount; count--)
        {
            var later = property.Next();
            property = AtNextCountedCycle(count < least ? later : Connect(connective, operand, later));
        }

        return property;

        PslMeaning AtNextCountedCycle(PslMeaning due) =>
            trigger is null ? due : (!trigger).Until(trigger.And(due, graph), node.IsStrong, graph);
    }

    /// <summary>The Boolean of a <c>next_event</c>. An explanation treats it as one expression.</summary>
    private PslMeaning BindEvent(PslNode<T> condition, IPslHost<T> host, PslPart part)
    {
        PslPart written = new("host", condition.Place, IsInclusive: false);
        var trigger = PslMeaning.Of(BindCondition(condition, host)) with { Part = written };
        part.Operands[0] = trigger;
        return trigger;
    }

    private PslMeaning Connect(string connective, PslMeaning left, PslMeaning right) =>
        connective switch
        {
            "and" => left.And(right, graph),
            "or" => left.Or(right, graph),
            "nand" => !left.And(right, graph),
            "nor" => !left.Or(right, graph),
            "->" => Implies(left, right),
            "xor" => Iff(left, !right),
            _ => Iff(left, right),
        };

    private PslMeaning Implies(PslMeaning left, PslMeaning right) => (!left).Or(right, graph);

    private PslMeaning Iff(PslMeaning left, PslMeaning right) => Implies(left, right).And(Implies(right, left), graph);
}
