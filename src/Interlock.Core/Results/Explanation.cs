namespace Interlock;

/// <summary>Why a run breaks its property.</summary>
/// <param name="Step">The step at which it does, or from which it does for ever.</param>
/// <param name="Summary">What is true there, in the words of the property.</param>
/// <param name="Place">Where the subformula is written.</param>
/// <param name="Causes">The few values that matter, the most telling first.</param>
internal sealed record Explanation(int Step, string Summary, SourceLocation? Place, IReadOnlyList<Cause> Causes)
{
    public const int MostCauses = 8;
}

/// <summary>A variable's value at a step, and the part that it plays.</summary>
internal sealed record Cause(string Name, int Step, string? Role = null)
{
    /// <summary>The value, with the step that gave it.</summary>
    public string Describe(Trace trace)
    {
        string? value = trace.Steps[Step].Values.GetValueOrDefault(Name);
        int since = Since(trace);
        string when =
            since == Step ? $"at step {Step}"
            : since == 0 ? "since the start"
            : $"since step {since}";
        return $"{Name} = {value} {when}{(since > 0 && trace.Steps[since].Action is { } actor ? $", by {actor}" : "")}{(Role is null ? "" : $": {Role}")}";
    }

    /// <summary>The first step from which it has had its value.</summary>
    public int Since(Trace trace)
    {
        var (value, since) = (trace.Steps[Step].Values.GetValueOrDefault(Name), Step);
        while (since > 0 && trace.Steps[since - 1].Values.GetValueOrDefault(Name) == value)
        {
            since--;
        }

        return since;
    }
}
