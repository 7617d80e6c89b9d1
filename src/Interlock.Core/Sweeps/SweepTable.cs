namespace Interlock.Core.Sweeps;

/// <summary>A macro or generic, with the values that a sweep gives it.</summary>
internal sealed record SweepParameter(string Name, IReadOnlyList<string> Values);

/// <summary>One combination of values, with its answer.</summary>
internal sealed record SweepInstance(IReadOnlyList<string> Values, Report Report, bool IsFromJournal = false)
{
    public bool HasErrors => Report.Diagnostics.Any(diagnostic => diagnostic.Severity == Severity.Error);

    /// <summary>A property's verdict; null if this instance lacks the property.</summary>
    public Verdict? VerdictOf(string property) =>
        Report.Results.FirstOrDefault(result => result.Name == property)?.Verdict
        ?? (Report is { Results: [], StoppedBy: not null } ? Verdict.Unknown : null);
}

/// <summary>Two instances that differ in one parameter, and in the verdict of a property. Between them lie only instances that did not decide it.</summary>
internal sealed record VerdictChange(string Property, int Parameter, SweepInstance Before, SweepInstance After);

/// <summary>All instances of a sweep. The last parameter varies fastest.</summary>
internal sealed record SweepTable(IReadOnlyList<SweepParameter> Parameters, IReadOnlyList<SweepInstance> Instances)
{
    public IReadOnlyList<string> Properties =>
        field ??= [
            .. Instances.SelectMany(instance => instance.Report.Results).Select(result => result.Name).Distinct(),
        ];

    public IReadOnlyList<VerdictChange> Changes =>
        field ??= [
            .. from property in Properties
            from parameter in Enumerable.Range(0, Parameters.Count)
            from line in Along(parameter)
            let decided = line.Where(instance => instance.VerdictOf(property) is Verdict.Holds or Verdict.Fails)
                .ToList()
            from pair in decided.Zip(decided.Skip(1))
            where pair.First.VerdictOf(property) != pair.Second.VerdictOf(property)
            select new VerdictChange(property, parameter, pair.First, pair.Second),
        ];

    /// <summary>The instances in lines, on each of which only one parameter varies. A line is named after the others.</summary>
    public IEnumerable<IGrouping<string, SweepInstance>> Along(int parameter) =>
        Instances.GroupBy(instance => NameOf(instance, except: parameter));

    public string NameOf(SweepInstance instance, int except = -1) =>
        string.Join(
            ", ",
            Parameters
                .Index()
                .Where(own => own.Index != except && (own.Item.Values.Count > 1 || Instances.Count == 1))
                .Select(own => $"{own.Item.Name}={instance.Values[own.Index]}")
        );
}
