namespace Interlock.Tests.Engines.Reference;

/// <summary>
/// Lists every state and step of a random model, so that formulas can be decided on that graph by the textbook. Each
/// state is one array, and states are compared by reference.
/// </summary>
internal sealed class NaiveChecker
{
    private readonly RandomModel _model;

    /// <summary>For each step, the steps that leave its target. Steps go by their indices.</summary>
    private readonly List<int>[] _followingSteps;

    public NaiveChecker(RandomModel model)
    {
        _model = model;
        var states = AllValuations(model.Variables).FindAll(state => MeetsAll(model.Invariants, state));
        Initial = states.FindAll(state => MeetsAll(model.Initial, state));
        Explore(states);
        _followingSteps = LinkSteps();
        Fair = FairWithin([.. Distances.Keys]);
    }

    public List<int[]> Initial { get; }

    /// <summary>The reachable states, each with the length of its shortest run.</summary>
    public Dictionary<int[], int> Distances { get; } = [];

    /// <summary>The steps out of the reachable states.</summary>
    public List<Step> Steps { get; } = [];

    /// <summary>The reachable states that have a fair run.</summary>
    public HashSet<int[]> Fair { get; }

    public bool HasDeadEnd => Distances.Keys.Except(Steps.Select(step => step.From)).Any();

    /// <summary>A stand-in for a step, to evaluate a condition that reads only the state.</summary>
    public static Step At(int[] state) => new(state, Process: -1, Input: -1, state);

    public bool HoldsCtl(RandomFormula formula) =>
        new NaiveCtl(this).Satisfying(formula).IsSupersetOf(Initial.Where(Fair.Contains));

    public bool HoldsLtl(RandomFormula formula) => !new NaiveLtl(this, formula).HasCounterexample();

    public List<int> StepsAfter(int step) => _followingSteps[step];

    /// <summary>A graph whose nodes stand for steps, with the model's fairness constraints and some more.</summary>
    public FairGraph WithFairness(
        List<int>[] successors,
        Func<int, Step> stepOf,
        IEnumerable<Func<int, bool>> moreJustice
    )
    {
        Func<int, bool> OnNodes(Func<Step, bool> condition) => node => condition(stepOf(node));

        return new FairGraph(
            successors,
            [.. _model.Justice.Select(OnNodes), .. moreJustice],
            _model.Compassion.ConvertAll(pair => (OnNodes(pair.Request), OnNodes(pair.Response)))
        );
    }

    /// <summary>The states with a fair run that stays among the given ones.</summary>
    public HashSet<int[]> FairWithin(HashSet<int[]> states)
    {
        var graph = WithFairness(_followingSteps, step => Steps[step], moreJustice: []);
        HashSet<int> stepsWithin =
        [
            .. Enumerable.Range(0, Steps.Count).Where(step => states.Contains(Steps[step].From)),
        ];
        return [.. graph.FairNodes(stepsWithin).Select(step => Steps[step].From)];
    }

    private static List<int[]> AllValuations(List<Variable> variables)
    {
        List<int[]> states = [Array.Empty<int>()];
        foreach (var variable in variables)
        {
            states = [.. states.SelectMany(state => variable.Values.Select(value => state.Append(value).ToArray()))];
        }

        return states;
    }

    private static bool MeetsAll(List<Func<Step, bool>> conditions, int[] state) =>
        conditions.TrueForAll(condition => condition(At(state)));

    /// <summary>A breadth-first search that tries every process, input and target.</summary>
    private void Explore(List<int[]> states)
    {
        foreach (int[] state in Initial)
        {
            Distances[state] = 0;
        }

        Queue<int[]> pending = new(Initial);
        while (pending.TryDequeue(out int[]? source))
        {
            var candidates =
                from process in Enumerable.Range(0, _model.Processes)
                from input in Enumerable.Range(0, _model.Inputs)
                from target in states
                select new Step(source, process, input, target);
            foreach (var step in candidates.Where(IsAllowed))
            {
                Steps.Add(step);
                if (Distances.TryAdd(step.To, Distances[source] + 1))
                {
                    pending.Enqueue(step.To);
                }
            }
        }
    }

    private List<int>[] LinkSteps()
    {
        var stepsBySource = Enumerable.Range(0, Steps.Count).ToLookup(step => Steps[step].From);
        return [.. Steps.Select(step => stepsBySource[step.To].ToList())];
    }

    private bool IsAllowed(Step step) =>
        _model.Transitions.TrueForAll(condition => condition(step))
        && _model.Variables.TrueForAll(variable => IsAllowedUpdate(step, variable.Index));

    /// <summary>A variable that only other processes assign keeps its value. One that none assigns is free.</summary>
    private bool IsAllowedUpdate(Step step, int variable)
    {
        if (_model.Updates[step.Process].TryGetValue(variable, out var nextValues))
        {
            return nextValues(step).Contains(step.To[variable]);
        }

        return step.To[variable] == step.From[variable]
            || !_model.Updates.Exists(updates => updates.ContainsKey(variable));
    }
}
