using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Engines.Synthesis.Contracts;
using Interlock.Engines.Synthesis.Games;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Rules;

/// <summary>
/// Says which requirement a controller serves when it departs from a port's default. The game is solved for each
/// requirement alone, and the reason is the first that the default would lose, whatever the later ports get. Failing
/// that it is a minimal set of requirements. What is left are the moves that make progress towards a goal.
/// </summary>
internal sealed class OverrideReasons(ControlledPlant plant, Arena arena)
{
    private const string Constraints = "the model's constraints";

    private readonly CooperativePlays _plays = new(arena);
    private readonly Dictionary<ObservedClause, Bdd> _choicesAlone = [];

    /// <summary>The choices that keep all requirements safe, and each goal within reach.</summary>
    public Bdd SafeChoices => field ??= ChoicesKeeping(Requirements);

    /// <summary>All requirements but those that merely forbid raising a port, which no default does.</summary>
    private List<ObservedClause> Requirements =>
        field ??= plant.Problem.Requirements.FindAll(observed => !plant.Problem.NoInvention.Contains(observed.Clause));

    public static IEnumerable<Literal> LiteralsOf(ObservedClause requirement) =>
        [requirement.Error, requirement.Breach, .. GoalsOf(requirement)];

    public static List<string> NamesOf(IEnumerable<ObservedClause> requirements) =>
        [.. requirements.Select(requirement => requirement.Clause.Name)];

    /// <summary>Splits the steps in which a port is overridden by their reasons.</summary>
    /// <param name="port">The port.</param>
    /// <param name="hasDefault">Where it has its default.</param>
    /// <param name="overridden">The steps of the closed loop in which it has not.</param>
    public List<Override> Explain(Port port, Bdd hasDefault, Bdd overridden)
    {
        var fromHereOn = plant.Problem.Controlled.SkipWhile(other => other != port);
        var ownAndLater = arena.Quantifying(fromHereOn.SelectMany(other => other.Signal.Bits));
        List<Override> overrides = [];
        Attribute([Constraints], arena.PossibleChoices);
        foreach (var requirement in Requirements.TakeWhile(_ => !overridden.IsFalse))
        {
            Attribute([requirement.Clause.Name], ChoicesAlone(requirement));
        }

        if (!overridden.IsFalse && Requirements.Count > 1 && Losing(SafeChoices) is { IsFalse: false } jointly)
        {
            var together = ContractChecker.MinimalSubset(Requirements, rest =>
                rest.Count > 1 && jointly.IsSubsetOf(Losing(ChoicesKeeping(rest)))
            );
            Attribute(NamesOf(together), SafeChoices);
        }

        return overridden.IsFalse ? overrides : [.. overrides, new Override(GoalsServedBy(port), overridden)];

        Bdd Losing(Bdd choices) => overridden - choices.Product(hasDefault, ownAndLater);

        void Attribute(List<string> names, Bdd choices)
        {
            var served = Losing(choices);
            if (!served.IsFalse)
            {
                overrides.Add(new Override(names, served));
                overridden -= served;
            }
        }
    }

    /// <summary>The literals that must stay within reach for a requirement to be met.</summary>
    private static IEnumerable<Literal> GoalsOf(ObservedClause requirement) =>
        requirement
            .Goals.Where(goal => goal.Premises.Count == 0)
            .Select(goal => goal.Recurs)
            .Concat(requirement.Marked);

    /// <summary>The requirements with a goal. Overriding a port never helps to give that same port.</summary>
    private List<string> GoalsServedBy(Port port)
    {
        var goals = Requirements.FindAll(requirement =>
            (requirement.Goals.Any() || requirement.Marked.Count > 0)
            && requirement.Clause.Name != $"{port.Name}.not_starved"
        );
        return NamesOf(goals.Count > 0 ? goals : Requirements);
    }

    private Bdd ChoicesAlone(ObservedClause requirement)
    {
        if (!_choicesAlone.TryGetValue(requirement, out var choices))
        {
            choices = ChoicesKeeping([requirement]);
            _choicesAlone[requirement] = choices;
        }

        return choices;
    }

    /// <summary>The supremal choices that are safe and non-blocking, under the same ban on raising ports.</summary>
    private Bdd ChoicesKeeping(List<ObservedClause> requirements)
    {
        var all = plant.Problem.Requirements.Except(Requirements).Concat(requirements);
        var errors = all.SelectMany(kept => new[] { kept.Error, kept.Breach });
        var good = arena.Manager.Conjoin(arena.Convert([.. errors.Select(error => !plant.Flattening[error])]));
        var goals = arena.Convert([.. requirements.SelectMany(GoalsOf).Select(goal => plant.Flattening[goal])]);
        var choices = arena.ChoicesEnsuring(good);
        var states = arena.Manager.True;
        while (true)
        {
            var kept = states & arena.StatesForcing(choices);
            foreach (var goal in goals)
            {
                var steps = arena.AllowedSteps & choices & kept;
                kept = _plays.StatesLeadingTo(steps, steps & goal);
            }

            if (kept.SameAs(states))
            {
                return choices;
            }

            states = kept;
            choices &= arena.ChoicesEnsuring(arena.StepsInto(states));
        }
    }
}
