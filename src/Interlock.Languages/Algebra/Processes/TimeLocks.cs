using Interlock.Core.Text;
using Interlock.Languages.Algebra.Syntax;

namespace Interlock.Languages.Algebra.Processes;

/// <summary>
/// Sees that <c>delta@0</c> may be read as <c>delta</c>. The two differ only in whether time can pass, which only a
/// parallel process notices. So it is the same beside an alternative that can wait, and anywhere in a sequential model.
/// </summary>
internal sealed class TimeLocks(Func<string, bool> isProcess)
{
    /// <summary>The first time lock found that has no alternative which can wait.</summary>
    private TimeLock? _stopsTime;
    private bool _hasParallel;

    public static void RefuseIfNoticeable(List<ProcessEquation> equations, ProcessSyntax top)
    {
        HashSet<string> names = [.. equations.Select(equation => equation.Name.Text)];
        TimeLocks survey = new(names.Contains);
        foreach (var process in equations.Select(equation => equation.Body).Append(top))
        {
            var found = survey.LockIn(process);
            survey._stopsTime ??= found;
        }

        if (survey._hasParallel && survey._stopsTime is { } timeLock)
        {
            throw new InputException(
                DiagnosticCode.Unsupported,
                timeLock.Place,
                "'delta@0' would stop time here for the processes beside it, and time is not supported",
                "if only this process should stop, write 'delta'"
            );
        }
    }

    private bool IsMultiAction(ProcessSyntax process) =>
        process switch
        {
            BinaryProcessSyntax { Operator: "|" } both => IsMultiAction(both.Left) && IsMultiAction(both.Right),
            _ => process is InvocationSyntax action && !isProcess(action.Name.Text),
        };

    /// <summary>
    /// The time lock that a process may be at its start. Those that it may come to later are noted.
    /// </summary>
    private TimeLock? LockIn(ProcessSyntax process)
    {
        InputException.ThrowIfTooDeep(process.Place);
        switch (process)
        {
            case BinaryProcessSyntax { Operator: "+" } choice:
                var left = LockIn(choice.Left);
                return LockIn(choice.Right) is null ? null : left;
            case BinaryProcessSyntax composition:
                _hasParallel |= composition.Operator != "." && !IsMultiAction(composition);
                var first = LockIn(composition.Left);
                var second = LockIn(composition.Right);
                _stopsTime ??= second;
                return first;
            case ConditionalSyntax guarded:
                // By definition, "c -> p" is "c -> p <> delta@0".
                var then = LockIn(guarded.Then);
                var otherwise = guarded.Otherwise is null or TimeLock ? null : LockIn(guarded.Otherwise);
                return then ?? otherwise;
            case SumSyntax sum:
                return LockIn(sum.Body);
            case ActionFilterSyntax filtered:
                return LockIn(filtered.Body);
            default:
                return process as TimeLock;
        }
    }
}
