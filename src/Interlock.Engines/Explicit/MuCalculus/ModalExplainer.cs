using Interlock.Core.Actions;
using Interlock.Engines.Explicit.Graphs;

namespace Interlock.Engines.Explicit.MuCalculus;

/// <summary>
/// Puts a refutation into words: which subformula is false at which step of the run that is shown, and which action is
/// possible, missing or put off for ever. The run follows the first move of each position.
/// </summary>
internal sealed class ModalExplainer(ActionGraph graph, GamePosition root, List<Edge> steps, Trace trace)
{
    private const int MostActionsListed = 5;

    /// <summary>A search for what is missing looks at no more positions than this, and says less beyond it.</summary>
    private const int MostPositionsSearched = 200_000;

    private readonly List<GamePosition> _play = [];

    /// <summary>For each position of the play, the number of steps before it.</summary>
    private readonly List<int> _stepsBefore = [];

    /// <summary>That a node is false, in terms of what is written.</summary>
    public static string Falsity(Subformula source) =>
        $"{source.Place.Quoted} is {(source.IsNegated ? "true" : "false")}";

    public Explanation Explain()
    {
        int? cycleStart = FollowPlay();
        int search = _play.FindIndex(position => IsFruitlessSearch(position) && position.Moves.Count > 0);
        if (search >= 0)
        {
            return NeverMet(search);
        }

        if (cycleStart is int start)
        {
            return PutOff(start);
        }

        int last = _play.Count - 1;
        if (_play[last].Node.LooksAhead)
        {
            return Missing(last);
        }

        if (last > 0 && _play[last - 1].Node.SettledBy is { } condition)
        {
            return Say(last, condition, condition, null);
        }

        return Possible(last);
    }

    /// <summary>
    /// Whether it is a least fixpoint in which the verifier chooses, as in <c>&lt;true* . a&gt;true</c>.
    /// </summary>
    private static bool IsFruitlessSearch(GamePosition position) =>
        position.Node is { IsConjunction: false, LooksAhead: true } && position.Node.Priority % 2 == 1;

    private static string Listed(IEnumerable<string> items, string conjunction)
    {
        List<string> all = [.. items.Distinct()];
        if (all.Count > MostActionsListed)
        {
            all = [.. all.Take(MostActionsListed), $"{all.Count - MostActionsListed} more"];
        }

        return all.Count == 1 ? all[0] : $"{string.Join(", ", all[..^1])} {conjunction} {all[^1]}";
    }

    /// <summary>Gives the index at which the play starts to repeat, if it does.</summary>
    private int? FollowPlay()
    {
        Dictionary<GamePosition, int> indices = [];
        var position = root;
        for (int taken = 0; indices.TryAdd(position, _play.Count); position = position.Moves[0].Target)
        {
            _play.Add(position);
            _stepsBefore.Add(taken);
            if (position.Moves.Count == 0)
            {
                return null;
            }

            taken += position.Moves[0].Label == GamePosition.NoStep ? 0 : 1;
        }

        return indices[position];
    }

    /// <summary>The trace's step for a position. In a model with statements, one action may take several.</summary>
    private int StepAt(int index)
    {
        int taken = _stepsBefore[index];
        if (!trace.IsOfActions && taken > 0)
        {
            taken = graph.TraceOf(steps[..taken]).Steps.Count - 1;
        }

        return taken < trace.Steps.Count ? taken : trace.Loop ?? trace.Steps.Count - 1;
    }

    private string NameOf(int label) => $"'{graph.Lts.Labels[label]}'";

    /// <summary>The modality by which the play leaves a position; null if it takes no step there.</summary>
    private ModalStep? StepTaken(int index)
    {
        if (_play[index].Moves is not [var (label, target), ..] || label == GamePosition.NoStep)
        {
            return null;
        }

        return _play[index].Node.Steps.First(step => step.After(label) == target.Node);
    }

    /// <summary>
    /// Where the play entered the modality that it is in at a position, which may be one over sequences.
    /// </summary>
    private int EntryOf(Subformula modality, int index)
    {
        int entry = index;
        for (int earlier = index - 1; earlier >= 0; earlier--)
        {
            if (StepTaken(earlier) is not { } step)
            {
                continue;
            }

            if (step.Source.Place != modality.Place)
            {
                break;
            }

            entry = earlier;
        }

        return entry;
    }

    private Explanation Say(int index, Subformula source, Subformula bindings, string? reason)
    {
        int step = StepAt(index);
        string values = bindings.Values.Count == 0 ? "" : $", with {Listed(bindings.Values, "and")}";
        string summary = $"At step {step}, {Falsity(source)}{values}{(reason is null ? "" : $": {reason}")}.";
        return new Explanation(step, summary, source.Place.Location, []);
    }

    /// <summary>The play ends in what is false in every state. If a step led there, that step is to blame.</summary>
    private Explanation Possible(int last)
    {
        int index = last - 1;
        while (index >= 0 && StepTaken(index) is null)
        {
            index--;
        }

        var leaf = _play[last].Node.Source;
        if (index < 0 || leaf.Values.Count > 0)
        {
            var written =
                last > 0 && _play[last - 1].Node.Source.Place == leaf.Place ? _play[last - 1].Node.Source : leaf;
            return Say(last, written, written, null);
        }

        var source = StepTaken(index)!.Source;
        int entry = EntryOf(source, index);
        string action = NameOf(_play[index].Moves[0].Label);
        string reason =
            entry == index
                ? $"{action} is possible, and happens at step {StepAt(index + 1)}"
                : $"the run goes on to {action} at step {StepAt(index + 1)}";
        return Say(entry, source, source, reason);
    }

    /// <summary>The play ends in diamonds for which the state has no step.</summary>
    private Explanation Missing(int last)
    {
        var position = _play[last];
        var wanted = position.Node.Steps;
        bool isOneModality = wanted.All(step => step.Source.Place == wanted[0].Source.Place);
        var source = isOneModality ? wanted[0].Source : position.Node.Source;
        int entry = isOneModality ? EntryOf(source, last) : last;

        var offered = graph.Lts[position.State].ToArray().Select(edge => NameOf(edge.Label)).ToList();
        string reason =
            offered.Count == 0
                ? "nothing can happen"
                : $"{Listed(wanted.Select(step => step.Action), "or")} is not possible; only {Listed(offered, "or")} is";
        string when = entry == last ? "" : $"after step {StepAt(last)}, ";
        return Say(entry, source, wanted.Count == 1 ? wanted[0].Source : position.Node.Source, when + reason);
    }

    /// <summary>The verifier may go wherever it likes from a position, and finds nothing.</summary>
    private Explanation NeverMet(int index)
    {
        var source = _play[index].Node.Source;
        int entry = EntryOf(source, index);
        var positions = _play[index].Reachable();
        int count = positions.Select(position => position.State).Distinct().Count();
        string states = count == 1 ? "the one state that it leads to" : $"the {count:N0} states that it leads to";
        var missing = positions.Count > MostPositionsSearched ? [] : NeverTaken(positions);
        string reason =
            missing.Count == 0
                ? $"in {states}, no run fulfils it"
                : $"in {states}, {Listed(missing, "or")} is never possible where it is needed";
        return Say(entry, source, source, reason);
    }

    /// <summary>The action formulas of the diamonds that match no step at any of some positions.</summary>
    private static List<string> NeverTaken(List<GamePosition> positions)
    {
        List<string> wanted = [];
        HashSet<string> taken = [];
        foreach (
            var group in positions.Where(position => !position.Node.IsConjunction).GroupBy(position => position.Node)
        )
        {
            var labels = group.SelectMany(position => position.Moves).Select(move => move.Label).ToHashSet();
            labels.Remove(GamePosition.NoStep);
            foreach (var step in group.Key.Steps)
            {
                wanted.Add(step.Action);
                if (labels.Any(label => step.After(label) is not null))
                {
                    taken.Add(step.Action);
                }
            }
        }

        return [.. wanted.Except(taken)];
    }

    /// <summary>The play goes round a least fixpoint for ever.</summary>
    private Explanation PutOff(int cycleStart)
    {
        var cycle = Enumerable.Range(cycleStart, _play.Count - cycleStart).ToList();
        var leader = _play[cycle.MaxBy(index => _play[index].Node.Priority)].Node;
        int lastOuter = _play.FindLastIndex(position => position.Node.Priority > leader.Priority);
        int entry = _play.FindIndex(lastOuter + 1, position => position.Node.Source.Place == leader.Source.Place);
        var source = _play[entry].Node.Source;

        var stepping = cycle.FindAll(index => StepTaken(index) is not null);
        if (stepping.Count == 0)
        {
            return Say(entry, source, source, "it rests on itself, with no step between");
        }

        // What every step of the cycle rules out never happens on it.
        var awaited = stepping
            .Select(index => StepTaken(index)!.Excluded.AsEnumerable())
            .Aggregate((some, others) => some.Intersect(others))
            .ToList();
        string repeated = Listed(stepping.Select(index => NameOf(_play[index].Moves[0].Label)), "and");
        string reason = $"from step {trace.Loop ?? StepAt(cycleStart)} on, the run repeats {repeated}";
        reason +=
            awaited.Count == 0
                ? " for ever, but this least fixpoint must end"
                : $", and puts off {Listed(awaited, "and")} for ever";
        return Say(entry, source, source, reason);
    }
}
