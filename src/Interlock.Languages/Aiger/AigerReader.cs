using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Models;
using Interlock.Core.Text;

namespace Interlock.Languages.Aiger;

/// <summary>The front end for AIGER.</summary>
internal sealed class AigerReader(ReadRequest request, DiagnosticBag diagnostics)
{
    private const int Undefined = 0;
    private const int Visiting = -1;

    private readonly Aig _graph = new();
    private readonly AigerFile _file = request.Files is [var only] ? new(only) : throw new InputException(DiagnosticCode.BadCall, new SourceSpan(request.Files[1], 0, 0), "an AIGER model is one file");

    /// <summary>For each variable: one more than its code in the graph, or below -1 the complement of one more than its gate's index.</summary>
    private int[] _meanings = [];

    public CircuitModel Read()
    {
        request.RefuseModal("a circuit");
        request.Refuse("AIGER", top: true, PropertyKind.Ctl, PropertyKind.Ltl, PropertyKind.Invariant);
        request.Definitions.Keys.ToList().ForEach(name => diagnostics.Warn(DiagnosticCode.UnusedDefinition, null, $"-D {name} has no effect: AIGER has no parameters"));
        _meanings = new int[_file.Variables + 1];
        _meanings[0] = 1;
        var inputs = _file.Inputs.ConvertAll(input => Define(input, _graph.AddInput()));
        var latches = _file.Latches.ConvertAll(latch => new Latch(Define(latch.Current, _graph.AddLatch().Current)));
        foreach (var (index, (gate, _, _)) in _file.Gates.Index())
        {
            Define(gate, new Literal(~(index + 1) - 1));
        }

        _file.Gates.ForEach(gate => Of(gate.Gate));
        var assumed = _graph.And(_file.Constraints.Select(Of));
        HashSet<string> taken = [];
        List<Signal> SignalsOf(char kind, IEnumerable<Literal> bits) => [.. bits.Select((bit, index) => new Signal(NameOf($"{kind}{index}", taken), [bit], code => code.IsZero ? "FALSE" : "TRUE", _file.PlaceOf(default))
        {
            Parse = text => text switch { "FALSE" => 0, "TRUE" => 1, _ => null },
        })];
        var (given, state) = (SignalsOf('i', inputs), SignalsOf('l', latches.Select(latch => latch.Current)));
        var properties = request.Formulas is null ? Properties(assumed) : [];
        var circuit = new Circuit
        {
            Graph = _graph,
            IsHardware = true,
            Inputs = inputs,
            Latches = latches,
            Initial = [.. latches.Zip(_file.Latches).SelectMany(pair => StartOf(pair.First, pair.Second.Current, pair.Second.Initial))],
            Processes = [new Process("", _graph.AddRunningFlag(), latches, [.. latches.Zip(_file.Latches, (latch, line) => Constraint.Function(_graph, [latch.Next], [Of(line.Next)])), .. Restrictions(assumed)])],
            Justice = [.. _file.Fairness.Select(Of)],
            Signals = [.. given, .. state, .. SignalsOf('o', _file.Outputs.Select(Of))],
            Harness = new AigerHarness(state.ConvertAll(signal => signal.Name), given.ConvertAll(signal => signal.Name), properties.ToDictionary(own => own.Property.Name, own => own.Index))
            {
                Lines = _file.Bad.Count + _file.Constraints.Count + _file.Justice.Count + _file.Fairness.Count > 0 ? null : new(Lines),
            },
        };
        return new CircuitModel(circuit, request.Select(properties.ConvertAll(own => own.Property), property => property.Name, diagnostics), [], []) { Findings = [.. Contradiction(assumed)] };
    }

    /// <summary>The file as a witness circuit, with the name of its one bad state.</summary>
    public (string Name, Netlist Netlist) ReadWitness()
    {
        var model = Read();
        return _file.Bad is not [var bad] ? throw new InputException(DiagnosticCode.UnreadableFile, _file.PlaceOf(default), "this is not a certificate: one has exactly one bad state", "'check' writes one with --certificate") : (
            model.Properties[0].Name,
            new Netlist(_graph, model.Circuit.Inputs, [.. _file.Latches.Select(latch => new Register(Of(latch.Current), Of(latch.Next), latch.Initial.Code > 1 ? null : latch.Initial.Code == 1))], Literal.True, Of(bad)));
    }

    private static IEnumerable<Constraint> Restrictions(Literal assumed) => assumed == Literal.True ? [] : [Constraint.Restriction(assumed)];

    private AigerLines Lines() => new(
        _file.Variables,
        _file.Inputs.ConvertAll(input => input.Code),
        _file.Latches.ConvertAll(latch => (int[])[latch.Current.Code, latch.Next.Code, .. latch.Initial.Code == 0 ? [] : (int[])[latch.Initial.Code]]),
        _file.Outputs.ConvertAll(output => output.Code),
        _file.Gates.ConvertAll(gate => (int[])[gate.Gate.Code, gate.Left.Code, gate.Right.Code]),
        _file.Symbols);

    private IEnumerable<Finding> Contradiction(Literal assumed) => _file.Constraints.Take(1).Select(first => new Finding(
        new Property("the constraints", PropertyKind.Invariant, Formula.Atom(!assumed), "", _file.PlaceOf(first)), Verdict.Holds, DiagnosticCode.NoInitialState, "the constraints allow no first step, so every property holds", null));

    private string NameOf(string index, HashSet<string> taken)
    {
        string name = _file.Symbols.GetValueOrDefault(index) is { Length: > 0 } symbol ? symbol : index;
        while (!taken.Add(name))
        {
            name = $"{name}_{index}";
        }

        return name;
    }

    private List<(Property Property, string Index)> Properties(Literal assumed)
    {
        HashSet<string> taken = [];
        var (kind, bad) = _file.Bad.Count + _file.Justice.Count > 0 ? ('b', _file.Bad) : ('o', _file.Outputs);
        Formula Unfair(List<Mention> literals) => !literals.Aggregate(Formula.True, (all, literal) => all & Formula.Always(Formula.Eventually(Formula.Atom(Of(literal)))));
        return
        [
            .. bad.Select((own, i) => (new Property(NameOf($"{kind}{i}", taken), PropertyKind.Invariant, Formula.Atom(!_graph.And(Of(own), assumed)), $"literal {own.Code} is never true", _file.PlaceOf(own)), $"b{i}")),
            .. _file.Justice.Select((own, i) => (new Property(NameOf($"j{i}", taken), PropertyKind.Ltl, Unfair(own.Literals), $"no run makes all of {{{string.Join(", ", own.Literals.Select(literal => literal.Code))}}} true again and again", _file.PlaceOf(own.Size)), $"j{i}")),
        ];
    }

    private IEnumerable<Constraint> StartOf(Latch latch, Mention current, Mention initial) =>
        initial.Code == current.Code ? []
        : initial.Code <= 1 ? [Constraint.Function(_graph, [latch.Current], [new Literal(initial.Code)])]
        : throw new InputException(DiagnosticCode.Unsupported, _file.PlaceOf(initial), "a latch must start at 0, at 1 or, with its own literal, at either");

    private Literal Define(Mention mention, Literal meaning)
    {
        _meanings[mention.Code >> 1] = mention.Code < 2 || mention.Code % 2 == 1 ? throw new InputException(DiagnosticCode.Syntax, _file.PlaceOf(mention), "only an even literal above 1 can be defined")
            : _meanings[mention.Code >> 1] != Undefined ? throw new InputException(DiagnosticCode.DuplicateName, _file.PlaceOf(mention), $"literal {mention.Code} is defined twice")
            : meaning.Code + 1;
        return meaning;
    }

    private Literal Of(Mention mention)
    {
        int variable = mention.Code >> 1, meaning = _meanings[variable];
        if (meaning is Undefined or Visiting)
        {
            throw meaning == Visiting
                ? new InputException(DiagnosticCode.Circular, _file.PlaceOf(mention), $"literal {mention.Code} depends on itself")
                : new InputException(DiagnosticCode.UnknownName, _file.PlaceOf(mention), $"literal {mention.Code} is not defined");
        }

        if (meaning < Visiting)
        {
            InputException.ThrowIfTooDeep(_file.PlaceOf(default));
            var (_, left, right) = _file.Gates[~meaning - 1];
            _meanings[variable] = Visiting;
            _meanings[variable] = _graph.And(Of(left), Of(right)).Code + 1;
        }

        return new Literal(_meanings[variable] - 1).NegatedIf(mention.Code % 2 == 1);
    }
}
