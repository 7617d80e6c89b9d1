using Interlock.Languages.Algebra.Data;

namespace Interlock.Languages.Algebra.Processes;

/// <summary>A step of a process or, while it has variables, a family of steps: one for each way to meet its conditions.</summary>
/// <param name="Actions">What it does, all at once.</param>
/// <param name="Target">Makes the process that follows, under the present bindings.</param>
internal sealed record ProcessStep(Term[] Actions, Func<ProcessTerm> Target)
{
    public UnknownTerm[] Variables { get; init; } = [];

    public Term[] Conditions { get; init; } = [];

    /// <summary>The open values that the target reads.</summary>
    public Term[] Needs { get; init; } = [];

    public bool IsOpen => Variables.Length > 0;

    public bool Equals(ProcessStep? other) => ReferenceEquals(this, other);

    public override int GetHashCode() => System.Runtime.CompilerServices.RuntimeHelpers.GetHashCode(this);

    public ProcessStep If(Term condition) => this with { Conditions = [.. Conditions, condition] };

    /// <summary>The step, with its target put in a context that reads some more values.</summary>
    public ProcessStep Within(Func<ProcessTerm, ProcessTerm> context, Term[] needs) =>
        this with
        {
            Target = () => context(Target()),
            Needs = needs.Length == 0 ? Needs : [.. Needs, .. needs],
        };

    /// <summary>This step and another at once.</summary>
    public ProcessStep With(ProcessStep other, Term[] actions, Func<ProcessTerm> target) =>
        new(actions, target)
        {
            Variables = [.. Variables, .. other.Variables],
            Conditions = [.. Conditions, .. other.Conditions],
            Needs = [.. Needs, .. other.Needs],
        };
}
