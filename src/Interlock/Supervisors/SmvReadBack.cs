using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Models;
using Interlock.Output.Supervisors;

namespace Interlock;

/// <summary>Proves that a closed loop in SMV has the starts, the steps and the properties that were checked.</summary>
internal static class SmvReadBack
{
    /// <exception cref="EvidenceException">It has not.</exception>
    public static void Check(SmvSupervisedModel written, CircuitModel code, Budget budget)
    {
        var loop = written.Program.Supervisor.ClosedLoop;
        StepComparison steps = new(loop, code, written.NameOf);
        var graph = steps.Graph;
        Literal AllOf(IEnumerable<Constraint> constraints) =>
            graph.And(constraints.Select(constraint => steps.OfCode(constraint.Holds)));

        var startsAlike = graph.Iff(AllOf(code.Circuit.Initial), steps.OfLoop(steps.IsInitial()));
        steps.Claim("the initial states", Literal.True, startsAlike);

        var isSound = steps.IsSound();
        var isStep = AllOf(code.Circuit.Processes.Single().Constraints);
        var choices = written.Choices.ConvertAll(choice => steps.Is(written.Selector, choice));
        steps.Claim("the choice of an event", isStep, graph.Or(choices));
        foreach (var (index, isChosen) in choices.Index())
        {
            var stepsAlike = graph.Iff(isStep, steps.IsStepOf(index));
            steps.Claim($"'{written.Choices[index]}'", graph.And(isSound, isChosen), stepsAlike);
        }

        var goals = loop.System.Goals.Select(goal => graph.And(goal.Conjuncts));
        List<Literal> checkedSets = [.. loop.System.Requirements.Select(steps.Holds), .. goals];
        foreach (var (index, (name, states)) in written.PropertyNames.Zip(checkedSets).Index())
        {
            var property = code.Properties.Single(known => known.Name == name);
            var stated = steps.OfCode(AtomOf(property, isGoal: index >= loop.System.Requirements.Count));
            steps.Claim($"'{name}'", isSound, graph.Iff(stated, steps.OfLoop(states)));
        }

        steps.Prove(budget);
    }

    /// <summary>
    /// The condition of an invariant, or the <c>p</c> of <c>AG EF p</c>. Either may have been folded.
    /// </summary>
    private static Literal AtomOf(Property property, bool isGoal) =>
        property.Formula switch
        {
            { IsAtom: true } atom => atom.Literal,
            {
                Operator: FormulaOperator.Release,
                Left.IsFalse: true,
                Right: { Operator: FormulaOperator.Until, Paths: PathQuantifier.Some, Right.IsAtom: true } reachable
            } when isGoal => reachable.Right.Literal,
            _ => throw new EvidenceException($"in the supervisor's code, '{property.Name}' has the wrong form"),
        };
}
