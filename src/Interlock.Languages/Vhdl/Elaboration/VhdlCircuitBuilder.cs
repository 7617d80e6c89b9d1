using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Models;
using Interlock.Languages.WordLevel;
using Interlock.Languages.WordLevel.Arithmetic;

namespace Interlock.Languages.Vhdl.Elaboration;

/// <summary>
/// Lowers an elaborated design to a circuit, together with its PSL and the questions that the call asks of it.
/// </summary>
internal sealed class VhdlCircuitBuilder(VhdlElaborator design, TopEntity top, ReadRequest request)
{
    private readonly CircuitLowering _lowering = new(design);

    private Assertions Assertions => design.Assertions;

    /// <summary>
    /// The design under its assumptions, with the properties that are wanted and the warnings to look for.
    /// </summary>
    public CircuitModel BuildWithProperties()
    {
        var expressions = WireSignals();
        var properties = Assertions.Build(request, top.Scope);
        var contradiction = Assertions.ContradictionQuery();
        var model = Assemble(properties, expressions, design.WireMistakes()) with
        {
            WarningQueries = contradiction is null ? [] : [contradiction],
        };
        bool hasChosenProperties = request.Formulas is not null || request.PropertyNames.Any();
        var freeLatches = _lowering.FreeLatches(model.Circuit);
        return design.RangeWarnings.AddTo(
            model,
            freeLatches,
            keepsToCone: hasChosenProperties,
            Assertions.UnderAssumptions
        );
    }

    /// <summary>The design alone, for a caller that has bound the directives itself.</summary>
    public Circuit BuildUnrestricted() => Assemble([], WireSignals(), []).Circuit;

    /// <summary>The registers of the circuit that has been built.</summary>
    public List<Signal> Registers() => _lowering.RegisterSignals();

    /// <summary>Wires the design's signals, and gives the expressions that the call asks for.</summary>
    private List<CompiledExpression> WireSignals()
    {
        _lowering.WireSignals();
        VhdlExpressionCompiler compiler = new(design, top.Scope);
        return [.. request.Expressions.Select(compiler.Compile)];
    }

    private CircuitModel Assemble(
        List<Property> properties,
        List<CompiledExpression> expressions,
        List<WellFormednessCheck> mistakes
    )
    {
        // A register may read an endpoint, and an endpoint's sequence further registers.
        do
        {
            _lowering.WireRegisters();
        } while (Assertions.BuildNextEndpoint());

        var atoms = properties.SelectMany(property => property.Formula.Atoms);
        var observed = atoms.Concat(expressions.SelectMany(expression => expression.Signal.Bits));
        DesignAssumptions assumptions = new(Assertions.Psl.Assumed, Assertions.Psl.Fairness, Assertions.Compassion);
        var circuit = _lowering.Assemble(
            top.DeclaredInterface(),
            request.Reset,
            assumptions,
            Assertions.Observer,
            observed
        );
        var names = DeclaredNames.None with { Units = design.Units.UnitNames };
        return new CircuitModel(circuit with { Names = names }, properties, [], mistakes)
        {
            Measures = expressions,
            HasObservers = !Assertions.Observer.IsEmpty || _lowering.HasHiddenRegisters,
        };
    }
}
