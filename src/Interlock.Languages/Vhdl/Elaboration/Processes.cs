using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Vhdl.Evaluation;
using Interlock.Languages.Vhdl.Syntax;
using Interlock.Languages.WordLevel.Execution;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.Vhdl.Elaboration;

/// <summary>
/// VHDL's rules of timing for a process: which waits hardware can have, and what a sensitivity list must name. The
/// word-level layer makes registers and logic of whatever the process assigns.
/// </summary>
internal sealed class Processes(VhdlElaborator design)
{
    private const string RunsOnceHint = "a process that ends in 'wait;' may only use constants and generics";

    public void Add(ProcessStatement process, Region outer)
    {
        // Only a process with variables needs a name of its own in traces.
        string label = process.Label?.Spelling() ?? $"line_{process.Place.Location.Line}";
        var scope = outer.Inner(process.Declarations.Count > 0 ? label : "");
        List<WaitStatement> waits = [.. AllStatements(process.Body).OfType<WaitStatement>()];
        RefuseTimeouts(process, waits);
        if (!waits.Exists(wait => wait.IsForEver))
        {
            AddRepeating(process, outer, scope);
            return;
        }

        if (waits.Find(wait => !wait.IsForEver) is { } other)
        {
            throw new InputException(
                DiagnosticCode.Unsupported,
                other.Place,
                "hardware cannot wait here, and then stop",
                RunsOnceHint
            );
        }

        design.Drivers.Add(outer.Path, process.Place, () => RunOnce(process, scope));
    }

    private static IEnumerable<Statement> AllStatements(List<Statement> statements) =>
        statements.SelectMany(statement => AllStatements(PartsOf(statement)).Prepend(statement));

    private static List<Statement> PartsOf(Statement statement) =>
        statement switch
        {
            IfStatement choice => [.. choice.Then, .. choice.Else],
            CaseStatement choice => [.. choice.Alternatives.SelectMany(alternative => alternative.Body)],
            Loop loop => loop.Body,
            _ => [],
        };

    private static void RefuseTimeouts(ProcessStatement process, List<WaitStatement> waits)
    {
        if (waits.Find(wait => wait.HasTimeout) is not { } timed)
        {
            return;
        }

        var first = AllStatements(process.Body)
            .OfType<Assignment>()
            .FirstOrDefault(assignment => assignment.IsToSignal);
        string driven = first is null ? "" : $" that drives {first.Target.Place.Quoted}";
        throw new InputException(
            DiagnosticCode.Unsupported,
            timed.Place,
            $"the process{driven} waits for a time, which hardware cannot do",
            "count clock cycles instead, or leave the test bench out"
        );
    }

    private void AddRepeating(ProcessStatement process, Region outer, Region scope)
    {
        foreach (var item in process.Declarations)
        {
            design.Declarations.Declare(item, scope, StorageKind.Variable);
        }

        // A last 'wait on' is the long form of a sensitivity list.
        var body = process.Body;
        var sensitivity = process.Sensitivity;
        if (body is [.., WaitStatement { Until: null, On: [_, ..] } last])
        {
            body = body[..^1];
            sensitivity = last.On;
        }

        var execution = design.Drivers.Add(outer.Path, process.Place, () => RunBody(body, scope, process.Place));
        if (sensitivity is not null)
        {
            WarnOfMissingSignal(execution, ObjectsIn(sensitivity, scope), process.Place);
        }
    }

    private void RunBody(List<Statement> body, Region scope, SourceSpan place)
    {
        Executor executor = new(design);
        if (body is [WaitStatement { Until: not null } wait, .. var rest])
        {
            design.Execution.Branch(AwaitedEdge(wait, scope), () => executor.Run(rest, scope), () => { }, place);
        }
        else
        {
            executor.Run(body, scope);
        }
    }

    private List<Storage?> ObjectsIn(List<Expression> names, Region scope) =>
        names.ConvertAll(name => (design.Names.Resolve(name, scope) as Reference)?.Storage);

    /// <summary>
    /// Synthesis ignores the list, and so does the circuit. Only for combinational logic can that matter.
    /// </summary>
    private void WarnOfMissingSignal(SymbolicExecution process, List<Storage?> listed, SourceSpan place)
    {
        if (
            process.EdgeTests == 0
            && process.SignalsRead.FirstOrDefault(signal => !listed.Contains(signal)) is { } missing
        )
        {
            string message =
                $"this process reads '{missing.Name}' but is not sensitive to it, "
                + "so a simulation may differ from the hardware that is checked";
            design.Diagnostics.Warn(
                DiagnosticCode.Simulated,
                place,
                message,
                "add it to the list, or write 'process (all)'"
            );
        }
    }

    /// <summary>Waiting until a signal has a level is waiting for its edge.</summary>
    private Literal AwaitedEdge(WaitStatement wait, Region scope)
    {
        var condition = design.Evaluator.Condition(wait.Until!, scope);
        var listed = ObjectsIn(wait.On, scope);
        if (listed.Count > 0 && !listed.OfType<Storage>().Any(design.Execution.SignalsRead.Contains))
        {
            throw new InputException(
                DiagnosticCode.Clock,
                wait.Place,
                "this waits on signals that its condition does not read, so it is not clear which edge is meant",
                "write 'wait until rising_edge(clk) and ...'"
            );
        }

        return design.Execution.EdgeTests > 0 ? condition : design.Clock.EdgeTo(condition, wait.Until!.Place);
    }

    /// <summary>
    /// A process that waits for ever runs once, before the first cycle. It can assert things of constants, and give
    /// signals constant values. Its variables need no registers, as those of a subprogram do not.
    /// </summary>
    private void RunOnce(ProcessStatement process, Region scope)
    {
        var execution = design.Execution;
        foreach (var item in process.Declarations)
        {
            design.Declarations.Declare(item, scope, StorageKind.Local);
        }

        bool startsAgain = false;
        execution.RunBlock(RunUntilStopped, process.Place);
        var shared = execution.State.Keys.Concat(execution.EarlyReads.Keys).Where(variable => variable.IsShared);
        if (execution.SignalsRead.Concat(shared).FirstOrDefault() is { } changing)
        {
            string message = $"this process runs once, at the start of a simulation, and uses '{changing.Name}' there";
            throw new InputException(DiagnosticCode.Unsupported, process.Place, message, RunsOnceHint);
        }

        if (startsAgain)
        {
            const string Message = "this process reaches its end without waiting, so it never lets time pass";
            throw new InputException(DiagnosticCode.Unsupported, process.Place, Message, "end it with 'wait;'");
        }

        void RunUntilStopped(JoinPoint stops)
        {
            new Executor(design) { Stops = stops }.Run(process.Body, scope);
            startsAgain = execution.HasLivePaths;
        }
    }
}
