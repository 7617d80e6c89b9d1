using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Engines.Explicit.Graphs;

namespace Interlock.Engines.Explicit.Equivalence;

/// <summary>One side of a <see cref="ModelComparison"/>.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Graph">The model as it was explored.</param>
/// <param name="CommonLabels">The number in the common alphabet of each of the graph's labels.</param>
/// <param name="Lts">The graph with those labels.</param>
internal sealed record ComparedModel(string Name, ActionGraph Graph, int[] CommonLabels, Lts Lts);

/// <summary>What tells two models apart.</summary>
/// <param name="Reason">In words.</param>
/// <param name="Formula">A formula that is true of the first and false of the second, unless it is too long.</param>
/// <param name="Trace">A run of one that the other lacks, if that is the difference.</param>
internal sealed record DistinguishingEvidence(string Reason, string? Formula, Trace? Trace);

/// <summary>
/// Checks a difference that was found between two minimised models on the models themselves, and puts it into words.
/// </summary>
internal sealed class DifferenceReport(ComparedModel[] sides, Alphabet alphabet, Budget budget)
{
    /// <summary>A longer trace is only counted in the message. The formula and the run show all of it.</summary>
    private const int MostActionsListed = 12;

    /// <summary>Reports a formula that is true of the first model and false of the second.</summary>
    public DistinguishingEvidence OfFormula(HmlFormula formula)
    {
        bool distinguishes = CheckerOf(sides[0]).Satisfies(formula) && !CheckerOf(sides[1]).Satisfies(formula);
        CircuitReplay.Require(distinguishes, "formula does not tell the models apart");

        string? text = formula.ToText(alphabet.Spell);
        string shown = text ?? "a formula that is too long to show";
        string reason = $"{sides[0].Name} satisfies {shown}, and {sides[1].Name} does not";
        return new DistinguishingEvidence(reason, text, Trace: null);
    }

    /// <summary>Reports a trace or a failure that one side has and the other lacks.</summary>
    public DistinguishingEvidence OfTrace(DistinguishingTrace difference, int side)
    {
        var able = sides[side];
        var unable = sides[1 - side];
        var path = CheckerOf(able).FindPath(difference);
        bool distinguishes = path is not null && CheckerOf(unable).FindPath(difference) is null;
        CircuitReplay.Require(distinguishes, "trace does not tell the models apart");
        var trace = able.Graph.TraceOf(WithOriginalLabels(able, path!));

        var actions = difference.Actions.ConvertAll(alphabet.Spell);
        var refused = difference.Refused?.ConvertAll(alphabet.Spell);
        string formula = ToFormula(actions, refused, difference.IsWeak);
        return new DistinguishingEvidence(
            $"{able.Name} can {DescribeBehaviour(actions, refused)}; {unable.Name} cannot",
            side == 0 ? formula : $"!{formula}",
            trace.WithNote($"This is a run of {able.Name}.")
        );
    }

    private static List<Edge> WithOriginalLabels(ComparedModel model, IEnumerable<Edge> path)
    {
        List<Edge> original = [];
        int state = model.Graph.Lts.Initial;
        foreach (var step in path)
        {
            var edges = model.Graph.Lts[state].ToArray();
            original.Add(
                edges.First(edge => edge.Target == step.Target && model.CommonLabels[edge.Label] == step.Label)
            );
            state = step.Target;
        }

        return original;
    }

    /// <summary>
    /// That the actions can happen and, for a failure, lead to a stable state that refuses some more.
    /// </summary>
    private static string ToFormula(List<string> actions, List<string>? refused, bool isWeak)
    {
        List<string> sequence = isWeak ? [.. actions.SelectMany(action => new[] { "tau*", action })] : [.. actions];
        if (isWeak && refused is not null)
        {
            sequence.Add("tau*");
        }

        string atEnd = refused is null ? "true" : $"[{string.Join(" || ", refused.Prepend("tau"))}]false";
        return $"<{string.Join('.', sequence)}>{atEnd}";
    }

    private static string DescribeBehaviour(List<string> actions, List<string>? refused)
    {
        string listed =
            actions.Count <= MostActionsListed
                ? string.Join(", ", actions)
                : $"{actions.Count} actions, the last of them {actions[^1]}";
        if (refused is null)
        {
            return $"do {listed}";
        }

        string before = actions.Count == 0 ? "" : $"do {listed} and then ";
        string refusal = refused.Count == 0 ? "" : $", refusing {string.Join(", ", refused)}";
        return $"{before}come to rest{refusal}";
    }

    private DifferenceCheck CheckerOf(ComparedModel model) => new(model.Lts, budget);
}
