using Interlock.Core;
using Interlock.Core.Control;
using Interlock.Core.Logic;
using Interlock.Core.Models;
using Interlock.Core.Text;
using Interlock.Engines.Checking;
using Interlock.Engines.Synthesis.Contracts;
using Interlock.Engines.Synthesis.Games;
using Interlock.Engines.Synthesis.Rules;

namespace Interlock.Engines.Synthesis.Controllers;

/// <summary>
/// Model-checks a synthesised controller on its plant: what it was to enforce, the other guarantees, and whether it
/// invents or starves requests. A controller that passes is restated as rules, and its cost is worked out.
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

    private ControlledPlant Controlled => field ??= ControlledPlant.Of(problem, encoding, strategy);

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

        var validation = ExcuseUnsafeRequests([.. check.Results.Skip(required.Count)]);
        var warnings = validation.Where(result => result.Verdict == Verdict.Fails).Select(WarningOf);
        SynthesisResult outcome = new()
        {
            Results = results,
            Validation = validation,
            Diagnostics = [.. check.Diagnostics.Where(warning => !IsOwedToController(warning, required)), .. warnings],
            Interface = check.Interface,
            StoppedBy = check.StoppedBy,
        };
        if (enforcedResults.Exists(result => result.Verdict == Verdict.Unknown))
        {
            return outcome;
        }

        bool isGateLevel = _plant.Circuit.Interface is { IsGateLevel: true };
        var typed = isGateLevel ? null : RuleExtraction.Extract(Controlled, budget);
        if (typed is not null && RuleEquivalence.Check(Controlled, typed, settings, budget) is { } limit)
        {
            return outcome with { StoppedBy = limit };
        }

        var contract = CheckContractAtPorts();
        Controller controller = new(name, _logic)
        {
            Typed = typed,
            Interface = _plant.Circuit.Interface,
            DesignNames = _plant.Circuit.Names,
            Ports = _plant.Ports,
            Contract = contract.Directives,
            OpenLoop = new(() => OpenLoop(_plant.Assumptions, required)),
            ClosedLoop = new(() =>
                ClosedLoop.Build(OpenLoop(_plant.Assumptions, required), _logic, new Budget()).Export()
            ),
        };
        outcome = outcome with { Validation = [.. validation, .. contract.Results], Controller = controller };
        return isGateLevel ? outcome : WithCost(outcome);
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

    /// <summary>A limit that is reached here leaves the controller standing, since it is proved.</summary>
    private SynthesisResult WithCost(SynthesisResult outcome)
    {
        ControlEffects? effects = null;
        string? limit = WithinLimits.Run(() => effects = ControlEffects.Of(Controlled, settings, budget));
        var warning = effects?.Warning("the controller");
        return outcome with
        {
            Cost = effects?.Cost,
            Diagnostics = warning is null ? outcome.Diagnostics : [.. outcome.Diagnostics, warning],
            StoppedBy = outcome.StoppedBy ?? limit,
        };
    }

    /// <summary>
    /// Where a request can be held back for ever, checks instead that this happens only while it is unsafe.
    /// </summary>
    private List<PropertyResult> ExcuseUnsafeRequests(List<PropertyResult> results)
    {
        var filtered = problem.Controlled.Where(port => port.Requested.Count > 0);
        HashSet<string> failed =
        [
            .. results.Where(result => result.Verdict == Verdict.Fails).Select(result => result.Name),
        ];
        var held = filtered.Zip(problem.NoStarvation).Where(pair => failed.Contains(pair.Second.Name)).ToList();
        if (held.Count == 0)
        {
            return results;
        }

        var graph = problem.Circuit.Graph.Clone();
        var formulas = Starvation.FormulasFor(Controlled, held.ConvertAll(pair => pair.First), graph, budget);
        var properties = held.ConvertAll(pair => pair.Second.Property with { Text = Starvation.TextFor(pair.First) });
        IEnumerable<PropertyResult> excused = properties.Select(property =>
            property.Undecided() with
            {
                Reason = "finding the safe requests took too long",
            }
        );
        if (formulas is not null)
        {
            // The formulas read the observers of the requirements, which the plant alone does not have.
            ContractChecker checker = new(
                _plant with
                {
                    Circuit = problem.Circuit with { Graph = graph },
                },
                settings,
                budget
            );
            var open = checker.ModelAssuming(
                _plant.Assumptions.Select(assumption => assumption.OfRequests ?? assumption),
                properties.Zip(formulas, (property, formula) => property with { Formula = formula })
            );
            excused = checker.Check(ClosedLoop.Build(open, _logic, budget).Model).Results;
        }

        var byName = excused.ToDictionary(result => result.Name);
        return results.ConvertAll(result => byName.GetValueOrDefault(result.Name, result));
    }

    /// <summary>
    /// With the controller's gates in place of an input, a formula may be a tautology though it was none as written.
    /// </summary>
    private bool IsOwedToController(Diagnostic warning, List<ContractClause> clauses)
    {
        bool IsWarnedOf(SourceSpan place) => $"{place.Location}" == $"{warning.Location}";

        return warning.Is(DiagnosticCode.Vacuous)
            && clauses.Find(clause => IsWarnedOf(clause.Property.Place))?.Property
                is { Kind: PropertyKind.Ltl } property
            && !property.Premises.Any(premise => IsWarnedOf(premise.Place))
            && Vacuity.OfTautology(property, budget) is null;
    }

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
            $"the controller can hold '{port}' back for ever, although it is safe to give",
            "inputs that are named earlier have priority; --finish-transactions asks that none waits for ever"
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
