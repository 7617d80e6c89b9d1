using Interlock.Languages.Algebra.Data;

namespace Interlock.Languages.Algebra.Processes;

/// <summary>
/// A step of a process or, while it has variables, a family of steps: one for each way to meet its conditions.
/// </summary>
/// <param name="Actions">What it does, all at once.</param>
/// <param name="Target">Makes the process that follows, under the present bindings.</param>
internal sealed record ProcessStep(DataTerm[] Actions, Func<ProcessTerm> Target)
{
    public UnknownTerm[] Variables { get; init; } = [];

    public DataTerm[] Conditions { get; init; } = [];

    /// <summary>The open values that the target reads.</summary>
    public DataTerm[] Needs { get; init; } = [];

    /// <summary>Whether it has variables that are still to be bound.</summary>
    public bool IsOpen => Variables.Length > 0;

    /// <summary>Steps are compared by identity, as an open one is the key of its own unknowns.</summary>
    public bool Equals(ProcessStep? other) => ReferenceEquals(this, other);

    public override int GetHashCode() => System.Runtime.CompilerServices.RuntimeHelpers.GetHashCode(this);

    public Symbol[] ActionNames() => Array.ConvertAll(Actions, action => action.Head);

    public ProcessStep WithAction(DataTerm action) => this with { Actions = [.. Actions, action] };

    public ProcessStep If(DataTerm condition) => this with { Conditions = [.. Conditions, condition] };

    /// <summary>The step, with its target put in a context that reads some more values.</summary>
    public ProcessStep Within(Func<ProcessTerm, ProcessTerm> context, DataTerm[] needs) =>
        this with
        {
            Target = () => context(Target()),
            Needs = needs.Length == 0 ? Needs : [.. Needs, .. needs],
        };

    /// <summary>This step and another at once.</summary>
    public ProcessStep With(ProcessStep other, DataTerm[] actions, Func<ProcessTerm> target) =>
        new(actions, target)
        {
            Variables = [.. Variables, .. other.Variables],
            Conditions = [.. Conditions, .. other.Conditions],
            Needs = [.. Needs, .. other.Needs],
        };

    /// <summary>
    /// The target when its variables have some values. Their present bindings are put back afterwards.
    /// </summary>
    public ProcessTerm TargetUnder(DataTerm[] values)
    {
        var before = Array.ConvertAll(Variables, variable => variable.Binding);
        Bind(values);
        try
        {
            return Target();
        }
        finally
        {
            Bind(before);
        }
    }

    private void Bind(DataTerm?[] values)
    {
        for (int i = 0; i < Variables.Length; i++)
        {
            // A variable that nothing needed is its own value, and stays unbound.
            Variables[i].Binding = values[i] == Variables[i] ? null : values[i];
        }
    }
}
