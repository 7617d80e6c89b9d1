using Interlock.Languages.Algebra.Data;

namespace Interlock.Languages.Algebra.Processes;

internal enum ProcessKind
{
    /// <summary>It has ended properly.</summary>
    Done,

    /// <summary>It has ended, and has said so with the action <c>Terminate</c>.</summary>
    Terminated,

    /// <summary>An expression, with the values of the variables that it reads.</summary>
    Closure,

    /// <summary>A running process, and a closure that starts when it is done.</summary>
    Sequence,
    Parallel,
    Filtered,
}

/// <summary>What a process is made of. Two with the same parts are one object.</summary>
internal sealed record ProcessParts(
    ProcessKind Kind,
    ProcessExpr? Code = null,
    DataTerm? Values = null,
    ProcessTerm? Left = null,
    ProcessTerm? Right = null,
    ActionFilter? Filter = null
);

/// <summary>
/// A state of a process: a term of the algebra, as the <see cref="OperationalSemantics"/> makes and shares it.
/// </summary>
internal sealed class ProcessTerm(ProcessParts parts)
{
    public ProcessParts Parts => parts;

    public ProcessKind Kind => parts.Kind;

    public bool IsDelta => parts.Code is DeltaExpr;

    /// <summary>The innermost call that first led to it.</summary>
    public DataTerm? Call { get; set; }

    /// <summary>Its steps, once they are known and if all are closed.</summary>
    public List<ProcessStep>? Steps { get; set; }

    /// <summary>How those steps were listed; see <see cref="ParallelComposition.KeepsReceiversOpen"/>.</summary>
    public bool KeptReceiversOpen { get; set; }

    /// <summary>How a trace shows it: by its call if it has one, and otherwise by its lines in the source.</summary>
    public override string ToString()
    {
        if (Call is not null)
        {
            return TermText.Of(Call);
        }

        return Kind switch
        {
            ProcessKind.Done or ProcessKind.Terminated => "done",
            ProcessKind.Closure when IsDelta => "delta",
            ProcessKind.Closure => $"line {string.Join(" or ", SourceLines())}",
            ProcessKind.Parallel => $"({parts.Left} || {parts.Right})",
            _ => $"{parts.Left}",
        };
    }

    private IEnumerable<int> SourceLines() => parts.Code!.Places.Select(place => place.Location.Line).Distinct();
}
