using Interlock.Core;
using Interlock.Core.Text;
using Interlock.Engines.Checking;
using Interlock.Engines.Rechecking;
using Interlock.Languages;
using Interlock.Languages.Aiger;
using Interlock.Output;

namespace Interlock;

/// <summary>Reads files of evidence, and has each piece judged against a model.</summary>
internal sealed class Recheck(Design design, ScheduleOptions? objective, CheckOptions options, Budget budget)
{
    public Report Run(IEnumerable<string> paths)
    {
        string? stoppedBy = null;
        PropertyResult Judge(SourceText file, string name, Func<Judgement> check)
        {
            var (started, judgement) = (budget.Elapsed, (Judgement?)null);
            string? limit = Attempts.Run(() => judgement = check());
            stoppedBy = limit ?? stoppedBy;
            return new PropertyResult(name, "evidence", file.Path, null) { Verdict = judgement?.Verdict ?? Verdict.Unknown, Reason = judgement?.Reason ?? limit, Engine = "recheck", Elapsed = budget.Elapsed - started };
        }

        var pieces = paths.SelectMany(FilesIn).Select(path => SourceText.Read(path, mayBeBinary: true)).SelectMany(file => PiecesOf(file).Select(piece => (File: file, piece.Name, piece.Check))).ToList();
        List<PropertyResult> results = pieces.ConvertAll(piece => Judge(piece.File, piece.Name, piece.Check));
        return new Report { Results = results, StoppedBy = stoppedBy };
    }

    private static IEnumerable<string> FilesIn(string path) => !Directory.Exists(path) ? [path]
        : Directory.GetFiles(path).Where(file => AigerFiles.IsCircuit(file) || file.EndsWith(".json", StringComparison.OrdinalIgnoreCase)).Order(StringComparer.Ordinal).ToList() is { Count: > 0 } files ? files
        : throw new InputException(DiagnosticCode.UnreadableFile, null, $"the folder '{path}' has no trace and no certificate");

    private List<(string Name, Func<Judgement> Check)> PiecesOf(SourceText file)
    {
        if (file.IsBinary || file.Content.StartsWith("aag ", StringComparison.Ordinal))
        {
            var (name, witness) = new AigerReader(new ReadRequest([file]), new DiagnosticBag()).ReadWitness();
            return [(Known(name, file), () => design.Recheck(name, witness, budget))];
        }

        return SavedEvidence.Certificate(file) is { } certificate
            ? [("schedule", () => design.Recheck(objective ?? new ScheduleOptions(), certificate, budget))]
            : SavedEvidence.Traces(file).ConvertAll(own => (Known(own.Name, file), (Func<Judgement>)(() => design.Recheck(own.Name!, own.Trace, options, budget))));
    }

    private string Known(string? name, SourceText file) => name is not null && design.PropertyNames.Contains(name) ? name : throw new InputException(
        DiagnosticCode.BadCall, new SourceSpan(file, 0, 0), name is null ? "this trace names no property" : $"this is about '{name}', which is not among the model's properties",
        "give the options that it was made with; 'simulate --replay' only follows a trace");
}
