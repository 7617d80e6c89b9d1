using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Vhdl.Evaluation;
using Interlock.Languages.Vhdl.Syntax;
using Interlock.Languages.Vhdl.Values;

namespace Interlock.Languages.Vhdl.Elaboration;

/// <summary>Runs a process, and makes what it assigns into registers and combinational logic.</summary>
internal sealed class Drivers(VhdlElaborator design)
{
    public void Add(ProcessStatement process, Region outer)
    {
        var scope = outer.Inner(
            process.Declarations.Count > 0 ? process.Label?.Spelling() ?? $"line_{process.Place.Location.Line}" : ""
        );
        if (Everything(process.Body).OfType<WaitStatement>().FirstOrDefault(wait => wait.HasTimeout) is { } timed)
        {
            string driven = Everything(process.Body)
                .OfType<Assignment>()
                .FirstOrDefault(assignment => assignment.IsToSignal)
                is { } first
                ? $" that drives {first.Target.Place.Quoted}"
                : "";
            throw new InputException(
                DiagnosticCode.Unsupported,
                timed.Place,
                $"the process{driven} waits for a time, which hardware cannot do",
                "count clock cycles instead, or leave the test bench out"
            );
        }

        if (Everything(process.Body).OfType<WaitStatement>().Any(wait => wait.IsForEver))
        {
            AddOnce(process, outer, scope);
            return;
        }

        foreach (var item in process.Declarations)
        {
            design.Declarer.Declare(item, scope, StorageKind.Variable);
        }

        var (body, sensitivity) = process.Body is [.., WaitStatement { Until: null, On: [_, ..] } last]
            ? (process.Body[..^1], last.On)
            : (process.Body, process.Sensitivity);
        var flow = Add(process.Place, outer, () =>
        {
            Executor executor = new(design);
            if (body is [WaitStatement { Until: not null } wait, .. var rest])
            {
                design.Flow.Branch(Awaited(wait, scope), () => executor.Run(rest, scope), () => { }, process.Place);
                return;
            }

            executor.Run(body, scope);
        });
        var listed = sensitivity?.Select(name => (design.Names.Resolve(name, scope) as Reference)?.Storage).ToList();
        if (
            flow.Edges == 0
            && listed is not null
            && flow.SignalsRead.FirstOrDefault(signal => !listed.Contains(signal)) is { } missing
        )
        {
            design.Diagnostics.Warn(
                DiagnosticCode.Simulated,
                process.Place,
                $"this process reads '{missing.Name}' but is not sensitive to it, so a simulation may differ from the hardware that is checked",
                "add it to the list, or write 'process (all)'"
            );
        }
    }

    /// <summary>Makes a driver of whatever some work assigns.</summary>
    public Flow Add(SourceSpan place, Region owner, Action work) => design.In(new Flow(design, owner), () =>
        {
            work();
            var flow = design.Flow;
            foreach (var (storage, value) in flow.State.Where(entry => entry.Key.Kind != StorageKind.Local))
            {
                Assigned(value, storage.Blank!)
                    .ToList()
                    .ForEach(scalar => Drive(scalar, isClocked: flow.Edges > 0, place));
                if (flow.Edges == 0 && flow.EarlyReads.TryGetValue(storage, out var isEarly))
                {
                    Latch(isEarly, $"the variable '{storage.Name}' can be read before it is assigned", place);
                }
            }

            foreach (
                var shared in flow.EarlyReads.Keys.Where(variable =>
                    variable.IsShared && !flow.State.ContainsKey(variable)
                )
            )
            {
                design.Diagnostics.Warn(
                    DiagnosticCode.Simulated,
                    place,
                    $"this process reads the shared variable '{shared.Name}' as it was before the edge; a simulation may see it after"
                );
            }

            return flow;
        });

    private static IEnumerable<Statement> Everything(List<Statement> statements) =>
        statements.SelectMany(statement =>
            Everything(
                    statement switch
                    {
                        IfStatement choice => [.. choice.Then, .. choice.Else],
                        CaseStatement choice => [.. choice.Alternatives.SelectMany(alternative => alternative.Body)],
                        Loop loop => loop.Body,
                        _ => [],
                    }
                )
                .Prepend(statement)
        );

    private static IEnumerable<Stored> Assigned(Typed value, Typed blank) =>
        ReferenceEquals(value, blank) ? []
        : value is Stored scalar
            ? scalar.IsAssigned == Literal.False ? []
                : [scalar]
        : ((Composite)value).Items.Zip(((Composite)blank).Items, Assigned).SelectMany(scalars => scalars);

    /// <summary>Waiting until a signal has a level is waiting for its edge.</summary>
    private Literal Awaited(WaitStatement wait, Region scope)
    {
        var condition = design.Evaluator.Condition(wait.Until!, scope);
        var listed = wait.On.ConvertAll(name => (design.Names.Resolve(name, scope) as Reference)?.Storage);
        if (
            listed.Count > 0
            && !listed.Exists(signal => signal is not null && design.Flow.SignalsRead.Contains(signal))
        )
        {
            throw new InputException(
                DiagnosticCode.Clock,
                wait.Place,
                "this waits on signals that its condition does not read, so it is not clear which edge is meant",
                "write 'wait until rising_edge(clk) and ...'"
            );
        }

        return design.Flow.Edges > 0 ? condition : design.Clock.EdgeTo(condition, wait.Until!.Place);
    }

    /// <summary>
    /// A process that waits for ever runs once, before the first cycle. It can assert things of constants, and give
    /// signals constant values. Its variables need no registers, as those of a subprogram do not.
    /// </summary>
    private void AddOnce(ProcessStatement process, Region outer, Region scope)
    {
        const string Hint = "a process that ends in 'wait;' may only use constants and generics";
        if (Everything(process.Body).OfType<WaitStatement>().FirstOrDefault(wait => !wait.IsForEver) is { } other)
        {
            throw new InputException(
                DiagnosticCode.Unsupported,
                other.Place,
                "hardware cannot wait here, and then stop",
                Hint
            );
        }

        Add(process.Place, outer, () =>
        {
            var flow = design.Flow;
            foreach (var item in process.Declarations)
            {
                design.Declarer.Declare(item, scope, StorageKind.Local);
            }

            bool startsAgain = false;
            void Run(Junction stops)
            {
                new Executor(design) { Stops = stops }.Run(process.Body, scope);
                startsAgain = flow.Path != Literal.False;
            }

            flow.Until(Run, process.Place);
            var shared = flow.State.Keys.Concat(flow.EarlyReads.Keys).Where(variable => variable.IsShared);
            if (flow.SignalsRead.Concat(shared).FirstOrDefault() is { } changing)
            {
                string message =
                    $"this process runs once, at the start of a simulation, and uses '{changing.Name}' there";
                throw new InputException(DiagnosticCode.Unsupported, process.Place, message, Hint);
            }

            if (startsAgain)
            {
                const string Message = "this process reaches its end without waiting, so it never lets time pass";
                throw new InputException(DiagnosticCode.Unsupported, process.Place, Message, "end it with 'wait;'");
            }
        });
    }

    private void Drive(Stored scalar, bool isClocked, SourceSpan place)
    {
        var (cell, clock) = (scalar.Cell, design.Clock);
        if (cell.Driver is { } other)
        {
            throw new InputException(
                DiagnosticCode.BadAssignment,
                place,
                $"'{cell.Name}' has several drivers: this one, and the one at {other.Location}",
                "assign it in one process only"
            );
        }

        (cell.Driver, cell.Visible) = (place, Array.ConvertAll(scalar.Bits, clock.BetweenEdge));
        var isAssignedBetween = clock.BetweenEdge(scalar.IsAssigned);

        // What only a reset assigns is a register too: it holds that constant.
        bool IsReset() =>
            !design.Graph.Support(scalar.Bits).Except(cell.Held).Except(design.Graph.Support(scalar.IsAssigned)).Any();
        if (
            isClocked
            && (
                cell.Owner.Kind == StorageKind.Variable
                || (
                    isAssignedBetween != Literal.True
                    && (
                        scalar.Bits.Append(scalar.IsAssigned).Any(bit => design.Graph.Reads(bit, LeafKinds.Running))
                        || IsReset()
                    )
                )
            )
        )
        {
            cell.Next = Array.ConvertAll(scalar.Bits, clock.AtEdge);
        }
        else if (cell.Owner.Kind == StorageKind.Signal)
        {
            Latch(!isAssignedBetween, $"'{cell.Owner.Name}' is not assigned on every path", place);
        }
    }

    private void Latch(Literal when, string what, SourceSpan place)
    {
        if (when != Literal.False)
        {
            design.Claims.AddHazard(
                when,
                new Diagnostic(
                    Severity.Error,
                    DiagnosticCode.Latch,
                    place,
                    $"{what}, so it keeps its value: an inferred latch",
                    "give it a default value first, or assign it at the clock's edge"
                ),
                place
            );
        }
    }
}
