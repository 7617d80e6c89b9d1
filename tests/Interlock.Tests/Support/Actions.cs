namespace Interlock.Tests.Support;

/// <summary>Short ways to ask about a model's actions.</summary>
internal static class Actions
{
    public static Report Check(string text, string file, params IEnumerable<string> formulas)
    {
        using Scratch scratch = new();
        return Models
            .Parse(
                text,
                file,
                new LoadOptions
                {
                    FormulaFiles = [.. formulas.Select((formula, i) => scratch.Write($"f{i}.mcf", formula))],
                }
            )
            .Check(Smv.Limits);
    }

    public static TransitionSystem Explore(string text, string file, Relation? reduction = null) =>
        Models.Parse(text, file).Explore(Smv.Limits with { KeepSystem = true, Reduce = reduction }).System!;

    /// <summary>The labels that occur, in order.</summary>
    public static string Labels(string text, string file) =>
        string.Join(
            ' ',
            Explore(text, file).Transitions.Select(edge => edge.Action).Distinct().Order(StringComparer.Ordinal)
        );

    public static string ToAut(this TransitionSystem system) =>
        $"des (0, {system.Transitions.Count()}, {system.States})\n"
        + string.Concat(system.Transitions.Select(edge => $"({edge.From}, \"{edge.Action}\", {edge.To})\n"));

    public static string ActionsOf(this Trace trace) =>
        string.Join(' ', trace.Steps.Skip(1).Select(step => step.Action));
}
