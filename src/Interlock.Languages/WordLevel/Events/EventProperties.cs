using Interlock.Core.Circuits;
using Interlock.Core.Events;
using Interlock.Core.Logic;
using Interlock.Core.Text;

namespace Interlock.Languages.WordLevel.Events;

/// <summary>Goes between what a system of events requires, and the properties that the model checkers take.</summary>
internal static class EventProperties
{
    /// <summary>Its requirements in the order of the text, then that it neither deadlocks nor blocks.</summary>
    public static List<Property> Of(EventSystem system)
    {
        var graph = system.Circuit.Graph;
        List<Property> properties =
        [
            .. system.Requirements.OrderBy(requirement => requirement.Origin, Origin.InTextOrder).Select(AsInvariant),
        ];
        var (origin, conjuncts) = system.Goals[0];
        var marked = graph.And(conjuncts);
        var isAlive = Formula.Atom(graph.Or(!system.Deadlock, marked));
        properties.Add(
            new Property(
                "deadlock",
                PropertyKind.Invariant,
                isAlive,
                "an event can occur, or the state is marked",
                origin.Place
            )
        );

        var canBeMarked = Formula.Eventually(Formula.Atom(marked), PathQuantifier.Some);
        properties.Add(
            new Property(
                origin.Name,
                PropertyKind.Ctl,
                Formula.Always(canBeMarked, PathQuantifier.All),
                origin.Text,
                origin.Place
            )
        );
        return properties;

        Property AsInvariant(Requirement requirement)
        {
            var holds = graph.And(requirement.Conditions.Select(IsMet).Prepend(requirement.Invariant));
            var formula = Formula.Atom(holds);
            if (requirement is { Conditions.Count: 0, Origin.Place.Length: > 0 })
            {
                formula = formula.Worded(new FormulaSource(requirement.Origin.Place));
            }

            return new Property(
                requirement.Name,
                PropertyKind.Invariant,
                formula,
                requirement.Origin.Text,
                requirement.Origin.Place
            )
            {
                Narration =
                    requirement.Conditions.Count == 0 ? null : new Narration(formula, run => Tell(requirement, run)),
            };
        }

        Literal IsMet(EventCondition condition) =>
            graph.Implies(system.Events[condition.Event].CanOccur, condition.Allows);

        IReadOnlyList<Remark> Tell(Requirement requirement, RunValues run)
        {
            int last = run.Length - 1;
            var broken = requirement.Conditions.First(condition => !run.IsTrue(IsMet(condition), last));
            string objection = broken.Bounded is { Type: { } range } variable
                ? $"and would take '{variable.Name}' out of {range.Low}..{range.High}"
                : $"but '{requirement.Name}' does not allow it";
            string sentence = $"At step {last}, '{system.Events[broken.Event].Name}' can occur, {objection}.";
            return [new Remark(sentence, last, requirement.Origin.Place, [broken.Allows])];
        }
    }

    /// <summary>The system with some properties as further requirements and goals.</summary>
    public static EventSystem AlsoRequiring(EventSystem system, List<Property> properties)
    {
        List<Requirement> requirements = [];
        List<Goal> goals = [.. system.Goals];
        var objection = system.Objection;
        foreach (var property in properties)
        {
            Origin origin = new(property.Name, Role.Requirement, property.Text, property.Place);
            var always = property.Formula
                is { Operator: FormulaOperator.Release, Left.IsFalse: true, Paths: not PathQuantifier.Some }
                ? property.Formula.Right
                : null;
            var invariant = property.Kind == PropertyKind.Invariant ? property.Formula : always;
            if (invariant is { IsAtom: true } && !system.Circuit.Graph.Reads(invariant.Literal, LeafKinds.Step))
            {
                requirements.Add(new Requirement(origin, invariant.Literal, []));
            }
            else if (
                always is
                { Operator: FormulaOperator.Until, Paths: PathQuantifier.Some, Left.IsTrue: true, Right.IsAtom: true }
            )
            {
                goals.Add(new Goal(origin, [always.Right.Literal]));
            }
            else
            {
                const string Message = "a supervisor of events can enforce invariants and 'AG EF p', but not this";
                const string Hint = "write the supervisor, and check this on its file";
                objection ??= new Diagnostic(Severity.Error, DiagnosticCode.Unsupported, property.Place, Message, Hint);
            }
        }

        return system with
        {
            Requirements = [.. requirements, .. system.Requirements],
            Goals = goals,
            Objection = objection,
        };
    }
}
