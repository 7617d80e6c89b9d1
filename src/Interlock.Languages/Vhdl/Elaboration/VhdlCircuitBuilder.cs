using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Models;
using Interlock.Core.Text;
using Interlock.Languages.Arithmetic;
using Interlock.Languages.Vhdl.Values;

namespace Interlock.Languages.Vhdl.Elaboration;

/// <summary>Puts an elaborated design together as a circuit, of which one step is one clock cycle.</summary>
internal sealed class VhdlCircuitBuilder(VhdlElaborator design, TopEntity top, ReadRequest request)
{
    private readonly Wiring _wiring = design.Wiring;
    private readonly List<(CellRegister Register, Literal[] Next)> _registers = [];

    private Aig Graph => _wiring.Graph;

    private IEnumerable<Cell> Signals =>
        design
            .Declarer.Objects.Where(own => own.Storage.Kind == StorageKind.Signal)
            .SelectMany(own => own.Storage.Cells);

    public CircuitModel Build()
    {
        var claims = design.Claims;
        var model = Build(() => (claims.Build(request, top.Scope), claims.Findings(), claims.Hazards()));
        bool hasChosen = request.Formulas is not null || request.PropertyNames.Any();
        return claims.Ranges.AddTo(model, FreeLatches(model.Circuit), keepsToCone: hasChosen);
    }

    public CircuitModel Build(Func<(List<Property>, List<WarningQuery>, List<WellFormednessCheck>)> buildClaims)
    {
        // The inputs come first, so that they keep their order in an export.
        var inputs = top.Inputs.SelectMany(input => TraceSignals.Of(input, BitsOf)).ToList();
        Signals.Where(cell => cell.Visible is not null).ToList().ForEach(cell => BitsOf(cell));
        List<CompiledExpression> measures =
        [
            .. request.Expressions.Select(new VhdlExpressionCompiler(design, top.Scope).Build),
        ];
        var (properties, findings, hazards) = buildClaims();
        do
        {
            while (_registers.Count < _wiring.Registers && _wiring.RegisterAt(_registers.Count) is var register)
            {
                _registers.Add((register, Array.ConvertAll(register.Cell.Next!, _wiring.Resolve)));
            }
        } while (design.Claims.BuildEndpoint());

        var single = top
            .Inputs.SelectMany(input => input.Cells)
            .Where(cell => cell.Type.Kind == TypeKind.Bit)
            .ToDictionary(cell => BitsOf(cell)[0].Node);
        var clock = design.Clock.Find(level => single.ContainsKey(level.Node));
        single.Remove(clock?.Node ?? 0, out var clockCell);
        var (resets, forced) = Reset(single.Values.ToDictionary(cell => cell.Name, cell => BitsOf(cell)[0]));
        var (shown, readsClock) = (Shown(), Readers(clock));
        var circuit = design.Claims.Observer.Attach(Assemble(forced, clock)) with
        {
            Signals = shown.FindAll(signal => !signal.Bits.Any(bit => readsClock[bit.Node])),
        };
        RefuseClockAsData(
            circuit,
            properties
                .SelectMany(property => property.Formula.Atoms)
                .Concat(measures.SelectMany(own => own.Signal.Bits)),
            clock,
            clockCell
        );
        static ControlInput LevelOf(Cell cell, Literal active) =>
            new(
                cell.Name,
                TraceSignals.Spell(cell.Type, active.IsNegated ? 0 : 1),
                TraceSignals.Spell(cell.Type, active.IsNegated ? 1 : 0)
            );
        var designInterface = top.Interface([
            .. inputs.Select(input => input.Name).Where(name => name != clockCell?.Name),
        ]) with
        {
            Units = design.Catalogue.UnitNames,
            Clock = clockCell is null ? null : LevelOf(clockCell, clock!.Value),
            Resets = resets.ConvertAll(active => LevelOf(single[active.Node], active)),
            FreeRegisters =
            [
                .. _registers
                    .Where(own =>
                        own.Register.Cell.Owner.Kind != StorageKind.Local && StartOf(own.Register, forced) is null
                    )
                    .Select(own => own.Register.Cell.Owner)
                    .Distinct()
                    .SelectMany(owner => TraceSignals.Of(owner, cell => cell.Held))
                    .Select(signal => signal.Name),
            ],
        };
        return new CircuitModel(circuit with { Interface = designInterface }, properties, [], hazards)
        {
            WarningQueries = findings,
            Measures = measures,
            HasObservers =
                !design.Claims.Observer.IsEmpty
                || _registers.Exists(own => own.Register.Cell.Owner.Kind == StorageKind.Local),
        };
    }

    /// <summary>A register's first value, if it has one. That of a reset wins over that of its declaration.</summary>
    private static Literal[]? StartOf(CellRegister register, Dictionary<int, bool> forced) =>
        register.Cell.Owner.Kind != StorageKind.Local
        && register.Latches.All(latch => forced.ContainsKey(latch.Current.Node))
            ? Array.ConvertAll(register.Latches, latch => Literal.Of(forced[latch.Current.Node]))
            : register.Cell.Initial;

    /// <summary>
    /// The latches with no initial value, each with a signal that shows it. What is free on purpose is left out.
    /// </summary>
    private Dictionary<int, string> FreeLatches(Circuit circuit)
    {
        var starts = circuit.Initial.Where(start => start.Values is not null);
        HashSet<int> started = [.. starts.Select(start => start.Defines[0].Node)];
        var shownBy = circuit
            .Signals.SelectMany(signal => signal.Bits, (signal, bit) => (signal.Name, bit.Node))
            .ToLookup(wire => wire.Node, wire => wire.Name);
        Dictionary<int, string> free = [];
        foreach (var ((cell, latches), next) in _registers)
        {
            for (int bit = 0; bit < latches.Length; bit++)
            {
                var latch = latches[bit].Current;
                if (cell.Owner.Kind == StorageKind.Local || started.Contains(latch.Node) || next[bit] == latch)
                {
                    continue;
                }

                // An instance's port is not shown, but the signal that it drives has the same wires.
                var wire = cell.Owner.Kind == StorageKind.Signal ? _wiring.Resolve(cell.Visible![bit]) : latch;
                bool IsOwnName(string name) => name.StartsWith(cell.Owner.Name, StringComparison.Ordinal);
                if (shownBy[wire.Node].OrderByDescending(IsOwnName).FirstOrDefault() is { } shown)
                {
                    free[latch.Node] = shown;
                }
            }
        }

        return free;
    }

    private Literal[] BitsOf(Cell cell) => Array.ConvertAll(cell.Visible!, _wiring.Resolve);

    private (List<Literal> Resets, Dictionary<int, bool> Forced) Reset(Dictionary<string, Literal> inputs)
    {
        if (request.Reset is null)
        {
            return ([], []);
        }

        ResetState state = new(
            Graph,
            _registers
                .SelectMany(own => own.Register.Latches.Zip(own.Next))
                .ToDictionary(pair => pair.First.Current.Node, pair => pair.Second),
            inputs
        );
        var resets = state.Choose(request.Reset);
        if (!request.Reset.Contains('='))
        {
            design.Diagnostics.Add(
                new Diagnostic(
                    Severity.Note,
                    DiagnosticCode.Reset,
                    null,
                    $"the design starts as it is left by {string.Join(" and ", resets.Select(reset => $"{reset.Name} = {(reset.Active.IsNegated ? 0 : 1)}"))}"
                )
            );
        }

        return (resets.ConvertAll(reset => reset.Active), state.Forced(resets.Select(reset => reset.Active)));
    }

    /// <summary>The signals that something drives, and the variables that are registers.</summary>
    private List<Signal> Shown()
    {
        var latches = _registers.ToDictionary(
            own => own.Register.Cell,
            own => Array.ConvertAll(own.Register.Latches, latch => latch.Current)
        );
        Literal[]? Find(Cell cell) =>
            cell.Owner.Kind == StorageKind.Variable ? latches.GetValueOrDefault(cell)
            : cell.Visible is null ? cell.Initial
            : BitsOf(cell);
        return
        [
            .. design
                .Declarer.Objects.Where(own => own.IsShown && own.Storage.Cells.Exists(cell => Find(cell) is not null))
                .SelectMany(own => TraceSignals.Of(own.Storage, cell => Find(cell) ?? new Literal[cell.Type.Width])),
        ];
    }

    private Circuit Assemble(Dictionary<int, bool> forced, Literal? clock)
    {
        IEnumerable<Constraint> Start(CellRegister register)
        {
            var (type, bits) = (register.Cell.Type, Array.ConvertAll(register.Latches, latch => latch.Current));
            return StartOf(register, forced) is { } values
                    ? bits.Zip(values, (bit, value) => Constraint.Function(Graph, [bit], [value]))
                : Gates.FromBits(type, bits) is Number number
                && Graph.InRange(number.Amount, type.Extent!.Low, type.Extent.High) is var isValid
                && isValid != Literal.True
                    ? [new Constraint(isValid, bits)]
                : [];
        }

        List<Latch> latches = [.. _registers.SelectMany(own => own.Register.Latches)];
        var steps = latches.Zip(_registers.SelectMany(own => own.Next), (latch, next) =>
            Constraint.Function(Graph, [latch.Next], [next])
        );
        return new Circuit
        {
            Graph = Graph,
            RestrictionsAreAssumptions = true,
            HasNextStateFunctions = true,
            ShowsCycles = true,
            Names = DeclaredNames.None with { Units = design.Catalogue.UnitNames },
            Latches = latches,
            Inputs = _wiring.Inputs.FindAll(input => input.Node != clock?.Node),
            Initial = [.. _registers.SelectMany(own => Start(own.Register))],
            Processes =
            [
                new CircuitProcess(
                    "",
                    Graph.AddRunningFlag(),
                    latches,
                    [
                        .. steps,
                        .. design
                            .Claims.Psl.Assumed.Where(assumed => assumed != Literal.True)
                            .Select(Constraint.Restriction),
                    ]
                ),
            ],
            Justice = design.Claims.Psl.Fairness,
            Compassion = design.Claims.Compassion,
        };
    }

    /// <summary>For each node, whether it depends on a leaf.</summary>
    private bool[] Readers(Literal? leaf)
    {
        bool[] reads = new bool[Graph.Count];
        for (int node = 1; node < reads.Length; node++)
        {
            reads[node] = node == leaf?.Node || reads[Graph.Left(node).Node] || reads[Graph.Right(node).Node];
        }

        return reads;
    }

    private void RefuseClockAsData(Circuit circuit, IEnumerable<Literal> atoms, Literal? clock, Cell? cell)
    {
        bool[] reads = Readers(clock);
        if (
            circuit
                .Processes[0]
                .Constraints.Select(constraint => constraint.Holds)
                .Concat(atoms)
                .Concat(circuit.FairnessLiterals)
                .Any(literal => reads[literal.Node])
        )
        {
            var reader = _registers.Find(own => own.Next.Any(bit => reads[bit.Node])).Register?.Cell;
            throw new InputException(
                DiagnosticCode.Clock,
                reader?.Driver ?? cell!.Owner.Place,
                $"{(reader?.Driver is null ? "a property" : $"'{reader.Name}'")} reads the clock '{cell!.Name}' as a value",
                "a step is a whole cycle, in which the clock has both levels"
            );
        }
    }
}
