using System.Collections.Immutable;
using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Core.Logic;
using Interlock.Core.Observers;
using Interlock.Core.Text;
using Interlock.Languages.Psl;
using Interlock.Languages.Vhdl.Evaluation;
using Interlock.Languages.Vhdl.Library;
using Interlock.Languages.Vhdl.Syntax;
using Interlock.Languages.WordLevel;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.Vhdl.Elaboration;

/// <summary>
/// Puts a design together as a plant, for a controller or an assembly: no directive restricts its circuit, and each is
/// a clause of a contract that an engine may assume or enforce.
/// </summary>
/// <param name="design">The design.</param>
/// <param name="top">Its top entity.</param>
/// <param name="request">What was asked for.</param>
/// <param name="whole">What an earlier reading found of its clock and resets.</param>
internal sealed class PlantBuilder(VhdlElaborator design, TopEntity top, ReadRequest request, EntityInterface whole)
{
    /// <summary>The values of the attribute <c>role</c> that keep an input from being suggested for control.</summary>
    private static readonly string[] UncontrollableRoles = ["sensor", "data", "alarm"];

    private readonly ContractText _text = new(design, top);

    private PslDirectives<Expression> Psl => design.Assertions.Psl;

    private IEnumerable<Cell> InputCells => design.Inputs.SelectMany(input => input.Cells);

    public Plant Build(PlantRequest wanted)
    {
        var components = design.Instances.FindAll(IsOutermost);
        CutPorts(components, wanted.CutPoints);
        List<Port> ports = [.. InputCells.Where(cell => !IsClock(cell)).Select(cell => PortOf(cell, wanted))];
        var assumptions = design.Assertions.Assumptions.ConvertAll(ClauseOf);
        var guarantees = design.Assertions.Wanted(request, top.Scope).ConvertAll(ClauseOf);

        // No test bench could drive a design that has been cut.
        VhdlCircuitBuilder builder = new(design, top, request);
        var circuit = builder.BuildUnrestricted();
        if (wanted.CutPoints != CutPoints.Whole)
        {
            circuit = circuit with { Interface = null };
        }

        return new Plant(circuit, ports, assumptions, guarantees)
        {
            Atoms = Psl.Atoms,
            Registers = builder.Registers(),
            Outputs = [.. circuit.Signals.Where(IsOutput)],
            Components = components.ConvertAll(instance => instance.Name),
        };
    }

    private bool IsOutermost(DesignInstance instance) =>
        !design.Instances.Exists(outer => outer != instance && outer.Contains(instance.Path));

    private bool IsOutput(Signal signal)
    {
        string owner = signal.Name.Split('(', '.')[0];
        return !whole.Inputs.Contains(signal.Name)
            && whole.Ports.Any(port => port.Name.Equals(owner, StringComparison.OrdinalIgnoreCase));
    }

    private bool IsClock(Cell input) => input.Name == whole.Clock?.Name;

    private bool IsReset(Cell input) => whole.Resets.Any(reset => reset.Name == input.Name);

    /// <summary>
    /// Lets the components' inputs or outputs take any values, but for those that carry the clock or a reset.
    /// </summary>
    private void CutPorts(List<DesignInstance> components, CutPoints cutPoints)
    {
        var controlInputs = InputCells.Where(cell => IsClock(cell) || IsReset(cell));
        HashSet<int> kept = [.. controlInputs.Select(cell => design.Wiring.Resolve(cell.Visible![0]).Node)];
        foreach (var port in components.SelectMany(instance => instance.Ports))
        {
            if (cutPoints != (port.IsInput ? CutPoints.FreeInputs : CutPoints.FreeOutputs))
            {
                continue;
            }

            port.IsShown = true;
            foreach (var cell in port.Cells)
            {
                var joined = port.IsInput ? cell.Visible : null;
                var free = design.Gates.AnyBits(cell.Type);
                cell.Visible =
                [
                    .. free.Select((wire, bit) => design.Wiring.NewWire(() => KeptOrFree(joined?[bit], wire, kept))),
                ];
            }
        }
    }

    private Literal KeptOrFree(Literal? joined, Literal free, HashSet<int> kept)
    {
        if (joined is { } drafted)
        {
            var source = design.Wiring.Resolve(drafted);
            if (kept.Contains(source.Node))
            {
                return source;
            }
        }

        return design.Wiring.Resolve(free);
    }

    private Port PortOf(Cell input, PlantRequest wanted)
    {
        var signal = VhdlNotation.SignalOfLeaves(input, design.Wiring.Resolve(design.InputLeaves[input]));
        return new Port(signal, input.Owner.Name)
        {
            Objection = ObjectionToControlling(input),
            IsMarked = HasUncontrollableRole(input.Owner),
            Requested = wanted.Filtered.Contains(input.Name) ? design.Requests.Add(input) : [],
        };
    }

    private string? ObjectionToControlling(Cell input)
    {
        if (IsReset(input))
        {
            return "it is the reset";
        }

        return input.Owner.IsInput ? null : "it is no port of mode 'in'";
    }

    private bool HasUncontrollableRole(Storage port)
    {
        if (top.Scope.Find(Attributes.KeyOf(port.Name.ToLowerInvariant(), "role")) is not Lazy<Value> role)
        {
            return false;
        }

        var value = role.Value is Untyped literal ? literal.As(Standard.String) : role.Value;
        if (value is not Composite letters)
        {
            const string Hint = "\"sensor\", \"data\" or \"alarm\" keeps an input from being suggested";
            throw new InputException(
                DiagnosticCode.TypeMismatch,
                port.Place,
                "the attribute 'role' must be a string",
                Hint
            );
        }

        string text = string.Concat(
            letters.Items.Select(letter => (char)(ValueGates.PositionOf(letter).ConstantValue ?? 0))
        );
        return UncontrollableRoles.Contains(text, StringComparer.OrdinalIgnoreCase);
    }

    private ContractClause ClauseOf(PendingAssertion assertion)
    {
        design.Budget.ThrowIfSpent();
        var clause = Bind(assertion);
        if (assertion.Directive is not { } directive)
        {
            return clause;
        }

        return clause with
        {
            OfRequests = design.Requests.ReadAsRequests(() => Bind(assertion)),
            AtPorts = _text.Of(directive, assertion.Scope!, seesSignals: false),
            AtTop = _text.Of(directive, assertion.Scope!, seesSignals: true),
        };
    }

    private ContractClause Bind(PendingAssertion assertion)
    {
        VhdlPslHost host = new(design, assertion.Scope!);
        var property = AsProperty(assertion, host);
        var owner = design
            .Instances.Where(instance => instance.Contains(assertion.Path))
            .MaxBy(instance => instance.Path.Length);
        return new ContractClause(property, ObligationOf(property, assertion, host)) { Owner = owner?.Name ?? "" };
    }

    /// <summary>What would have to be proved for a directive to be true, even one that is assumed.</summary>
    private Property AsProperty(PendingAssertion assertion, VhdlPslHost host)
    {
        var heading = assertion.Heading;
        Formula InfinitelyOften(PslNode<Expression> node) =>
            Formula.Always(Formula.Eventually(Formula.Atom(design.Assertions.Condition(node, host))));

        switch (assertion.Directive)
        {
            case { Keyword.Text: "assume", Body: var body }:
                return Psl.Assert(heading, body, host, safetyAsInvariant: true);
            case { Keyword.Text: "restrict", Body: var body }:
                return heading with { Formula = Formula.Atom(Psl.BuildPrefixMonitor(body, host)) };
            case { Keyword.Text: "fairness", Body: var body }:
                return heading with { Kind = PropertyKind.Ltl, Formula = InfinitelyOften(body) };
            case { Keyword.Text: "strong", Body: var body }:
                var compassion = !InfinitelyOften(body.Operands[0]) | InfinitelyOften(body.Operands[1]);
                return heading with { Kind = PropertyKind.Ltl, Formula = compassion };
            default:
                return assertion.Build!(heading);
        }
    }

    /// <summary>
    /// What a property asks of each run. A cover and a CTL formula ask something else, and so have none.
    /// </summary>
    private Obligation? ObligationOf(Property property, PendingAssertion assertion, VhdlPslHost host)
    {
        if (property.IsCover || property.Kind == PropertyKind.Ctl)
        {
            return null;
        }

        if (assertion.IsTemporal)
        {
            return Psl.BindAssumption(assertion.Directive!.Body, host);
        }

        var formula = property.Kind == PropertyKind.Invariant ? Formula.Always(property.Formula) : property.Formula;
        return Obligation.Of(formula, design.Assertions.Observer);
    }
}
