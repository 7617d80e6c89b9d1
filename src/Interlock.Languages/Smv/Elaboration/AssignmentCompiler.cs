using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Languages.Smv.Syntax;
using Interlock.Languages.Smv.Values;
using Interlock.Languages.WordLevel.Arithmetic;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>
/// Merges the assignments that are bound to a variable into the values that it may take, and turns those into a
/// constraint on its bits. A value that is undefined or outside the type is an error, except in Cadence SMV, where it
/// gives any value of the type.
/// </summary>
internal sealed class AssignmentCompiler(
    Aig graph,
    Dialect dialect,
    SmvEvaluator evaluator,
    GuardCompiler guards,
    SmvConversions convert,
    SmvComparisons comparisons,
    UndefinedCases undefinedCases,
    WellFormednessChecks checks
)
{
    /// <summary>Gives a variable its bits, and returns its value. A function of others gets no latches.</summary>
    public SmvValue CompileVariable(SmvVariable variable)
    {
        var always = Merge(variable, variable.AssignmentsOf(AssignmentKind.Always));
        if (always?.Function is { } function)
        {
            variable.Bits = function;
        }
        else if (variable.Kind == VariableKind.Input)
        {
            variable.Bits = NewLeaves(variable.Type.Width, graph.AddInput);
        }
        else
        {
            variable.HasLatches = true;
            variable.ChoiceInEveryState = always;
            variable.Bits = NewLeaves(variable.Type.Width, () => graph.AddLatch().Current);
        }

        return variable.Type.Decode(variable.Bits);
    }

    /// <summary>Merges assignments of one kind, and for <c>next</c> of one process; null if there are none.</summary>
    public AssignedValue? Merge(SmvVariable variable, List<ScalarAssignment> assignments)
    {
        if (assignments.Count == 0)
        {
            return null;
        }

        // A later assignment overrides an earlier one, so they are taken from the last to the first.
        List<GuardedAssignment> later = [];
        List<MergedBranch> branches = [];
        var isUnconstrained = Literal.False;
        var noneApplies = Literal.True;
        foreach (var assignment in Enumerable.Reverse(assignments))
        {
            var guard = guards.Compile(assignment.Guard);
            var guardIsUndefined = guard.Undefined?.When ?? Literal.False;
            isUnconstrained = graph.Or(isUnconstrained, graph.And(noneApplies, guardIsUndefined));
            if (guard.Holds == Literal.False)
            {
                continue;
            }

            GuardedAssignment current = new(assignment, guard.Holds);
            AddConflictChecks(variable, current, later);
            later.Add(current);

            var isTaken = graph.And(noneApplies, guard.Holds);
            var value = CompileRightSide(variable, assignment);
            branches.Add(new MergedBranch(isTaken, value.Choices));
            isUnconstrained = graph.Or(isUnconstrained, graph.And(isTaken, value.IsUnconstrained));
            noneApplies = graph.And(noneApplies, !guard.Holds);
        }

        // Where no assignment applies, a register keeps its value, and anything else is free.
        if (assignments[0].Kind == AssignmentKind.Next && noneApplies != Literal.False)
        {
            branches.Add(new MergedBranch(noneApplies, [new GuardedValue(Literal.True, variable.Bits)]));
        }
        else if (!GuardCompiler.AreExhaustive(assignments.Select(assignment => assignment.Guard)))
        {
            isUnconstrained = graph.Or(isUnconstrained, noneApplies);
        }

        return new AssignedValue(JoinBranches(branches), isUnconstrained, assignments[0].Place);
    }

    /// <summary>The constraint that gives some leaves, a variable's current or next bits, the assigned value.</summary>
    public Constraint ConstraintFor(Literal[] leaves, SmvVariable variable, AssignedValue value)
    {
        if (value.Function is { } function)
        {
            return Constraint.Function(graph, leaves, function);
        }

        Name source = new(variable.Path, value.Place);
        var isChosen = Literal.False;
        foreach (var choice in value.Choices)
        {
            var matches = choice.Code is { } code
                ? graph.Equal(leaves, code)
                : InRange(variable.Type.Decode(leaves), choice.Range!, source);
            isChosen = graph.Or(isChosen, graph.And(choice.When, matches));
        }

        var isValid = variable.Type.IsValid(graph, leaves);
        return new Constraint(graph.And(isValid, graph.Or(value.IsUnconstrained, isChosen)), leaves);
    }

    private static Literal[] NewLeaves(int count, Func<Literal> addLeaf)
    {
        var leaves = new Literal[count];
        for (int i = 0; i < count; i++)
        {
            leaves[i] = addLeaf();
        }

        return leaves;
    }

    private Literal InRange(SmvValue value, RangeValue range, Expression source)
    {
        var number = value is BooleanValue ? new IntegerValue(convert.ToInteger(value, source)) : value;
        return comparisons.InRange(number, range, source);
    }

    private void AddConflictChecks(SmvVariable variable, GuardedAssignment current, List<GuardedAssignment> later)
    {
        foreach (var other in later)
        {
            if (!current.Assignment.IsRankedWith(other.Assignment))
            {
                var bothApply = graph.And(current.Guard, other.Guard);
                checks.AddConflict(bothApply, variable, first: current.Assignment, second: other.Assignment);
            }
        }
    }

    /// <summary>
    /// Deterministic branches become one multiplexer. Otherwise each choice is kept, under its branch.
    /// </summary>
    private List<GuardedValue> JoinBranches(List<MergedBranch> branches)
    {
        if (branches.Count > 0 && branches.TrueForAll(branch => branch.OnlyCode is not null))
        {
            var conditions = branches.ConvertAll(branch => branch.IsTaken);
            var codes = branches.ConvertAll(branch => branch.OnlyCode!);
            return [new GuardedValue(Literal.True, graph.Select(conditions, codes))];
        }

        List<GuardedValue> choices = [];
        foreach (var branch in branches)
        {
            foreach (var choice in branch.Choices)
            {
                choices.Add(choice with { When = graph.And(branch.IsTaken, choice.When) });
            }
        }

        return choices;
    }

    /// <summary>What one assignment gives, where it applies.</summary>
    private AssignedValue CompileRightSide(SmvVariable variable, ScalarAssignment assignment)
    {
        var expression = assignment.Value;
        var value = undefinedCases.Capture(
            () => evaluator.Evaluate(expression, assignment.Source.Scope),
            out var undefined
        );
        if (assignment.Kind != AssignmentKind.Next)
        {
            RequireStateFunction(assignment, value);
        }

        var (choices, outside) = EncodeChoices(value, variable, expression);
        if (dialect == Dialect.Cadence)
        {
            var isOutside = graph.Or(outside.Select(element => element.When));
            var isUnconstrained = graph.Or(isOutside, undefined?.When ?? Literal.False);
            return new AssignedValue(choices, isUnconstrained, assignment.Place);
        }

        checks.AddUndefined(undefined);
        checks.AddOutOfRange(outside, undefined, variable, expression);
        return new AssignedValue(choices, Literal.False, assignment.Place);
    }

    /// <summary>Only <c>next</c> may read what belongs to a step: inputs, the next state, or who runs.</summary>
    private void RequireStateFunction(ScalarAssignment assignment, SmvValue value)
    {
        string where =
            assignment.Kind == AssignmentKind.Initial ? "an initial value" : "an assignment without init or next";
        evaluator.ForbidReading(LeafKinds.Step, value.Literals, assignment.Value, assignment.Source.Scope, where);
        guards.ForbidReading(LeafKinds.Step, assignment.Guard, where);
    }

    /// <summary>The elements of a value in a variable's encoding, and when each lies outside its type.</summary>
    private (List<GuardedValue> Choices, List<SetElement> Outside) EncodeChoices(
        SmvValue value,
        SmvVariable variable,
        Expression source
    )
    {
        List<GuardedValue> choices = [];
        List<SetElement> outside = [];
        foreach (var (when, element) in SetValue.ElementsOf(value))
        {
            if (element is RangeValue range)
            {
                choices.Add(new GuardedValue(when, null, range));
                if (FirstOutside(range, variable, source) is { } number)
                {
                    outside.Add(new SetElement(when, number));
                }
            }
            else
            {
                var (code, isOutside) = convert.Encode(element, variable.Type, source, variable.Path);
                choices.Add(new GuardedValue(when, code));
                outside.Add(new SetElement(graph.And(when, isOutside), element));
            }
        }

        return (choices, outside);
    }

    /// <summary>One integer of a range that the variable cannot hold, if there is any.</summary>
    private IntegerValue? FirstOutside(RangeValue range, SmvVariable variable, Expression source)
    {
        bool IsOutside(IntegerValue number) =>
            convert.Encode(number, variable.Type, source, variable.Path).IsOutside == Literal.True;

        // A range type has no gaps, so the two ends decide. Any other type of n values lacks one of the first n + 1.
        var lastNeeded = BigInteger.Min(range.High, range.Low + variable.Type.Count);
        var candidates =
            variable.Type is RangeType
                ? [range.Low, range.High]
                : SmvConversions.ListIntegers(range.Low, lastNeeded, source);
        return candidates.Select(IntegerValue.Of).FirstOrDefault(IsOutside);
    }

    private sealed record GuardedAssignment(ScalarAssignment Assignment, Literal Guard);

    /// <summary>The choices of one assignment, and when it is the assignment that counts.</summary>
    private sealed record MergedBranch(Literal IsTaken, List<GuardedValue> Choices)
    {
        public Literal[]? OnlyCode => GuardedValue.OnlyCodeOf(Choices);
    }
}
