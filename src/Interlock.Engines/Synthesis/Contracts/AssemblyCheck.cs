using Interlock.Core;
using Interlock.Core.Control;
using Interlock.Core.Text;
using Interlock.Engines.Checking;
using Interlock.Engines.Transforms;

namespace Interlock.Engines.Synthesis.Contracts;

/// <summary>
/// Assume-guarantee reasoning about the instances of a design (Hajjar, Dumitrescu, Piétrac and Niel, 2015). Each
/// guarantee is proved on its component alone. Whether the contracts fit together is then decided on the wiring alone.
/// Only what that leaves open is checked on the whole design.
/// </summary>
/// <param name="open">Elaborates the design, cut at the requested points.</param>
/// <param name="settings">How each clause is checked.</param>
/// <param name="budget">The limits.</param>
internal sealed class AssemblyCheck(Func<PlantRequest, Plant> open, CheckSettings settings, Budget budget)
    : IProgressSource
{
    /// <summary>The owner of the clauses that the top level states itself.</summary>
    private const string TopLevel = "";

    private readonly DiagnosticBag _diagnostics = new();
    private readonly OrderedDictionary<string, PropertyResult> _results = [];
    private List<(string Name, string Directive)>? _contract;

    public string Activity { get; private set; } = "preparing";

    public int Decided => _results.Count;

    public int Total { get; private set; }

    /// <summary>The design as it is written.</summary>
    private ContractChecker Whole => field ??= CheckerFor(CutPoints.Whole);

    /// <summary>The design with free inputs at each instance, so that every component stands alone.</summary>
    private ContractChecker Isolated => field ??= CheckerFor(CutPoints.FreeInputs);

    /// <summary>The design with free outputs at each instance, so that only the wiring is left.</summary>
    private ContractChecker Wiring => field ??= CheckerFor(CutPoints.FreeOutputs);

    /// <summary>A design with no instances is its own component.</summary>
    private IReadOnlyList<string> Components => Whole.Plant.Components.Count > 0 ? Whole.Plant.Components : [TopLevel];

    public AssemblyResult Run()
    {
        string? limit = WithinLimits.Run(Decide);
        return new AssemblyResult
        {
            Results = [.. _results.Values],
            Diagnostics = _diagnostics.Items,
            StoppedBy = limit,
            Contract = _contract,
            Interface = _contract is null ? null : Whole.Plant.Circuit.Interface,
        };
    }

    private static string Join(IReadOnlyList<string> names, string ifNone) =>
        names.Count == 0 ? ifNone : string.Join(", ", names);

    private static PropertyResult WithKind(string kind, PropertyResult result) =>
        new(result.Name, kind, result.Text, result.Location)
        {
            Verdict = result.Verdict,
            Reason = result.Reason,
            Searched = result.Searched,
            Trace = result.Trace,
            Engine = result.Engine,
            Elapsed = result.Elapsed,
        };

    private ContractChecker CheckerFor(CutPoints cuts) => new(open(new PlantRequest([], cuts)), settings, budget);

    private List<string> AssumedBy(params IReadOnlyList<string> owners) =>
        [.. Whole.Plant.Assumptions.Where(clause => owners.Contains(clause.Owner)).Select(clause => clause.Name)];

    private List<string> GuaranteedBy(params IReadOnlyList<string> owners) =>
        [
            .. Whole
                .Plant.Guarantees.Where(clause => owners.Contains(clause.Owner) && !clause.Property.IsCover)
                .Select(clause => clause.Name),
        ];

    private bool Holds(string name) => _results.GetValueOrDefault(name)?.Verdict == Verdict.Holds;

    private void Decide()
    {
        var assumptions = AssumedBy([.. Components.Append(TopLevel).Distinct()]);
        var guarantees = GuaranteedBy(Components);

        // The two more results are "compatible" and "consistent".
        Total = guarantees.Count + 2;
        if (assumptions.Count + guarantees.Count == 0)
        {
            _diagnostics.Warn(
                DiagnosticCode.NoProperties,
                null,
                "no component has a contract, so nothing was proved",
                "write its PSL assume and assert directives in its architecture, or in a vunit that is bound to it"
            );
            return;
        }

        var proved = ProveGuarantees(guarantees);
        if (!CheckCompatible(assumptions) || !CheckConsistent(Wiring, [.. assumptions, .. proved]))
        {
            return;
        }

        var leftToEnvironment = Discharge(assumptions, proved);
        bool allHold = _results.Values.All(result => result.Verdict == Verdict.Holds);
        if (allHold && CheckConsistent(Whole, leftToEnvironment))
        {
            var topLevelGuarantees = ProveTopLevelGuarantees(leftToEnvironment, guarantees);
            WriteContract(leftToEnvironment, [.. guarantees, .. topLevelGuarantees]);
        }
    }

    /// <summary>Checks each guarantee on its component alone, and gives those that others may now assume.</summary>
    private List<string> ProveGuarantees(List<string> guarantees)
    {
        foreach (string name in guarantees)
        {
            var premises = AssumedBy(Whole[name].Owner);
            _results[name] = Prove(Isolated, "guarantee", name, premises, needs =>
                $"it needs {Join(needs, ifNone: "no assumption")}"
            );
        }

        // Premises are dropped from first to last, so later proofs rest on the guarantees that need the least.
        return
        [
            .. guarantees
                .Where(name => Holds(name) && Whole[name].Meaning is not null)
                .OrderByDescending(name => _results[name].Needs!.Count),
        ];
    }

    /// <summary>Checks a clause under some premises. If it holds, the result names a minimal set of them.</summary>
    private PropertyResult Prove(
        ContractChecker checker,
        string kind,
        string name,
        List<string> premises,
        Func<List<string>, string> describeNeeds
    )
    {
        Activity = name;
        var result = WithKind(kind, checker.Check(name, premises));
        if (result.Verdict != Verdict.Holds)
        {
            return result;
        }

        var needs = ContractChecker.MinimalSubset(premises, fewer =>
            checker.Check(name, fewer).Verdict == Verdict.Holds
        );
        return result with { Needs = needs, Reason = describeNeeds(needs) };
    }

    private PropertyResult ProveOnWhole(string kind, string name, List<string> premises) =>
        Prove(Whole, kind, name, premises, needs =>
            $"it holds on the whole assembly, and needs {Join(needs, ifNone: "no assumption")}"
        );

    private bool CheckCompatible(List<string> assumptions) =>
        CheckSatisfiable("compatible", "some run meets all the assumptions", Wiring, assumptions);

    private bool CheckConsistent(ContractChecker checker, List<string> clauses) =>
        CheckSatisfiable("consistent", "no guarantee contradicts the assumptions", checker, clauses);

    /// <summary>Records whether some run meets all of some clauses and, if none does, a minimal conflict.</summary>
    private bool CheckSatisfiable(string name, string text, ContractChecker checker, List<string> clauses)
    {
        Activity = name;
        var unsatisfiable = checker.CheckUnsatisfiable(clauses);
        List<string>? conflict = null;
        if (unsatisfiable.Verdict == Verdict.Holds)
        {
            conflict = ContractChecker.MinimalSubset(clauses, fewer =>
                checker.CheckUnsatisfiable(fewer).Verdict == Verdict.Holds
            );
        }

        var location = conflict is [var first, ..] ? Whole[first].Property.Place.Location : null;
        _results[name] = new PropertyResult(name, "assembly", text, location)
        {
            Verdict = unsatisfiable.Verdict switch
            {
                Verdict.Holds => Verdict.Fails,
                Verdict.Fails => Verdict.Holds,
                _ => Verdict.Unknown,
            },
            Reason = conflict is null ? unsatisfiable.Reason : DescribeConflict(checker, conflict),
            Needs = conflict,
            Engine = unsatisfiable.Engine,
        };
        return unsatisfiable.Verdict == Verdict.Fails;
    }

    private string DescribeConflict(ContractChecker checker, List<string> conflict)
    {
        string subject = checker == Whole ? "no run of the assembly" : "no run";
        string allOf = conflict.Count > 1 ? "all of " : "";
        return $"{subject} meets {allOf}{Join(conflict, ifNone: "anything")}";
    }

    /// <summary>Proves the components' assumptions where it can, and gives those left to the environment.</summary>
    private List<string> Discharge(List<string> assumptions, List<string> provedGuarantees)
    {
        List<string> ofComponents = [.. assumptions.Except(AssumedBy(TopLevel))];
        foreach (string name in ofComponents)
        {
            TryDischargeOnWiring(name, provedGuarantees);
        }

        var circular = ReportCircularProofs(assumptions);
        var internalAssumptions = ofComponents.FindAll(name => !Holds(name) && IsInternal(name));
        List<string> environmental = [.. assumptions.Where(name => !Holds(name)).Except(internalAssumptions)];

        // A circular proof is unsound, and an internal assumption is not the environment's to meet.
        List<string> passedOn = [];
        foreach (string name in circular.Concat(internalAssumptions))
        {
            var result = ProveOnWhole("assumption", name, environmental);
            if (result.Verdict == Verdict.Fails && internalAssumptions.Contains(name) && CanAskOfEnvironment(name))
            {
                WarnOfAssumptionPassedOn(name, result.Trace);
                _results.Remove(name);
                passedOn.Add(name);
            }
            else
            {
                _results[name] = result;
            }
        }

        return [.. assumptions.Intersect([.. environmental, .. passedOn])];
    }

    /// <summary>Tries to prove an assumption from other components' guarantees and the top's assumptions.</summary>
    private void TryDischargeOnWiring(string name, List<string> provedGuarantees)
    {
        var ofOthers = provedGuarantees.Where(guarantee => Whole[guarantee].Owner != Whole[name].Owner);
        var result = Prove(Wiring, "assumption", name, [.. ofOthers, .. AssumedBy(TopLevel)], needs =>
            $"it is discharged by {Join(needs, ifNone: "the wiring")}"
        );
        if (result.Verdict == Verdict.Holds)
        {
            _results.TryAdd(name, result);
        }
    }

    /// <summary>Gives the assumptions whose proofs rest on themselves, with a note for each.</summary>
    private List<string> ReportCircularProofs(List<string> assumptions)
    {
        List<string> circular = [];
        foreach (string name in assumptions.Where(Holds))
        {
            if (FindDependencyPath(name, name, seen: []) is not { } cycle)
            {
                continue;
            }

            circular.Add(name);
            _diagnostics.Add(
                new Diagnostic(
                    Severity.Note,
                    DiagnosticCode.CircularReasoning,
                    Whole[name].Property.Place,
                    $"the reasoning is circular, since each of these rests on the next: {string.Join(", ", cycle)}",
                    $"so '{name}' is checked on the whole assembly"
                )
            );
        }

        return circular;
    }

    /// <summary>Two or more clauses, each of whose proofs needs the next; null if none leads to the target.</summary>
    private List<string>? FindDependencyPath(string from, string target, HashSet<string> seen)
    {
        foreach (string needed in _results.GetValueOrDefault(from)?.Needs ?? [])
        {
            if (needed == target)
            {
                return [from, target];
            }

            if (seen.Add(needed) && FindDependencyPath(needed, target, seen) is { } rest)
            {
                return [from, .. rest];
            }
        }

        return null;
    }

    /// <summary>Whether an assumption reads none of the assembly's inputs.</summary>
    private bool IsInternal(string name)
    {
        var cone = new Flattening(Wiring.Plant.Circuit).Netlist.Influences(Wiring[name].Property.Formula.Atoms);
        var inputs = Wiring.Plant.Ports.Where(port => port.Objection is null).SelectMany(port => port.Signal.Bits);
        return !cone.Overlaps(inputs);
    }

    /// <summary>
    /// The environment can bring about what a neighbour does in the long run. So a contract can ask it for a liveness
    /// assumption, if the ports suffice to state that.
    /// </summary>
    private bool CanAskOfEnvironment(string name) => Whole[name] is { AtPorts: not null, Meaning.IsSafety: false };

    private void WarnOfAssumptionPassedOn(string name, Trace? counterexample) =>
        _diagnostics.Add(
            new Diagnostic(
                Severity.Warning,
                DiagnosticCode.Assumption,
                Whole[name].Property.Place,
                $"'{name}' is about a neighbour's outputs, and no guarantee implies it",
                "the assembly's environment has to see to it"
            )
            {
                Trace = counterexample,
            }
        );

    /// <summary>Gives those of the top level's own guarantees that hold on the whole design.</summary>
    private List<string> ProveTopLevelGuarantees(List<string> assumptions, List<string> alreadyProved)
    {
        List<string> proved = [];
        foreach (string name in GuaranteedBy(TopLevel).Except(alreadyProved))
        {
            var result = ProveOnWhole("guarantee", name, assumptions);
            if (result.Verdict == Verdict.Holds)
            {
                _results[name] = result;
                proved.Add(name);
            }
            else if (result.Verdict == Verdict.Fails)
            {
                ReportLeftOut(name, "it fails on the assembly, as 'check' shows", Severity.Warning);
            }
            else
            {
                ReportLeftOut(name, $"it was not decided, because {result.Reason}", Severity.Warning);
            }
        }

        return proved;
    }

    /// <summary>A guarantee that cannot be stated may be left out. An assumption may not.</summary>
    private void WriteContract(List<string> assumptions, List<string> guarantees)
    {
        foreach (string name in guarantees.Where(name => Whole[name].AtPorts is null))
        {
            ReportLeftOut(name, "it names something that the assembly's ports do not show", Severity.Note);
        }

        if (assumptions.Find(name => Whole[name].AtTop is null) is { } hidden)
        {
            _diagnostics.Warn(
                DiagnosticCode.LeftOutOfContract,
                Whole[hidden].Property.Place,
                $"the assembly has no contract, because '{hidden}' has to be assumed and cannot be said in its names",
                "let it name only ports, generics, and properties without parameters"
            );
            return;
        }

        _contract =
        [
            .. assumptions.Select(name => (name, Whole[name].AtPorts ?? Whole[name].AtTop!)),
            .. guarantees.Where(name => Whole[name].AtPorts is not null).Select(name => (name, Whole[name].AtPorts!)),
        ];
    }

    private void ReportLeftOut(string name, string why, Severity severity) =>
        _diagnostics.Add(
            new Diagnostic(
                severity,
                DiagnosticCode.LeftOutOfContract,
                Whole[name].Property.Place,
                $"'{name}' is left out of the contract: {why}"
            )
        );
}
