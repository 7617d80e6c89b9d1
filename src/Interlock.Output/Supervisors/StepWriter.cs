using Interlock.Core.Circuits;
using Interlock.Core.Terms;
using Interlock.Output.Controllers.Printing;

namespace Interlock.Output.Supervisors;

/// <summary>
/// What the imperative languages have in common. Each step is a routine that gives up at the first refusal, and only
/// then assigns. It reads one copy of the state and writes another, so its assignments are simultaneous.
/// </summary>
internal abstract class StepWriter(SupervisorProgram program, CodePrinter printer, CodeText code)
{
    private readonly Dictionary<GuardedStep, string> _routines = [];

    public SupervisorProgram Program => program;

    protected CodeText Code => code;

    protected CodePrinter Printer => printer;

    /// <summary>The identifier of each variable, by its name.</summary>
    protected Dictionary<string, string> Fields { get; set; } = [];

    /// <summary>The statement that leaves a routine whose step cannot occur.</summary>
    protected abstract string GiveUp { get; }

    public string FieldOf(Signal variable) => Fields[variable.Name];

    /// <summary>When some given value is not of its variable's type.</summary>
    protected static Term IsOutsideTypes(IEnumerable<GivenValue> values) =>
        TermBuilder.Not(TermBuilder.All(values.Select(given => CodePrinter.IsInType(given.Value))));

    /// <summary>The range of an integer, as a remark for a language that has no such types.</summary>
    protected static string RangeRemark(Signal variable) =>
        variable.Type is { Kind: SignalKind.Integer } type
            ? FormattableString.Invariant($" // {type.Low}..{type.High}")
            : "";

    protected string RoutineOf(GuardedStep step)
    {
        if (!_routines.TryGetValue(step, out string? name))
        {
            name = printer.Names.For($"try_{step.Name}");
            _routines[step] = name;
        }

        return name;
    }

    /// <summary>
    /// Says how the given values are read: those of the start by their fields, and any other as one name.
    /// </summary>
    protected void BindGivenValues(string startPrefix, Func<Signal, string> newValueOf)
    {
        foreach (var (variable, value) in program.Start.Given)
        {
            printer.Bind(value, startPrefix + FieldOf(variable));
        }

        foreach (var (input, value) in program.InputChanges.SelectMany(step => step.Given))
        {
            printer.Bind(value, newValueOf(input));
        }
    }

    /// <summary>Declares the named terms of a step, so that each is evaluated once however often it is used.</summary>
    protected void WriteDefinitions(GuardedStep step)
    {
        foreach (var named in Term.DefinitionsIn(step.Terms))
        {
            code.Line(Definition(printer.NameOf(named), printer.TypeOf(named.Type), printer.Print(named.Body)));
        }
    }

    /// <summary>
    /// Writes the refusals and the assignments, and tells whether the code after them can be reached.
    /// </summary>
    protected bool WriteStatements(GuardedStep step)
    {
        foreach (var (when, reason) in step.Refusals)
        {
            code.Comment(reason);
            WriteIf(when, GiveUp);
            if (when.IsTrue)
            {
                return false;
            }
        }

        foreach (var branches in step.Effects)
        {
            WriteBranches(branches);
        }

        return true;
    }

    /// <summary>Writes some statements that run only under a condition.</summary>
    protected void WriteIf(Term condition, params string[] statements)
    {
        if (condition.IsTrue)
        {
            code.Lines(statements);
        }
        else if (!condition.IsFalse)
        {
            OpenBranch(printer.Print(condition), isFirst: true);
            code.Lines(statements);
            CloseBranches();
        }
    }

    protected abstract string Definition(string name, string type, string value);

    protected abstract string Assignment(string field, string value);

    /// <summary>Opens a branch of an <c>if</c>, and closes the one before. The last may have no condition.</summary>
    protected abstract void OpenBranch(string? condition, bool isFirst);

    protected abstract void CloseBranches();

    private void WriteBranches(IReadOnlyList<EventBranch> branches)
    {
        bool isConditional = !branches[0].When.IsTrue;
        foreach (var (index, (when, updates)) in branches.Index())
        {
            if (isConditional)
            {
                OpenBranch(when.IsTrue ? null : printer.Print(when), isFirst: index == 0);
            }

            code.Lines(updates.Select(update => Assignment(FieldOf(update.Target), printer.Print(update.Value))));
        }

        if (isConditional)
        {
            CloseBranches();
        }
    }
}
