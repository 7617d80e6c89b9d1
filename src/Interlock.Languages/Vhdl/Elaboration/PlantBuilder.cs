using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Core.Logic;
using Interlock.Core.Observers;
using Interlock.Core.Text;
using Interlock.Languages.Psl;
using Interlock.Languages.Vhdl.Evaluation;
using Interlock.Languages.Vhdl.Syntax;
using Interlock.Languages.Vhdl.Values;

namespace Interlock.Languages.Vhdl.Elaboration;

/// <summary>Puts a design together with its directives set apart, for a controller or an assembly.</summary>
/// <param name="design">The design.</param>
/// <param name="top">Its top entity.</param>
/// <param name="request">What was asked for.</param>
/// <param name="whole">What an earlier reading found of its clock and resets.</param>
internal sealed class PlantBuilder(VhdlElaborator design, TopEntity top, ReadRequest request, EntityInterface whole)
{
    private static readonly string[] Roles = ["sensor", "data", "alarm"];

    private readonly ContractText _text = new(design, top);

    private PslDirectives<Expression> Psl => design.Claims.Psl;

    public Plant Build(PlantRequest opening)
    {
        var inputs = top
            .Inputs.SelectMany(input => input.Cells)
            .ToLookup(cell => cell.Name == whole.Clock?.Name || whole.Resets.Any(reset => reset.Name == cell.Name));
        var components = design.Instances.FindAll(instance =>
            !design.Instances.Exists(outer =>
                outer != instance && instance.Path.StartsWith(outer.Path, StringComparison.Ordinal)
            )
        );
        Cut(
            components
                .SelectMany(instance => instance.Ports)
                .Where(port => opening.CutPoints == (port.IsInput ? CutPoints.FreeInputs : CutPoints.FreeOutputs)),
            [.. inputs[true].Select(cell => design.Wiring.Resolve(cell.Visible![0]).Node)]
        );
        List<Port> ports =
        [
            .. top
                .Inputs.SelectMany(input => input.Cells)
                .Where(cell => cell.Name != whole.Clock?.Name)
                .Select(cell => PortOf(cell, opening)),
        ];
        var (assumptions, guarantees) = (
            design.Claims.Assumptions.ConvertAll(ClauseOf),
            design.Claims.Wanted(request, top.Scope).ConvertAll(ClauseOf)
        );
        var circuit = new VhdlCircuitBuilder(design, top, request).Build(() => ([], [], [])).Circuit;
        return new Plant(
            circuit with
            {
                Interface = opening.CutPoints == CutPoints.Whole ? circuit.Interface : null,
            },
            ports,
            assumptions,
            guarantees
        )
        {
            Atoms = Psl.Atoms,
            Components = components.ConvertAll(instance => instance.Path[..^1]),
        };
    }

    /// <summary>Frees some ports, but for those that carry the clock or a reset.</summary>
    private void Cut(IEnumerable<Storage> ports, HashSet<int> kept)
    {
        foreach (var port in ports)
        {
            design.Declarer.Objects[design.Declarer.Objects.FindIndex(own => own.Storage == port)] = (port, true);
            foreach (var cell in port.Cells)
            {
                var (joined, free) = (cell.Visible, design.Gates.BitsOf(design.Gates.Any(cell.Type), cell.Type));
                cell.Visible =
                [
                    .. free.Select(
                        (wire, bit) =>
                            design.Wiring.NewWire(() =>
                                port.IsInput
                                && joined is not null
                                && design.Wiring.Resolve(joined[bit]) is var own
                                && kept.Contains(own.Node)
                                    ? own
                                    : design.Wiring.Resolve(wire)
                            )
                    ),
                ];
            }
        }
    }

    private Port PortOf(Cell cell, PlantRequest opening) =>
        new(TraceSignals.OfLeaves(cell, Array.ConvertAll(top.Leaves[cell], design.Wiring.Resolve)), cell.Owner.Name)
        {
            Objection =
                whole.Resets.Any(reset => reset.Name == cell.Name) ? "it is the reset"
                : !cell.Owner.IsInput ? "it is no port of mode 'in'"
                : null,
            IsMarked =
                top.Scope.Find(Attributes.KeyOf(cell.Owner.Name.ToLowerInvariant(), "role")) is Lazy<Value> role
                && IsMark(role.Value, cell.Owner.Place),
            Requested = opening.Filtered.Contains(cell.Name) ? design.Requests.Add(cell) : [],
        };

    private static bool IsMark(Value role, SourceSpan place) =>
        (role is Untyped text ? text.As(Library.Standard.String) : role) is Composite letters
            ? Roles.Contains(
                string.Concat(letters.Items.Select(letter => (char)(Gates.PositionOf(letter).ConstantValue ?? 0))),
                StringComparer.OrdinalIgnoreCase
            )
            : throw new InputException(
                DiagnosticCode.TypeMismatch,
                place,
                "the attribute 'role' must be a string",
                "\"sensor\", \"data\" or \"alarm\" keeps an input from being suggested"
            );

    private ContractClause ClauseOf(PendingAssertion claim)
    {
        design.Budget.ThrowIfSpent();
        var clause = Bind(claim);
        return claim.Directive is null
            ? clause
            : clause with
            {
                OfRequests = design.Requests.View(() => Bind(claim)),
                AtPorts = _text.Of(claim.Directive, claim.Scope!, seesSignals: false),
                AtTop = _text.Of(claim.Directive, claim.Scope!, seesSignals: true),
            };
    }

    private ContractClause Bind(PendingAssertion claim)
    {
        string owner = design
            .Instances.Select(instance => instance.Path)
            .Where(path => claim.Path.StartsWith(path, StringComparison.Ordinal))
            .MaxBy(path => path.Length)
            ?[..^1]
            ?? "";
        var (blank, body, host) = (claim.Blank, claim.Directive?.Body!, new VhdlPslHost(design, claim.Scope!));
        Formula Recurring(PslNode<Expression> node) =>
            Formula.Always(Formula.Eventually(Formula.Atom(design.Claims.Condition(node, host))));
        var property = claim.Directive?.Keyword.Text switch
        {
            "assume" => Psl.Assert(blank, body, host, isHardware: true),
            "restrict" => blank with { Formula = Formula.Atom(Psl.IsAlive(body, host)) },
            "fairness" => blank with { Kind = PropertyKind.Ltl, Formula = Recurring(body) },
            "strong" => blank with
            {
                Kind = PropertyKind.Ltl,
                Formula = !Recurring(body.Parts[0]) | Recurring(body.Parts[1]),
            },
            _ => claim.Build!(blank),
        };
        var meaning =
            property.IsCover || property.Kind == PropertyKind.Ctl ? null
            : claim.IsTemporal ? Psl.Assumable(body, host)
            : Obligation.Of(
                property.Kind == PropertyKind.Invariant ? Formula.Always(property.Formula) : property.Formula,
                design.Claims.Observer
            );
        return new ContractClause(property, meaning) { Owner = owner };
    }
}
