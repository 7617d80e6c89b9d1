using Interlock.Core.Text;

namespace Interlock;

/// <summary>Compares two models by their actions, and merges the diagnostics of both into one report.</summary>
internal static class CompareQuestion
{
    public static Report Ask(
        LoadedModel first,
        LoadedModel second,
        Relation relation,
        CheckOptions options,
        CancellationToken cancellation
    )
    {
        bool haveSameName = first.Name == second.Name;
        string firstName = haveSameName ? "the first" : first.Name;
        string secondName = haveSameName ? "the second" : second.Name;
        var report = new QuestionRunner(first).RunEngine(
            options,
            budget => first.Design.NewActionCheck(options, budget),
            check => Reports.From(check.Compare(second.Design.Processes, relation, firstName, secondName)),
            cancellation
        );
        return report with { Diagnostics = Merged([.. second.Diagnostics, .. report.Diagnostics]) };
    }

    /// <summary>
    /// Each diagnostic once. A definition may be meant for only one of the models, so it counts as unused only if both
    /// say so.
    /// </summary>
    private static List<Diagnostic> Merged(List<Diagnostic> diagnostics)
    {
        var unused = diagnostics
            .Where(diagnostic => diagnostic.Is(DiagnosticCode.UnusedDefinition))
            .ToLookup(DefinitionIn);
        bool Stays(Diagnostic diagnostic) =>
            !diagnostic.Is(DiagnosticCode.UnusedDefinition) || unused[DefinitionIn(diagnostic)].Count() > 1;

        return [.. diagnostics.Where(Stays).DistinctBy(diagnostic => diagnostic.ToString())];
    }

    /// <summary>The warning about an unused definition has that as its second word.</summary>
    private static string DefinitionIn(Diagnostic unused) => unused.Message.Split(' ')[1];
}
