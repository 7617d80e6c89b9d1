using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Engines.Sat;

namespace Interlock.Engines.Explicit.Enumeration;

/// <summary>Runs a circuit a step at a time. Fairness plays no part.</summary>
internal sealed class CircuitSimulator(Circuit fairCircuit, Budget budget) : Simulator
{
    /// <summary>A process with more steps than this offers a sample of them.</summary>
    private const int MostChoices = 16;

    private readonly Circuit _circuit = fairCircuit with { Justice = [], Compassion = [] };
    private readonly List<IReadOnlySet<int>> _states = [];
    private readonly List<CircuitStep> _moves = [];
    private List<CircuitSpace.Step> _choices = [];
    private ulong[]? _current;
    private int? _loop;
    private string? _note;

    public override string? Broken => _note is null ? null : "deadlock";

    public override Trace? Trace =>
        _states.Count == 0
            ? null
            : new Replay(_circuit, new CircuitRun(_states, _moves, _loop), [], new Budget()).ToTrace(Cycles, _note);

    /// <summary>In hardware, a state is shown with the inputs of its cycle, so the last has nothing to show yet.</summary>
    private int? Cycles => _circuit.ShowsCycles && _loop is null && _moves.Count > 0 ? _moves.Count : null;

    private CircuitSpace Space => field ??= new CircuitSpace(_circuit, [], budget);

    private CircuitSpace.Stepper Stepper => field ??= Space.NewExpander();

    public override int CountChoices(Random random)
    {
        _choices =
        [
            .. Enumerable
                .Range(0, _current is null ? 1 : _circuit.Processes.Count)
                .SelectMany(process => StepsOf(process, random)),
        ];
        _note = _choices.Count == 0 ? "No step is possible." : null;
        return _choices.Count;
    }

    public override string Describe(int choice)
    {
        var (step, target) = (_choices[choice], Space.LatchesSetIn(_choices[choice].Target));
        var run = _current is null
            ? new CircuitRun([target], [], null)
            : new CircuitRun([_states[^1], target], [step.Move], null);
        Valuation before = Replay.ValuationAt(_circuit, run, 0),
            after = Replay.ValuationAt(_circuit, run, run.States.Count - 1);
        List<string> values =
        [
            .. _circuit
                .Signals.Where(signal =>
                    IsOfStep(signal)
                        ? _current is not null
                        : _current is null || signal.ValueIn(before) != signal.ValueIn(after)
                )
                .Select(signal => $"{signal.Name} = {signal.ValueIn(IsOfStep(signal) ? before : after)}"),
        ];
        string actor =
            _current is not null && _circuit.Processes.Count > 1
                ? $"{_circuit.Processes[step.Move.Process].Name}: "
                : "";
        return actor + (values.Count == 0 ? "no change" : string.Join(", ", values));
    }

    public override void Take(int choice)
    {
        _moves.AddRange(_current is null ? [] : [_choices[choice].Move]);
        _states.Add(Space.LatchesSetIn(_current = _choices[choice].Target));
    }

    public override string? Follow(Trace saved)
    {
        if (_circuit.ShowsCycles)
        {
            var (run, why) = TraceMatch.Follow(_circuit, saved, budget);
            _states.AddRange(run?.States ?? []);
            _moves.AddRange(run?.Moves ?? []);
            _loop = run?.Loop;
            return why;
        }

        for (int position = 0; position < saved.Steps.Count + (saved.Loop is null ? 0 : 1); position++)
        {
            budget.ThrowIfSpent();
            if (Extend(saved, position) is { } objection)
            {
                return $"step {position} cannot be taken: {objection}";
            }
        }

        return null;
    }

    private bool IsOfStep(Signal signal) => signal.Bits.Any(bit => _circuit.Graph.Reads(bit, LeafKinds.Step));

    private List<CircuitSpace.Step> StepsOf(int process, Random random)
    {
        List<CircuitSpace.Step> steps = [];
        bool Keep(CircuitSpace.Step step, int most)
        {
            steps.Add(step);
            return steps.Count < most;
        }

        if (!Stepper.List(_current, process, step => Keep(step, MostChoices + 1)))
        {
            steps.Clear();
            while (steps.Count < MostChoices)
            {
                Stepper.List(_current, process, step => Keep(step, 0), random);
            }
        }

        return steps;
    }

    /// <summary>Adds the state at a position of a saved trace or, past its end, closes its loop; or else says why not.</summary>
    private string? Extend(Trace saved, int position)
    {
        bool closes = position == saved.Steps.Count;
        var (step, action) = closes
            ? (saved.Steps[saved.Loop!.Value], saved.LoopAction)
            : (saved.Steps[position], saved.Steps[position].Action);
        int process =
            _circuit.Processes.Count == 1 || position == 0
                ? 0
                : _circuit.Processes.ToList().FindIndex(own => own.Name == action);
        HashSet<int> state = [],
            inputs = [];
        string? objection =
            process < 0
                ? $"there is no process '{action}'"
                : Decode(step, LeafKinds.Current, state)
                    ?? (position == 0 ? null : Decode(saved.Steps[position - 1], LeafKinds.Input, inputs));
        if (objection is not null)
        {
            return objection;
        }

        var run =
            position == 0
                ? new CircuitRun([state], [], null)
                : new CircuitRun([_states[^1], state], [new CircuitStep(process, inputs)], null);
        if (
            Replay.Objection(
                position == 0 ? _circuit : _circuit with { Initial = [] },
                run,
                0,
                Replay.ValuationAt(_circuit, run, 0)
            )
            is not null
        )
        {
            return position == 0 ? "it is not an initial state" : "the model has no such step";
        }

        var reached = Replay.ValuationAt(_circuit, run, run.States.Count - 1);
        var shown = _circuit.Signals.ToDictionary(signal => signal.Name);
        foreach (
            var (name, value) in step.Values.Where(value =>
                !shown.TryGetValue(value.Key, out var signal)
                || (!IsOfStep(signal) && signal.ValueIn(reached) != value.Value)
            )
        )
        {
            return $"{name} is {shown.GetValueOrDefault(name)?.ValueIn(reached) ?? "no variable"}, not {value}";
        }

        _moves.AddRange(run.Moves);
        _states.AddRange(closes ? [] : [state]);
        _loop = closes ? saved.Loop : null;
        return null;
    }

    /// <summary>Collects the leaves of a kind that a step's values set, or says which value is missing or wrong.</summary>
    private string? Decode(TraceStep step, LeafKinds kind, HashSet<int> set)
    {
        var (graph, values) = (_circuit.Graph, step.Values);
        foreach (
            var signal in _circuit.Signals.Where(signal =>
                signal.Parse is not null && signal.Bits.Count > 0 && graph.Reads(signal.Bits[0], kind)
            )
        )
        {
            if (!values.TryGetValue(signal.Name, out string? text) || signal.Parse!(text) is not { } code)
            {
                return text is null ? $"it has no value for {signal.Name}" : $"{text} is no value of {signal.Name}";
            }

            set.UnionWith(signal.Bits.Where((_, bit) => !(code >> bit).IsEven).Select(bit => bit.Node));
        }

        return null;
    }
}
