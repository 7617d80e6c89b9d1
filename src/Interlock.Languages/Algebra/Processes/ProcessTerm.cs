using Interlock.Languages.Algebra.Data;

namespace Interlock.Languages.Algebra.Processes;

internal enum ProcessKind
{
    /// <summary>It has ended properly.</summary>
    Done,

    /// <summary>It has ended, and has said so.</summary>
    Gone,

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
    Term? Values = null,
    ProcessTerm? Left = null,
    ProcessTerm? Right = null,
    ActionFilter? Filter = null
);

/// <summary>A state of a process.</summary>
internal sealed class ProcessTerm(ProcessParts parts)
{
    public ProcessParts Parts => parts;

    public ProcessKind Kind => parts.Kind;

    /// <summary>The innermost call that first led to it.</summary>
    public Term? Call { get; set; }

    /// <summary>Its steps, once they are known and if all are closed.</summary>
    public List<ProcessStep>? Steps { get; set; }

    /// <summary>How those steps were listed; see <see cref="ParallelComposition.KeepsReceiversOpen"/>.</summary>
    public bool KeptReceiversOpen { get; set; }

    public override string ToString() =>
        Call is not null
            ? TermText.Of(Call)
            : Kind switch
            {
                ProcessKind.Done or ProcessKind.Gone => "done",
                ProcessKind.Closure when parts.Code is DeltaExpr => "delta",
                ProcessKind.Closure =>
                    $"line {string.Join(" or ", parts.Code!.Places.Select(place => place.Location.Line).Distinct())}",
                ProcessKind.Parallel => $"({parts.Left} || {parts.Right})",
                _ => $"{parts.Left}",
            };
}
