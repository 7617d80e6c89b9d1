using Interlock.Core.StateSpaces;

namespace Interlock.Languages.Promela.Interpretation;

/// <summary>
/// Checks an engine's run. For each of its steps, the interpreter must find moves that lead to the same state with the
/// same label. Those moves then make the counterexample that the user sees.
/// </summary>
/// <param name="product">The system with the observer under which the run was found.</param>
/// <param name="isEncodedBy">Whether an interpreter's state is the one that a vector stands for.</param>
internal sealed class Replayer(ProductInterpreter product, Func<GlobalState, ulong[], bool> isEncodedBy)
{
    /// <exception cref="EvidenceException">The run is not one of the model's.</exception>
    public ReplayedRun Replay(SpaceRun run)
    {
        var steps = FindSteps(run);
        CounterexampleBuilder builder = new(product.Interpreter, product.Observer, steps);
        if (run.Loop is int loop)
        {
            return new ReplayedRun(run.Labels, StateFaults.None, _ => builder.BuildLasso(loop))
            {
                StepOf = builder.TraceStepOf,
            };
        }

        var last = product.Expand(builder.LastState);
        var violation = last.Violation is null ? StateFaults.None : StateFaults.Violation;
        var deadlock = last.IsDeadlock ? StateFaults.Deadlock : StateFaults.None;
        IEnumerable<FailingRun> EndingsFor(StateFaults finding) => builder.Endings(last, finding);
        Trace FirstTraceFor(StateFaults finding) => EndingsFor(finding).First().ToTrace();

        return new ReplayedRun([.. run.Labels, last.TrueAtoms], violation | deadlock, FirstTraceFor)
        {
            StepOf = builder.TraceStepOf,
            Endings = EndingsFor,
        };
    }

    private List<AtomicStep> FindSteps(SpaceRun run)
    {
        var state = product.Interpreter.Initial;
        if (!isEncodedBy(state, run.States[0]))
        {
            throw new EvidenceException("a counterexample does not start in the initial state");
        }

        List<AtomicStep> steps = [];
        foreach (var (position, label) in run.Labels.Index())
        {
            int next = position + 1 < run.States.Count ? position + 1 : run.Loop!.Value;
            var step = FindStep(state, label, run.States[next]);
            if (step is null)
            {
                throw new EvidenceException(
                    $"a counterexample takes a step that the model does not have after state {position}"
                );
            }

            steps.Add(step);
            state = step.After;
        }

        return steps;
    }

    private AtomicStep? FindStep(GlobalState source, int label, ulong[] target)
    {
        var candidates = product.Expand(source).Steps.Where(candidate => candidate.Label == label);
        return candidates.Select(candidate => candidate.Step).FirstOrDefault(step => isEncodedBy(step.After, target));
    }
}
