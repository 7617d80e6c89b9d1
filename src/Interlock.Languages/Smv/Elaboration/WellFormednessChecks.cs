using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Models;
using Interlock.Core.Text;
using Interlock.Languages.Smv.Syntax;
using Interlock.Languages.Smv.Values;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>
/// Collects the mistakes that depend on the values of variables: an undefined value, a value outside its type, and two
/// assignments at once. Each is a condition, for an engine to decide, with a way to word the error from the valuation
/// that the engine finds. A condition that is constantly true is reported at once.
/// </summary>
internal sealed class WellFormednessChecks(Aig graph, ModuleInstance top, DiagnosticBag diagnostics)
{
    private const int MaxValuesShown = 6;

    private readonly Dictionary<CornerCase, Literal> _cornerCases = [];

    public List<WellFormednessCheck> Items { get; } = [];

    /// <summary>A warning for each corner case of words, which is due if a run meets it.</summary>
    public List<WarningQuery> WarningQueries()
    {
        var inSourceOrder = _cornerCases.OrderBy(entry => entry.Key.Place.Start);
        return [.. inSourceOrder.Select(entry => WarningQueryFor(entry.Key, entry.Value))];
    }

    /// <summary>Adds the cases in which a whole expression has no value, if there are any.</summary>
    public void AddUndefined(UndefinedCase? undefined)
    {
        if (undefined is null)
        {
            return;
        }

        foreach (var (corner, isMet) in undefined.CornerCases)
        {
            _cornerCases[corner] = graph.Or(_cornerCases.GetValueOrDefault(corner, Literal.False), isMet);
        }

        Diagnostic Describe(Valuation valuation)
        {
            var cause = undefined.CauseIn(valuation);
            string message = cause.Message + Circumstances(cause.When, valuation);
            return Error(DiagnosticCode.UndefinedValue, cause.Place, message, cause.Hint);
        }

        Add(undefined.When, undefined.Place, Describe);
    }

    /// <summary>Adds the cases in which a variable is assigned a value that its type lacks.</summary>
    /// <param name="outside">The values that may be assigned, each with when it is and lies outside the type.</param>
    /// <param name="undefined">When the right side has no value. That has a check of its own.</param>
    /// <param name="variable">The variable.</param>
    /// <param name="source">The right side.</param>
    public void AddOutOfRange(
        List<SetElement> outside,
        UndefinedCase? undefined,
        SmvVariable variable,
        Expression source
    )
    {
        Diagnostic Describe(Valuation valuation)
        {
            var culprit = outside.First(element => valuation[element.When]);
            string message =
                $"'{variable.Path}' has the type {variable.Type}, but is given {TextOf(culprit.Value, valuation)}"
                + Circumstances(culprit.When, valuation);
            return Error(
                DiagnosticCode.OutOfRange,
                source.Place,
                message,
                "widen the type, or rule this out with a case"
            );
        }

        var isOutside = graph.Or(outside.Select(element => element.When));
        var isUndefined = undefined?.When ?? Literal.False;
        Add(graph.And(isOutside, !isUndefined), source.Place, Describe);
    }

    /// <summary>Adds the case in which two assignments to a variable both apply.</summary>
    public void AddConflict(Literal when, SmvVariable variable, ScalarAssignment first, ScalarAssignment second)
    {
        Diagnostic Describe(Valuation valuation)
        {
            string message = $"'{variable.Path}' is assigned twice{Circumstances(when, valuation)}";
            string hint = $"the other assignment is at {first.Place.Location}";
            return Error(DiagnosticCode.BadAssignment, second.Place, message, hint);
        }

        Add(when, second.Place, Describe);
    }

    private static WarningQuery WarningQueryFor(CornerCase corner, Literal isMet)
    {
        Property isNeverMet = new("corner case", PropertyKind.Invariant, Formula.Atom(!isMet), "", corner.Place);
        return new WarningQuery(
            isNeverMet,
            Verdict.Fails,
            DiagnosticCode.LeavesRange,
            $"in some run {corner.Message}",
            "NuSMV leaves that undefined; rule it out with a case"
        );
    }

    private static Diagnostic Error(DiagnosticCode code, SourceSpan place, string message, string? hint) =>
        new(Severity.Error, code, place, message, hint);

    private static string TextOf(SmvValue value, Valuation valuation) =>
        value switch
        {
            IntegerValue { Number.ConstantValue: { } constant } => Enumeration.TextOf(constant),
            IntegerValue { Number: var number } => TextOf(
                number.Bits,
                new RangeType(number.Offset, number.Max),
                valuation
            ),
            EnumerationValue listed => TextOf(listed.Bits, new EnumerationType(listed.Enumeration), valuation),
            _ => TextOf([.. value.Literals], new BooleanType(asDigits: true), valuation),
        };

    private static string TextOf(Literal[] bits, SmvType type, Valuation valuation) =>
        new Signal("", bits, type.Format, default).ValueIn(valuation);

    private void Add(Literal when, SourceSpan place, Func<Valuation, Diagnostic> describe)
    {
        if (when == Literal.True)
        {
            diagnostics.Add(describe(new Valuation(graph, _ => false)));
        }
        else if (when != Literal.False)
        {
            Items.Add(new WellFormednessCheck(when, place, describe));
        }
    }

    /// <summary>The values of the variables that a condition reads, as " when x = 1, y = 2".</summary>
    private string Circumstances(Literal condition, Valuation valuation)
    {
        HashSet<Literal> read = [.. graph.Support(condition)];
        List<string> values = [];

        void AddIfRead(string name, Literal[] bits, SmvType type)
        {
            if (bits.Any(read.Contains))
            {
                values.Add($"{name} = {TextOf(bits, type, valuation)}");
            }
        }

        foreach (var variable in top.Descendants().OfType<SmvVariable>().Where(variable => variable.HasOwnLeaves))
        {
            AddIfRead(variable.Path, variable.Bits, variable.Type);
            if (variable.HasLatches)
            {
                AddIfRead($"next({variable.Path})", variable.NextBits(), variable.Type);
            }
        }

        if (values.Count == 0)
        {
            return "";
        }

        string ellipsis = values.Count > MaxValuesShown ? ", ..." : "";
        return $" when {string.Join(", ", values.Take(MaxValuesShown))}{ellipsis}";
    }
}
