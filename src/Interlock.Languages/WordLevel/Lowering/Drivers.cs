using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.WordLevel.Execution;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.WordLevel.Lowering;

/// <summary>
/// Makes registers and combinational logic of what a process assigns, as a synthesis tool infers them. What keeps its
/// value with no clock would be a level-sensitive latch, and is an error.
/// </summary>
internal sealed class Drivers(
    Aig draft,
    ExecutionStack executions,
    ClockEdges clock,
    RuntimeChecks checks,
    DiagnosticBag diagnostics
)
{
    /// <summary>Runs a process, and makes it the driver of whatever it assigns.</summary>
    /// <param name="instancePath">What goes before the names of its instance.</param>
    /// <param name="place">Where it is written.</param>
    /// <param name="runBody">Runs its statements in the current execution.</param>
    /// <returns>The execution, which has ended.</returns>
    public SymbolicExecution Add(string instancePath, SourceSpan place, Action runBody)
    {
        return executions.InProcess(instancePath, Run);

        SymbolicExecution Run()
        {
            runBody();
            DriveAll(executions.Current, place);
            WarnOfSharedReads(executions.Current, place);
            return executions.Current;
        }
    }

    private static IEnumerable<Stored> AssignedScalars(Typed value, Typed unassigned)
    {
        if (ReferenceEquals(value, unassigned))
        {
            return [];
        }

        if (value is Stored scalar)
        {
            return scalar.IsAssigned == Literal.False ? [] : [scalar];
        }

        var parts = ((Composite)value).Items.Zip(((Composite)unassigned).Items);
        return parts.SelectMany(part => AssignedScalars(part.First, part.Second));
    }

    private void DriveAll(SymbolicExecution process, SourceSpan place)
    {
        bool isClocked = process.EdgeTests > 0;
        foreach (var (storage, value) in process.State.Where(entry => entry.Key.Kind != StorageKind.Local))
        {
            foreach (var scalar in AssignedScalars(value, storage.Unassigned!))
            {
                Drive(scalar, isClocked, place);
            }

            if (!isClocked && process.EarlyReads.TryGetValue(storage, out var isReadEarly))
            {
                ForbidLatch(isReadEarly, $"the variable '{storage.Name}' can be read before it is assigned", place);
            }
        }
    }

    private void WarnOfSharedReads(SymbolicExecution process, SourceSpan place)
    {
        foreach (var variable in process.EarlyReads.Keys)
        {
            if (variable.IsShared && !process.State.ContainsKey(variable))
            {
                string message =
                    $"this process reads the shared variable '{variable.Name}' as it was before the edge; "
                    + "a simulation may see it after";
                diagnostics.Warn(DiagnosticCode.Simulated, place, message);
            }
        }
    }

    private void Drive(Stored scalar, bool isClocked, SourceSpan place)
    {
        var cell = scalar.Cell;
        if (cell.Driver is { } other)
        {
            string message = $"'{cell.Name}' has several drivers: this one, and the one at {other.Location}";
            throw new InputException(DiagnosticCode.BadAssignment, place, message, "assign it in one process only");
        }

        cell.Visible = Array.ConvertAll(scalar.Bits, clock.BetweenEdge);
        cell.Driver = place;
        var isAssignedBetweenEdges = clock.BetweenEdge(scalar.IsAssigned);
        if (isClocked && NeedsRegister(scalar, isAssignedBetweenEdges))
        {
            cell.Next = Array.ConvertAll(scalar.Bits, clock.AtEdge);
        }
        else if (cell.Owner.Kind == StorageKind.Signal)
        {
            ForbidLatch(!isAssignedBetweenEdges, $"'{cell.Owner.Name}' is not assigned on every path", place);
        }
    }

    /// <summary>For a cell of a clocked process. A register that nothing reads never reaches the circuit.</summary>
    private bool NeedsRegister(Stored scalar, Literal isAssignedBetweenEdges)
    {
        if (scalar.Cell.Owner.Kind == StorageKind.Variable)
        {
            return true;
        }

        if (isAssignedBetweenEdges == Literal.True)
        {
            return false;
        }

        return scalar.Bits.Append(scalar.IsAssigned).Any(clock.IsTestedBy) || IsOnlyReset(scalar);
    }

    /// <summary>
    /// What only a reset assigns reads nothing but itself and the reset. Its register holds that constant.
    /// </summary>
    private bool IsOnlyReset(Stored scalar) =>
        !draft.Support(scalar.Bits).Except(scalar.Cell.Held).Except(draft.Support(scalar.IsAssigned)).Any();

    private void ForbidLatch(Literal when, string cause, SourceSpan place)
    {
        if (when == Literal.False)
        {
            return;
        }

        string message = $"{cause}, so it keeps its value: an inferred latch";
        const string Hint = "give it a default value first, or assign it at the clock's edge";
        checks.AddMistake(when, place, new Diagnostic(Severity.Error, DiagnosticCode.Latch, place, message, Hint));
    }
}
