using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Models;
using Interlock.Core.Text;

namespace Interlock.Languages.Aiger;

/// <summary>
/// Turns a parsed AIGER file into a circuit of one process. Each bad state becomes an invariant, each justice property
/// an LTL formula, and the invariant constraints become an assumption about every step.
/// </summary>
internal sealed class AigerCircuitBuilder
{
    private readonly AigerFile _file;
    private readonly Aig _graph = new();
    private readonly AigerGraph _literals;
    private readonly HashSet<string> _signalNames = [];
    private readonly HashSet<string> _propertyNames = [];
    private readonly List<Property> _properties = [];

    /// <summary>For each property's name, what the model checking competition calls it, such as <c>b0</c>.</summary>
    private readonly Dictionary<string, string> _propertyIndices = [];

    public AigerCircuitBuilder(AigerFile file)
    {
        _file = file;
        _literals = new AigerGraph(file, _graph);
    }

    public (Circuit Circuit, List<Property> Properties, List<WarningQuery> WarningQueries) Build(bool withProperties)
    {
        var inputs = _file.Inputs.ConvertAll(_ => _graph.AddInput());
        var latches = _file.Latches.ConvertAll(_ => _graph.AddLatch());
        _literals.DefineAll([.. inputs, .. latches.Select(latch => latch.Current)]);

        var resetByInputs = FindLatchesResetByInputs();
        var hasStarted = resetByInputs.Count > 0 ? EmulateResetsByInputs(latches, resetByInputs) : null;
        _literals.BuildGates();
        var (initial, steps) = BuildLatchFunctions(latches, resetByInputs, hasStarted);
        var assumed = _graph.And(_file.Constraints.Select(_literals.Translate));

        var inputSignals = NameSignals('i', inputs);
        var latchSignals = NameSignals('l', _file.Latches.Select(latch => _literals.Translate(latch.Current)));
        if (withProperties)
        {
            AddBadStateProperties(assumed);
            AddJusticeProperties();
        }

        if (assumed != Literal.True)
        {
            steps.Add(Constraint.Restriction(assumed));
        }

        List<Latch> allLatches = hasStarted is null ? latches : [.. latches, hasStarted];
        CircuitProcess process = new("", _graph.AddRunningFlag(), allLatches, steps);
        var fairness = _file.Fairness.ConvertAll(_literals.Translate);
        var outputSignals = NameSignals('o', _file.Outputs.Select(_literals.Translate));
        bool linesDescribeCircuit = !_file.HasExtendedSections && hasStarted is null;
        var circuit = new Circuit
        {
            Graph = _graph,
            RestrictionsAreAssumptions = true,
            HasNextStateFunctions = true,
            ShowsCycles = true,
            Inputs = inputs,
            Latches = allLatches,
            Initial = initial,
            Processes = [process],
            Justice = fairness,
            Signals = [.. inputSignals, .. latchSignals, .. outputSignals],
            Interface = new AigerInterface(_propertyIndices)
            {
                Inputs = inputSignals.ConvertAll(signal => signal.Name),
                NumberedLatches = latchSignals.ConvertAll(signal => signal.Name),
                Lines = linesDescribeCircuit ? new Lazy<AigerLines>(ListLines) : null,
            },
        };
        return (circuit, _properties, QueriesForContradictoryConstraints(assumed));
    }

    private static SignalType BitType { get; } = SignalType.Boolean(FormatBit(0), FormatBit(1));

    private static string FormatBit(BigInteger code) => code.IsZero ? "FALSE" : "TRUE";

    private static BigInteger? ParseBit(string text) =>
        text switch
        {
            "FALSE" => 0,
            "TRUE" => 1,
            _ => null,
        };

    /// <summary>A reset to 0 is the default, and is not written.</summary>
    private static int[] LineOf(AigerLatch latch) =>
        latch.Reset.Code == 0
            ? [latch.Current.Code, latch.Next.Code]
            : [latch.Current.Code, latch.Next.Code, latch.Reset.Code];

    private static int[] LineOf(AigerGate gate) => [gate.Output.Code, gate.Left.Code, gate.Right.Code];

    private HashSet<int> FindLatchesResetByInputs()
    {
        var stratification = Stratification.Of(_file);
        if (stratification.Cycle is { } cycle)
        {
            throw new InputException(cycle);
        }

        return stratification.LatchesResetByInputs;
    }

    /// <summary>
    /// An initial state cannot depend on inputs. So a latch whose reset reads one is replaced by a multiplexer, which
    /// shows the reset function in the first step and the stored value in all later ones.
    /// </summary>
    /// <returns>A new latch that is false in the first step only.</returns>
    private Latch EmulateResetsByInputs(List<Latch> latches, HashSet<int> positions)
    {
        var hasStarted = _graph.AddLatch();
        foreach (int position in positions)
        {
            var written = _file.Latches[position];
            var stored = latches[position].Current;
            _literals.Replace(written.Current, () =>
                _graph.Ite(hasStarted.Current, stored, _literals.Translate(written.Reset))
            );
        }

        return hasStarted;
    }

    private (List<Constraint> Initial, List<Constraint> Steps) BuildLatchFunctions(
        List<Latch> latches,
        HashSet<int> resetByInputs,
        Latch? hasStarted
    )
    {
        List<Constraint> initial = [];
        List<Constraint> steps = [];
        foreach (var (position, written) in _file.Latches.Index())
        {
            var latch = latches[position];
            if (!written.IsUninitialized)
            {
                // Behind a multiplexer, the stored value is not read in the first step, so any constant will do.
                var reset = resetByInputs.Contains(position) ? Literal.False : _literals.Translate(written.Reset);
                initial.Add(Constraint.Function(_graph, [latch.Current], [reset]));
            }

            steps.Add(Constraint.Function(_graph, [latch.Next], [_literals.Translate(written.Next)]));
        }

        if (hasStarted is not null)
        {
            initial.Add(Constraint.Function(_graph, [hasStarted.Current], [Literal.False]));
            steps.Add(Constraint.Function(_graph, [hasStarted.Next], [Literal.True]));
        }

        return (initial, steps);
    }

    private List<Signal> NameSignals(char section, IEnumerable<Literal> bits)
    {
        List<Signal> signals = [];
        foreach (var (index, bit) in bits.Index())
        {
            string name = ClaimName($"{section}{index}", _signalNames);
            signals.Add(new Signal(name, [bit], FormatBit, _file.Start) { Parse = ParseBit, Type = BitType });
        }

        return signals;
    }

    /// <summary>The symbol for a key such as <c>i0</c>, or else the key, made different from the taken names.</summary>
    private string ClaimName(string key, HashSet<string> taken)
    {
        string symbol = _file.Symbols.GetValueOrDefault(key, "");
        string name = symbol.Length == 0 || WitnessReader.IsMapping(symbol) ? key : symbol;
        while (!taken.Add(name))
        {
            name = $"{name}_{key}";
        }

        return name;
    }

    /// <summary>A state counts as bad only if the constraints hold in it too.</summary>
    private void AddBadStateProperties(Literal assumed)
    {
        char section = _file.OutputsAreBadStates ? 'o' : 'b';
        foreach (var (index, bad) in _file.BadStates.Index())
        {
            string name = ClaimName($"{section}{index}", _propertyNames);
            var isSafe = Formula.Atom(!_graph.And(_literals.Translate(bad), assumed));
            string text = $"literal {bad.Code} is never true";
            _properties.Add(new Property(name, PropertyKind.Invariant, isSafe, text, _file.PlaceOf(bad)));
            _propertyIndices.Add(name, $"b{index}");
        }
    }

    private void AddJusticeProperties()
    {
        foreach (var (index, justice) in _file.Justice.Index())
        {
            string name = ClaimName($"j{index}", _propertyNames);
            var allRecur = Formula.True;
            foreach (var literal in justice.Literals)
            {
                allRecur &= Formula.Always(Formula.Eventually(Formula.Atom(_literals.Translate(literal))));
            }

            string codes = string.Join(", ", justice.Literals.Select(literal => literal.Code));
            string text = $"no run makes all of {{{codes}}} true again and again";
            _properties.Add(new Property(name, PropertyKind.Ltl, !allRecur, text, justice.Place));
            _propertyIndices.Add(name, $"j{index}");
        }
    }

    /// <summary>Asks for a warning if no reachable state meets the constraints.</summary>
    private List<WarningQuery> QueriesForContradictoryConstraints(Literal assumed)
    {
        if (_file.Constraints.Count == 0)
        {
            return [];
        }

        var place = _file.PlaceOf(_file.Constraints[0]);
        Property neverMet = new("the constraints", PropertyKind.Invariant, Formula.Atom(!assumed), "", place);
        const string message = "the constraints allow no first step, so every property holds";
        return [new WarningQuery(neverMet, Verdict.Holds, DiagnosticCode.NoInitialState, message, null)];
    }

    private AigerLines ListLines() =>
        new(
            _file.MaxVariable,
            _file.Inputs.ConvertAll(input => input.Code),
            _file.Latches.ConvertAll(LineOf),
            _file.Outputs.ConvertAll(output => output.Code),
            _file.Gates.ConvertAll(LineOf),
            _file.Symbols
        );
}
