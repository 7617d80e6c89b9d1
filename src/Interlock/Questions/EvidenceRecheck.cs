using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Engines.Checking;
using Interlock.Engines.Evidence.Rechecking;
using Interlock.Languages.Aiger;
using Interlock.Output.Json;
using Interlock.Output.Models;

namespace Interlock;

/// <summary>
/// Reads saved traces and certificates, and has each checked against a model. All files are read first, so a wrong one
/// is reported before any time goes into the others.
/// </summary>
/// <param name="design">The model.</param>
/// <param name="objective">For a schedule's certificate, what the schedule was to achieve.</param>
/// <param name="options">The fairness that traces are checked under.</param>
/// <param name="budget">The limits.</param>
internal sealed class EvidenceRecheck(Design design, ScheduleOptions? objective, CheckOptions options, Budget budget)
{
    private string? _stoppedBy;

    public CheckResult Run(IEnumerable<string> paths)
    {
        List<SavedClaim> claims = [];
        foreach (string path in paths.SelectMany(FilesIn))
        {
            claims.AddRange(ClaimsIn(SourceText.Read(path, mayBeBinary: true)));
        }

        List<PropertyResult> results = [];
        foreach (var claim in claims)
        {
            results.Add(Check(claim));
        }

        return new CheckResult { Results = results, StoppedBy = _stoppedBy };
    }

    private static IEnumerable<string> FilesIn(string path)
    {
        if (!Directory.Exists(path))
        {
            return [path];
        }

        var files = Directory.GetFiles(path).Where(MayBeEvidence).Order(StringComparer.Ordinal).ToList();
        if (files.Count == 0)
        {
            string message = $"the folder '{path}' has no trace and no certificate";
            throw new InputException(DiagnosticCode.UnreadableFile, null, message);
        }

        return files;
    }

    private static bool MayBeEvidence(string path) =>
        AigerFiles.IsCircuit(path) || path.EndsWith(".json", StringComparison.OrdinalIgnoreCase);

    private PropertyResult Check(SavedClaim claim)
    {
        var started = budget.Elapsed;
        RecheckResult? result = null;
        string? limit = WithinLimits.Run(() => result = claim.Check());
        _stoppedBy = limit ?? _stoppedBy;
        return new PropertyResult(claim.Name, "evidence", claim.File.Path, null)
        {
            Verdict = result?.Verdict ?? Verdict.Unknown,
            Reason = result?.Reason ?? limit,
            Engine = "recheck",
            Elapsed = budget.Elapsed - started,
        };
    }

    private List<SavedClaim> ClaimsIn(SourceText file)
    {
        if (file.IsBinary || file.Content.StartsWith("aag ", StringComparison.Ordinal))
        {
            return ClaimsOfWitness(file);
        }

        if (SavedEvidence.Certificate(file) is { } certificate)
        {
            var wanted = objective ?? new ScheduleOptions();
            return [new SavedClaim(file, "schedule", () => design.Recheck(wanted, certificate, budget))];
        }

        List<SavedClaim> claims = [];
        foreach (var saved in SavedEvidence.Traces(file))
        {
            string property = KnownProperty(saved.Name, file);
            claims.Add(new SavedClaim(file, property, () => design.Recheck(property, saved.Trace, options, budget)));
        }

        return claims;
    }

    private List<SavedClaim> ClaimsOfWitness(SourceText file)
    {
        WitnessReader reader = new(file);
        var witness = reader.Read();
        var refusal = reader.ResetCycleError is { } flaw ? RecheckResult.Refused(flaw) : null;
        if (design.Interface is AigerInterface && !design.PropertyNames.Any())
        {
            var vacuous = RecheckResult.Accepted("the model has no property, so there is nothing to prove");
            return [new SavedClaim(file, "witness", () => refusal ?? vacuous)];
        }

        SavedClaim ClaimAbout(string property) =>
            new(file, property, () => refusal ?? design.Recheck(property, witness, budget));
        return PropertiesOf(reader, witness, file).ConvertAll(ClaimAbout);
    }

    /// <summary>The property that a witness names. One that names none is a witness for all of its kind.</summary>
    private List<string> PropertiesOf(WitnessReader reader, WitnessCircuit witness, SourceText file)
    {
        List<string> all = [.. design.PropertyNames];
        if (design.Interface is not AigerInterface { Properties: var indices })
        {
            bool isForAll = reader.PropertyName is null && all.Count > 0;
            return isForAll ? all : [KnownProperty(reader.PropertyName ?? "b0", file)];
        }

        if (witness.LivenessSignals.Count > 0)
        {
            return all;
        }

        if (reader.PropertyName is { } name && indices.ContainsKey(name))
        {
            return [KnownProperty(name, file)];
        }

        // Where outputs stand for bad states, the comment says o0 for what the competition's traces call b0.
        var safety = all.FindAll(property => indices[property][0] == 'b');
        var named = safety.FindAll(property => indices[property] == reader.PropertyIndex?.Replace('o', 'b'));
        return new[] { named, safety, all }.First(properties => properties.Count > 0);
    }

    private string KnownProperty(string? name, SourceText file)
    {
        if (name is not null && design.PropertyNames.Contains(name))
        {
            return name;
        }

        const string Hint = "give the options that it was made with; 'simulate --replay' only follows a trace";
        string message = name is null
            ? "this trace names no property"
            : $"this is about '{name}', which is not among the model's properties";
        throw new InputException(DiagnosticCode.BadCall, new SourceSpan(file, 0, 0), message, Hint);
    }

    /// <summary>One thing that a file is meant to show, and the check of whether it does.</summary>
    private sealed record SavedClaim(SourceText File, string Name, Func<RecheckResult> Check);
}
