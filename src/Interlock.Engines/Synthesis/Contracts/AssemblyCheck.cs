using Interlock.Core;
using Interlock.Core.Control;
using Interlock.Core.Text;
using Interlock.Engines.Checking;
using Interlock.Engines.Transforms;

namespace Interlock.Engines.Synthesis.Contracts;

/// <summary>
/// Assume-guarantee reasoning about the instances of a design (Hajjar, Dumitrescu, Piétrac and Niel, 2015). Each guarantee is proved on its
/// component alone. Whether the contracts fit is then decided on the wiring alone, and only what that leaves open on the whole design.
/// </summary>
internal sealed class AssemblyCheck(Func<PlantRequest, Plant> open, CheckSettings settings, Budget budget)
    : IProgressSource
{
    private readonly DiagnosticBag _diagnostics = new();
    private readonly OrderedDictionary<string, PropertyResult> _results = [];

    public string Activity { get; private set; } = "preparing";

    public int Decided => _results.Count;

    public int Total { get; private set; }

    /// <summary>What the assembly assumes and guarantees, as named directives; null unless its parts fit.</summary>
    public List<(string Name, string Directive)>? Contract { get; private set; }

    private ContractChecker Whole => field ??= new(open(new PlantRequest([])), settings, budget);

    private ContractChecker Alone => field ??= new(open(new PlantRequest([], CutPoints.FreeInputs)), settings, budget);

    private ContractChecker Wiring =>
        field ??= new(open(new PlantRequest([], CutPoints.FreeOutputs)), settings, budget);

    /// <summary>A design with no instances is its own component.</summary>
    private IReadOnlyList<string> Components => Whole.Plant.Components.Count > 0 ? Whole.Plant.Components : [""];

    public Report Run()
    {
        string? limit = WithinLimits.Run(Decide);
        return new Report
        {
            Results = [.. _results.Values],
            Diagnostics = _diagnostics.Items,
            StoppedBy = limit,
            Interface = Contract is null ? null : Whole.Plant.Circuit.Interface,
        };
    }

    private static string Listed(IReadOnlyList<string> names, string none) =>
        names.Count == 0 ? none : string.Join(", ", names);

    private static PropertyResult As(string kind, PropertyResult result) =>
        new(result.Name, kind, result.Text, result.Location)
        {
            Verdict = result.Verdict,
            Reason = result.Reason,
            Searched = result.Searched,
            Trace = result.Trace,
            Engine = result.Engine,
            Elapsed = result.Elapsed,
        };

    private List<string> AssumedBy(params IReadOnlyList<string> owners) =>
        [.. Whole.Plant.Assumptions.Where(own => owners.Contains(own.Owner)).Select(own => own.Name)];

    private List<string> GuaranteedBy(params IReadOnlyList<string> owners) =>
        [
            .. Whole
                .Plant.Guarantees.Where(own => owners.Contains(own.Owner) && !own.Property.IsCover)
                .Select(own => own.Name),
        ];

    private bool Holds(string name) => _results.GetValueOrDefault(name)?.Verdict == Verdict.Holds;

    private void Decide()
    {
        List<string> assumptions = AssumedBy([.. Components.Append("").Distinct()]),
            guarantees = GuaranteedBy(Components);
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

        guarantees.ForEach(name =>
            _results[name] = Prove(Alone, "guarantee", name, AssumedBy(Whole[name].Owner), needs =>
                $"it needs {Listed(needs, "no assumption")}"
            )
        );
        List<string> proved =
        [
            .. guarantees
                .Where(name => Holds(name) && Whole[name].Meaning is not null)
                .OrderByDescending(name => _results[name].Needs!.Count),
        ];
        if (
            Fit("compatible", "some run meets all the assumptions", Wiring, assumptions)
            && Fit("consistent", "no guarantee contradicts the assumptions", Wiring, [.. assumptions, .. proved])
        )
        {
            var left = Discharge(assumptions, proved);
            if (
                _results.Values.All(result => result.Verdict == Verdict.Holds)
                && Fit("consistent", "no guarantee contradicts the assumptions", Whole, left)
            )
            {
                Conclude(left, guarantees);
            }
        }
    }

    private PropertyResult Prove(
        ContractChecker inquiry,
        string kind,
        string name,
        List<string> premises,
        Func<List<string>, string> describe
    )
    {
        Activity = name;
        var result = As(kind, inquiry.Check(name, premises));
        return
            result.Verdict == Verdict.Holds
            && ContractChecker.Minimal(premises, rest => inquiry.Check(name, rest).Verdict == Verdict.Holds)
                is var needs
            ? result with
            {
                Needs = needs,
                Reason = describe(needs),
            }
            : result;
    }

    private bool Fit(string name, string text, ContractChecker inquiry, List<string> clauses)
    {
        Activity = name;
        var conflict = inquiry.Conflict(clauses);
        var culprits =
            conflict.Verdict == Verdict.Holds
                ? ContractChecker.Minimal(clauses, rest => inquiry.Conflict(rest).Verdict == Verdict.Holds)
                : null;
        _results[name] = new PropertyResult(
            name,
            "assembly",
            text,
            culprits is [var first, ..] ? Whole[first].Property.Place.Location : null
        )
        {
            Verdict = conflict.Verdict switch
            {
                Verdict.Holds => Verdict.Fails,
                Verdict.Fails => Verdict.Holds,
                _ => Verdict.Unknown,
            },
            Reason = culprits is null
                ? conflict.Reason
                : $"no run {(inquiry == Whole ? "of the assembly " : "")}meets {(culprits.Count > 1 ? "all of " : "")}{Listed(culprits, "anything")}",
            Needs = culprits,
            Engine = conflict.Engine,
        };
        return conflict.Verdict == Verdict.Fails;
    }

    /// <summary>Gives the assumptions that are left to the environment.</summary>
    private List<string> Discharge(List<string> assumptions, List<string> proved)
    {
        foreach (string name in assumptions.Except(AssumedBy("")))
        {
            var result = Prove(
                Wiring,
                "assumption",
                name,
                [.. proved.Where(other => Whole[other].Owner != Whole[name].Owner), .. AssumedBy("")],
                needs => $"it is discharged by {Listed(needs, "the wiring")}"
            );
            _ = result.Verdict == Verdict.Holds && _results.TryAdd(name, result);
        }

        var cycles = assumptions
            .Where(Holds)
            .ToDictionary(name => name, CycleThrough)
            .Where(own => own.Value is not null)
            .ToList();
        List<string> inside = [.. assumptions.Except(AssumedBy("")).Where(name => !Holds(name) && IsInternal(name))],
            left = [.. assumptions.Where(name => !Holds(name)).Except(inside)];
        foreach (var (name, cycle) in cycles)
        {
            _diagnostics.Add(
                new Diagnostic(
                    Severity.Note,
                    DiagnosticCode.CircularReasoning,
                    Whole[name].Property.Place,
                    $"the reasoning is circular, since each of these rests on the next: {string.Join(", ", cycle!)}",
                    $"so '{name}' is checked on the whole assembly"
                )
            );
        }

        List<string> kept = [];
        foreach (string name in cycles.Select(own => own.Key).Concat(inside))
        {
            _results[name] = Prove(Whole, "assumption", name, left, needs =>
                $"it holds on the whole assembly, and needs {Listed(needs, "no assumption")}"
            );

            // The environment can bring about what a neighbour does in the long run, and a contract can ask that of it.
            if (
                _results[name] is { Verdict: Verdict.Fails, Trace: var trace }
                && inside.Contains(name)
                && Whole[name] is { AtPorts: not null, Meaning.IsSafety: false }
            )
            {
                _diagnostics.Add(
                    new Diagnostic(
                        Severity.Warning,
                        DiagnosticCode.Assumption,
                        Whole[name].Property.Place,
                        $"'{name}' is about a neighbour's outputs, and no guarantee implies it",
                        "the assembly's environment has to see to it"
                    )
                    {
                        Trace = trace,
                    }
                );
                _results.Remove(name);
                kept.Add(name);
            }
        }

        return [.. assumptions.Intersect([.. left, .. kept])];
    }

    private List<string>? CycleThrough(string start)
    {
        HashSet<string> seen = [];
        List<string>? From(string name) =>
            (_results.GetValueOrDefault(name)?.Needs ?? [])
                .Select(next =>
                    next == start ? [start]
                    : seen.Add(next) ? From(next)
                    : null
                )
                .OfType<List<string>>()
                .Select(rest => (List<string>)[name, .. rest])
                .FirstOrDefault();
        return From(start);
    }

    /// <summary>Whether an assumption reads none of the assembly's inputs.</summary>
    private bool IsInternal(string name) =>
        !new Flattening(Wiring.Plant.Circuit)
            .Netlist.Influences(Wiring[name].Property.Formula.Atoms)
            .Overlaps(Wiring.Plant.Ports.Where(port => port.Objection is null).SelectMany(port => port.Signal.Bits));

    private void Conclude(List<string> assumptions, List<string> guarantees)
    {
        void LeaveOut(string name, string why, Severity severity) =>
            _diagnostics.Add(
                new Diagnostic(
                    severity,
                    DiagnosticCode.LeftOutOfContract,
                    Whole[name].Property.Place,
                    $"'{name}' is left out of the contract: {why}"
                )
            );
        foreach (string name in GuaranteedBy("").Except(guarantees))
        {
            var result = Prove(Whole, "guarantee", name, assumptions, needs =>
                $"it holds on the whole assembly, and needs {Listed(needs, "no assumption")}"
            );
            if (result.Verdict == Verdict.Holds)
            {
                _results[name] = result;
                guarantees.Add(name);
                continue;
            }

            LeaveOut(
                name,
                result.Verdict == Verdict.Fails
                    ? "it fails on the assembly, as 'check' shows"
                    : $"it was not decided, because {result.Reason}",
                Severity.Warning
            );
        }

        guarantees
            .FindAll(name => Whole[name].AtPorts is null)
            .ForEach(name => LeaveOut(name, "it names something that the assembly's ports do not show", Severity.Note));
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

        Contract =
        [
            .. assumptions.Select(name => (name, Whole[name].AtPorts ?? Whole[name].AtTop!)),
            .. guarantees.Where(name => Whole[name].AtPorts is not null).Select(name => (name, Whole[name].AtPorts!)),
        ];
    }
}
