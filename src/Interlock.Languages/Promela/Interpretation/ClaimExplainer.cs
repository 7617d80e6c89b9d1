using Interlock.Core.Text;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Interpretation;

/// <summary>
/// Says why a run matches a never claim: by which conditions the claim gets to its end, or stays among its accepting
/// states. With no claim, it says which process passes an accept label for ever.
/// </summary>
/// <param name="interpreter">The interpreter that has replayed the run.</param>
/// <param name="states">The states of the run. In a lasso, the last is the one that the loop returns to.</param>
/// <param name="stepOf">The step of the trace that shows the state at a position.</param>
internal sealed class ClaimExplainer(Interpreter interpreter, List<GlobalState> states, Func<int, int> stepOf)
{
    /// <summary>More moves or conditions than this make a sentence too long to follow.</summary>
    private const int MostNamed = 3;

    public Explanation? Explain(int? loop)
    {
        if (states[0].Claim is null)
        {
            return loop is null ? null : ExplainAcceptingProcess(loop.Value);
        }

        return loop is null ? ExplainFiniteRun() : ExplainLasso(loop.Value);
    }

    /// <summary>A label of the location, an accept label if it has one, or else its line.</summary>
    private static string NameOf(Location location)
    {
        var labels = location.Owner.Labels.Where(label => label.Value.Contains(location)).Select(label => label.Key);
        string? label = labels
            .OrderByDescending(name => name.StartsWith("accept", StringComparison.Ordinal))
            .FirstOrDefault();
        return label is null ? $"line {location.Place.Location.Line}" : $"'{label}'";
    }

    private static bool IsAccepting(ProcessState process) => process.At.Roles.HasFlag(LocationRoles.Accept);

    private Explanation ExplainAcceptingProcess(int loop)
    {
        var process = states.Skip(loop).SelectMany(state => state.Processes).First(IsAccepting);
        string summary = $"From step {stepOf(loop)} on, {process.Name} is at {NameOf(process.At)} again and again.";
        return new Explanation(stepOf(loop), summary, process.At.Place.Location, []);
    }

    /// <summary>Null if the claim neither fails nor ends in the last state.</summary>
    private Explanation? ExplainFiniteRun()
    {
        int last = states.Count - 1;
        var claim = states[last].Claim!;
        var claimSteps = ClaimStepsAt(last);
        var faultPath = claimSteps.Faults.FirstOrDefault();
        var lastMoves = faultPath?.Moves ?? claimSteps.Steps.Find(step => step.After.Claim!.At.IsFinal)?.Moves;
        if (lastMoves is null && !claim.At.IsFinal)
        {
            return null;
        }

        var ending = DescribeMoves(last, lastMoves ?? []);
        var approach = LocationChangesBefore(last);
        string outcome = faultPath is null ? "reaches its end" : $"fails at {faultPath.Fault.Place.Quoted}";
        string summary = $"{Narrate(approach)}At step {stepOf(last)}, the claim {outcome}{ending.ReasonClause}.";
        var place = faultPath?.Fault.Place ?? ending.Conditions.LastOrDefault()?.Place ?? claim.At.Place;
        var causes = CausesOf([ending, .. Enumerable.Reverse(approach)]);
        return new Explanation(stepOf(last), summary, place.Location, causes);
    }

    private Explanation ExplainLasso(int loop)
    {
        var accepting = states.Skip(loop).Select(state => state.Claim!).First(IsAccepting).At;
        var cycle = Enumerable.Range(loop, states.Count - 1 - loop).Select(MoveAt).ToList();
        var approach = LocationChangesBefore(loop);
        var movesWithNewReason = cycle
            .Where(move => move.Conditions.Count > 0)
            .DistinctBy(move => move.Reason)
            .ToList();

        string verb = cycle.TrueForAll(move => move.Target == accepting) ? "stays at" : "comes back to";
        string summary =
            $"{Narrate(approach)}From step {stepOf(loop)} on, the claim {verb} {NameOf(accepting)} for ever"
            + $"{DescribeReasons(cycle, movesWithNewReason)}.";
        var causes = CausesOf([.. movesWithNewReason, .. Enumerable.Reverse(approach)]);
        return new Explanation(stepOf(loop), summary, accepting.Place.Location, causes);
    }

    private string DescribeReasons(List<ClaimMove> cycle, List<ClaimMove> movesWithNewReason)
    {
        if (movesWithNewReason.Count == 0)
        {
            return "";
        }

        var first = movesWithNewReason[0];
        if (cycle.TrueForAll(move => move.Reason == first.Reason))
        {
            return $"{first.ReasonClause} at each step";
        }

        var named = movesWithNewReason.Take(MostNamed);
        var reasons = named.Select(move => $"as {move.Reason} at step {stepOf(move.Position)}");
        return $", {string.Join(", and ", reasons)}";
    }

    /// <summary>The last few moves before a position by which the claim changes its location.</summary>
    private List<ClaimMove> LocationChangesBefore(int end)
    {
        bool ChangesLocation(int position) => states[position].Claim!.At != states[position + 1].Claim!.At;
        return [.. Enumerable.Range(0, end).Where(ChangesLocation).TakeLast(MostNamed).Select(MoveAt)];
    }

    private string Narrate(List<ClaimMove> moves)
    {
        string Sentence(ClaimMove move) =>
            $"At step {stepOf(move.Position)}, the claim goes to {NameOf(move.Target)}{move.ReasonClause}. ";
        return string.Concat(moves.Select(Sentence));
    }

    private List<Cause> CausesOf(List<ClaimMove> moves)
    {
        var causes = from move in moves from name in move.NamesRead select new Cause(name, stepOf(move.Position));
        return [.. causes.Distinct().Take(Explanation.MostCauses)];
    }

    private bool IsTimedOut(int position)
    {
        interpreter.AllMoves(states[position], out bool timeout);
        return timeout;
    }

    private AtomicSteps ClaimStepsAt(int position) =>
        AtomicSteps.ExploreClaim(interpreter, states[position], IsTimedOut(position));

    /// <summary>The move that the claim makes in the run. Replay has shown that there is one.</summary>
    private ClaimMove MoveAt(int position)
    {
        var next = states[position + 1].Claim!;
        bool LeadsToNext(AtomicStep step) =>
            step.After.Claim!.At == next.At && step.After.Claim.Locals.SequenceEqual(next.Locals);
        return DescribeMoves(position, ClaimStepsAt(position).Steps.First(LeadsToNext).Moves);
    }

    /// <summary>Evaluates the claim's conditions again along its moves, to learn their truth and their reads.</summary>
    private ClaimMove DescribeMoves(int position, IEnumerable<Move> moves)
    {
        var state = states[position];
        bool timeout = IsTimedOut(position);
        List<TestedCondition> conditions = [];
        List<string> namesRead = [];
        foreach (var execution in moves.SelectMany(move => move.Executions))
        {
            // The reason for an else is that all the guards beside it are false.
            var testedSteps = execution.Step.Command is ElseGuard ? state.Claim!.At.Transitions : [execution.Step];
            TermEvaluator evaluator = new(interpreter, state, ProcessState.NoPid, timeout) { Reads = [] };
            foreach (var step in testedSteps)
            {
                if (step.Command is Guard { Condition: not Constant } guard)
                {
                    var place = step.Statement.Place;
                    string truth = evaluator.IsTrue(guard.Condition) ? "true" : "false";
                    conditions.Add(new TestedCondition($"{place.Quoted} is {truth}", place));
                }
                else if (step.Command is Assert assertion)
                {
                    evaluator.Evaluate(assertion.Condition);
                }
            }

            // A trace does not show the claim's own variables.
            evaluator.Reads.RemoveAll(read => !read.Variable.IsGlobal);
            namesRead.AddRange(evaluator.NamesRead);
            state = execution.After;
        }

        return new ClaimMove(position, state.Claim!.At, conditions, namesRead);
    }

    /// <summary>A condition of the claim, in words that say whether it is true.</summary>
    private sealed record TestedCondition(string Text, SourceSpan Place);

    /// <summary>What the claim does in one state of the run, and the variables that it reads for that.</summary>
    private sealed record ClaimMove(
        int Position,
        Location Target,
        List<TestedCondition> Conditions,
        List<string> NamesRead
    )
    {
        public string Reason => string.Join(" and ", Conditions.Select(condition => condition.Text));

        /// <summary>The reason as the end of a sentence; empty if the move has no condition.</summary>
        public string ReasonClause => Conditions.Count == 0 ? "" : $", as {Reason}";
    }
}
