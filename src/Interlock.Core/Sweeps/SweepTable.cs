namespace Interlock.Core.Sweeps;

/// <summary>A macro or generic, with the values that a sweep gives it.</summary>
internal sealed record SweepParameter(string Name, IReadOnlyList<string> Values);

/// <summary>One combination of values, with its answer.</summary>
internal sealed record SweepInstance(IReadOnlyList<string> Values, Report Report, bool IsFromJournal = false)
{
    public bool HasErrors => Report.Diagnostics.Any(diagnostic => diagnostic.Severity == Severity.Error);

    /// <summary>A property's verdict; null if this instance lacks the property.</summary>
    public Verdict? VerdictOf(string property)
    {
        if (Report is { Results: [], StoppedBy: not null })
        {
            // A limit came before even the properties' names were known.
            return Verdict.Unknown;
        }

        return Report.Results.FirstOrDefault(result => result.Name == property)?.Verdict;
    }
}

/// <summary>
/// Two instances that differ in one parameter, and in the verdict of a property. Between them lie only instances that
/// did not decide it.
/// </summary>
internal sealed record VerdictChange(string Property, int Parameter, SweepInstance Before, SweepInstance After);

/// <summary>All instances of a sweep. The last parameter varies fastest.</summary>
internal sealed record SweepTable(IReadOnlyList<SweepParameter> Parameters, IReadOnlyList<SweepInstance> Instances)
{
    public IReadOnlyList<string> Properties =>
        field ??= [
            .. Instances.SelectMany(instance => instance.Report.Results).Select(result => result.Name).Distinct(),
        ];

    public IReadOnlyList<VerdictChange> Changes => field ??= [.. Properties.SelectMany(ChangesOf)];

    /// <summary>
    /// The instances in lines, on each of which only one parameter varies. A line is named after the others.
    /// </summary>
    public IEnumerable<IGrouping<string, SweepInstance>> Along(int parameter) =>
        Instances.GroupBy(instance => NameOf(instance, except: parameter));

    /// <summary>The values that tell an instance from the others, as in <c>N=2, K=3</c>.</summary>
    /// <param name="instance">The instance.</param>
    /// <param name="except">The index of a parameter to leave out.</param>
    public string NameOf(SweepInstance instance, int except = -1)
    {
        List<string> assignments = [];
        foreach (var (index, parameter) in Parameters.Index())
        {
            bool isTelling = parameter.Values.Count > 1 || Instances.Count == 1;
            if (isTelling && index != except)
            {
                assignments.Add($"{parameter.Name}={instance.Values[index]}");
            }
        }

        return string.Join(", ", assignments);
    }

    private IEnumerable<VerdictChange> ChangesOf(string property)
    {
        bool IsDecided(SweepInstance instance) => instance.VerdictOf(property) is Verdict.Holds or Verdict.Fails;

        for (int parameter = 0; parameter < Parameters.Count; parameter++)
        {
            foreach (var line in Along(parameter))
            {
                var decided = line.Where(IsDecided).ToList();
                foreach (var (before, after) in decided.Zip(decided.Skip(1)))
                {
                    if (before.VerdictOf(property) != after.VerdictOf(property))
                    {
                        yield return new VerdictChange(property, parameter, before, after);
                    }
                }
            }
        }
    }
}
