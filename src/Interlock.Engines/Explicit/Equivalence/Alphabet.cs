using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Core.Text;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Engines.Explicit.Graphs;

namespace Interlock.Engines.Explicit.Equivalence;

/// <summary>Which actions count as visible.</summary>
/// <param name="Hidden">The names of actions to make internal.</param>
/// <param name="Kept">If there are any, the names of the only actions that stay visible.</param>
/// <param name="DropsData">Whether actions are told apart by their names alone.</param>
internal sealed record Visibility(IReadOnlyList<string> Hidden, IReadOnlyList<string> Kept, bool DropsData);

/// <summary>
/// One numbering of the labels of several systems, once the hidden actions are taken out of them. The labels of an .aut
/// file are verbatim: its spaces count. A model's label matches a verbatim one that has the same structure.
/// </summary>
internal sealed class Alphabet(Visibility visibility)
{
    private readonly Dictionary<string, int> _numbers = new() { [ActionText.Tau] = Lts.Tau };
    private readonly Dictionary<string, int> _verbatimByStructure = [];

    // The actions that occur, without and with their data.
    private readonly HashSet<string> _seenNames = [];
    private readonly HashSet<string> _seenActions = [];

    /// <summary>The verbatim labels that differ from another in their layout alone.</summary>
    private readonly HashSet<int> _lookalikes = [];
    private Diagnostic? _lookalikeNote;

    public List<string> Labels { get; } = [ActionText.Tau];

    /// <summary>A misspelt name would leave an action visible, or hide it, unnoticed.</summary>
    public IEnumerable<Diagnostic> Warnings =>
        visibility
            .Hidden.Concat(visibility.Kept)
            .Except(_seenNames)
            .Except(_seenActions)
            .Select(name => Warning($"no action is named '{name}'", Spelling.Suggest(name, _seenNames)));

    /// <summary>A note for a comparison that tells two labels apart by their layout alone, if it does.</summary>
    public IEnumerable<Diagnostic> LookalikeNotes => _lookalikeNote is null ? [] : [_lookalikeNote];

    /// <summary>
    /// The number here of each of a system's labels. Systems with verbatim labels must come first: a model's label then
    /// takes the spelling that a file has for it.
    /// </summary>
    public int[] Add(ActionGraph graph) =>
        [.. graph.SpaceLabels.Select(label => label == Lts.Tau ? Lts.Tau : FindOrAddLabel(graph.Space, label))];

    /// <summary>A label as an action formula that matches no other.</summary>
    public string Spell(int label) =>
        _lookalikes.Contains(label) ? ActionText.Quote(Labels[label]) : HmlFormula.QuoteLabelIfNeeded(Labels[label]);

    /// <summary>A system with the labels that <see cref="Add"/> gave it. It is copied only if they differ.</summary>
    public Lts Apply(ActionGraph graph, int[] numbers, Budget budget)
    {
        bool keepsNumbers = numbers.Index().All(label => label.Index == label.Item);
        bool isUnchanged = keepsNumbers && graph.Lts.Labels.SequenceEqual(Labels);
        return isUnchanged ? graph.Lts : graph.Lts.Relabelled(numbers, Labels, budget);
    }

    private static Diagnostic Warning(string message, string? hint) =>
        new(Severity.Warning, DiagnosticCode.UnusedAction, null, message, hint);

    private static bool IsListed(IReadOnlyList<string> names, string action) =>
        names.Contains(ActionText.NameOf(action)) || names.Contains(action);

    private bool IsHidden(string action) =>
        IsListed(visibility.Hidden, action) || (visibility.Kept.Count > 0 && !IsListed(visibility.Kept, action));

    private int FindOrAddLabel(ActionSpace space, int label)
    {
        if (VisiblePartOf(space.CommonNameOf(label)) is not { } shown)
        {
            return Lts.Tau;
        }

        string key = ActionText.Key(shown);
        if (_numbers.TryGetValue(key, out int number))
        {
            return number;
        }

        string structure = ActionText.StructureKey(shown);
        if (!space.HasVerbatimLabels && _verbatimByStructure.TryGetValue(structure, out number))
        {
            return number;
        }

        number = Labels.Count;
        Labels.Add(shown);
        _numbers[key] = number;
        if (space.HasVerbatimLabels && !_verbatimByStructure.TryAdd(structure, number))
        {
            NoteLookalikes(_verbatimByStructure[structure], number);
        }

        return number;
    }

    private void NoteLookalikes(int first, int second)
    {
        _lookalikes.UnionWith([first, second]);
        _lookalikeNote ??= new Diagnostic(
            Severity.Note,
            DiagnosticCode.UnusedAction,
            null,
            $"{Spell(first)} and {Spell(second)} are different labels: in an .aut file, every space counts"
        );
    }

    /// <summary>What stays of a visible label; null if it becomes internal.</summary>
    private string? VisiblePartOf(string label)
    {
        var actions = ActionText.Actions(label);
        _seenNames.UnionWith(actions.Select(ActionText.NameOf));
        _seenActions.UnionWith(actions);
        actions.RemoveAll(IsHidden);
        if (actions.Count == 0)
        {
            return null;
        }

        // What is left of "tau(1)" is still visible.
        string shown = string.Join('|', visibility.DropsData ? actions.Select(ActionText.WithoutData) : actions);
        return shown == ActionText.Tau ? "tau()" : shown;
    }
}
