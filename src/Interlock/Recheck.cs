using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Engines.Checking;
using Interlock.Engines.Evidence.Rechecking;
using Interlock.Languages.Aiger;
using Interlock.Output;

namespace Interlock;

/// <summary>Reads files of evidence, and has each piece judged against a model.</summary>
internal sealed class Recheck(Design design, ScheduleOptions? objective, CheckOptions options, Budget budget)
{
    public Report Run(IEnumerable<string> paths)
    {
        string? stoppedBy = null;
        PropertyResult Judge(SourceText file, string name, Func<RecheckResult> check)
        {
            var (started, judgement) = (budget.Elapsed, (RecheckResult?)null);
            string? limit = WithinLimits.Run(() => judgement = check());
            stoppedBy = limit ?? stoppedBy;
            return new PropertyResult(name, "evidence", file.Path, null)
            {
                Verdict = judgement?.Verdict ?? Verdict.Unknown,
                Reason = judgement?.Reason ?? limit,
                Engine = "recheck",
                Elapsed = budget.Elapsed - started,
            };
        }

        var pieces = paths
            .SelectMany(FilesIn)
            .Select(path => SourceText.Read(path, mayBeBinary: true))
            .SelectMany(file => PiecesOf(file).Select(piece => (File: file, piece.Name, piece.Check)))
            .ToList();
        List<PropertyResult> results = pieces.ConvertAll(piece => Judge(piece.File, piece.Name, piece.Check));
        return new Report { Results = results, StoppedBy = stoppedBy };
    }

    private static IEnumerable<string> FilesIn(string path) =>
        !Directory.Exists(path) ? [path]
        : Directory
            .GetFiles(path)
            .Where(file => AigerFiles.IsCircuit(file) || file.EndsWith(".json", StringComparison.OrdinalIgnoreCase))
            .Order(StringComparer.Ordinal)
            .ToList()
            is { Count: > 0 } files
            ? files
        : throw new InputException(
            DiagnosticCode.UnreadableFile,
            null,
            $"the folder '{path}' has no trace and no certificate"
        );

    private List<(string Name, Func<RecheckResult> Check)> PiecesOf(SourceText file)
    {
        if (file.IsBinary || file.Content.StartsWith("aag ", StringComparison.Ordinal))
        {
            return PiecesOfWitness(file);
        }

        return SavedEvidence.Certificate(file) is { } certificate
            ? [("schedule", () => design.Recheck(objective ?? new ScheduleOptions(), certificate, budget))]
            : SavedEvidence
                .Traces(file)
                .ConvertAll(own =>
                    (
                        Known(own.Name, file),
                        (Func<RecheckResult>)(() => design.Recheck(own.Name!, own.Trace, options, budget))
                    )
                );
    }

    private List<(string Name, Func<RecheckResult> Check)> PiecesOfWitness(SourceText file)
    {
        WitnessReader reader = new(file);
        var witness = reader.Read();
        string? flaw = reader.Flaw;
        RecheckResult Judge(string name) =>
            flaw is null ? design.Recheck(name, witness, budget) : RecheckResult.Refused(flaw);
        if (design.Interface is AigerInterface && !design.PropertyNames.Any())
        {
            var vacuous = RecheckResult.Accepted("the model has no property, so there is nothing to prove");
            return [("witness", () => flaw is null ? vacuous : RecheckResult.Refused(flaw))];
        }

        return
        [
            .. PropertiesOf(reader, witness, file).Select(name => (name, (Func<RecheckResult>)(() => Judge(name)))),
        ];
    }

    /// <summary>The property that a witness names. One that names none is a witness for all of its kind.</summary>
    private List<string> PropertiesOf(WitnessReader reader, WitnessCircuit witness, SourceText file)
    {
        List<string> all = [.. design.PropertyNames];
        bool provesLiveness = witness.LivenessSignals.Count > 0;
        if (design.Interface is not AigerInterface { Properties: var indices })
        {
            return reader.PropertyName is null && all.Count > 0 ? all : [Known(reader.PropertyName ?? "b0", file)];
        }

        if (provesLiveness)
        {
            return all;
        }

        if (reader.PropertyName is { } name && indices.ContainsKey(name))
        {
            return [Known(name, file)];
        }

        // Where outputs stand for bad states, the comment says o0 for what the competition's traces call b0.
        var safety = all.FindAll(property => indices[property][0] == 'b');
        var named = safety.FindAll(property => indices[property] == reader.PropertyIndex?.Replace('o', 'b'));
        return new[] { named, safety, all }.First(properties => properties.Count > 0);
    }

    private string Known(string? name, SourceText file) =>
        name is not null && design.PropertyNames.Contains(name)
            ? name
            : throw new InputException(
                DiagnosticCode.BadCall,
                new SourceSpan(file, 0, 0),
                name is null
                    ? "this trace names no property"
                    : $"this is about '{name}', which is not among the model's properties",
                "give the options that it was made with; 'simulate --replay' only follows a trace"
            );
}
