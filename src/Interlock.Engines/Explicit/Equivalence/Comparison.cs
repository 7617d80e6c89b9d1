using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Engines.Explicit.Graphs;

namespace Interlock.Engines.Explicit.Equivalence;

/// <summary>What tells two models apart.</summary>
/// <param name="Reason">In words.</param>
/// <param name="Formula">A formula that is true of the first and false of the second, unless it is too long.</param>
/// <param name="Trace">A run of one that the other lacks, if that is the difference.</param>
internal sealed record DistinguishingEvidence(string Reason, string? Formula, Trace? Trace);

/// <summary>Compares two systems. They are minimised as one, and any difference is checked on both as they were explored.</summary>
internal sealed class Comparison
{
    /// <summary>A trace says more than a formula, so this many pairs are searched for one first.</summary>
    private const int PairsForTrace = 100_000;

    private readonly (string Name, ActionGraph Graph)[] _sides;
    private readonly int[][] _labels;
    private readonly Lts[] _systems;
    private readonly Lts _union;
    private readonly Alphabet _alphabet;
    private readonly Budget _budget;

    public Comparison((string Name, ActionGraph Graph)[] sides, Alphabet alphabet, Budget budget)
    {
        _sides = sides;
        _budget = budget;
        _alphabet = alphabet;
        _labels = new int[sides.Length][];
        foreach (var (index, side) in sides.Index().OrderBy(side => !side.Item.Graph.Space.HasVerbatimLabels))
        {
            _labels[index] = alphabet.Add(side.Graph);
        }

        _systems = [.. sides.Zip(_labels, (side, numbers) => alphabet.Apply(side.Graph, numbers, budget))];
        LtsBuilder builder = new(budget, _systems.Sum(system => system.Transitions));
        Array.ForEach(_systems, system => builder.AddAll(system, [.. Enumerable.Range(0, alphabet.Labels.Count)]));
        _union = builder.Build(alphabet.Labels);
    }

    /// <summary>Null if the models are related.</summary>
    public DistinguishingEvidence? Distinguish(Relation relation)
    {
        Minimisation quotients = new(_budget);
        bool isWeak =
            relation
            is not (Relation.Strong or Relation.Trace or Relation.SimulationRefinement or Relation.TraceRefinement);
        var quotient = !isWeak
            ? quotients.Strong(_union)
            : quotients.Branching(
                _union,
                keepsDivergence: relation is Relation.DivergenceBranching or Relation.FailuresRefinement
            );
        int[] Roots(Quotient of) =>
            [of.ClassOf[_systems[0].Initial], of.ClassOf[_systems[0].States + _systems[1].Initial]];
        var finest =
            relation == Relation.Weak && Roots(quotient).Distinct().Count() > 1
                ? quotient.Then(quotients.Weak(quotient.Lts))
                : quotient;
        if (Roots(finest) is var roots && roots[0] == roots[1])
        {
            return null;
        }

        bool isLinear =
            relation
            is not (
                Relation.Strong
                or Relation.Branching
                or Relation.DivergenceBranching
                or Relation.Weak
                or Relation.SimulationRefinement
            );
        foreach (int side in relation >= Relation.SimulationRefinement ? [0] : (int[])[0, 1])
        {
            TraceInclusion inclusion = new(
                quotient.Lts,
                isWeak,
                comparesFailures: relation == Relation.FailuresRefinement,
                _budget
            );
            if (
                inclusion.Find(
                    Roots(quotient)[side],
                    Roots(quotient)[1 - side],
                    isLinear ? int.MaxValue : PairsForTrace
                ) is
                { } difference
            )
            {
                return Verify(difference, side);
            }
        }

        var formula =
            isLinear ? null
            : relation == Relation.SimulationRefinement
                ? new SimulationGame(finest.Lts, _budget).Refute(roots[0], roots[1])
            : new DistinguishingFormula(
                finest.Lts,
                relation switch
                {
                    Relation.Strong => HmlOperator.Step,
                    Relation.Weak => HmlOperator.WeakStep,
                    _ => HmlOperator.Until,
                },
                _budget
            ).Between(roots[0], roots[1]);
        return formula is null ? null : Verify(formula);
    }

    private DistinguishingEvidence Verify(HmlFormula formula)
    {
        Replay.Require(
            new DifferenceCheck(_systems[0], _budget).Satisfies(formula)
                && !new DifferenceCheck(_systems[1], _budget).Satisfies(formula),
            "formula does not tell the models apart"
        );
        string? text = formula.ToText(_alphabet.Spell);
        return new DistinguishingEvidence(
            $"{_sides[0].Name} satisfies {text ?? "a formula that is too long to show"}, and {_sides[1].Name} does not",
            text,
            null
        );
    }

    private DistinguishingEvidence Verify(DistinguishingTrace difference, int side)
    {
        var path = new DifferenceCheck(_systems[side], _budget).PathOf(difference);
        Replay.Require(
            path is not null && new DifferenceCheck(_systems[1 - side], _budget).PathOf(difference) is null,
            "trace does not tell the models apart"
        );
        var graph = _sides[side].Graph;
        var trace = graph.TraceOf([
            .. path!.Select(
                (step, i) =>
                    graph
                        .Lts[i == 0 ? graph.Lts.Initial : path![i - 1].Target]
                        .ToArray()
                        .First(edge => edge.Target == step.Target && _labels[side][edge.Label] == step.Label)
            ),
        ]);

        var actions = difference.Actions.ConvertAll(_alphabet.Spell);
        var refused = difference.Refused?.ConvertAll(_alphabet.Spell) ?? [];
        string sequence = string.Join(
            '.',
            difference.IsWeak
                ? actions
                    .SelectMany(action => (string[])["tau*", action])
                    .Concat(difference.Refused is null ? [] : ["tau*"])
                : actions
        );
        string formula =
            $"{(side == 0 ? "" : "!")}<{sequence}>{(difference.Refused is null ? "true" : $"[{string.Join(" || ", refused.Prepend("tau"))}]false")}";
        string shown =
            actions.Count <= 12
                ? string.Join(", ", actions)
                : $"{actions.Count} actions, the last of them {actions[^1]}";
        string deed = difference.Refused is null
            ? $"do {shown}"
            : $"{(actions.Count == 0 ? "" : $"do {shown} and then ")}come to rest{(refused.Count == 0 ? "" : $", refusing {string.Join(", ", refused)}")}";
        return new DistinguishingEvidence(
            $"{_sides[side].Name} can {deed}; {_sides[1 - side].Name} cannot",
            formula,
            trace.WithNote($"This is a run of {_sides[side].Name}.")
        );
    }
}
