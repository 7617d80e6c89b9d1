using Interlock.Core.Text;
using Interlock.Languages.Smv.Syntax;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>Gives each assignment to the variables that it may set, and enforces the rules on what may be assigned.</summary>
internal sealed class AssignmentBinder(SmvElaborator model)
{
    public void BindAll()
    {
        List<PlacedStatement> assignments =
        [
            .. model.Hierarchy.Statements.Where(placed => placed.Statement is Assignment),
        ];
        if (model.Dialect == Dialect.Cadence)
        {
            assignments.RemoveAll(BecomesDefinition);
        }

        foreach (var placed in assignments)
        {
            model.Budget.ThrowIfSpent();
            var assignment = (Assignment)placed.Statement;
            model.Diagnostics.Attempt(() =>
                Targets(assignment.Target, placed.Scope, placed.Around.Guard)
                    .ForEach(target =>
                        Bind(
                            target.Entity,
                            new ScalarAssignment(assignment.Moment, assignment.Value, target.Guard, placed)
                        )
                    )
            );
        }
    }

    private static InputException Refused(PlacedStatement at, string message, string? hint = null) =>
        new(DiagnosticCode.BadAssignment, at.Statement.Place, message, hint);

    /// <summary>In Cadence SMV a signal needs no declaration if one plain assignment gives it.</summary>
    private bool BecomesDefinition(PlacedStatement placed)
    {
        if (
            placed
                is not {
                    Statement: Assignment { Moment: AssignmentKind.Always, Target: Name name } assignment,
                    Around: { Guard: null, Overrides.IsEmpty: true }
                }
            || placed.Scope.Instance.Children.ContainsKey(name.Text)
        )
        {
            return false;
        }

        model.Hierarchy.Declarer.Add(name, placed.Scope, new Alias(assignment.Value, placed.Scope, isParameter: false));
        return true;
    }

    // Variables cannot be read yet, so an index that is not constant becomes one more condition on the assignment.
    private List<Target> Targets(Expression reference, InstanceScope scope, StatementGuard? guard)
    {
        InputException.ThrowIfTooDeep(reference.Place);
        List<Target> found = reference switch
        {
            Member member => Targets(member.Target, scope, guard)
                .ConvertAll(holder => holder with { Entity = model.Names.Field(holder.Entity, member.Field) }),
            Subscript subscript =>
            [
                .. Targets(subscript.Target, scope, guard).SelectMany(holder => Elements(holder, subscript, scope)),
            ],
            Name when model.Names.Resolve(reference, scope) is [var only] => [new Target(only.Entity, guard)],
            _ => throw new InputException(
                DiagnosticCode.BadAssignment,
                reference.Place,
                $"{reference.Quoted} is assigned, but is not a variable"
            ),
        };
        return
        [
            .. found.SelectMany(target =>
                target.Entity switch
                {
                    BrokenEntity broken => throw new InputException(broken.Failure),
                    Alias { IsParameter: true } parameter => model.Evaluator.WithoutCycle(parameter, reference, () =>
                        Targets(parameter.Body, parameter.Scope, target.Guard)
                    ),
                    _ => [target],
                }
            ),
        ];
    }

    private IEnumerable<Target> Elements(Target array, Subscript at, InstanceScope scope)
    {
        var elements = array.Entity.Children.Where(child => Entity.IndexOf(child.Key) is not null);
        if (!elements.Any())
        {
            throw new InputException(
                DiagnosticCode.TypeMismatch,
                at.Target.Place,
                $"{at.Target.Quoted} is not an array"
            );
        }

        if (model.Evaluator.TryConstant(at.Index, () => model.Evaluator.Index(at.Index, scope)) is { } index)
        {
            return array.Entity.Children.TryGetValue(Entity.KeyOf(index), out var element)
                    ? [array with { Entity = element }]
                : IsNeverMet(array.Guard) ? []
                : throw new InputException(
                    DiagnosticCode.OutOfRange,
                    at.Index.Place,
                    $"'{array.Entity.Path}' has no element {index}"
                );
        }

        StatementGuard Selecting(string key) =>
            new(
                new Binary("=", at.Index, new IntegerLiteral(Entity.IndexOf(key)!.Value, at.Place), at.Place),
                scope,
                true,
                array.Guard
            );
        return model.Dialect == Dialect.Cadence
            ? elements.Select(element => new Target(element.Value, Selecting(element.Key)))
            : throw new InputException(
                DiagnosticCode.BadAssignment,
                at.Index.Place,
                "an index on the left of an assignment must be a constant"
            );
    }

    private bool IsNeverMet(StatementGuard? guard) =>
        guard is not null
        && (
            IsNeverMet(guard.Outer)
            || model.Evaluator.TryConstant(guard.Condition, () =>
                WordLevel.Arithmetic.BoundedInteger.FromBits([model.Evaluator.Condition(guard.Condition, guard.Scope)])
            ) == (guard.MustBe ? 0 : 1)
        );

    private void Bind(Entity target, ScalarAssignment assignment)
    {
        if (target is Variable variable)
        {
            model.Names.ReportIfConstant(((Assignment)assignment.Source.Statement).Target, variable);
            RequireAssignable(variable, assignment);
            variable.Assignments.Add(assignment);
            return;
        }

        if (target.GetType() != typeof(Entity))
        {
            throw Refused(
                assignment.Source,
                $"'{target.Path}' is {(target is Alias ? "a definition" : "not a variable")}, and cannot be assigned"
            );
        }

        // Cadence SMV reads 0 as a vector of zeros of any length.
        var value = assignment.Value;
        bool clears = model.Dialect == Dialect.Cadence && value is IntegerLiteral { Value.IsZero: true };
        foreach (var (position, (key, part)) in target.Children.Index())
        {
            var partValue =
                clears ? value
                : Entity.IndexOf(key) is null ? new Member(value, new Name(key, value.Place), value.Place)
                : new ElementAt(value, position, target.Children.Count);
            Bind(part, assignment with { Value = partValue });
        }
    }

    private static void RequireAssignable(Variable variable, ScalarAssignment assignment)
    {
        if (
            variable.Kind == VariableKind.Input
            || (variable.Kind == VariableKind.Frozen && assignment.Moment != AssignmentKind.Initial)
        )
        {
            throw Refused(
                assignment.Source,
                variable.Kind == VariableKind.Input
                    ? $"'{variable.Path}' is an input, and cannot be assigned"
                    : $"'{variable.Path}' is frozen, so only its initial value can be assigned"
            );
        }

        if (
            variable.Assignments is [var earlier, ..]
            && (earlier.Moment == AssignmentKind.Always) != (assignment.Moment == AssignmentKind.Always)
        )
        {
            throw Refused(
                assignment.Source,
                $"'{variable.Path}' is assigned both in every state and by init or next",
                $"the other assignment is at {earlier.Source.Statement.Place.Location}"
            );
        }
    }

    private sealed record Target(Entity Entity, StatementGuard? Guard);
}
