using Interlock.Core;
using Interlock.Core.Text;
using Interlock.Languages.Smv.Syntax;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>
/// Gives each assignment to the scalar variables that it may set, and enforces the rules on what may be assigned. An
/// assignment to a whole array or structure is split into one for each of its scalars. No right side is evaluated yet.
/// </summary>
internal sealed class AssignmentBinder(
    Dialect dialect,
    NameResolver names,
    ConstantClashes clashes,
    CycleDetector cycles,
    ConstantEvaluator constants,
    EntityDeclarer declarer,
    DiagnosticBag diagnostics,
    Budget budget
)
{
    public void BindAll(List<PlacedStatement> statements)
    {
        // All implicit definitions are declared first, since any other assignment may refer to them.
        List<PlacedStatement> assignments = [];
        foreach (var placed in statements.FindAll(placed => placed.Statement is Assignment))
        {
            var assignment = (Assignment)placed.Statement;
            if (IsImplicitDefinition(assignment, placed.Context))
            {
                declarer.Define(assignment.Target, assignment.Value, placed.Scope);
            }
            else
            {
                assignments.Add(placed);
            }
        }

        foreach (var placed in assignments)
        {
            budget.ThrowIfSpent();
            diagnostics.Attempt(() => Bind((Assignment)placed.Statement, placed));
        }
    }

    private static InputException Refused(ScalarAssignment assignment, string message, string? hint = null) =>
        new(DiagnosticCode.BadAssignment, assignment.Place, message, hint);

    private static void RequireAssignable(SmvVariable variable, ScalarAssignment assignment)
    {
        if (variable.Kind == VariableKind.Input)
        {
            throw Refused(assignment, $"'{variable.Path}' is an input, and cannot be assigned");
        }

        if (variable.Kind == VariableKind.Frozen && assignment.Kind != AssignmentKind.Initial)
        {
            throw Refused(assignment, $"'{variable.Path}' is frozen, so only its initial value can be assigned");
        }

        bool isAlways = assignment.Kind == AssignmentKind.Always;
        if (variable.Assignments is [var earlier, ..] && isAlways != (earlier.Kind == AssignmentKind.Always))
        {
            throw Refused(
                assignment,
                $"'{variable.Path}' is assigned both in every state and by init or next",
                $"the other assignment is at {earlier.Place.Location}"
            );
        }
    }

    /// <summary>In Cadence SMV a signal needs no declaration if one plain assignment gives it.</summary>
    private bool IsImplicitDefinition(Assignment assignment, StatementContext context) =>
        dialect == Dialect.Cadence
        && assignment is { Kind: AssignmentKind.Always, Target: Name name }
        && context is { Guard: null, Priorities.IsEmpty: true }
        && !context.Scope.Declares(name.Text);

    private void Bind(Assignment assignment, PlacedStatement placed)
    {
        foreach (var target in FindTargets(assignment.Target, placed.Scope, placed.Context.Guard))
        {
            BindToScalars(target.Entity, new ScalarAssignment(assignment.Kind, assignment.Value, target.Guard, placed));
        }
    }

    /// <summary>The entities that the left side of an assignment may mean.</summary>
    private List<Target> FindTargets(Expression reference, InstanceScope scope, StatementGuard? guard)
    {
        InputException.ThrowIfTooDeep(reference.Place);
        List<Target> targets = [];
        foreach (var target in FindNamedTargets(reference, scope, guard))
        {
            switch (target.Entity)
            {
                case BrokenEntity broken:
                    throw new InputException(broken.Failure);
                case Alias { IsParameter: true } parameter:
                    // Parameters are passed by reference, so the assignment is to the argument.
                    List<Target> FindInArgument() => FindTargets(parameter.Body, parameter.Scope, target.Guard);
                    targets.AddRange(cycles.Visit(parameter, reference, FindInArgument));
                    break;
                default:
                    targets.Add(target);
                    break;
            }
        }

        return targets;
    }

    /// <summary>The entities that a reference names directly. These may still be parameters.</summary>
    private List<Target> FindNamedTargets(Expression reference, InstanceScope scope, StatementGuard? guard)
    {
        switch (reference)
        {
            case Member member:
                var owners = FindTargets(member.Target, scope, guard);
                return owners.ConvertAll(owner => owner with { Entity = names.FieldOf(owner.Entity, member.Field) });
            case Subscript subscript:
                var arrays = FindTargets(subscript.Target, scope, guard);
                return [.. arrays.SelectMany(array => FindElements(array, subscript, scope))];
            case Name when names.Resolve(reference, scope) is [var only]:
                return [new Target(only.Entity, guard)];
            default:
                string message = $"{reference.Quoted} is assigned, but is not a variable";
                throw new InputException(DiagnosticCode.BadAssignment, reference.Place, message);
        }
    }

    private List<Target> FindElements(Target array, Subscript subscript, InstanceScope scope)
    {
        var children = array.Entity.Children;
        if (!children.Keys.Any(key => Entity.IndexOf(key) is not null))
        {
            throw NameResolver.NotAnArray(subscript);
        }

        if (constants.TryInteger(subscript.Index, scope) is not { } index)
        {
            return GuardEachElement(array, subscript, scope);
        }

        if (children.TryGetValue(Entity.KeyOf(index), out var element))
        {
            return [array with { Entity = element }];
        }

        // An unrolled loop may step outside the array in a round where an 'if' rules the assignment out.
        if (IsNeverMet(array.Guard))
        {
            return [];
        }

        string message = $"'{array.Entity.Path}' has no element {index}";
        throw new InputException(DiagnosticCode.OutOfRange, subscript.Index.Place, message);
    }

    /// <summary>Variables cannot be read yet, so an index that is not constant becomes one more guard.</summary>
    private List<Target> GuardEachElement(Target array, Subscript subscript, InstanceScope scope)
    {
        if (dialect != Dialect.Cadence)
        {
            const string Message = "an index on the left of an assignment must be a constant";
            throw new InputException(DiagnosticCode.BadAssignment, subscript.Index.Place, Message);
        }

        List<Target> targets = [];
        foreach (var (key, element) in array.Entity.Children)
        {
            if (Entity.IndexOf(key) is { } index)
            {
                Binary isSelected = new(
                    "=",
                    subscript.Index,
                    new IntegerLiteral(index, subscript.Place),
                    subscript.Place
                );
                targets.Add(new Target(element, new StatementGuard(isSelected, scope, mustBe: true, array.Guard)));
            }
        }

        return targets;
    }

    private bool IsNeverMet(StatementGuard? guard)
    {
        if (guard is null)
        {
            return false;
        }

        return IsNeverMet(guard.Outer) || constants.TryCondition(guard.Condition, guard.Scope) == !guard.MustBe;
    }

    private void BindToScalars(Entity target, ScalarAssignment assignment)
    {
        if (target is SmvVariable variable)
        {
            clashes.CheckUse(((Assignment)assignment.Source.Statement).Target, variable);
            RequireAssignable(variable, assignment);
            variable.Assignments.Add(assignment);
            return;
        }

        bool isAggregate = target.GetType() == typeof(Entity);
        if (!isAggregate)
        {
            string what = target is Alias ? "a definition" : "not a variable";
            throw Refused(assignment, $"'{target.Path}' is {what}, and cannot be assigned");
        }

        foreach (var (position, (key, part)) in target.Children.Index())
        {
            var partValue = PartOf(assignment.Value, key, position, target.Children.Count);
            BindToScalars(part, assignment with { Value = partValue });
        }
    }

    /// <summary>The part of a right side that is for one field or element. Arrays match by position.</summary>
    private Expression PartOf(Expression whole, string key, int position, int length)
    {
        // Cadence SMV reads 0 as a vector of zeros of any length.
        if (dialect == Dialect.Cadence && whole is IntegerLiteral { Value.IsZero: true })
        {
            return whole;
        }

        return Entity.IndexOf(key) is null
            ? new Member(whole, new Name(key, whole.Place), whole.Place)
            : new ElementAt(whole, position, length);
    }

    /// <summary>An entity that is assigned when a guard is met.</summary>
    private sealed record Target(Entity Entity, StatementGuard? Guard);
}
