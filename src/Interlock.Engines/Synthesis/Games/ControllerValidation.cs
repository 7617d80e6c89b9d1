using Interlock.Core;
using Interlock.Core.Control;
using Interlock.Core.Logic;
using Interlock.Core.Models;
using Interlock.Core.Text;
using Interlock.Engines.Checking;
using Interlock.Engines.Synthesis.Contracts;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>
/// Model-checks a synthesised controller on its plant: what it was to enforce, the other guarantees, and whether it
/// invents or starves requests.
/// </summary>
internal sealed class ControllerValidation(
    ControlProblem problem,
    GameEncoding encoding,
    Strategy strategy,
    CheckSettings settings,
    Budget budget
)
{
    private const int MostRegistersNamed = 6;

    private readonly Plant _plant = problem.Plant;
    private readonly ControllerLogic _logic = encoding.LogicOf(strategy);
    private readonly ContractChecker _checker = new(problem.Plant, settings, budget);
    private readonly HashSet<string> _enforced = [.. problem.Requirements.Select(observed => observed.Clause.Name)];

    private IEnumerable<ContractClause> FilterClauses => problem.NoInvention.Concat(problem.NoStarvation);

    /// <summary>The result has a controller only if all that it was to enforce is proved.</summary>
    public SynthesisResult Run(string name)
    {
        List<ContractClause> required =
        [
            .. _plant.Guarantees.Union(problem.Requirements.Select(observed => observed.Clause)),
        ];
        List<ContractClause> advisory = [.. FilterClauses.Except(required)];
        var check = Check(Close(_plant.Assumptions, [.. required, .. advisory]));
        var results = check.Results.Take(required.Count).ToList();
        var validation = check.Results.Skip(required.Count).ToList();
        var enforcedResults = results.FindAll(result => _enforced.Contains(result.Name));
        if (enforcedResults.Find(result => result.Verdict == Verdict.Fails) is { } broken)
        {
            // A controller that sees all it needs is correct by construction, so then this is a bug.
            if (strategy.Guessed.Count == 0)
            {
                throw new EvidenceException($"the controller does not enforce '{broken.Name}'");
            }

            throw Unobservable(broken);
        }

        var warnings = validation.Where(result => result.Verdict == Verdict.Fails).Select(WarningOf);
        SynthesisResult outcome = new()
        {
            Results = results,
            Validation = validation,
            Diagnostics = [.. check.Diagnostics, .. warnings],
            Interface = check.Interface,
            StoppedBy = check.StoppedBy,
        };
        if (enforcedResults.Exists(result => result.Verdict == Verdict.Unknown))
        {
            return outcome;
        }

        var contract = CheckContractAtPorts();
        Controller controller = new(name, _logic)
        {
            Interface = _plant.Circuit.Interface,
            DesignNames = _plant.Circuit.Names,
            Ports = _plant.Ports,
            Contract = contract.Directives,
            OpenLoop = new(() => OpenLoop(_plant.Assumptions, required)),
            ClosedLoop = new(() =>
                ClosedLoop.Build(OpenLoop(_plant.Assumptions, required), _logic, new Budget()).Export()
            ),
        };
        return outcome with { Validation = [.. validation, .. contract.Results], Controller = controller };
    }

    private static ContractClause AboutRequests(ContractClause guarantee)
    {
        var property = (guarantee.OfRequests ?? guarantee).Property;
        return new ContractClause(property with { Name = $"{guarantee.Name}.at_ports", Premises = [] }, null);
    }

    private static PropertyResult ProvedByInduction(Property property, TimeSpan elapsed) =>
        property.Undecided() with
        {
            Verdict = Verdict.Holds,
            Engine = "induction",
            IsCertified = true,
            Elapsed = elapsed,
        };

    private CircuitModel OpenLoop(IEnumerable<ContractClause> assumptions, IEnumerable<ContractClause> clauses) =>
        _checker.ModelAssuming(
            assumptions.Select(assumption => assumption.OfRequests ?? assumption),
            clauses.Select(clause => clause.Property)
        );

    private ClosedLoop Close(IEnumerable<ContractClause> assumptions, IEnumerable<ContractClause> clauses) =>
        ClosedLoop.Build(OpenLoop(assumptions, clauses), _logic, budget);

    /// <summary>Proves what it can with the game's invariant, and gives the rest to the model checker.</summary>
    private CheckResult Check(ClosedLoop loop)
    {
        var properties = loop.Model.Properties;
        var started = budget.Elapsed;
        bool isInductive = _plant.Assumptions.Count == 0 && loop.InvariantProves(_enforced, strategy, _plant.Circuit);
        var proved = isInductive ? _enforced : [];
        var elapsed = budget.Elapsed - started;

        CheckResult check = new();
        if (proved.Count != properties.Count)
        {
            var remaining = properties.Where(property => !proved.Contains(property.Name));
            check = _checker.Check(loop.Model with { Properties = [.. remaining] });
        }

        var checkedResults = check.Results.ToDictionary(result => result.Name);
        var results = properties.Select(property =>
            checkedResults.GetValueOrDefault(property.Name) ?? ProvedByInduction(property, elapsed)
        );
        return check with { Results = [.. results] };
    }

    /// <summary>
    /// From outside, only the requests are seen. So each guarantee is checked again as one about them, under the
    /// assumptions that the ports can state.
    /// </summary>
    private PortContract CheckContractAtPorts()
    {
        List<ContractClause> assumptions = [.. _plant.Assumptions.Where(clause => clause.AtPorts is not null)];
        List<ContractClause> guarantees =
        [
            .. _plant.Guarantees.Where(clause => clause.AtPorts is not null && !clause.Property.IsCover),
        ];
        IReadOnlyList<PropertyResult> results = [];
        if (guarantees.Count > 0)
        {
            results = _checker.Check(Close(assumptions, guarantees.Select(AboutRequests)).Model).Results;
        }

        var holding = guarantees.Where((_, index) => results[index].Verdict == Verdict.Holds);
        var directives = assumptions.Concat(holding).Select(clause => (clause.Name, clause.AtPorts!));
        return new PortContract(results, [.. directives]);
    }

    private Diagnostic WarningOf(PropertyResult result)
    {
        string port = result.Name[..result.Name.LastIndexOf('.')];
        var place = FilterClauses.First(clause => clause.Name == result.Name).Property.Place;
        if (problem.NoInvention.Exists(clause => clause.Name == result.Name))
        {
            return new Diagnostic(
                Severity.Warning,
                DiagnosticCode.InventsEvents,
                place,
                $"the controller can raise '{port}' when it is not requested",
                "--only-block rules that out"
            )
            {
                Trace = result.Trace,
            };
        }

        return new Diagnostic(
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
        var names = encoding.RegisterNames();
        var unknown = strategy
            .Guessed.Take(MostRegistersNamed)
            .Select(leaf => $"'{names.GetValueOrDefault(leaf.Node, "an observer")}'");
        var requirement = problem.Requirements.Find(observed => observed.Clause.Name == broken.Name)!;
        return new InputException(
            DiagnosticCode.Unobservable,
            requirement.Clause.Property.Place,
            $"to enforce '{broken.Name}', the controller would have to know {string.Join(", ", unknown)}, "
                + "which it cannot tell from the inputs",
            "give each register an initial value or use --reset, drive every signal, "
                + "and let no property read prev() in the first cycle"
        );
    }

    private sealed record PortContract(
        IReadOnlyList<PropertyResult> Results,
        List<(string Name, string Directive)> Directives
    );
}
