using Interlock.Core.Terms;

namespace Interlock;

/// <summary>What a <see cref="ControlRule"/> does to its target.</summary>
public enum RuleAction
{
    /// <summary>It stops an event, or holds a request back.</summary>
    Block,

    /// <summary>It sets a variable to the rule's value, whatever is requested.</summary>
    Set,

    /// <summary>It rules out some of the states that the design can start in. There is no target.</summary>
    ForbidStart,
}

/// <summary>
/// One thing that a controller does, in the model's words. Its condition is simplified against the states that the
/// closed loop can reach, and says nothing about any others.
/// </summary>
public sealed record ControlRule
{
    private const int MostVariablesNamed = 6;

    private readonly Term? _when;

    internal ControlRule(RuleAction action, string target, Term when, string requirement, TermPrinter printer)
        : this(action, target, Describe(when, printer), requirement) => _when = when;

    /// <summary>A rule whose condition is only described. It can be shown, but no file can be written of it.</summary>
    internal ControlRule(RuleAction action, string target, string condition, string requirement)
    {
        Action = action;
        Target = target;
        Condition = condition;
        Requirement = requirement;
    }

    /// <summary>What it does.</summary>
    public RuleAction Action { get; }

    /// <summary>The event or the variable that it acts on.</summary>
    public string Target { get; }

    /// <summary>The value that it sets, if it sets one.</summary>
    public string? Value { get; internal init; }

    /// <summary>
    /// When it applies. A condition too long to read is only described here, and is whole in the files.
    /// </summary>
    public string Condition { get; }

    /// <summary>The name of the requirement that it serves.</summary>
    public string Requirement { get; }

    internal Term When => _when ?? throw new InvalidOperationException("The condition was only described.");

    /// <summary>The rule as a sentence, such as <c>block heater when level = 0 (no_dry_heat)</c>.</summary>
    public override string ToString()
    {
        string deed = Action switch
        {
            RuleAction.Block => $"block {Target}",
            RuleAction.Set => $"set {Target} to {Value}",
            _ => "do not start",
        };
        return _when is { IsTrue: true }
            ? $"always {deed} ({Requirement})"
            : $"{deed} when {Condition} ({Requirement})";
    }

    private static string Describe(Term condition, TermPrinter printer)
    {
        int nodes = Term.DefinitionsIn([condition]).Count(definition => definition.Name is null);
        if (nodes == 0)
        {
            return printer.Print(condition);
        }

        var variables = Term.VariablesIn([condition]).ConvertAll(variable => variable.Name);
        variables.Sort(StringComparer.Ordinal);
        string rest = variables.Count > MostVariablesNamed ? $" and {variables.Count - MostVariablesNamed} more" : "";
        string names = string.Join(", ", variables.Take(MostVariablesNamed));
        return $"a decision diagram of {nodes} nodes says so, given {names}{rest}";
    }
}
