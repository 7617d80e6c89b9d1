using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Models;
using Interlock.Core.Text;
using Interlock.Languages.Smv.Syntax;
using Interlock.Languages.Smv.Values;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>The mistakes that may or may not be possible, each with the words for when an engine finds that it is.</summary>
internal sealed class WellFormednessChecks(SmvElaborator model)
{
    private const int MaxValuesShown = 6;

    private readonly Dictionary<CornerCase, Literal> _cornerCases = [];

    public List<WellFormednessCheck> Items { get; } = [];

    /// <summary>A warning for each corner case of words, which is due if a run meets it.</summary>
    public List<WarningQuery> Findings() =>
        [
            .. _cornerCases
                .OrderBy(entry => entry.Key.Place.Start)
                .Select(entry => new WarningQuery(
                    new Property(
                        "corner case",
                        PropertyKind.Invariant,
                        Formula.Atom(!entry.Value),
                        "",
                        entry.Key.Place
                    ),
                    Verdict.Fails,
                    DiagnosticCode.LeavesRange,
                    $"in some run {entry.Key.Message}",
                    "NuSMV leaves that undefined; rule it out with a case"
                )),
        ];

    public void Add(UndefinedCase? fault)
    {
        if (fault is not null)
        {
            foreach (var (corner, met) in fault.CornerCases)
            {
                _cornerCases[corner] = model.Graph.Or(_cornerCases.GetValueOrDefault(corner, Literal.False), met);
            }

            Add(fault.When, fault.Place, valuation =>
            {
                var cause = fault.CauseIn(valuation);
                return Error(
                    DiagnosticCode.UndefinedValue,
                    cause.Place,
                    cause.Message + Circumstances(cause.When, valuation),
                    cause.Hint
                );
            });
        }
    }

    public void AddOutOfRange(
        List<(Literal When, SmvValue Element)> strays,
        UndefinedCase? unless,
        Variable variable,
        Expression at
    )
    {
        var when = model.Graph.And(
            model.Graph.Or(strays.Select(stray => stray.When)),
            !(unless?.When ?? Literal.False)
        );
        Add(when, at.Place, valuation =>
        {
            var stray = strays.Find(candidate => valuation[candidate.When]);
            string message =
                $"'{variable.Path}' has the type {variable.Type}, but is given {TextOf(stray.Element, valuation)}{Circumstances(stray.When, valuation)}";
            return Error(DiagnosticCode.OutOfRange, at.Place, message, "widen the type, or rule this out with a case");
        });
    }

    public void AddConflict(Literal when, Variable variable, ScalarAssignment second, ScalarAssignment first)
    {
        var place = second.Source.Statement.Place;
        Add(when, place, valuation =>
            Error(
                DiagnosticCode.BadAssignment,
                place,
                $"'{variable.Path}' is assigned twice{Circumstances(when, valuation)}",
                $"the other assignment is at {first.Source.Statement.Place.Location}"
            )
        );
    }

    private static Diagnostic Error(DiagnosticCode code, SourceSpan place, string message, string? hint) =>
        new(Severity.Error, code, place, message, hint);

    private static string TextOf(SmvValue value, Valuation valuation)
    {
        var type = value switch
        {
            IntegerValue integer => new RangeType(
                integer.Number.ConstantValue ?? integer.Number.Offset,
                integer.Number.Max
            ),
            EnumerationValue listed => new EnumerationType(listed.Constants),
            _ => (SmvType)new BooleanType(asDigits: true),
        };
        return new Signal(
            "",
            value is IntegerValue { Number.ConstantValue: not null } ? [] : [.. value.Literals],
            type.Format,
            default
        ).ValueIn(valuation);
    }

    private void Add(Literal when, SourceSpan place, Func<Valuation, Diagnostic> describe)
    {
        if (when == Literal.True)
        {
            model.Diagnostics.Add(describe(new Valuation(model.Graph, _ => false)));
        }
        else if (when != Literal.False)
        {
            Items.Add(new WellFormednessCheck(when, place, describe));
        }
    }

    /// <summary>The values of the variables that a condition reads, as " when x = 1, y = 2".</summary>
    private string Circumstances(Literal condition, Valuation valuation)
    {
        HashSet<Literal> read = [.. model.Graph.Support(condition)];
        List<string> values = [];
        foreach (
            var variable in model
                .Hierarchy.Top.Descendants()
                .OfType<Variable>()
                .Where(variable => variable.HasLatches || variable.Kind == VariableKind.Input)
        )
        {
            Literal[] next = variable.HasLatches ? Array.ConvertAll(variable.Bits, bit => new Latch(bit).Next) : [];
            foreach (
                var (name, bits) in (ReadOnlySpan<(string, Literal[])>)
                    [(variable.Path, variable.Bits), ($"next({variable.Path})", next)]
            )
            {
                if (bits.Any(read.Contains))
                {
                    values.Add(
                        $"{name} = {new Signal(name, bits, variable.Type.Format, variable.Place).ValueIn(valuation)}"
                    );
                }
            }
        }

        return values.Count == 0
            ? ""
            : $" when {string.Join(", ", values.Take(MaxValuesShown))}{(values.Count > MaxValuesShown ? ", ..." : "")}";
    }
}
