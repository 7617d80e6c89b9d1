using System.Globalization;
using Interlock.Core.Text;
using Interlock.Languages.Vhdl.Elaboration;
using Interlock.Languages.Vhdl.Syntax;
using Interlock.Languages.WordLevel.Execution;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.Vhdl.Evaluation;

/// <summary>Carries out assignments to signals and variables. Delays are ignored, as they are in synthesis.</summary>
internal sealed class Assignments(VhdlElaborator design)
{
    public void Run(Assignment assignment, Region scope)
    {
        var place = assignment.Values[0].Place;
        int edgeTestsBefore = design.Execution.EdgeTests;
        var values = assignment.Values.ConvertAll(value => design.Evaluator.Evaluate(value, scope));
        if (design.Execution.EdgeTests != edgeTestsBefore)
        {
            const string Hint = "test it in an 'if' or a 'when'";
            throw new InputException(DiagnosticCode.Clock, place, "a clock's edge is no value to assign", Hint);
        }

        if (assignment.Target is Aggregate aggregate)
        {
            AssignEach(TargetsIn(aggregate, assignment, scope), values[0], place);
            return;
        }

        var target = TargetOf(assignment.Target, assignment, scope);
        if (assignment.After is { } after)
        {
            ReportDelay(after.Place, target, isWaveform: values.Count > 1);
        }

        design.Evaluator.Write(target, AnyOf(values, target.Type, place), place);
        if (IncrementIn(assignment, scope) is long amount && target.Path.IsEmpty)
        {
            design.AccessLog.AddIncrement(target.Storage, amount, design.Execution.Condition);
        }
    }

    /// <summary>
    /// The amount in <c>n &lt;= n + 1</c> or <c>n := n - 4</c>, unless the design has such an operator of its own.
    /// </summary>
    private static long? IncrementIn(Assignment assignment, Region scope)
    {
        if (
            assignment is not { Target: Name target, Values: [Operation { Operator: "+" or "-" } sum] }
            || sum.Operands is not [Name operand, LiteralExpression literal]
            || operand.Text != target.Text
            || scope.Find($"\"{sum.Operator}\"") is not null
        )
        {
            return null;
        }

        string digits = literal.Token.Text == "'1'" ? "1" : literal.Token.Text;
        if (!long.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out long amount))
        {
            return null;
        }

        return sum.Operator == "+" ? amount : -amount;
    }

    /// <summary>Hardware has no times, so a waveform of several values may give any of them in any cycle.</summary>
    private Value AnyOf(List<Value> waveform, DataType type, SourceSpan place)
    {
        var chosen = waveform[0];
        foreach (var later in waveform.Skip(1))
        {
            var takesEarlier = design.Wiring.AnyLevel();
            var earlier = design.Typing.Fit(chosen, type, place);
            chosen = design.Gates.Choose(takesEarlier, earlier, design.Typing.Fit(later, type, place), place);
        }

        return chosen;
    }

    private void ReportDelay(SourceSpan place, Reference target, bool isWaveform)
    {
        if (isWaveform)
        {
            string message =
                $"hardware has no times, so '{target.Storage.Name}' may have any of these values in any cycle";
            design.Diagnostics.Warn(DiagnosticCode.Simulated, place, message);
            return;
        }

        // The diagnostics keep one note for each place, so this one speaks for all delays.
        design.FirstDelay ??= place;
        const string Message = "delays are ignored, as in synthesis";
        design.Diagnostics.Add(new Diagnostic(Severity.Note, DiagnosticCode.Simulated, design.FirstDelay, Message));
    }

    private List<Reference> TargetsIn(Aggregate aggregate, Assignment assignment, Region scope)
    {
        List<Reference> targets = [];
        foreach (var element in aggregate.Elements)
        {
            if (element.Choices.Count > 0)
            {
                throw VhdlKeywords.Unsupported(aggregate.Place, "names in an aggregate that is assigned to are");
            }

            targets.Add(TargetOf(element.Value, assignment, scope));
        }

        return targets;
    }

    /// <summary>
    /// Deals a value out from left to right. A target of the value's own type takes a slice, and any other one part.
    /// </summary>
    private void AssignEach(List<Reference> targets, Value value, SourceSpan place)
    {
        var whole =
            Typing.Usual(value) as Composite
            ?? throw new InputException(DiagnosticCode.TypeMismatch, place, "an array or a record is needed here");
        bool TakesSlice(Reference target) => target.Type.Is(whole.Type);
        int LengthOf(Reference target) => TakesSlice(target) ? (int)target.Type.Extent!.Length : 1;

        int needed = targets.Sum(LengthOf);
        if (needed != whole.Items.Length)
        {
            throw Subtypes.WrongLength(needed, whole.Items.Length, place);
        }

        int start = 0;
        foreach (var target in targets)
        {
            int end = start + LengthOf(target);
            var part = TakesSlice(target) ? new Composite(target.Type, whole.Items[start..end]) : whole.Items[start];
            design.Evaluator.Write(target, part, place);
            start = end;
        }
    }

    private Reference TargetOf(Expression name, Assignment assignment, Region scope)
    {
        InputException Wrong(string why, string? hint = null) =>
            new(DiagnosticCode.BadAssignment, name.Place, $"{name.Place.Quoted} is {why}", hint);

        if (design.Names.Resolve(name, scope) is not Reference { Storage.Kind: not StorageKind.Constant } target)
        {
            throw Wrong("neither a signal nor a variable");
        }

        if (target.Storage.IsInput)
        {
            throw Wrong("an input, so it cannot be assigned");
        }

        bool isSignal = target.Storage.Kind == StorageKind.Signal;
        if (isSignal != assignment.IsToSignal)
        {
            throw isSignal ? Wrong("a signal", "assign it with '<='") : Wrong("a variable", "assign it with ':='");
        }

        return target;
    }
}
