namespace Interlock;

/// <summary>Why a run breaks its property.</summary>
/// <param name="Step">The step at which it does, or from which it does for ever.</param>
/// <param name="Summary">What is true there, in the words of the property.</param>
/// <param name="Place">Where the part of the property that is false there is written.</param>
/// <param name="Causes">The few values that matter, the most telling first.</param>
internal sealed record Explanation(int Step, string Summary, SourceLocation? Place, IReadOnlyList<Cause> Causes)
{
    /// <summary>More would miss fewer values that matter, and bury the telling ones.</summary>
    public const int MostCauses = 8;
}

/// <summary>A variable's value at a step, and the part that it plays.</summary>
internal sealed record Cause(string Name, int Step, string? Role = null)
{
    /// <summary>The value, with the step that gave it.</summary>
    public string Describe(Trace trace)
    {
        string? value = ValueAt(trace, Step);
        int since = StepOfLastChange(trace);
        string when = since switch
        {
            _ when since == Step => $"at step {Step}",
            0 => "since the start",
            _ => $"since step {since}",
        };
        string by = since > 0 && trace.Steps[since].Action is { } actor ? $", by {actor}" : "";
        string role = Role is null ? "" : $": {Role}";
        return $"{Name} = {value} {when}{by}{role}";
    }

    /// <summary>The first step from which it has had its value.</summary>
    public int StepOfLastChange(Trace trace)
    {
        string? value = ValueAt(trace, Step);
        int since = Step;
        while (since > 0 && ValueAt(trace, since - 1) == value)
        {
            since--;
        }

        return since;
    }

    private string? ValueAt(Trace trace, int step) => trace.Steps[step].Values.GetValueOrDefault(Name);
}
