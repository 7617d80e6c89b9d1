using Interlock.Core.Text;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Interpretation;

/// <summary>
/// Says why a run matches a never claim: by which conditions the claim gets to its end, or stays among its accepting
/// states. With no claim, it says which process passes an accept label for ever.
/// </summary>
/// <param name="interpreter">The interpreter that has replayed the run.</param>
/// <param name="worlds">The states of the run. In a lasso, the last is the one that the loop returns to.</param>
/// <param name="stepOf">The step of the trace that shows a state.</param>
internal sealed class ClaimExplainer(Interpreter interpreter, List<GlobalState> worlds, Func<int, int> stepOf)
{
    /// <summary>More moves or conditions than this make a sentence too long to follow.</summary>
    private const int MostNamed = 3;

    public Explanation? Explain(int? loop)
    {
        if (worlds[0].Claim is null)
        {
            return loop is null ? null : AcceptingProcess(loop.Value);
        }

        return loop is null ? Finite() : Endless(loop.Value);
    }

    private static string NameOf(Location location)
    {
        var labels = location.Owner.Labels.Where(label => label.Value.Contains(location)).Select(label => label.Key);
        string? label = labels
            .OrderByDescending(name => name.StartsWith("accept", StringComparison.Ordinal))
            .FirstOrDefault();
        return label is null ? $"line {location.Place.Location.Line}" : $"'{label}'";
    }

    private static bool IsAccepting(ProcessState instance) => instance.At.Roles.HasFlag(LocationRoles.Accept);

    private static string Because(ClaimMove move) =>
        move.Tests.Count == 0 ? "" : $", as {string.Join(" and ", move.Tests.Select(test => test.Text))}";

    private Explanation AcceptingProcess(int loop)
    {
        var process = worlds.Skip(loop).SelectMany(world => world.Processes).First(IsAccepting);
        string summary = $"From step {stepOf(loop)} on, {process.Name} is at {NameOf(process.At)} again and again.";
        return new Explanation(stepOf(loop), summary, process.At.Place.Location, []);
    }

    private Explanation? Finite()
    {
        int last = worlds.Count - 1;
        var steps = StepsAt(last);
        var fault = steps.Faults.FirstOrDefault();
        var moves = fault?.Moves ?? steps.Passages.Find(passage => passage.After.Claim!.At.IsFinal)?.Moves;
        if (moves is null && !worlds[last].Claim!.At.IsFinal)
        {
            return null;
        }

        var ending = Describe(last, moves ?? []);
        var approach = Approach(last);
        string outcome = fault is null ? "reaches its end" : $"fails at {fault.Fault.Place.Quoted}";
        string summary = $"{Narrate(approach)}At step {stepOf(last)}, the claim {outcome}{Because(ending)}.";
        var place = fault?.Fault.Place ?? ending.Tests.LastOrDefault()?.Place ?? worlds[last].Claim!.At.Place;
        var causes = CausesOf([ending, .. Enumerable.Reverse(approach)]);
        return new Explanation(stepOf(last), summary, place.Location, causes);
    }

    private Explanation Endless(int loop)
    {
        var accepting = worlds.Skip(loop).Select(world => world.Claim!).First(IsAccepting).At;
        var round = Enumerable.Range(loop, worlds.Count - 1 - loop).Select(MoveAt).ToList();
        var approach = Approach(loop);
        bool stays = round.TrueForAll(move => move.To == accepting);
        string summary =
            $"{Narrate(approach)}From step {stepOf(loop)} on, the claim "
            + $"{(stays ? "stays at" : "comes back to")} {NameOf(accepting)} for ever";
        var telling = round.Where(move => move.Tests.Count > 0).DistinctBy(Because).ToList();
        if (telling.Count > 0 && round.DistinctBy(Because).Count() == 1)
        {
            summary += $"{Because(telling[0])} at each step";
        }
        else if (telling.Count > 0)
        {
            var reasons = telling
                .Take(MostNamed)
                .Select(move => $"{Because(move)[2..]} at step {stepOf(move.Position)}");
            summary += $", {string.Join(", and ", reasons)}";
        }

        var causes = CausesOf([.. telling, .. Enumerable.Reverse(approach)]);
        return new Explanation(stepOf(loop), summary + ".", accepting.Place.Location, causes);
    }

    /// <summary>The last few moves before a position by which the claim changes its location.</summary>
    private List<ClaimMove> Approach(int end) =>
        [
            .. Enumerable
                .Range(0, end)
                .Where(position => worlds[position].Claim!.At != worlds[position + 1].Claim!.At)
                .TakeLast(MostNamed)
                .Select(MoveAt),
        ];

    private string Narrate(List<ClaimMove> moves) =>
        string.Concat(
            moves.Select(move =>
                $"At step {stepOf(move.Position)}, the claim goes to {NameOf(move.To)}{Because(move)}. "
            )
        );

    private List<Cause> CausesOf(List<ClaimMove> moves)
    {
        var causes = from move in moves from name in move.Read select new Cause(name, stepOf(move.Position));
        return [.. causes.Distinct().Take(Explanation.MostCauses)];
    }

    private bool IsTimedOut(int position)
    {
        interpreter.Moves(worlds[position], out bool timeout);
        return timeout;
    }

    private AtomicSteps StepsAt(int position) =>
        new(
            interpreter,
            worlds[position],
            interpreter.Moves(worlds[position], ProcessState.NoPid, IsTimedOut(position))
        );

    /// <summary>The move that the claim makes in the run. Replay has shown that there is one.</summary>
    private ClaimMove MoveAt(int position)
    {
        var next = worlds[position + 1].Claim!;
        bool LeadsThere(AtomicStep passage) =>
            passage.After.Claim!.At == next.At && passage.After.Claim.Locals.SequenceEqual(next.Locals);
        return Describe(position, StepsAt(position).Passages.First(LeadsThere).Moves);
    }

    private ClaimMove Describe(int position, IEnumerable<Move> moves)
    {
        var world = worlds[position];
        bool timeout = IsTimedOut(position);
        List<Test> tests = [];
        List<string> read = [];
        foreach (var deed in moves.SelectMany(move => move.Deeds))
        {
            var step = deed.Step;
            bool isElse = step.Command is ElseGuard;
            TermEvaluator evaluator = new(interpreter, world, ProcessState.NoPid, timeout) { Reads = [] };
            foreach (var tested in isElse ? world.Claim!.At.Transitions : [step])
            {
                if (tested.Command is Guard { Condition: not Constant } wait)
                {
                    string truth = evaluator.IsTrue(wait.Condition) ? "true" : "false";
                    tests.Add(new Test($"{tested.Statement.Place.Quoted} is {truth}", tested.Statement.Place));
                }
                else if (tested.Command is Assert require)
                {
                    evaluator.Value(require.Condition);
                }
            }

            // A trace does not show the claim's own variables.
            evaluator.Reads.RemoveAll(scalar => !scalar.Variable.IsGlobal);
            read.AddRange(evaluator.NamesRead);
            world = deed.After;
        }

        return new ClaimMove(position, world.Claim!.At, tests, read);
    }

    /// <summary>A condition of the claim, in words that say whether it is true.</summary>
    private sealed record Test(string Text, SourceSpan Place);

    /// <summary>What the claim does in one state of the run, and the variables that it reads for that.</summary>
    private sealed record ClaimMove(int Position, Location To, List<Test> Tests, List<string> Read);
}
