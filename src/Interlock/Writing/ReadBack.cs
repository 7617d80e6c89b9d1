using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Models;
using Interlock.Core.Text;
using Interlock.Engines.Checking;
using Interlock.Languages;

namespace Interlock;

/// <summary>
/// What reading a controller's code back takes in any language. The code goes through the same front end as a user's
/// would, and the model checker proves the properties of it again. So a mistake in a writer cannot reach a file.
/// </summary>
internal sealed class ReadBack(Controller controller, Budget budget)
{
    private const string FollowsTable = "follows_the_table";

    public Controller Controller => controller;

    public Budget Budget => budget;

    public ModelOrigin Origin => (ModelOrigin)controller.Origin;

    /// <summary>What the controller's outputs drive, with just the properties that its code must have there.</summary>
    public CircuitModel OpenLoop => field ??= controller.IsSchedule ? TableAsPlant() : ProvedPart();

    public static EvidenceException Failure(string problem) => new($"the controller's code, read back, {problem}");

    /// <summary>The errors that a front end finds are a writer's mistakes.</summary>
    public CircuitModel Read(ReadRequest request, Func<ReadRequest, DiagnosticBag, Budget, CircuitModel?> frontEnd)
    {
        DiagnosticBag diagnostics = new();
        CircuitModel? model = null;
        diagnostics.Attempt(() => model = frontEnd(request, diagnostics, budget));
        ThrowIfWrong(diagnostics.Items);
        return model!;
    }

    /// <summary>Proves those of a model's properties that have some names.</summary>
    public void Prove(CircuitModel model, IEnumerable<string> names)
    {
        var wanted = names.ToHashSet();
        var properties = model.Properties.Where(property => wanted.Contains(property.Name));

        // The warnings have been given already, and looking for them can take longer than the proof.
        var question = model with
        {
            Properties = [.. properties.Select(property => property with { Premises = [] })],
            Delays = [],
            WarningQueries = [],
        };
        var settings = EngineSettings.ForCircuit(new CheckOptions());
        var check = new CircuitCheck(question, settings, budget).Check();
        ThrowIfWrong(check.Diagnostics);
        if (check.Results.FirstOrDefault(result => result.Verdict == Verdict.Fails) is { } broken)
        {
            throw Failure($"breaks '{broken.Name}'");
        }

        if (check.Results.FirstOrDefault(result => result.Verdict == Verdict.Unknown) is { } open)
        {
            throw new LimitException(check.StoppedBy ?? open.Reason ?? $"'{open.Name}' was left undecided");
        }
    }

    public void ProveAll(CircuitModel model) => Prove(model, model.Properties.Select(property => property.Name));

    private static void ThrowIfWrong(IEnumerable<Diagnostic> diagnostics)
    {
        if (diagnostics.FirstOrDefault(diagnostic => diagnostic.Severity == Severity.Error) is { } error)
        {
            throw Failure($"is wrong at {error.Location}: {error.Message}");
        }
    }

    private CircuitModel ProvedPart()
    {
        var model = controller.OpenLoop!.Value;
        var proved = Origin.Proved.ToHashSet();
        return model with { Properties = [.. model.Properties.Where(property => proved.Contains(property.Name))] };
    }

    /// <summary>
    /// A plant in which every input takes any value at each step. Its one property is that the outputs are those of the
    /// schedule's gates, which were checked against its table: the first always, and the others where that is true.
    /// </summary>
    private CircuitModel TableAsPlant()
    {
        var logic = controller.Logic;
        var graph = logic.Graph.Clone();
        var agreements = logic.Outputs.Select(output => graph.Iff(output.Pin.Leaf, output.Value)).ToList();
        var follows = graph.And(agreements[0], graph.Implies(logic.Outputs[0].Value, graph.And(agreements)));

        var pins = logic.Inputs.Concat(logic.Outputs.Select(output => output.Pin));
        var isInput = pins.Select(pin => pin.Leaf).ToLookup(leaf => graph.Reads(leaf, LeafKinds.Input));
        List<Latch> latches = [.. isInput[false].Select(leaf => new Latch(leaf))];
        Circuit circuit = new()
        {
            Graph = graph,
            Latches = latches,
            Inputs = [.. isInput[true]],
            Initial = [],
            Processes = [new CircuitProcess("main", graph.AddRunningFlag(), latches, [])],
        };
        SourceSpan place = new(Origin.Sources[0], 0, 0);
        Property property = new(FollowsTable, PropertyKind.Invariant, Formula.Atom(follows), FollowsTable, place);
        return new CircuitModel(circuit, [property], [], []) { HasObservers = true };
    }
}
