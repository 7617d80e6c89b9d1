using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Models;
using Interlock.Core.Text;
using Interlock.Languages.Vhdl.Values;

namespace Interlock.Languages.Vhdl.Elaboration;

/// <summary>
/// Collects what would stop a simulation, and makes warnings of it. PSL's guards hide when a part of a property
/// matters, so a check in a property counts only where that fails.
/// </summary>
internal sealed class RangeChecks(VhdlElaborator design)
{
    private readonly OrderedDictionary<Site, DraftCheck> _inDesign = [];
    private readonly OrderedDictionary<Site, DraftCheck> _inProperty = [];
    private readonly List<(Property Property, Literal? Claimed, List<Resolved> Checks)> _properties = [];
    private List<Resolved> _resolved = [];

    /// <summary>The scalar signals that directives read, even where their types alone settle the matter.</summary>
    public HashSet<Storage> Observed { get; } = [];

    public DraftCheck Add(string path, Literal happens, SourceSpan place, string message, bool isInProperty)
    {
        var checks = isInProperty ? _inProperty : _inDesign;
        Site site = new(path, place, message);
        if (!checks.TryGetValue(site, out var check))
        {
            check = new DraftCheck();
            checks[site] = check;
        }

        check.Happens = design.Graph.Or(check.Happens, happens);
        return check;
    }

    public void StartProperty() => _inProperty.Clear();

    /// <summary>
    /// Takes a property that has been built and, if it is an invariant, what it says with no assumptions.
    /// </summary>
    public void EndProperty(Property property, Literal? claimed) =>
        _properties.Add((property, claimed, property.IsCover ? [] : Resolve(_inProperty)));

    /// <summary>Wires the design's own checks, while the registers that they read can still be added.</summary>
    public void EndDesign() => _resolved = Resolve(_inDesign);

    /// <summary>
    /// Tells each property of the checks that can bear on it, and adds their warnings. All of the circuit must be
    /// wired by now, since only then is it known where a check has an effect.
    /// </summary>
    /// <param name="model">Has the properties that were built.</param>
    /// <param name="freeLatches">By node, the latches with no initial value, and the signals that show them.</param>
    /// <param name="keepsToCone">The user chose the properties, so only checks in their cone get a warning.</param>
    public CircuitModel AddTo(CircuitModel model, Dictionary<int, string> freeLatches, bool keepsToCone)
    {
        var ofDesign = _resolved.ConvertAll(WithEffects);
        var cone = keepsToCone ? ConeOfProperties(model) : null;
        List<WarningQuery> findings = [.. model.WarningQueries];
        foreach (var (check, resolved) in ofDesign.Zip(_resolved))
        {
            // With no wire to follow, nothing rules the check out.
            if (cone is null || resolved.Draft.Effects.Count == 0 || check.Effects.Any(cone.Contains))
            {
                findings.Add(WarningOf(check, Literal.True, ""));
            }
        }

        List<Property> properties = [];
        foreach (var (property, claimed, checks) in _properties)
        {
            var inProperty = checks.ConvertAll(WithEffects);
            DesignFacts facts = new(property.Formula, claimed, inProperty.Concat(ofDesign), freeLatches);
            properties.Add(property with { Facts = facts });
            if (claimed is { } literal)
            {
                string when = $", when '{property.Name}' fails";
                findings.AddRange(inProperty.Select(check => WarningOf(check, !literal, when)));
            }
        }

        findings.RemoveAll(finding => finding.Probe.Formula.IsTrue);
        return model with { Properties = properties, WarningQueries = findings };
    }

    private HashSet<int> ConeOfProperties(CircuitModel model)
    {
        var wires = Observed.SelectMany(signal => signal.Cells).SelectMany(cell => cell.Visible ?? []);
        var atoms = model.Properties.SelectMany(property => property.Formula.Atoms);
        return SequentialCone.Of(model.Circuit, atoms.Concat(wires.Select(design.Wiring.Resolve)));
    }

    private List<Resolved> Resolve(OrderedDictionary<Site, DraftCheck> checks)
    {
        List<Resolved> resolved = [];
        foreach (var ((path, place, message), draft) in checks)
        {
            RangeCheck check = new(place, message, path.TrimEnd('.'), design.Claims.Resolve(draft.Happens));
            resolved.Add(new Resolved(check, draft));
        }

        return resolved;
    }

    private RangeCheck WithEffects(Resolved resolved)
    {
        var effects = resolved.Draft.Effects;
        var wires = effects.Select(design.Clock.AtEdge).Concat(effects.Select(design.Clock.BetweenEdge));
        return resolved.Check with { Effects = [.. wires.Select(design.Wiring.NodeOf).OfType<int>().Distinct()] };
    }

    private WarningQuery WarningOf(RangeCheck check, Literal matters, string when)
    {
        var staysInRange = Formula.Atom(!design.Wiring.Graph.And(check.Happens, matters));
        string name = $"the range at {check.Place.Location}";
        Property probe = new(name, PropertyKind.Invariant, staysInRange, "", check.Place) { Focus = check.Happens };
        return new WarningQuery(
            design.Claims.UnderAssumptions(probe),
            Verdict.Fails,
            DiagnosticCode.LeavesRange,
            $"{check.Message}{when}{check.InInstance}",
            "a simulation stops there; the verdicts are for hardware, which goes on"
        );
    }

    private sealed record Site(string Path, SourceSpan Place, string Message);

    /// <summary>A check whose condition is in the circuit, and whose effects are still in the draft.</summary>
    private sealed record Resolved(RangeCheck Check, DraftCheck Draft);
}
