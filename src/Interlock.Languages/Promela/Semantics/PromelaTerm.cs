namespace Interlock.Languages.Promela.Semantics;

/// <summary>An expression with its names resolved. All arithmetic is on 32-bit integers.</summary>
internal abstract record PromelaTerm
{
    /// <summary>This term and all that it evaluates.</summary>
    public IEnumerable<PromelaTerm> Parts()
    {
        Stack<PromelaTerm> pending = new([this]);
        while (pending.TryPop(out var term))
        {
            yield return term;
            foreach (var operand in OperandsOf(term))
            {
                pending.Push(operand);
            }
        }
    }

    private static IEnumerable<PromelaTerm> OperandsOf(PromelaTerm term) =>
        term switch
        {
            Load load => load.Indices.Select(index => index.Value),
            OperatorTerm operation => operation.Operands,
            PollTerm poll => [poll.Channel, .. poll.Pattern.Values],
            Spawn spawn => [.. spawn.Arguments, spawn.Priority],
            AtLabel label => [label.Pid],
            RemoteLoad remote => [remote.Pid, .. remote.Variable.Indices.Select(index => index.Value)],
            _ => [],
        };
}

internal sealed record Constant(int Value) : PromelaTerm;

/// <summary>An index that is checked at run time against its array's length. The stride is in bytes.</summary>
internal sealed record CheckedIndex(PromelaTerm Value, int Length, int Stride, string Array);

/// <summary>
/// A scalar in a variable: at an offset in the variable's block of memory, plus each index times its stride.
/// </summary>
internal sealed record Load(PromelaVariable Variable, int Offset, IReadOnlyList<CheckedIndex> Indices, Scalar Type)
    : PromelaTerm;

/// <summary>The order matters: code compares with <see cref="Add"/> and <see cref="Length"/>.</summary>
internal enum PromelaOperator
{
    Not,
    And,
    Or,

    /// <summary>The conditional expression.</summary>
    Choose,

    /// <summary>From here to <see cref="Greater"/>, <see cref="OperatorTerm.Apply"/> gives the value.</summary>
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    BitAnd,
    BitOr,
    BitXor,
    ShiftLeft,
    ShiftRight,
    Equal,
    Less,
    Greater,

    /// <summary>The number of messages in a channel. From here on, the operations read the state.</summary>
    Length,
    IsFull,
    Pid,
    Timeout,

    /// <summary>Whether the process with a pid can take a step.</summary>
    Enabled,
    PriorityOf,

    /// <summary>The lowest pid among the processes of the type with a number, or -1.</summary>
    FirstPid,

    /// <summary>The number of the running process's channel with an index.</summary>
    OwnChannel,

    /// <summary>Whether some process is at a location with these <see cref="LocationRoles"/>.</summary>
    AnyProcessAt,

    /// <summary>Whether the claim or the trace assertion is at an accepting location.</summary>
    ObserverAccepts,
}

internal sealed record OperatorTerm(PromelaOperator Op, params PromelaTerm[] Operands) : PromelaTerm
{
    /// <summary>The value of an arithmetic operation or a comparison; null for a division by zero.</summary>
    public static int? Apply(PromelaOperator op, int a, int b) =>
        op switch
        {
            PromelaOperator.Add => a + b,
            PromelaOperator.Subtract => a - b,
            PromelaOperator.Multiply => a * b,
            PromelaOperator.Divide => b == 0 ? null : (int)((long)a / b),
            PromelaOperator.Remainder => b == 0 ? null : (int)((long)a % b),
            PromelaOperator.BitAnd => a & b,
            PromelaOperator.BitOr => a | b,
            PromelaOperator.BitXor => a ^ b,
            PromelaOperator.ShiftLeft => a << b,
            PromelaOperator.ShiftRight => a >> b,
            PromelaOperator.Equal => a == b ? 1 : 0,
            PromelaOperator.Less => a < b ? 1 : 0,
            PromelaOperator.Greater => a > b ? 1 : 0,
            _ => throw new ArgumentOutOfRangeException(nameof(op)),
        };
}

/// <summary>
/// What a receive asks of a message: for each field a value that it must have, a variable that takes it, or neither.
/// A random receive looks at all the messages, and any other only at the first.
/// </summary>
internal sealed record ReceivePattern(IReadOnlyList<PromelaTerm?> Matches, IReadOnlyList<Load?> Targets, bool IsRandom)
{
    public IEnumerable<PromelaTerm> Values => Matches.OfType<PromelaTerm>();
}

/// <summary>Whether a receive could be done.</summary>
internal sealed record PollTerm(Load Channel, ReceivePattern Pattern) : PromelaTerm;

/// <summary>Starts a process, and gives its pid.</summary>
internal sealed record Spawn(ProcessType Type, IReadOnlyList<PromelaTerm> Arguments, PromelaTerm Priority)
    : PromelaTerm;

/// <summary>Whether the process with a pid is at a label: <c>P[pid]@label</c>.</summary>
internal sealed record AtLabel(PromelaTerm Pid, ProcessType Type, string Label) : PromelaTerm
{
    /// <summary>The locations that have the label; an inline gives it one for each call.</summary>
    public List<Location> Locations => Type.Labels[Label];
}

/// <summary>A local variable of another process; 0 if there is no such process.</summary>
internal sealed record RemoteLoad(PromelaTerm Pid, ProcessType Type, Load Variable) : PromelaTerm;
