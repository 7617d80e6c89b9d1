using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Models;
using Interlock.Core.Text;

namespace Interlock.Engines.Transforms;

/// <summary>
/// Puts a model and its properties into the form of AIGER. An invariant becomes a bad state, and an LTL formula
/// becomes a justice property on the tableau of its negation.
/// </summary>
internal sealed class AigerExport
{
    private readonly Circuit _original;
    private readonly List<(string Name, Literal Literal)> _bad = [];
    private readonly List<(string Name, IReadOnlyList<Literal> Literals)> _justice = [];
    private readonly List<Literal> _addedInputs = [];
    private readonly List<Register> _addedRegisters = [];

    /// <summary>The original circuit with the tableaux of the properties so far.</summary>
    private Circuit _circuit;

    private AigerExport(Circuit circuit)
    {
        _original = circuit;
        _circuit = circuit;
    }

    public static NamedNetlist Of(CircuitModel model, DiagnosticBag diagnostics)
    {
        AigerExport export = new(model.Circuit);
        foreach (var property in model.Properties)
        {
            export.AddProperty(property, diagnostics);
        }

        return export.Flatten();
    }

    private void AddProperty(Property property, DiagnosticBag diagnostics)
    {
        var ltl =
            property.Kind == PropertyKind.Ctl
                ? CommonFragment.ToLtl(property.Formula, _circuit.Graph)
                : property.Formula;
        if (property.InvariantIn(_original) is { } invariant)
        {
            _bad.Add((property.Name, !invariant));
        }
        else if (ltl is null)
        {
            diagnostics.Error(
                DiagnosticCode.Unsupported,
                property.Place,
                $"'{property.Name}' has no form in LTL, so AIGER cannot express it",
                "choose the others with --property"
            );
        }
        else
        {
            // All properties share one circuit, so the tableau of one must not block the runs of another.
            _circuit = Tableau.Of(_circuit with { Justice = [] }, !ltl, mayBlock: false).Product;
            _justice.Add((property.Name, [.. _original.Justice, .. _circuit.Justice]));
        }
    }

    private NamedNetlist Flatten()
    {
        Flattening flat = new(_circuit);
        var graph = flat.Graph;
        var netlist = _bad is [var only] && _justice.Count == 0 ? flat.WithBadState(only.Literal) : flat.Netlist;

        // A bad state counts even if no step leaves it. One property can say so in the constraint. For several, the
        // constraint looks one step back, and a bad step has to say itself that it is allowed.
        var guardOfBadSteps = Literal.True;
        bool hasSeveralProperties = _bad.Count + _justice.Count > 1;
        bool deadEndsCount = !_circuit.RestrictionsAreAssumptions && flat.IsAllowed != Literal.True;
        if (_bad.Count > 0 && hasSeveralProperties && deadEndsCount)
        {
            var wasAllowed = graph.AddInput();
            _addedRegisters.Add(new Register(wasAllowed, flat.IsAllowed, Initial: true));
            netlist = netlist with { Constraint = graph.And(flat.StartsInInitialState, wasAllowed) };
            guardOfBadSteps = flat.IsAllowed;
        }

        List<Literal> compassion = _justice.Count == 0 ? [] : EncodeCompassionAsJustice(flat);
        netlist = netlist with
        {
            Inputs = [.. netlist.Inputs, .. _addedInputs],
            Registers = [.. netlist.Registers, .. _addedRegisters],
        };

        Literal FlattenBad(Literal literal) =>
            graph.Reads(literal, LeafKinds.Step) ? graph.And(guardOfBadSteps, flat[literal]) : literal;

        IReadOnlyList<Literal> FlattenJustice(IReadOnlyList<Literal> literals) =>
            [.. literals.Select(literal => flat[literal]), .. compassion];

        var bad = _bad.ConvertAll(property => (property.Name, FlattenBad(property.Literal)));
        var justice = _justice.ConvertAll(property => (property.Name, FlattenJustice(property.Literals)));
        return new NamedNetlist(netlist, flat.LeafNames(), bad, justice);
    }

    /// <summary>
    /// Gives a justice literal for each compassion pair. A new input guesses the moment after which there are no more
    /// requests. The literal is true at each response, and from that moment on while the guess proves right.
    /// </summary>
    private List<Literal> EncodeCompassionAsJustice(Flattening flat)
    {
        var graph = flat.Graph;
        List<Literal> justice = [];
        foreach (var (request, response) in _circuit.Compassion)
        {
            var guessesNow = graph.AddInput();
            var hasGuessed = graph.AddInput();
            var wasWrong = graph.AddInput();
            _addedInputs.Add(guessesNow);
            _addedRegisters.Add(new Register(hasGuessed, graph.Or(hasGuessed, guessesNow), Initial: false));

            var isLateRequest = graph.And(hasGuessed, flat[request]);
            _addedRegisters.Add(new Register(wasWrong, graph.Or(wasWrong, isLateRequest), Initial: false));
            justice.Add(graph.Or(flat[response], graph.And(hasGuessed, !wasWrong)));
        }

        return justice;
    }
}
