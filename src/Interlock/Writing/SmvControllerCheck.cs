using Interlock.Core.Circuits;
using Interlock.Core.Models;
using Interlock.Core.Text;
using Interlock.Engines.Transforms;
using Interlock.Languages;
using Interlock.Languages.Smv;
using Interlock.Output.Controllers;

namespace Interlock;

/// <summary>
/// Puts a controller's SMV modules and its design together, and checks that text. The design keeps its own words where
/// NuSMV can read those, and becomes gates where it cannot.
/// </summary>
internal sealed class SmvControllerCheck(ReadBack readBack, SmvController code)
{
    private const string KeepsCondition = "schedule_keeps";

    private Controller Controller => readBack.Controller;

    private ModelOrigin Origin => readBack.Origin;

    private bool HasState => Controller.Registers > 0 || code.Rules?.Program.State.Count > 0;

    /// <summary>The modules take the plant's bits, so a plant of gates can have an instance of them.</summary>
    private bool FitsGates => code.Rules is not null || !code.FormatOne.Parameters.Exists(IsWhole);

    /// <summary>The text of the closed loop; null for a schedule whose design is not in NuSMV's language.</summary>
    public string? CheckedClosedLoop()
    {
        if (!Controller.IsSchedule)
        {
            return CheckedInOwnWords() ?? CheckedAsGates();
        }

        if (FitsGates)
        {
            // For a schedule, the plant of gates is its table.
            CheckedAsGates();
        }

        return code.Rules is null ? null : CheckedInOwnWords();
    }

    private static string SpecificationOf(PropertyResult result)
    {
        string keyword = result.Kind == "invariant" ? "INVARSPEC" : $"{result.Kind.ToUpperInvariant()}SPEC";
        return $"{keyword} NAME {result.Name} := {result.Text}";
    }

    /// <summary>A formula from the command line has its option as the name of its file.</summary>
    private static bool WasGiven(PropertyResult result) =>
        result.Location?.File is "--ctl" or "--ltl" or "--invariant" or "--marked";

    /// <summary>The values that a variable can start at; null if they depend on other variables.</summary>
    private static List<string>? StartsOf(Signal variable, Circuit circuit)
    {
        var graph = circuit.Graph;
        var conditions = circuit.Initial.Select(constraint => constraint.Holds);
        var own = conditions.Where(holds => graph.Support(holds).Exists(variable.Bits.Contains)).ToList();
        if (!graph.Support(own).TrueForAll(variable.Bits.Contains))
        {
            return null;
        }

        bool IsStart(int code)
        {
            var high = variable.Bits.Where((_, bit) => ((code >> bit) & 1) == 1).ToHashSet();
            Valuation values = new(graph, high.Contains);
            return own.TrueForAll(holds => values[holds]);
        }

        return [.. variable.Form!.Values!.Where((_, code) => IsStart(code))];
    }

    private bool IsWhole(SmvModule.Variable parameter) => code.FormatOne.IsWhole(parameter.Pin.Port);

    private CircuitModel Read(string text) =>
        readBack.Read(new ReadRequest([new SourceText("controller.smv", text)]), (request, diagnostics, budget) =>
            new SmvReader(request, diagnostics, budget).Read()
        );

    private string CheckedAsGates()
    {
        // A cover, or a formula with no form in LTL, cannot be stated of gates.
        var open = readBack.OpenLoop;
        var stated = open with { Properties = [.. open.Properties.Where(property => !property.IsCover)] };
        var plant = FitsGates ? AigerExport.Of(stated, new DiagnosticBag()) : Controller.ClosedLoop!.Value;
        var proved = open.Properties.Select(property => property.Name).ToHashSet();
        plant = plant with
        {
            Bad = [.. plant.Bad.Where(property => proved.Contains(property.Name))],
            Justice = [.. plant.Justice.Where(property => proved.Contains(property.Name))],
        };
        string text = new SmvNetlist(code, plant).Write(isOpen: FitsGates);
        readBack.ProveAll(Read(text));
        return text;
    }

    /// <summary>It is null if the design's text will not do, or would lose the name of a property.</summary>
    private string? CheckedInOwnWords()
    {
        if (DesignInOwnWords() is not { } design)
        {
            return null;
        }

        string text = new SmvClosedLoop(code, design).Write();
        var model = Read(text);
        if (Controller.IsSchedule)
        {
            readBack.Prove(model, [SmvClosedLoop.HasMove, KeepsCondition]);
            return text;
        }

        var stated = model.Properties.Select(property => property.Name);
        if (Origin.Model.Design.PropertyNames.Except(stated).Any())
        {
            return null;
        }

        readBack.Prove(model, Origin.Proved);
        return text;
    }

    private SmvDesign? DesignInOwnWords()
    {
        var model = Origin.Model;
        bool isOldDialect = model.Diagnostics.Any(note => note.Is(DiagnosticCode.Dialect));
        if (model.Design is not CircuitDesign { Interface: null, Rereader: { } rereader } || isOldDialect)
        {
            return null;
        }

        // An assignment in a module moves only with its own process, but the controller must follow every step.
        var circuit = rereader.ReadWith([], readBack.Budget).Circuit;
        SmvListing listing = new(model.Request, readBack.Budget);
        bool hasOwnProperties = model.Request.Formulas is null && !Controller.IsSchedule;
        if ((HasState && circuit.Processes.Count > 1) || listing.List(hasOwnProperties) is not { } text)
        {
            return null;
        }

        var inputs = circuit.InputVariables().Select(input => input.Name).ToHashSet();
        var running = circuit.Processes.Select(process =>
            process.Name == "main" ? "running" : $"{process.Name}.running"
        );
        List<string> specifications = [.. Origin.Results.Where(WasGiven).Select(SpecificationOf)];
        if (Origin.Objective is { } objective)
        {
            var keep = objective is { Keep: { } kept, Until: null } ? new SourceText("--keep", kept) : null;
            specifications = keep is null ? [] : [$"INVARSPEC NAME {KeepsCondition} := {listing.Expand(keep)}"];
            return new SmvDesign(text, inputs, [.. running], specifications) { HasGoal = objective.Until is not null };
        }

        return WithStarts(new SmvDesign(text, inputs, [.. running], specifications), circuit);
    }

    /// <summary>What restricts the first value of a controlled variable restricts its request too.</summary>
    private SmvDesign? WithStarts(SmvDesign design, Circuit circuit)
    {
        Dictionary<string, List<string>> starts = [];
        foreach (string name in Controller.Outputs.Except(design.Inputs))
        {
            var variable = circuit.Signals.First(signal => signal.Name == name);
            if (StartsOf(variable, circuit) is not [_, ..] values)
            {
                return null;
            }

            if (values.Count < variable.Form!.Values!.Count())
            {
                starts[name] = values;
            }
        }

        return design with
        {
            Starts = starts,
        };
    }
}
