using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Models;
using Interlock.Core.Text;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.WordLevel.Execution;

namespace Interlock.Languages.WordLevel.Lowering;

/// <summary>
/// Turns the run-time checks into questions for the engines, each of which may end in a warning, and tells each
/// property which checks can explain its failure. A property's temporal operators hide when a part of it matters, so
/// a check in a property counts only where that property fails.
/// </summary>
internal sealed class RangeWarnings(RuntimeChecks checks, Wiring wiring, ClockEdges clock)
{
    private readonly List<(Property Property, Literal? Claimed, List<WiredCheck> Checks)> _properties = [];
    private List<WiredCheck> _inDesign = [];

    public void StartProperty() => checks.InProperty.Clear();

    /// <summary>
    /// Takes a property that has been built and, if it is an invariant, what it says with no assumptions.
    /// </summary>
    public void EndProperty(Property property, Literal? claimed) =>
        _properties.Add((property, claimed, property.IsCover ? [] : Wire(checks.InProperty)));

    /// <summary>Wires the design's own checks, while the registers that they read can still be added.</summary>
    public void EndDesign() => _inDesign = Wire(checks.InDesign);

    /// <summary>
    /// Adds the checks to a model. All of the circuit must be wired by now, since only then is it known where a check
    /// has an effect.
    /// </summary>
    /// <param name="model">Has the properties that were built.</param>
    /// <param name="freeLatches">By node, the latches with no initial value, and the signals that show them.</param>
    /// <param name="keepsToCone">The user chose the properties, so only checks in their cone get a warning.</param>
    /// <param name="underAssumptions">Weakens an invariant to the cycles that meet the design's assumptions.</param>
    public CircuitModel AddTo(
        CircuitModel model,
        Dictionary<int, string> freeLatches,
        bool keepsToCone,
        Func<Property, Property> underAssumptions
    )
    {
        var ofDesign = _inDesign.ConvertAll(WithEffects);
        var cone = keepsToCone ? ConeOfProperties(model) : null;
        List<WarningQuery> queries = [.. model.WarningQueries];
        foreach (var (check, wired) in ofDesign.Zip(_inDesign))
        {
            // With no wire to follow, nothing rules the check out.
            if (cone is null || wired.Draft.Effects.Count == 0 || check.Effects.Any(cone.Contains))
            {
                queries.Add(QueryFor(check, Literal.True, "", underAssumptions));
            }
        }

        List<Property> properties = [];
        foreach (var (property, claimed, wired) in _properties)
        {
            var inProperty = wired.ConvertAll(WithEffects);
            DesignFacts facts = new(property.Formula, claimed, inProperty.Concat(ofDesign), freeLatches);
            properties.Add(property with { Facts = facts });
            if (claimed is { } literal)
            {
                string when = $", when '{property.Name}' fails";
                queries.AddRange(inProperty.Select(check => QueryFor(check, !literal, when, underAssumptions)));
            }
        }

        queries.RemoveAll(query => query.Probe.Formula.IsTrue);
        return model with { Properties = properties, WarningQueries = queries };
    }

    private HashSet<int> ConeOfProperties(CircuitModel model)
    {
        var wires = checks.ReadByProperties.SelectMany(signal => signal.Cells).SelectMany(cell => cell.Visible ?? []);
        var atoms = model.Properties.SelectMany(property => property.Formula.Atoms);
        return SequentialCone.Of(model.Circuit, atoms.Concat(wires.Select(wire => wiring.Resolve(wire))));
    }

    private List<WiredCheck> Wire(OrderedDictionary<CheckSite, RuntimeCheck> drafts)
    {
        List<WiredCheck> wired = [];
        foreach (var (site, draft) in drafts)
        {
            RangeCheck check = new(
                site.Place,
                site.Message,
                site.Path.TrimEnd('.'),
                clock.ResolveAtAnyTime(draft.Happens)
            );
            wired.Add(new WiredCheck(check, draft));
        }

        return wired;
    }

    private RangeCheck WithEffects(WiredCheck wired)
    {
        var effects = wired.Draft.Effects;
        var drafted = effects.Select(clock.AtEdge).Concat(effects.Select(clock.BetweenEdge));
        var inCircuit = drafted.Select(wiring.FindResolved).OfType<Literal>().Where(literal => !literal.IsConstant);
        return wired.Check with { Effects = [.. inCircuit.Select(literal => literal.Node).Distinct()] };
    }

    private WarningQuery QueryFor(
        RangeCheck check,
        Literal matters,
        string when,
        Func<Property, Property> underAssumptions
    )
    {
        var staysInRange = Formula.Atom(!wiring.Graph.And(check.Happens, matters));
        string name = $"the range at {check.Place.Location}";
        Property probe = new(name, PropertyKind.Invariant, staysInRange, "", check.Place) { Focus = check.Happens };
        return new WarningQuery(
            underAssumptions(probe),
            Verdict.Fails,
            DiagnosticCode.LeavesRange,
            $"{check.Message}{when}{check.InInstance}",
            "a simulation stops there; the verdicts are for hardware, which goes on"
        );
    }

    /// <summary>A check whose condition is in the circuit, and whose effects are still in the draft.</summary>
    private sealed record WiredCheck(RangeCheck Check, RuntimeCheck Draft);
}
