using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Observers;
using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Psl;

/// <summary>The names and expressions of the language around some PSL, at one place.</summary>
internal interface IPslHost<T>
    where T : class
{
    Literal Condition(T expression);

    BigInteger Constant(T expression);

    /// <summary>The same place, with a <c>forall</c> variable set.</summary>
    IPslHost<T> With(Token variable, BigInteger value, bool isBoolean);

    /// <summary>What an expression stands for, if it names a sequence or a property.</summary>
    (PslNode<T> Node, IPslHost<T> Host)? Expand(T expression);

    /// <summary>Refuses any clock but the model's.</summary>
    void RequireClock(T clock);

    /// <summary>Refuses a node that also makes sense in the host's grammar, or warns if its tools misread it.</summary>
    void Review(PslNode<T> node);
}

/// <summary>Gives PSL its meaning, by the definitions of IEEE 1850's annex B.</summary>
internal sealed class PslBinder<T>(Aig graph)
    where T : class
{
    private const int LargestCount = 10_000;

    private int _enclosingAborts;

    /// <summary>The nodes of the host's expressions.</summary>
    public HashSet<int> Atoms { get; } = [];

    /// <summary>Looks through names and clocks.</summary>
    public static (PslNode<T> Node, IPslHost<T> Host) Unwrap(PslNode<T> node, IPslHost<T> host)
    {
        InputException.ThrowIfTooDeep(node.Place);
        host.Review(node);
        if (node.Operator == "@")
        {
            host.RequireClock(node.Expression!);
            return Unwrap(node.Parts[0], host);
        }

        return node.Operator == "host" && host.Expand(node.Expression!) is var (body, inner)
            ? Unwrap(body, inner)
            : (node, host);
    }

    public PslMeaning Property(PslNode<T> node, IPslHost<T> host)
    {
        var written = node;
        (node, host) = Unwrap(node, host);
        bool isInstance = written.Operator == "host" && node.Operator != "host";
        PslPart part = new(node.Operator, node.Place, node.IsInclusive)
        {
            Instance = isInstance ? written.Place : null,
        };
        return Bind(node, host, part) with { Part = part };
    }

    public SereAutomaton Sequence(PslNode<T> node, IPslHost<T> host)
    {
        (node, host) = Unwrap(node, host);
        SereAutomaton Part(int index) => Sequence(node.Parts[index], host);
        SereAutomaton Once(Literal condition) => Psl.SereAutomaton.Of(graph, node.Place, condition);
        if (node.Operator is not ("[*" or "[=" or "[->"))
        {
            return node.Operator switch
            {
                "{" => Part(0),
                ";" => Part(0).Then(Part(1)),
                ":" => Part(0).Fuse(Part(1)),
                "|" => Part(0).Or(Part(1)),
                "&" => Part(0).And(Part(1)),
                "&&" => Part(0).Intersect(Part(1)),
                "within" => Part(0).Within(Part(1)),
                _ => Once(Condition(node, host)),
            };
        }

        var (least, most) = Counts(node, host, node.Operator == "[->" ? (1, 1) : (node.IsInclusive ? 1 : 0, null));
        if (node.Operator == "[*")
        {
            return (node.Parts.Length == 0 ? Once(Literal.True) : Part(0)).Repeat(least, most);
        }

        var awaited = Condition(node.Parts[0], host);
        var (gap, arrivals) = (
            Once(!awaited).Repeat(0, null),
            Once(!awaited).Repeat(0, null).Then(Once(awaited)).Repeat(least, most)
        );
        return node.Operator == "[=" ? arrivals.Then(gap) : arrivals;
    }

    /// <summary>Some match of a sequence ends in a cycle that meets an obligation.</summary>
    private static Obligation Matches(SereAutomaton sequence, Obligation atEnd, Recurrence waiting)
    {
        var endless = sequence.EndlessStates();
        ObligationState[] debts =
        [
            .. Enumerable
                .Range(0, sequence.States)
                .Select(state => new ObligationState(endless.Contains(state) ? waiting : Recurrence.Impossible)),
        ];
        var moves = sequence.Moves.ToLookup(move => move.From);
        foreach (var (state, debt) in debts.Index())
        {
            debt.Step = moves[state]
                .Aggregate(Obligation.Of(Literal.False), (any, move) =>
                    any
                    | (
                        Obligation.Of(move.When)
                        & (move.To == Psl.SereAutomaton.End ? atEnd : Obligation.Later(debts[move.To]))
                    )
                );
        }

        return debts[0].Step;
    }

    private static (int Least, int? Most) Counts(
        PslNode<T> node,
        IPslHost<T> host,
        (int Least, int? Most) usual,
        int lowest = 0
    )
    {
        if (node.Ranges is not [var (low, high)])
        {
            return usual;
        }

        var (least, most) = (host.Constant(low), high is null ? (BigInteger?)null : host.Constant(high));
        return
            least >= lowest
            && least <= (most ?? least)
            && (most ?? least) <= LargestCount
            && (most is not null || node.IsSequence)
            ? ((int)least, (int?)most)
            : throw new InputException(
                DiagnosticCode.OutOfRange,
                node.Place,
                $"counts must rise, and lie between {lowest} and {LargestCount:N0}"
            );
    }

    private static IEnumerable<BigInteger> Values(PslNode<T> node, IPslHost<T> host) =>
        node.Ranges.Count == 0
            ? [0, 1]
            : node.Ranges.SelectMany(range =>
                host.Constant(range.Low) is var low
                && (range.High is null ? -1 : host.Constant(range.High) - low) is var span
                && span >= 0
                && span < LargestCount
                    ? Enumerable.Range(0, (int)span + 1).Select(step => low + step)
                    : throw new InputException(
                        DiagnosticCode.OutOfRange,
                        node.Place,
                        $"a range must rise, and have at most {LargestCount:N0} values"
                    )
            );

    /// <summary>
    /// The meaning of a node that is no name or clock. Its operands are noted in the part on the way.
    /// </summary>
    private PslMeaning Bind(PslNode<T> node, IPslHost<T> host, PslPart part)
    {
        PslMeaning Operand(int index) => part.Operands[index] = Property(node.Parts[index], host);
        SereAutomaton SequenceOf(PslNode<T> written)
        {
            part.SequencePlace = written.Place;
            part.Sequence = Sequence(written, host);
            return part.Sequence;
        }

        PslMeaning Occurs() =>
            Unwrap(node.Parts[0], host).Node.IsSequence
                ? Matching(SequenceOf(node.Parts[0]), PslMeaning.True, Recurrence.Forbidden)
                : Operand(0);
        PslMeaning Until(PslMeaning hold, PslMeaning goal, bool holdsAtGoal) =>
            hold.Until(holdsAtGoal ? hold.And(goal, graph) : goal, node.IsStrong, graph);
        var paths = node.Operator[0] == 'A' ? PathQuantifier.All : PathQuantifier.Some;
        return node.Operator switch
        {
            "host" => PslMeaning.Of(Atom(host.Condition(node.Expression!))),
            "not" => !Operand(0),
            "and" or "nand" or "or" or "nor" or "xor" or "xnor" or "<->" or "->" => Connect(
                node.Operator,
                Operand(0),
                Operand(1)
            ),
            "always" => Operand(0).Always(graph),
            "never" => (!Occurs()).Always(graph),
            "eventually" => PslMeaning.True.Until(Occurs(), isStrong: true, graph),
            "until" => Until(Operand(0), Operand(1), node.IsInclusive),
            "before" => Until(!Operand(1), Operand(0), !node.IsInclusive),
            ['n', 'e', 'x', 't', ..] => Occurrences(node, host, part, Operand(node.Parts.Length - 1)),
            "abort" => Aborted(node, host, part),
            "|->" => !Matching(SequenceOf(node.Parts[0]), !Operand(1), Recurrence.Forbidden),
            "|=>" => !Matching(OneCycleLonger(SequenceOf(node.Parts[0])), !Operand(1), Recurrence.Forbidden),
            "forall" => ForAll(node, host, part),
            "AX" or "EX" => Operand(0).Next(paths),
            "AG" or "EG" => Operand(0).Always(graph, paths),
            "AF" or "EF" => PslMeaning.True.Until(Operand(0), isStrong: true, graph, paths),
            "AU" or "EU" => Operand(0).Until(Operand(1), node.IsStrong, graph, paths),
            _ => Matching(SequenceOf(node), PslMeaning.True, node.IsStrong ? Recurrence.Forbidden : Recurrence.Allowed),
        };
    }

    private PslMeaning ForAll(PslNode<T> node, IPslHost<T> host, PslPart part)
    {
        var all = PslMeaning.True;
        bool isBoolean = node.Ranges.Count == 0;
        foreach (var value in Values(node, host))
        {
            var instance = Property(node.Parts[0], host.With(node.Variable!, value, isBoolean));
            string spelt =
                !isBoolean ? $"{value}"
                : value.IsZero ? "FALSE"
                : "TRUE";
            part.Operands[part.Operands.Count] = instance;
            part.Bindings.Add($"{node.Variable!.Text} = {spelt}");
            all = all.And(instance, graph);
        }

        return all;
    }

    private PslMeaning Aborted(PslNode<T> node, IPslHost<T> host, PslPart part)
    {
        _enclosingAborts++;
        try
        {
            part.Operands[0] = Property(node.Parts[0], host);
            return new PslMeaning(null, part.Operands[0].Obligation?.AbortedBy(Condition(node.Parts[1], host)));
        }
        finally
        {
            _enclosingAborts--;
        }
    }

    // By the standard, an abort forgives a false Boolean but not a sequence without a match. Obligations cannot tell the two apart.
    private PslMeaning Matching(SereAutomaton sequence, PslMeaning atEnd, Recurrence waiting) =>
        sequence.Moves.Count == 0 && _enclosingAborts > 0
            ? throw new InputException(
                DiagnosticCode.Unsupported,
                sequence.Place,
                "a sequence that can never match is not supported under 'abort'",
                "check its lengths: it matches no cycles, whatever the signals do"
            )
            : new(null, atEnd.Obligation is null ? null : Matches(sequence, atEnd.Obligation, waiting));

    private Literal Atom(Literal literal)
    {
        Atoms.Add(literal.Node);
        return literal;
    }

    private Literal Condition(PslNode<T> node, IPslHost<T> host) =>
        Property(node, host).Condition
        ?? throw new InputException(
            DiagnosticCode.Misplaced,
            node.Place,
            "a Boolean is needed here, but this speaks of other cycles"
        );

    private SereAutomaton OneCycleLonger(SereAutomaton sequence) =>
        sequence.Then(Psl.SereAutomaton.Of(graph, sequence.Place, Literal.True));

    private PslMeaning Connect(string connective, PslMeaning left, PslMeaning right) =>
        connective switch
        {
            "and" => left.And(right, graph),
            "or" => left.Or(right, graph),
            "nand" or "nor" => !Connect(connective[1..], left, right),
            "->" => (!left).Or(right, graph),
            "xor" => Connect("<->", left, !right),
            _ => Connect("->", left, right).And(Connect("->", right, left), graph),
        };

    /// <summary>The "next" family: all or some of a range of later cycles, counted plainly or by an event.</summary>
    private PslMeaning Occurrences(PslNode<T> node, IPslHost<T> host, PslPart part, PslMeaning operand)
    {
        PslMeaning? trigger = null;
        if (node.Parts.Length > 1)
        {
            PslPart written = new("host", node.Parts[0].Place, IsInclusive: false);
            trigger = PslMeaning.Of(Condition(node.Parts[0], host)) with { Part = written };
            part.Operands[0] = trigger;
        }

        int first = trigger is null ? 0 : 1;
        var (least, most) = Counts(node, host, (1, 1), first);
        part.Counts = (least, most!.Value);
        PslMeaning? rest = null;
        for (int count = most.Value; count >= first; count--)
        {
            var now =
                rest is null ? operand
                : count < least ? rest.Next()
                : Connect(node.Operator[^1] == 'e' ? "or" : "and", operand, rest.Next());
            rest = trigger is null ? now : (!trigger).Until(trigger.And(now, graph), node.IsStrong, graph);
        }

        return rest!;
    }
}
