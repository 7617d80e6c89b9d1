using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.Smv.Syntax;
using Interlock.Languages.Smv.Values;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>What a variable's assignments for one moment come to: values that it may take, in its own encoding.</summary>
/// <param name="Options">A code, or a range of codes, and when it may be taken.</param>
/// <param name="Arbitrary">When it may take any value of its type.</param>
/// <param name="Place">The first of the assignments.</param>
internal sealed record AssignedValue(List<GuardedValue> Options, Literal Arbitrary, SourceSpan Place)
{
    /// <summary>The one value, if there is no choice.</summary>
    public Literal[]? Function =>
        Arbitrary == Literal.False && Options is [{ Code: { } code } only] && only.When == Literal.True ? code : null;

    public IEnumerable<Literal> Reads =>
        Options.SelectMany(option => (option.Code ?? []).Append(option.When)).Append(Arbitrary);
}

internal sealed record GuardedValue(Literal When, Literal[]? Code, RangeValue? Range = null);

/// <summary>
/// Merges a variable's assignments. A value that is undefined or outside the type is an error, except in Cadence SMV,
/// where it gives any value of the type.
/// </summary>
internal sealed class AssignmentCompiler(SmvElaborator model)
{
    private readonly Aig _graph = model.Graph;

    /// <summary>A variable's value. One that is a function of others gets no latches.</summary>
    public SmvValue ValueOf(Variable variable)
    {
        var always = Merge(
            variable,
            variable.Assignments.FindAll(assignment => assignment.Moment == AssignmentKind.Always)
        );
        variable.HasLatches = always?.Function is null && variable.Kind != VariableKind.Input;
        variable.StateChoice = variable.HasLatches ? always : null;
        variable.Bits = always?.Function
            ??
            [
                .. Enumerable
                    .Range(0, variable.Type.Width)
                    .Select(_ => variable.HasLatches ? _graph.AddLatch().Current : _graph.AddInput()),
            ];
        return variable.Type.Read(variable.Bits);
    }

    /// <summary>Merges assignments for one moment, and for <c>next</c> of one process; null if there are none.</summary>
    public AssignedValue? Merge(Variable variable, List<ScalarAssignment> assignments)
    {
        if (assignments.Count == 0)
        {
            return null;
        }

        List<(ScalarAssignment Assignment, Literal Guard)> later = [];
        List<(Literal Guard, List<GuardedValue> Options)> parts = [];
        Literal arbitrary = Literal.False,
            noneYet = Literal.True;
        foreach (var assignment in Enumerable.Reverse(assignments))
        {
            var guard = Holds(assignment.Guard, out var guardFault);
            arbitrary = _graph.Or(arbitrary, _graph.And(noneYet, guardFault?.When ?? Literal.False));
            if (guard == Literal.False)
            {
                continue;
            }

            later
                .Where(other => !assignment.IsRankedWith(other.Assignment))
                .ToList()
                .ForEach(other =>
                    model.Hazards.AddConflict(_graph.And(guard, other.Guard), variable, other.Assignment, assignment)
                );
            later.Add((assignment, guard));
            var taken = _graph.And(noneYet, guard);
            parts.Add((taken, Options(variable, assignment, out var undefined)));
            arbitrary = _graph.Or(arbitrary, _graph.And(taken, undefined));
            noneYet = _graph.And(noneYet, !guard);
        }

        // Where no assignment applies, a register keeps its value, and anything else is free.
        if (assignments[0].Moment == AssignmentKind.Next && noneYet != Literal.False)
        {
            parts.Add((noneYet, [new GuardedValue(Literal.True, variable.Bits)]));
        }
        else if (!CoversAll(assignments.ConvertAll(assignment => assignment.Guard)))
        {
            arbitrary = _graph.Or(arbitrary, noneYet);
        }

        List<GuardedValue> options =
            parts.Count > 0
            && parts.TrueForAll(part => part.Options is [{ Code: not null } only] && only.When == Literal.True)
                ?
                [
                    new GuardedValue(
                        Literal.True,
                        _graph.Select(
                            parts.ConvertAll(part => part.Guard),
                            parts.ConvertAll(part => part.Options[0].Code!)
                        )
                    ),
                ]
                :
                [
                    .. parts.SelectMany(part =>
                        part.Options.Select(option => option with { When = _graph.And(part.Guard, option.When) })
                    ),
                ];
        return new AssignedValue(options, arbitrary, assignments[0].Source.Statement.Place);
    }

    /// <summary>The constraint that gives some leaves the assigned value.</summary>
    public Constraint Define(Literal[] leaves, Variable variable, AssignedValue value)
    {
        if (value.Function is { } function)
        {
            return Constraint.Function(_graph, leaves, function);
        }

        var at = new Name(variable.Path, value.Place);
        var chosen = _graph.Or(
            value.Options.Select(option =>
                _graph.And(
                    option.When,
                    option.Code is { } code
                        ? _graph.Equal(leaves, code)
                        : model.Operators.InRange(Number(variable.Type.Read(leaves), at), option.Range!, at)
                )
            )
        );
        return new Constraint(
            _graph.And(variable.Type.IsValid(_graph, leaves), _graph.Or(value.Arbitrary, chosen)),
            leaves
        );
    }

    /// <summary>Whether every branch of the <c>if</c> statements involved has an assignment, which the gates do not show.</summary>
    private static bool CoversAll(List<StatementGuard?> guards)
    {
        HashSet<StatementGuard?> covered = [.. guards];
        for (int known = 0; known < covered.Count; )
        {
            known = covered.Count;
            var both = covered
                .OfType<StatementGuard>()
                .GroupBy(guard => (guard.Outer, guard.Scope, Start: guard.Condition.Place))
                .Where(siblings =>
                    siblings.Any(then =>
                        then.MustBe
                        && siblings.Any(other => !other.MustBe && ReferenceEquals(other.Condition, then.Condition))
                    )
                )
                .Select(siblings => siblings.Key.Outer)
                .ToList();
            covered.UnionWith(both);
        }

        return covered.Contains(null);
    }

    private SmvValue Number(SmvValue value, Expression at) =>
        value is BooleanValue ? new IntegerValue(model.Convert.ToInteger(value, at)) : value;

    private Literal Holds(StatementGuard? guard, out UndefinedCase? fault)
    {
        if (guard is { Holds: null })
        {
            InputException.ThrowIfTooDeep(guard.Condition.Place);
            var outer = Holds(guard.Outer, out var outerFault);
            guard.Holds = model.Faults.Capture(
                () =>
                {
                    model.Faults.Add(outerFault, Literal.True);
                    return _graph.And(
                        outer,
                        model
                            .Faults.Under(outer, () => model.Evaluator.Condition(guard.Condition, guard.Scope))
                            .NegatedIf(!guard.MustBe)
                    );
                },
                out var ownFault
            );
            guard.Fault = ownFault;
        }

        fault = guard?.Fault;
        return guard?.Holds ?? Literal.True;
    }

    private List<GuardedValue> Options(Variable variable, ScalarAssignment assignment, out Literal undefined)
    {
        var (expression, scope) = (assignment.Value, assignment.Source.Scope);
        var value = model.Faults.Capture(() => model.Evaluator.Evaluate(expression, scope), out var fault);
        if (assignment.Moment != AssignmentKind.Next)
        {
            string where =
                assignment.Moment == AssignmentKind.Initial ? "an initial value" : "an assignment without init or next";
            model.Evaluator.Forbid(LeafKinds.Step, value.Literals, expression, scope, where);
            for (var guard = assignment.Guard; guard is not null; guard = guard.Outer)
            {
                model.Evaluator.Forbid(
                    LeafKinds.Step,
                    [model.Faults.Capture(() => model.Evaluator.Condition(guard.Condition, guard.Scope), out _)],
                    guard.Condition,
                    guard.Scope,
                    where
                );
            }
        }

        List<GuardedValue> options = [];
        List<(Literal When, SmvValue Element)> strays = [];
        foreach (var (when, element) in SetValue.ChoicesOf(value))
        {
            if (element is RangeValue range)
            {
                options.Add(new GuardedValue(when, null, range));
                strays.AddRange(FirstOutside(range, variable, expression).Select(stray => (when, stray)));
            }
            else
            {
                var (code, outside) = model.Convert.Encode(element, variable.Type, expression, variable.Path);
                options.Add(new GuardedValue(when, code));
                strays.Add((_graph.And(when, outside), element));
            }
        }

        undefined = Literal.False;
        if (model.Dialect == Dialect.Cadence)
        {
            undefined = _graph.Or(strays.Select(stray => stray.When).Append(fault?.When ?? Literal.False));
        }
        else
        {
            model.Hazards.Add(fault);
            model.Hazards.AddOutOfRange(strays, fault, variable, expression);
        }

        return options;
    }

    /// <summary>One integer of a range that the variable cannot hold, if there is any.</summary>
    private IEnumerable<SmvValue> FirstOutside(RangeValue range, Variable variable, Expression at) =>
        (
            variable.Type is RangeType
                ? [range.Low, range.High]
                : Conversions.Integers(
                    range.Low,
                    System.Numerics.BigInteger.Min(range.High, range.Low + variable.Type.Count),
                    at
                )
        )
            .Select(IntegerValue.Of)
            .Where(number => model.Convert.Encode(number, variable.Type, at, variable.Path).Outside == Literal.True)
            .Take(1);
}
