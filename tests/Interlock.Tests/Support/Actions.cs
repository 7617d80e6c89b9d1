namespace Interlock.Tests.Support;

/// <summary>Short ways to ask about a model whose steps are actions. The file name chooses its language.</summary>
internal static class Actions
{
    /// <summary>Checks a model against some formulas of the modal mu-calculus.</summary>
    public static Report Check(string text, string file, params IEnumerable<string> formulas)
    {
        using Scratch scratch = new();
        List<string> formulaFiles = [];
        foreach (var (index, formula) in formulas.Index())
        {
            formulaFiles.Add(scratch.Write($"f{index}.mcf", formula));
        }

        return Models.Parse(text, file, new LoadOptions { FormulaFiles = formulaFiles }).Check(Smv.Limits);
    }

    public static TransitionSystem Explore(string text, string file, Relation? reduction = null) =>
        Models.Parse(text, file).Explore(Smv.Limits with { KeepSystem = true, Reduce = reduction }).System!;

    /// <summary>The labels that occur, sorted and separated by spaces.</summary>
    public static string Labels(string text, string file)
    {
        var labels = Explore(text, file).Transitions.Select(edge => edge.Action);
        return string.Join(' ', labels.Distinct().Order(StringComparer.Ordinal));
    }

    /// <summary>A transition system in the Aldebaran format.</summary>
    public static string ToAut(this TransitionSystem system)
    {
        string header = $"des (0, {system.Transitions.Count()}, {system.States})\n";
        var lines = system.Transitions.Select(edge => $"({edge.From}, \"{edge.Action}\", {edge.To})\n");
        return header + string.Concat(lines);
    }

    /// <summary>The actions of a trace, separated by spaces. Its first entry is a state, and has none.</summary>
    public static string ActionsOf(this Trace trace) =>
        string.Join(' ', trace.Steps.Skip(1).Select(step => step.Action));
}
