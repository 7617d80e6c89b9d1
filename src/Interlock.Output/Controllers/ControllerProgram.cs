using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Core.Terms;
using Interlock.Output.Controllers.Printing;

namespace Interlock.Output.Controllers;

/// <summary>What a controller reads: a port of the design, or the request for one.</summary>
internal sealed record ProgramInput(Signal Variable, Port Port, bool IsRequest);

/// <summary>
/// A <see cref="TypedController"/> as the statements that all languages write: one assignment for each output, in
/// order, and then one for the next value of each state variable.
/// </summary>
internal sealed class ControllerProgram
{
    private ControllerProgram(TypedController typed)
    {
        var requests = typed
            .Outputs.Where(output => output.Request is not null)
            .Select(output => new ProgramInput(output.Request!, output.Port, IsRequest: true));
        Inputs = [.. requests, .. typed.Inputs.Select(port => new ProgramInput(port.Signal, port, IsRequest: false))];
        State = typed.State;
        Ports = [.. typed.Outputs.Select(output => output.Port)];
        Outputs = [.. typed.Outputs.Select(AssignmentOf)];
        Updates = [.. typed.State.Select(state => CodeAssignment.Of(state.Variable, state.Next))];
    }

    public IReadOnlyList<ProgramInput> Inputs { get; }

    public IReadOnlyList<ControllerState> State { get; }

    /// <summary>The design's port for each of the <see cref="Outputs"/>.</summary>
    public IReadOnlyList<Port> Ports { get; }

    public IReadOnlyList<CodeAssignment> Outputs { get; }

    public IReadOnlyList<CodeAssignment> Updates { get; }

    public IEnumerable<Term> Terms => Outputs.Concat(Updates).SelectMany(assignment => assignment.Terms);

    public IEnumerable<Signal> InputVariables => Inputs.Select(input => input.Variable);

    public IEnumerable<Signal> OutputVariables => Outputs.Select(output => output.Target);

    public IEnumerable<Signal> StateVariables => State.Select(state => state.Variable);

    private IEnumerable<Signal> Variables => OutputVariables.Concat(InputVariables).Concat(StateVariables);

    /// <summary>
    /// It is null for a controller that is bare gates, for one with numbers beyond 32 bits, which VHDL and NuSMV do not
    /// have, and for one in which two variables have one name.
    /// </summary>
    public static ControllerProgram? Of(Controller controller)
    {
        if (controller.Typed is not { } typed)
        {
            return null;
        }

        ControllerProgram program = new(typed);
        var bodies = Term.DefinitionsIn(program.Terms).Select(definition => definition.Body);
        bool fits = program.Variables.All(variable => Fits(variable.Type!)) && program.Terms.Concat(bodies).All(Fits);
        bool hasNamesakes = program.Variables.CountBy(variable => variable.Name).Any(name => name.Value > 1);
        return fits && !hasNamesakes ? program : null;
    }

    /// <summary>The output that a pin is a bit of. It may have another name than the pin's port.</summary>
    public Signal OutputAt(Pin pin) => OutputVariables.First(output => output.Bits.Contains(pin.Leaf));

    /// <summary>Names the variables, and gives their identifiers by their names in the design.</summary>
    /// <param name="printer">Reads each variable by its identifier from now on.</param>
    /// <param name="others">Names that a variable may have, but no enumeration, literal or named term.</param>
    public Dictionary<string, string> DeclareIn(CodePrinter printer, params IEnumerable<string> others)
    {
        Dictionary<string, string> identifiers = [];
        foreach (var variable in Variables)
        {
            identifiers[variable.Name] = printer.Names.For(variable.Name);
            printer.Bind(variable, identifiers[variable.Name]);
        }

        printer.Names.Reserve(others);
        foreach (var variable in Variables.Where(variable => variable.Type!.Kind == SignalKind.Enumeration))
        {
            printer.EnumerationOf(variable.Type!, variable.Name);
        }

        return identifiers;
    }

    private static CodeAssignment AssignmentOf(ControllerOutput output)
    {
        var branches = output.Rules.Select(rule => new RuleBranch(rule.Rule.When, rule.Value, CommentOn(rule.Rule)));
        return CodeAssignment.Of(output.Port.Signal, output.Default, branches);
    }

    private static string CommentOn(ControlRule rule) =>
        rule.Action == RuleAction.Block
            ? $"block {rule.Target} ({rule.Requirement})"
            : $"set {rule.Target} to {rule.Value} ({rule.Requirement})";

    private static bool Fits(SignalType type) => type.Low >= int.MinValue && type.High <= int.MaxValue;

    private static bool Fits(Term term) =>
        term switch
        {
            ConstantTerm constant => constant.Value > int.MinValue && constant.Value <= int.MaxValue,
            OperationTerm operation => Fits(operation.Type) && operation.Operands.All(Fits),
            _ => true,
        };
}
