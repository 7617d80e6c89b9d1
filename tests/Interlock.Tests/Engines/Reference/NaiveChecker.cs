namespace Interlock.Tests.Engines.Reference;

/// <summary>Lists every state and step of a random model, and decides formulas on that graph by the textbook.</summary>
internal sealed class NaiveChecker
{
    private readonly RandomModel _model;
    private readonly List<int[]> _states;
    private readonly List<int>[] _following;

    public NaiveChecker(RandomModel model)
    {
        _model = model;
        _states = model.Variables.Aggregate(
            (List<int[]>)
                [
                    [],
                ],
            (states, variable) =>
                [.. states.SelectMany(state => variable.Values.Select(value => (int[])[.. state, value]))]
        );
        _states.RemoveAll(state => !model.Invariants.TrueForAll(invariant => invariant(At(state))));
        Initial = _states.FindAll(state => model.Initial.TrueForAll(condition => condition(At(state))));
        Initial.ForEach(state => Distances[state] = 0);
        for (Queue<int[]> queue = new(Initial); queue.TryDequeue(out int[]? state); )
        {
            var steps =
                from process in Enumerable.Range(0, model.Processes)
                from input in Enumerable.Range(0, model.Inputs)
                from target in _states
                select new Step(state, process, input, target);
            foreach (var step in steps.Where(IsAllowed))
            {
                Steps.Add(step);
                if (Distances.TryAdd(step.To, Distances[state] + 1))
                {
                    queue.Enqueue(step.To);
                }
            }
        }

        var leaving = Enumerable
            .Range(0, Steps.Count)
            .GroupBy(step => Steps[step].From)
            .ToDictionary(steps => steps.Key, steps => steps.ToList());
        _following = [.. Steps.Select(step => leaving.GetValueOrDefault(step.To, []))];
        Fair = FairWithin([.. Distances.Keys]);
    }

    public List<int[]> Initial { get; }

    /// <summary>The reachable states, each with the length of its shortest run.</summary>
    public Dictionary<int[], int> Distances { get; } = [];

    public List<Step> Steps { get; } = [];

    public HashSet<int[]> Fair { get; }

    public bool HasDeadEnd => Distances.Keys.Except(Steps.Select(step => step.From)).Any();

    public static Step At(int[] state) => new(state, -1, -1, state);

    public bool HoldsCtl(RandomFormula formula) => Satisfying(formula).IsSupersetOf(Initial.Where(Fair.Contains));

    /// <summary>Guesses, at each step, the truth of every temporal subformula, and looks for a fair path of consistent guesses.</summary>
    public bool HoldsLtl(RandomFormula formula)
    {
        List<RandomFormula> temporal = [.. formula.Parts().Where(part => part.Operator is [>= 'A' and <= 'Z'])];
        int guesses = 1 << temporal.Count;
        bool Truth(RandomFormula? part, int node) =>
            part is null
            || part.Operator switch
            {
                "" => part.Atom!.Value(Steps[node / guesses]),
                [>= 'A' and <= 'Z'] => (node >> temporal.FindIndex(other => ReferenceEquals(other, part)) & 1) != 0,
                _ => Connect(part.Operator, Truth(part.Left, node), Truth(part.Right, node)),
            };

        // What a guess must be, given what is known of the neighbouring step.
        bool Unfolded(RandomFormula part, int node, bool neighbour) =>
            part.Operator switch
            {
                "X" or "Y" or "Z" => neighbour,
                "F" or "U" or "O" or "S" => Truth(part.Right, node) || (Truth(part.Left, node) && neighbour),
                _ => Truth(part.Right, node) && ((part.Left is not null && Truth(part.Left, node)) || neighbour),
            };
        bool Shown(RandomFormula part, int node) => Truth(part.Operator is "X" or "Y" or "Z" ? part.Right : part, node);
        bool LooksBack(RandomFormula part) => part.Operator is "Y" or "Z" or "H" or "O" or "S" or "T";
        bool Follows(int node, int next) =>
            temporal.TrueForAll(part =>
                LooksBack(part)
                    ? Truth(part, next) == Unfolded(part, next, Shown(part, node))
                    : Truth(part, node) == Unfolded(part, node, Shown(part, next))
            );

        var nodes = Enumerable.Range(0, Steps.Count * guesses).ToList();
        List<int>[] successors =
        [
            .. nodes.Select(node =>
                _following[node / guesses]
                    .SelectMany(step => Enumerable.Range(step * guesses, guesses))
                    .Where(next => Follows(node, next))
                    .ToList()
            ),
        ];
        var kept = temporal
            .Where(part => part.Operator is "F" or "U" or "G" or "V")
            .Select(part =>
                (Func<int, bool>)(
                    node =>
                        part.Operator is "F" or "U"
                            ? !Truth(part, node) || Truth(part.Right, node)
                            : Truth(part, node) || !Truth(part.Right, node)
                )
            );
        return !GraphOf(successors, node => Steps[node / guesses], kept)
            .FairNodes([.. nodes])
            .Any(node =>
                Initial.Contains(Steps[node / guesses].From)
                && !Truth(formula, node)
                && temporal
                    .Where(LooksBack)
                    .All(part => Truth(part, node) == Unfolded(part, node, part.Operator is "Z" or "H" or "T"))
            );
    }

    private static bool Connect(string op, bool a, bool b) =>
        op switch
        {
            "!" => !b,
            "&" => a && b,
            "|" => a || b,
            "->" => !a || b,
            "<->" => a == b,
            _ => a != b,
        };

    private bool IsAllowed(Step step) =>
        _model.Transitions.TrueForAll(condition => condition(step))
        && _model.Variables.TrueForAll(variable =>
            _model.Updates[step.Process].TryGetValue(variable.Index, out var values)
                ? values(step).Contains(step.To[variable.Index])
                : step.To[variable.Index] == step.From[variable.Index]
                    || !_model.Updates.Exists(updates => updates.ContainsKey(variable.Index))
        );

    private FairGraph GraphOf(List<int>[] successors, Func<int, Step> stepOf, IEnumerable<Func<int, bool>> moreJustice)
    {
        Func<int, bool> OnNodes(Func<Step, bool> condition) => node => condition(stepOf(node));
        return new FairGraph(
            successors,
            [.. _model.Justice.Select(OnNodes), .. moreJustice],
            _model.Compassion.ConvertAll(pair => (OnNodes(pair.Request), OnNodes(pair.Response)))
        );
    }

    private HashSet<int[]> FairWithin(HashSet<int[]> states) =>
        [
            .. GraphOf(_following, step => Steps[step], [])
                .FairNodes([.. Enumerable.Range(0, Steps.Count).Where(step => states.Contains(Steps[step].From))])
                .Select(step => Steps[step].From),
        ];

    private HashSet<int[]> Satisfying(RandomFormula? formula)
    {
        HashSet<int[]> Not(HashSet<int[]> states) => [.. Fair.Except(states)];
        HashSet<int[]> SomeNext(HashSet<int[]> states) =>
            [.. Steps.Where(step => states.Contains(step.To)).Select(step => step.From)];
        HashSet<int[]> AllNext(HashSet<int[]> states) => Not(SomeNext(Not(states)));
        HashSet<int[]> Until(
            HashSet<int[]> hold,
            HashSet<int[]> goal,
            Func<HashSet<int[]>, HashSet<int[]>> next,
            int from,
            int to
        ) =>
            to == 0
                ? goal
                : [.. hold.Intersect(next(Until(hold, goal, next, from - 1, to - 1))), .. from <= 0 ? goal : []];
        if (formula is null || formula.Operator == "")
        {
            return [.. Fair.Where(state => formula?.Atom!.Value(At(state)) ?? true)];
        }

        HashSet<int[]> left = Satisfying(formula.Left),
            right = Satisfying(formula.Right);
        return formula.Operator switch
        {
            "EX" => SomeNext(right),
            "AX" => AllNext(right),
            "EF" or "EU" => Until(left, right, SomeNext, 0, Fair.Count),
            "AG" => Not(Until(left, Not(right), SomeNext, 0, Fair.Count)),
            "EG" => FairWithin(right),
            "AF" or "AU" => Not([
                .. FairWithin(Not(right)),
                .. Until(Not(right), Not([.. left, .. right]), SomeNext, 0, Fair.Count),
            ]),
            "EBF" or "EBU" => Until(left, right, SomeNext, formula.From, formula.To),
            "ABF" or "ABU" => Until(left, right, AllNext, formula.From, formula.To),
            "EBG" => Not(Until(left, Not(right), AllNext, formula.From, formula.To)),
            "ABG" => Not(Until(left, Not(right), SomeNext, formula.From, formula.To)),
            _ => [.. Fair.Where(state => Connect(formula.Operator, left.Contains(state), right.Contains(state)))],
        };
    }
}
