using Interlock.Core;
using Interlock.Core.Control;
using Interlock.Core.Text;
using Interlock.Engines.Checking;
using Interlock.Engines.Synthesis.Contracts;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>Checks a controller on its plant: what it was to enforce, the other guarantees, and what it does to the requests.</summary>
internal sealed class ControllerValidation(
    ControlProblem specification,
    GameEncoding contest,
    Strategy strategy,
    CheckSettings settings,
    Budget budget
)
{
    private readonly Plant _plant = specification.Plant;
    private readonly ControllerLogic _logic = contest.LogicOf(strategy);
    private readonly ContractChecker _inquiry = new(specification.Plant, settings, budget);
    private readonly HashSet<string> _enforced = [.. specification.Requirements.Select(own => own.Clause.Name)];

    /// <summary>The report has a controller only if all that it was to enforce is proved.</summary>
    public Report Run(string name)
    {
        List<ContractClause> required =
            [.. _plant.Guarantees.Union(specification.Requirements.Select(own => own.Clause))],
            others = [.. specification.NoInvention.Concat(specification.Finishing).Except(required)];
        var loop = Close(_plant.Assumptions, [.. required, .. others]);
        var report = Check(loop);
        var (results, validation) = (
            report.Results.Take(required.Count).ToList(),
            report.Results.Skip(required.Count).ToList()
        );
        if (results.Find(result => _enforced.Contains(result.Name) && result.Verdict == Verdict.Fails) is { } broken)
        {
            throw strategy.Guessed.Count == 0
                ? new EvidenceException($"the controller does not enforce '{broken.Name}'")
                : Unobservable(broken);
        }

        report = report with
        {
            Results = results,
            Validation = validation,
            States = null,
            Diagnostics =
            [
                .. report.Diagnostics,
                .. validation.Where(result => result.Verdict == Verdict.Fails).Select(WarningOf),
            ],
        };
        if (results.Exists(result => _enforced.Contains(result.Name) && result.Verdict == Verdict.Unknown))
        {
            return report;
        }

        var (outside, contract) = Contract();
        return report with
        {
            Validation = [.. validation, .. outside],
            Controller = new Controller(name, _logic)
            {
                Interface = _plant.Circuit.Interface,
                DesignNames = _plant.Circuit.Names,
                Ports = _plant.Ports,
                Contract = contract,
                ClosedLoop = new(() =>
                    new ClosedLoop(Open(_plant.Assumptions, required), _logic, new Budget()).Export()
                ),
            },
        };
    }

    private Core.Models.CircuitModel Open(
        IEnumerable<ContractClause> assumptions,
        IEnumerable<ContractClause> clauses
    ) => _inquiry.Under(assumptions.Select(own => own.OfRequests ?? own), clauses.Select(clause => clause.Property));

    private ClosedLoop Close(IEnumerable<ContractClause> assumptions, IEnumerable<ContractClause> clauses) =>
        new(Open(assumptions, clauses), _logic, budget);

    private Report Check(ClosedLoop loop)
    {
        var (all, started) = (loop.Model.Properties, budget.Elapsed);
        var proved = _plant.Assumptions.Count == 0 && loop.Proves(_enforced, strategy, _plant.Circuit) ? _enforced : [];
        var elapsed = budget.Elapsed - started;
        var report =
            proved.Count == all.Count
                ? new Report()
                : _inquiry.Check(
                    loop.Model with
                    {
                        Properties = [.. all.Where(property => !proved.Contains(property.Name))],
                    }
                );
        var rest = report.Results.ToDictionary(result => result.Name);
        return report with
        {
            Results =
            [
                .. all.Select(property =>
                    rest.GetValueOrDefault(property.Name)
                    ?? property.Undecided() with
                    {
                        Verdict = Verdict.Holds,
                        Engine = "induction",
                        IsCertified = true,
                        Elapsed = elapsed,
                    }
                ),
            ],
        };
    }

    /// <summary>From outside, only the requests are seen. So each guarantee is checked again as one about them, under the assumptions that the ports can state.</summary>
    private (IReadOnlyList<PropertyResult> Results, List<(string, string)> Directives) Contract()
    {
        List<ContractClause> assumptions = [.. _plant.Assumptions.Where(own => own.AtPorts is not null)],
            guarantees = [.. _plant.Guarantees.Where(own => own is { AtPorts: not null, Property.IsCover: false })];
        var seen = guarantees.Select(own => new ContractClause(
            (own.OfRequests ?? own).Property with
            {
                Name = $"{own.Name}.at_ports",
                Premises = [],
            },
            null
        ));
        var results = guarantees.Count == 0 ? [] : _inquiry.Check(Close(assumptions, seen).Model).Results;
        return (
            results,
            [
                .. assumptions
                    .Concat(guarantees.Where((_, index) => results[index].Verdict == Verdict.Holds))
                    .Select(own => (own.Name, own.AtPorts!)),
            ]
        );
    }

    private Diagnostic WarningOf(PropertyResult result)
    {
        bool invents = specification.NoInvention.Exists(own => own.Name == result.Name);
        var (port, place) = (
            result.Name[..result.Name.LastIndexOf('.')],
            specification
                .NoInvention.Concat(specification.Finishing)
                .First(own => own.Name == result.Name)
                .Property.Place
        );
        return invents
            ? new Diagnostic(
                Severity.Warning,
                DiagnosticCode.InventsEvents,
                place,
                $"the controller can raise '{port}' when it is not requested",
                "--only-block rules that out"
            )
            {
                Trace = result.Trace,
            }
            : new Diagnostic(
                Severity.Warning,
                DiagnosticCode.HoldsBack,
                place,
                $"the controller can hold '{port}' back for ever",
                "--finish-transactions rules that out"
            )
            {
                Trace = result.Trace,
            };
    }

    private InputException Unobservable(PropertyResult broken)
    {
        var names = contest.Names();
        return new InputException(
            DiagnosticCode.Unobservable,
            specification.Requirements.Find(own => own.Clause.Name == broken.Name)!.Clause.Property.Place,
            $"to enforce '{broken.Name}', the controller would have to know {string.Join(", ", strategy.Guessed.Take(6).Select(leaf => $"'{names.GetValueOrDefault(leaf.Node, "an observer")}'"))}, which it cannot tell from the inputs",
            "give each register an initial value or use --reset, drive every signal, and let no property read prev() in the first cycle"
        );
    }
}
