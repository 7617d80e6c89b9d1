using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Engines.Sat;

namespace Interlock.Engines.Explicit.Enumeration;

/// <summary>Runs a circuit a step at a time, by choice or along a saved trace. Fairness plays no part.</summary>
internal sealed class CircuitSimulator(Circuit fairCircuit, Budget budget) : Simulator
{
    /// <summary>A process with more steps than this offers a random sample of them, to keep the list short.</summary>
    private const int MaxChoicesPerProcess = 16;

    private readonly Circuit _circuit = fairCircuit with { Justice = [], Compassion = [] };

    // The run so far. A state is the set of the latches that are true.
    private readonly List<IReadOnlySet<int>> _states = [];
    private readonly List<CircuitStep> _moves = [];
    private int? _loop;

    /// <summary>The vector of the state last chosen; null before an initial state is.</summary>
    private ulong[]? _current;
    private List<CircuitSpace.Step> _choices = [];
    private bool _isDeadlocked;

    public override string? Broken => _isDeadlocked ? "deadlock" : null;

    public override Trace? Trace
    {
        get
        {
            if (_states.Count == 0)
            {
                return null;
            }

            CircuitReplay replay = new(_circuit, new CircuitRun(_states, _moves, _loop), [], new Budget());
            return replay.ToTrace(ShownLength, _isDeadlocked ? "No step is possible." : null);
        }
    }

    /// <summary>
    /// Null for the whole run. In hardware, a state is shown with the inputs of its cycle, so the last has nothing to
    /// show yet.
    /// </summary>
    private int? ShownLength => _circuit.ShowsCycles && _loop is null && _moves.Count > 0 ? _moves.Count : null;

    private CircuitSpace Space => field ??= new CircuitSpace(_circuit, observed: [], budget);

    private CircuitSpace.Stepper Stepper => field ??= Space.NewExpander();

    public override int CountChoices(Random random)
    {
        // The initial states belong to no process, and are listed once.
        int processCount = _current is null ? 1 : _circuit.Processes.Count;
        List<CircuitSpace.Step> choices = [];
        for (int process = 0; process < processCount; process++)
        {
            choices.AddRange(ListOrSampleSteps(process, random));
        }

        _choices = choices;
        _isDeadlocked = choices.Count == 0;
        return choices.Count;
    }

    public override string Describe(int choice)
    {
        var step = _choices[choice];
        var target = Space.LatchesSetIn(step.Target);
        if (_current is null)
        {
            return JoinValues(DescribeInitialState(target));
        }

        string values = JoinValues(DescribeStep(step.Move, target));
        return _circuit.Processes.Count > 1 ? $"{_circuit.Processes[step.Move.Process].Name}: {values}" : values;
    }

    public override void Take(int choice)
    {
        var step = _choices[choice];
        if (_current is not null)
        {
            _moves.Add(step.Move);
        }

        _current = step.Target;
        _states.Add(Space.LatchesSetIn(step.Target));
    }

    public override string? Follow(Trace saved) => _circuit.ShowsCycles ? FollowCycles(saved) : FollowSteps(saved);

    private static string JoinValues(List<string> values) =>
        values.Count == 0 ? "no change" : string.Join(", ", values);

    /// <summary>Whether a signal belongs to a step, as an input does, and not to a state.</summary>
    private bool IsStepSignal(Signal signal) => signal.Bits.Any(bit => _circuit.Graph.Reads(bit, LeafKinds.Step));

    private List<string> DescribeInitialState(HashSet<int> state)
    {
        var valuation = CircuitReplay.ValuationAt(_circuit, new CircuitRun([state], [], Loop: null), position: 0);
        var stateSignals = _circuit.Signals.Where(signal => !IsStepSignal(signal));
        return [.. stateSignals.Select(signal => $"{signal.Name} = {signal.ValueIn(valuation)}")];
    }

    /// <summary>The signals of a step from the current state, and the variables that it changes.</summary>
    private List<string> DescribeStep(CircuitStep move, HashSet<int> target)
    {
        CircuitRun run = new([_states[^1], target], [move], Loop: null);
        var before = CircuitReplay.ValuationAt(_circuit, run, position: 0);
        var after = CircuitReplay.ValuationAt(_circuit, run, position: 1);
        List<string> values = [];
        foreach (var signal in _circuit.Signals)
        {
            if (IsStepSignal(signal))
            {
                values.Add($"{signal.Name} = {signal.ValueIn(before)}");
            }
            else if (signal.ValueIn(before) != signal.ValueIn(after))
            {
                values.Add($"{signal.Name} = {signal.ValueIn(after)}");
            }
        }

        return values;
    }

    private List<CircuitSpace.Step> ListOrSampleSteps(int process, Random random)
    {
        List<CircuitSpace.Step> steps = [];
        bool areAllListed = Stepper.VisitSteps(_current, process, AddWhileFew);
        if (areAllListed)
        {
            return steps;
        }

        // Each sample is the first step of a new search in random order. Samples may repeat.
        steps.Clear();
        while (steps.Count < MaxChoicesPerProcess)
        {
            Stepper.VisitSteps(_current, process, AddAndStop, random);
        }

        return steps;

        bool AddWhileFew(CircuitSpace.Step step)
        {
            steps.Add(step);
            return steps.Count <= MaxChoicesPerProcess;
        }

        bool AddAndStop(CircuitSpace.Step step)
        {
            steps.Add(step);
            return false;
        }
    }

    /// <summary>Follows a hardware trace, for which <see cref="TraceReconstruction"/> finds a run.</summary>
    private string? FollowCycles(Trace saved)
    {
        var (run, problem) = TraceReconstruction.Follow(_circuit, saved, budget);
        _states.AddRange(run?.States ?? []);
        _moves.AddRange(run?.Moves ?? []);
        _loop = run?.Loop;
        return problem;
    }

    /// <summary>Follows a trace that gives the value of every variable, by checking each step.</summary>
    private string? FollowSteps(Trace saved)
    {
        int positions = saved.Steps.Count + (saved.Loop is null ? 0 : 1);
        for (int position = 0; position < positions; position++)
        {
            budget.ThrowIfSpent();
            string? problem = position == 0 ? FollowStart(saved.Steps[0]) : FollowStep(saved, position);
            if (problem is not null)
            {
                return $"step {position} cannot be taken: {problem}";
            }
        }

        return null;
    }

    /// <summary>Adds the first state of a saved trace, or says why it cannot.</summary>
    private string? FollowStart(TraceStep first)
    {
        HashSet<int> state = [];
        if (DecodeLeaves(first, LeafKinds.Current, state) is { } badValue)
        {
            return badValue;
        }

        CircuitRun run = new([state], [], Loop: null);
        if (!IsPossible(_circuit, run))
        {
            return "it is not an initial state";
        }

        if (FindMismatch(first, run) is { } mismatch)
        {
            return mismatch;
        }

        _states.Add(state);
        _loop = null;
        return null;
    }

    /// <summary>
    /// Adds the step to a position of a saved trace or, past its end, the step that closes its loop; or says why it
    /// cannot.
    /// </summary>
    private string? FollowStep(Trace saved, int position)
    {
        bool closesLoop = position == saved.Steps.Count;
        var target = saved.Steps[closesLoop ? saved.Loop!.Value : position];
        string? processName = closesLoop ? saved.LoopAction : target.Action;
        int process = IndexOfProcess(processName);
        if (process < 0)
        {
            return $"there is no process '{processName}'";
        }

        // A trace shows the inputs of a step with the state that the step leaves.
        HashSet<int> state = [];
        HashSet<int> inputs = [];
        string? badValue = DecodeLeaves(target, LeafKinds.Current, state)
            ?? DecodeLeaves(saved.Steps[position - 1], LeafKinds.Input, inputs);
        if (badValue is not null)
        {
            return badValue;
        }

        CircuitStep move = new(process, inputs);
        CircuitRun run = new([_states[^1], state], [move], Loop: null);
        if (!IsPossible(_circuit with { Initial = [] }, run))
        {
            return "the model has no such step";
        }

        if (FindMismatch(target, run) is { } mismatch)
        {
            return mismatch;
        }

        _moves.Add(move);
        if (!closesLoop)
        {
            _states.Add(state);
        }

        _loop = closesLoop ? saved.Loop : null;
        return null;
    }

    /// <summary>Gives -1 for an unknown name. A trace need not name the only process.</summary>
    private int IndexOfProcess(string? name) =>
        _circuit.Processes.Count == 1 ? 0 : _circuit.Processes.ToList().FindIndex(process => process.Name == name);

    /// <summary>Whether a circuit can start as a run of at most one step does.</summary>
    private bool IsPossible(Circuit circuit, CircuitRun run)
    {
        var valuation = CircuitReplay.ValuationAt(_circuit, run, position: 0);
        return CircuitReplay.FindFlaw(circuit, run, position: 0, valuation) is null;
    }

    /// <summary>Says which saved value, if any, differs from that in the last state of a run.</summary>
    private string? FindMismatch(TraceStep saved, CircuitRun run)
    {
        var reached = CircuitReplay.ValuationAt(_circuit, run, run.States.Count - 1);
        var signalByName = _circuit.Signals.ToDictionary(signal => signal.Name);
        foreach (var (name, value) in saved.Values)
        {
            if (!signalByName.TryGetValue(name, out var signal))
            {
                return $"{name} is no variable, not {value}";
            }

            if (!IsStepSignal(signal) && signal.ValueIn(reached) != value)
            {
                return $"{name} is {signal.ValueIn(reached)}, not {value}";
            }
        }

        return null;
    }

    /// <summary>Collects the leaves of a kind that saved values set, or says which value is missing or wrong.</summary>
    private string? DecodeLeaves(TraceStep saved, LeafKinds kind, HashSet<int> trueLeaves)
    {
        foreach (var signal in _circuit.Signals)
        {
            if (signal.Parse is null || signal.Bits.Count == 0 || !_circuit.Graph.Reads(signal.Bits[0], kind))
            {
                continue;
            }

            if (saved.Values.GetValueOrDefault(signal.Name) is not { } text)
            {
                return $"it has no value for {signal.Name}";
            }

            if (signal.Parse(text) is not { } code)
            {
                return $"{text} is no value of {signal.Name}";
            }

            var trueBits = signal.Bits.Where((_, index) => !(code >> index).IsEven);
            trueLeaves.UnionWith(trueBits.Select(bit => bit.Node));
        }

        return null;
    }
}
