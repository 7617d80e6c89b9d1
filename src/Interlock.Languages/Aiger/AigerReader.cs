using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Models;
using Interlock.Core.Text;

namespace Interlock.Languages.Aiger;

/// <summary>The front end for AIGER.</summary>
internal sealed class AigerReader(ReadRequest request, DiagnosticBag diagnostics)
{
    private readonly Aig _graph = new();
    private readonly AigerFile _file = request.Files is [var only]
        ? new(only)
        : throw new InputException(
            DiagnosticCode.BadCall,
            new SourceSpan(request.Files[1], 0, 0),
            "an AIGER model is one file"
        );

    private AigerGraph Literals => field ??= new AigerGraph(_file, _graph);

    public CircuitModel Read()
    {
        request.RefuseModal("a circuit");
        request.Refuse("AIGER", top: true, PropertyKind.Ctl, PropertyKind.Ltl, PropertyKind.Invariant);
        request
            .Definitions.Keys.ToList()
            .ForEach(name =>
                diagnostics.Warn(
                    DiagnosticCode.UnusedDefinition,
                    null,
                    $"-D {name} has no effect: AIGER has no parameters"
                )
            );
        var inputs = _file.Inputs.ConvertAll(_ => _graph.AddInput());
        var latches = _file.Latches.ConvertAll(_ => _graph.AddLatch());
        Literals.DefineAll([.. inputs, .. latches.Select(latch => latch.Current)]);
        var resets = Stratification.Of(_file);
        if (resets.Cycle is { } cycle)
        {
            throw new InputException(cycle);
        }

        var hasStarted = ResetByInputs(latches, resets.ResetByInputs);
        Literals.BuildGates();
        var (initial, steps) = Behaviour(latches, resets.ResetByInputs, hasStarted);
        var assumed = _graph.And(_file.Constraints.Select(Of));
        HashSet<string> taken = [];
        List<Signal> SignalsOf(char kind, IEnumerable<Literal> bits) =>
            [
                .. bits.Select(
                    (bit, index) =>
                        new Signal(
                            NameOf($"{kind}{index}", taken),
                            [bit],
                            code => code.IsZero ? "FALSE" : "TRUE",
                            _file.PlaceOf(default)
                        )
                        {
                            Parse = text =>
                                text switch
                                {
                                    "FALSE" => 0,
                                    "TRUE" => 1,
                                    _ => null,
                                },
                        }
                ),
            ];
        var (given, state) = (SignalsOf('i', inputs), SignalsOf('l', _file.Latches.Select(latch => Of(latch.Current))));
        var properties = request.Formulas is null ? Properties(assumed) : [];
        List<Latch> all = hasStarted is null ? latches : [.. latches, hasStarted];
        int laterSections = _file.Bad.Count + _file.Constraints.Count + _file.Justice.Count + _file.Fairness.Count;
        var circuit = new Circuit
        {
            Graph = _graph,
            RestrictionsAreAssumptions = true,
            HasNextStateFunctions = true,
            ShowsCycles = true,
            Inputs = inputs,
            Latches = all,
            Initial = initial,
            Processes = [new CircuitProcess("", _graph.AddRunningFlag(), all, [.. steps, .. Restrictions(assumed)])],
            Justice = [.. _file.Fairness.Select(Of)],
            Signals = [.. given, .. state, .. SignalsOf('o', _file.Outputs.Select(Of))],
            Interface = new AigerInterface(properties.ToDictionary(own => own.Property.Name, own => own.Index))
            {
                Inputs = given.ConvertAll(signal => signal.Name),
                NumberedLatches = state.ConvertAll(signal => signal.Name),
                Lines = laterSections > 0 || hasStarted is not null ? null : new(Lines),
            },
        };
        return new CircuitModel(
            circuit,
            request.Select(properties.ConvertAll(own => own.Property), property => property.Name, diagnostics),
            [],
            []
        )
        {
            WarningQueries = [.. Contradiction(assumed)],
        };
    }

    private static IEnumerable<Constraint> Restrictions(Literal assumed) =>
        assumed == Literal.True ? [] : [Constraint.Restriction(assumed)];

    private AigerLines Lines() =>
        new(
            _file.Variables,
            _file.Inputs.ConvertAll(input => input.Code),
            _file.Latches.ConvertAll(latch =>
                (int[])
                    [latch.Current.Code, latch.Next.Code, .. latch.Initial.Code == 0 ? [] : (int[])[latch.Initial.Code]]
            ),
            _file.Outputs.ConvertAll(output => output.Code),
            _file.Gates.ConvertAll(gate => (int[])[gate.Gate.Code, gate.Left.Code, gate.Right.Code]),
            _file.Symbols
        );

    private IEnumerable<WarningQuery> Contradiction(Literal assumed) =>
        _file
            .Constraints.Take(1)
            .Select(first => new WarningQuery(
                new Property(
                    "the constraints",
                    PropertyKind.Invariant,
                    Formula.Atom(!assumed),
                    "",
                    _file.PlaceOf(first)
                ),
                Verdict.Holds,
                DiagnosticCode.NoInitialState,
                "the constraints allow no first step, so every property holds",
                null
            ));

    private string NameOf(string index, HashSet<string> taken)
    {
        string symbol = _file.Symbols.GetValueOrDefault(index, "");
        string name = symbol.Length == 0 || WitnessReader.IsMapping(symbol) ? index : symbol;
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
        Formula Unfair(List<PlacedLiteral> literals) =>
            !literals.Aggregate(Formula.True, (all, literal) =>
                all & Formula.Always(Formula.Eventually(Formula.Atom(Of(literal))))
            );
        return
        [
            .. bad.Select(
                (own, i) =>
                    (
                        new Property(
                            NameOf($"{kind}{i}", taken),
                            PropertyKind.Invariant,
                            Formula.Atom(!_graph.And(Of(own), assumed)),
                            $"literal {own.Code} is never true",
                            _file.PlaceOf(own)
                        ),
                        $"b{i}"
                    )
            ),
            .. _file.Justice.Select(
                (own, i) =>
                    (
                        new Property(
                            NameOf($"j{i}", taken),
                            PropertyKind.Ltl,
                            Unfair(own.Literals),
                            $"no run makes all of {{{string.Join(", ", own.Literals.Select(literal => literal.Code))}}} true again and again",
                            _file.PlaceOf(own.Size)
                        ),
                        $"j{i}"
                    )
            ),
        ];
    }

    /// <summary>
    /// An initial state cannot depend on inputs. A latch whose reset reads one shows that function in the first step,
    /// and what it stores in all later ones. The result tells those steps apart, if there is such a latch.
    /// </summary>
    private Latch? ResetByInputs(List<Latch> latches, HashSet<int> positions)
    {
        if (positions.Count == 0)
        {
            return null;
        }

        var hasStarted = _graph.AddLatch();
        foreach (int position in positions)
        {
            var (current, _, reset) = _file.Latches[position];
            Literals.Replace(current, () => _graph.Ite(hasStarted.Current, latches[position].Current, Of(reset)));
        }

        return hasStarted;
    }

    private (List<Constraint> Initial, List<Constraint> Steps) Behaviour(
        List<Latch> latches,
        HashSet<int> resetByInputs,
        Latch? hasStarted
    )
    {
        List<Constraint> initial = [];
        List<Constraint> steps = [];
        foreach (var (position, (current, next, reset)) in _file.Latches.Index())
        {
            if (reset.Code != current.Code)
            {
                var value = resetByInputs.Contains(position) ? Literal.False : Of(reset);
                initial.Add(Constraint.Function(_graph, [latches[position].Current], [value]));
            }

            steps.Add(Constraint.Function(_graph, [latches[position].Next], [Of(next)]));
        }

        if (hasStarted is not null)
        {
            initial.Add(Constraint.Function(_graph, [hasStarted.Current], [Literal.False]));
            steps.Add(Constraint.Function(_graph, [hasStarted.Next], [Literal.True]));
        }

        return (initial, steps);
    }

    private Literal Of(PlacedLiteral mention) => Literals.Of(mention);
}
