using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Core.Text;
using Interlock.Engines.Graphs;

namespace Interlock.Engines.Equivalence;

/// <summary>Which actions count as visible.</summary>
/// <param name="Hidden">The names of actions to make internal.</param>
/// <param name="Kept">If there are any, the names of the only actions that stay visible.</param>
/// <param name="DropsData">Whether actions are told apart by their names alone.</param>
internal sealed record Visibility(IReadOnlyList<string> Hidden, IReadOnlyList<string> Kept, bool DropsData);

/// <summary>The labels that some systems have in common, once the hidden actions are taken out of them.</summary>
internal sealed class Alphabet(Visibility visibility)
{
    private readonly Dictionary<string, int> _numbers = new() { [ActionText.Tau] = Lts.Tau };
    private readonly HashSet<string> _names = [];

    public List<string> Labels { get; } = [ActionText.Tau];

    /// <summary>A misspelt name would leave an action visible, or hide it, unnoticed.</summary>
    public IEnumerable<Diagnostic> Warnings => visibility.Hidden.Concat(visibility.Kept).Except(_names)
        .Select(name => new Diagnostic(Severity.Warning, DiagnosticCode.UnusedAction, null, $"no action is named '{name}'", Spelling.Suggest(name, _names)));

    /// <summary>The number here of each of a system's labels.</summary>
    public int[] Add(ActionGraph graph) => [.. graph.SpaceLabels.Select(label => label == Lts.Tau ? Lts.Tau : NumberOf(graph.Space.CommonNameOf(label)))];

    public Lts Apply(ActionGraph graph, int[] numbers, Budget budget) =>
        numbers.Index().All(label => label.Index == label.Item) && graph.Lts.Labels.SequenceEqual(Labels) ? graph.Lts : graph.Lts.Relabelled(numbers, Labels, budget);

    private int NumberOf(string label)
    {
        var actions = ActionText.Actions(label);
        _names.UnionWith(actions.Select(ActionText.NameOf));
        actions.RemoveAll(action => visibility.Hidden.Contains(ActionText.NameOf(action)) || (visibility.Kept.Count > 0 && !visibility.Kept.Contains(ActionText.NameOf(action))));
        string shown = actions.Count == 0 ? ActionText.Tau : string.Join('|', visibility.DropsData ? actions.Select(ActionText.WithoutData) : actions);
        if (_numbers.TryAdd(ActionText.Key(shown), Labels.Count))
        {
            Labels.Add(shown);
        }

        return _numbers[ActionText.Key(shown)];
    }
}
