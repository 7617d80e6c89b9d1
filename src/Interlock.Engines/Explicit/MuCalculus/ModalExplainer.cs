using Interlock.Core.Actions;
using Interlock.Engines.Explicit.Graphs;

namespace Interlock.Engines.Explicit.MuCalculus;

/// <summary>
/// Puts a refutation into words: which subformula is false at which step of the run that is shown, and which action is
/// possible, missing or put off for ever. The run follows the first move of each position.
/// </summary>
/// <param name="graph">The system.</param>
/// <param name="root">The first position of the refutation.</param>
/// <param name="steps">The edges of the run that is shown.</param>
/// <param name="trace">That run, in the model's terms.</param>
internal sealed class ModalExplainer(ActionGraph graph, GamePosition root, List<Edge> steps, Trace trace)
{
    /// <summary>Any more are only counted, to keep the explanation to one sentence.</summary>
    private const int MostActionsListed = 5;

    /// <summary>A search for what is missing looks at no more positions than this, and says less beyond it.</summary>
    private const int MostPositionsSearched = 200_000;

    private readonly List<GamePosition> _play = [];

    /// <summary>For each position of the play, the number of steps before it.</summary>
    private readonly List<int> _stepsBefore = [];

    /// <summary>Says that a node is false. Under a negation, that means that what the user wrote is true.</summary>
    public static string DescribeFalsity(Subformula source) =>
        $"{source.Place.Quoted} is {(source.IsNegated ? "true" : "false")}";

    public Explanation Explain()
    {
        int? cycleStart = FollowPlay();
        int fruitless = _play.FindIndex(position => IsFruitlessSearch(position) && position.Moves.Count > 0);
        if (fruitless >= 0)
        {
            return ExplainUnreachableGoal(fruitless);
        }

        if (cycleStart is int start)
        {
            return ExplainEndlessDelay(start);
        }

        int last = _play.Count - 1;
        if (_play[last].Node.HasModalities)
        {
            return ExplainMissingAction(last);
        }

        if (last > 0 && _play[last - 1].Node.SettledBy is { } condition)
        {
            return Describe(last, condition, reason: null);
        }

        return ExplainForbiddenAction(last);
    }

    /// <summary>
    /// Whether it is a least fixpoint in which the verifier chooses, as in <c>&lt;true* . a&gt;true</c>.
    /// </summary>
    private static bool IsFruitlessSearch(GamePosition position) =>
        position.Node is { IsConjunction: false, HasModalities: true } && position.Node.Priority % 2 == 1;

    private static string JoinWords(IEnumerable<string> items, string conjunction)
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
        int stepsTaken = 0;
        while (indices.TryAdd(position, _play.Count))
        {
            _play.Add(position);
            _stepsBefore.Add(stepsTaken);
            if (position.Moves.Count == 0)
            {
                return null;
            }

            var (label, target) = position.Moves[0];
            if (label != GamePosition.NoStep)
            {
                stepsTaken++;
            }

            position = target;
        }

        return indices[position];
    }

    /// <summary>The trace's step for a position. In a model with statements, one action may take several.</summary>
    private int TraceStepAt(int index)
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
    private ModalStep? ModalityTakenAt(int index)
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
            if (ModalityTakenAt(earlier) is not { } step)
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

    /// <summary>Says that a subformula is false at a position of the play.</summary>
    /// <param name="index">The position.</param>
    /// <param name="source">The subformula.</param>
    /// <param name="reason">Why, if there is more to say.</param>
    /// <param name="valuesFrom">The subformula whose variables are shown, if it is another.</param>
    private Explanation Describe(int index, Subformula source, string? reason, Subformula? valuesFrom = null)
    {
        int step = TraceStepAt(index);
        var values = (valuesFrom ?? source).Values;
        string withValues = values.Count == 0 ? "" : $", with {JoinWords(values, "and")}";
        string because = reason is null ? "" : $": {reason}";
        string summary = $"At step {step}, {DescribeFalsity(source)}{withValues}{because}.";
        return new Explanation(step, summary, source.Place.Location, []);
    }

    /// <summary>The play ends in what is false in every state. If a step led there, that step is to blame.</summary>
    private Explanation ExplainForbiddenAction(int last)
    {
        int index = last - 1;
        while (index >= 0 && ModalityTakenAt(index) is null)
        {
            index--;
        }

        var leaf = _play[last].Node.Source;
        if (index < 0 || leaf.Values.Count > 0)
        {
            var parent = last > 0 ? _play[last - 1].Node.Source : leaf;
            return Describe(last, parent.Place == leaf.Place ? parent : leaf, reason: null);
        }

        var source = ModalityTakenAt(index)!.Source;
        int entry = EntryOf(source, index);
        string action = NameOf(_play[index].Moves[0].Label);
        string reason =
            entry == index
                ? $"{action} is possible, and happens at step {TraceStepAt(index + 1)}"
                : $"the run goes on to {action} at step {TraceStepAt(index + 1)}";
        return Describe(entry, source, reason);
    }

    /// <summary>The play ends in diamonds for which the state has no step.</summary>
    private Explanation ExplainMissingAction(int last)
    {
        var position = _play[last];
        var wanted = position.Node.Steps;
        bool isOneModality = wanted.All(step => step.Source.Place == wanted[0].Source.Place);
        var source = isOneModality ? wanted[0].Source : position.Node.Source;
        int entry = isOneModality ? EntryOf(source, last) : last;

        var offered = graph.Lts[position.State].ToArray().Select(edge => NameOf(edge.Label)).ToList();
        var wantedActions = wanted.Select(step => step.Action);
        string reason =
            offered.Count == 0
                ? "nothing can happen"
                : $"{JoinWords(wantedActions, "or")} is not possible; only {JoinWords(offered, "or")} is";
        string when = entry == last ? "" : $"after step {TraceStepAt(last)}, ";
        var valuesFrom = wanted.Count == 1 ? wanted[0].Source : position.Node.Source;
        return Describe(entry, source, when + reason, valuesFrom);
    }

    /// <summary>The verifier may go wherever it likes from a position, and finds nothing.</summary>
    private Explanation ExplainUnreachableGoal(int index)
    {
        var source = _play[index].Node.Source;
        int entry = EntryOf(source, index);
        var positions = _play[index].ReachablePositions();
        int count = positions.Select(position => position.State).Distinct().Count();
        string states = count == 1 ? "the one state that it leads to" : $"the {count:N0} states that it leads to";
        var missing = positions.Count > MostPositionsSearched ? [] : FindActionsNeverTaken(positions);
        string reason =
            missing.Count == 0
                ? $"in {states}, no run fulfils it"
                : $"in {states}, {JoinWords(missing, "or")} is never possible where it is needed";
        return Describe(entry, source, reason);
    }

    /// <summary>The action formulas of the diamonds that match no step at any of some positions.</summary>
    private static List<string> FindActionsNeverTaken(List<GamePosition> positions)
    {
        List<string> wanted = [];
        HashSet<string> taken = [];
        var disjunctions = positions.Where(position => !position.Node.IsConjunction);
        foreach (var group in disjunctions.GroupBy(position => position.Node))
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
    private Explanation ExplainEndlessDelay(int cycleStart)
    {
        // The blame goes to the cycle's outermost fixpoint, where the play last entered it from further out.
        var cycle = Enumerable.Range(cycleStart, _play.Count - cycleStart).ToList();
        var outermost = _play[cycle.MaxBy(index => _play[index].Node.Priority)].Node;
        int lastOuter = _play.FindLastIndex(position => position.Node.Priority > outermost.Priority);
        int entry = _play.FindIndex(lastOuter + 1, position => position.Node.Source.Place == outermost.Source.Place);
        var source = _play[entry].Node.Source;

        var stepping = cycle.FindAll(index => ModalityTakenAt(index) is not null);
        if (stepping.Count == 0)
        {
            return Describe(entry, source, "it rests on itself, with no step between");
        }

        // What every step of the cycle rules out never happens on it.
        var awaited = stepping
            .Select(index => ModalityTakenAt(index)!.Excluded.AsEnumerable())
            .Aggregate((some, others) => some.Intersect(others))
            .ToList();
        string repeated = JoinWords(stepping.Select(index => NameOf(_play[index].Moves[0].Label)), "and");
        string reason = $"from step {trace.Loop ?? TraceStepAt(cycleStart)} on, the run repeats {repeated}";
        reason +=
            awaited.Count == 0
                ? " for ever, but this least fixpoint must end"
                : $", and puts off {JoinWords(awaited, "and")} for ever";
        return Describe(entry, source, reason);
    }
}
