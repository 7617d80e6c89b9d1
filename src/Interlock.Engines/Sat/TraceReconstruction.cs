using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Engines.Transforms;
using Interlock.Solvers.Sat;

namespace Interlock.Engines.Sat;

/// <summary>
/// Finds a run of a circuit that shows the values of a saved trace. A trace need not have every latch and input, so
/// the circuit is unrolled along it and a SAT solver fills in the rest. Each step is solved before the next is added,
/// so a trace that does not fit is refused at its first wrong step, with the values of the unsatisfiable core.
/// </summary>
internal sealed class TraceReconstruction : IDisposable
{
    /// <summary>Naming more of the values that clash would make the message too long to read.</summary>
    private const int MostValuesNamed = 6;

    private readonly Circuit _circuit;
    private readonly Trace _trace;
    private readonly Literal _bad;
    private readonly Dictionary<string, Signal> _signals;

    private readonly Flattening _flat;
    private readonly Netlist _netlist;
    private readonly Literal _flatBad;
    private readonly ILookup<string, Literal> _flatRunning;
    private readonly List<Literal> _flatJustice;
    private readonly Unrolling _steps;

    /// <summary>A run that fits the steps that have been matched so far.</summary>
    private Stimulus? _matched;

    private TraceReconstruction(Circuit circuit, Trace trace, Literal bad, Budget budget)
    {
        _circuit = circuit;
        _trace = trace;
        _bad = bad;
        _signals = circuit.Signals.ToDictionary(signal => signal.Name);

        // Whether a step must be allowed is decided step by step, so only the initial state is a constraint.
        // GateCovers turns the graph into clauses, so every literal must be in the graph before it is made.
        _flat = new Flattening(circuit);
        _netlist = _flat.Netlist with { Constraint = _flat.StartsInInitialState };
        _flatBad = _flat[bad];
        _flatRunning = circuit.Processes.ToLookup(process => process.Name, process => _flat[process.Running]);
        _flatJustice = [.. circuit.Justice.Select(literal => _flat[literal])];
        _steps = new Unrolling(_netlist, new GateCovers(_flat.Graph), isFromStart: true, budget);
    }

    private SatSolver Solver => _steps.Solver;

    /// <summary>
    /// The run, as far as there is one, and why it goes no further. If it can, the run is fair, or ends where a
    /// literal is true.
    /// </summary>
    public static (CircuitRun? Run, string? Objection) Follow(
        Circuit circuit,
        Trace trace,
        Budget budget,
        Literal bad = default
    )
    {
        using TraceReconstruction reconstruction = new(circuit, trace, bad, budget);
        for (int position = 0; position < trace.Steps.Count; position++)
        {
            if (reconstruction.MatchStep(position) is { } objection)
            {
                return (reconstruction.RunSoFar(), StopMessage(position, objection));
            }
        }

        if (trace.Loop is int loop)
        {
            reconstruction.RequireReturnTo(loop);
        }

        if (trace.Steps.Count == 0)
        {
            return (null, null);
        }

        if (reconstruction.FindWholeRun() is { } run)
        {
            return (run, null);
        }

        return (reconstruction.RunSoFar(), StopMessage(trace.Steps.Count, "it does not lead back to the loop"));
    }

    public void Dispose() => _steps.Dispose();

    private static string StopMessage(int position, string why) => $"step {position} cannot be taken: {why}";

    private CircuitRun? RunSoFar() => _matched is null ? null : _flat.ToRun(_matched);

    /// <summary>Adds a step with the trace's values, and says what is wrong with it, if anything.</summary>
    private string? MatchStep(int position)
    {
        var gates = _steps.Extend();
        List<Observation> observations = [];
        foreach (var (name, text) in _trace.Steps[position].Values)
        {
            if (IsIgnored(name))
            {
                continue;
            }

            if (!_signals.TryGetValue(name, out var signal))
            {
                return $"{name} is no signal";
            }

            if (signal.Parse!(text) is not { } code)
            {
                return $"{text} is no value of {name}";
            }

            int[] bits = [.. signal.Bits.Select((bit, weight) => gates[bit.NegatedIf((code >> weight).IsEven)])];
            observations.Add(new Observation($"{name} = {text}", bits));
        }

        if (MustTakeStepFrom(position))
        {
            Solver.AddClause(gates[_flat.IsAllowed]);
        }

        // A trace names a process at the state that its step leads to.
        string? actor = IsLast(position) ? _trace.LoopAction : _trace.Steps[position + 1].Action;
        if (actor is not null)
        {
            var running = _flatRunning[actor].FirstOrDefault(Literal.False);
            observations.Add(new Observation($"a step by {actor}", [gates[running]]));
        }

        return Impose(observations);
    }

    /// <summary>Makes some observations true for good, or says which of them cannot be.</summary>
    private string? Impose(List<Observation> observations)
    {
        int[] literals = [.. observations.SelectMany(observation => observation.Literals)];
        if (Solver.Solve(literals) != SatResult.Satisfiable)
        {
            var clashing = observations.FindAll(observation => observation.Literals.Any(Solver.IsInCore));
            if (clashing.Count == 0)
            {
                return "the assumptions rule it out";
            }

            var texts = clashing.Take(MostValuesNamed).Select(observation => observation.Text);
            return $"the design cannot have {string.Join(" with ", texts)}";
        }

        _matched = _steps.Stimulus();
        foreach (int literal in literals)
        {
            Solver.AddClause(literal);
        }

        return null;
    }

    private bool IsLast(int position) => position + 1 == _trace.Steps.Count;

    /// <summary>
    /// The text of some signals cannot be parsed back into bits. The trace of a PSL property P also shows
    /// <c>P.pending</c> and <c>P.error</c>, which belong to the automaton that watches P and not to the design.
    /// </summary>
    private bool IsIgnored(string name) =>
        _signals.TryGetValue(name, out var signal)
            ? signal.Parse is null
            : Path.GetExtension(name) is ".pending" or ".error";

    /// <summary>
    /// The last state of a finite run may be a dead end. It still needs a step if the circuit's restrictions are
    /// assumptions, or if the bad literal or a value in the trace depends on the step.
    /// </summary>
    private bool MustTakeStepFrom(int position)
    {
        if (_circuit.RestrictionsAreAssumptions || !IsLast(position) || _trace.Loop is not null)
        {
            return true;
        }

        bool ReadsStep(Literal literal) => _circuit.Graph.Reads(literal, LeafKinds.Step);

        var values = _trace.Steps[position].Values;
        return ReadsStep(_bad)
            || _circuit.Signals.Any(signal => values.ContainsKey(signal.Name) && signal.Bits.Any(ReadsStep));
    }

    private void RequireReturnTo(int loop)
    {
        // A register after the circuit's latches only marks the first state, and need not repeat.
        foreach (var register in _netlist.Registers.Take(_circuit.Latches.Count))
        {
            int afterLast = _steps[^1][register.Next];
            int atLoop = _steps[loop][register.Current];
            Solver.AddClause(afterLast, SatSolver.Not(atLoop));
            Solver.AddClause(SatSolver.Not(afterLast), atLoop);
        }
    }

    /// <summary>A run along the whole trace; of those that fit, one that is a counterexample is preferred.</summary>
    private CircuitRun? FindWholeRun()
    {
        int activation = Solver.NewVariable();
        foreach (int[] clause in PreferredClauses())
        {
            Solver.AddClause([SatSolver.Not(activation), .. clause]);
        }

        bool isFound = Solver.Solve([activation]) == SatResult.Satisfiable || Solver.Solve([]) == SatResult.Satisfiable;
        return isFound ? _flat.ToRun(_steps.Stimulus(), _trace.Loop) : null;
    }

    /// <summary>A finite run ends in a bad step, and a loop meets each justice constraint somewhere.</summary>
    private List<int[]> PreferredClauses()
    {
        if (_trace.Loop is not int loop)
        {
            return [new[] { _steps[^1][_flatBad] }];
        }

        int[] SomewhereInLoop(Literal literal) =>
            [.. Enumerable.Range(loop, _steps.Length - loop).Select(position => _steps[position][literal])];

        return _flatJustice.ConvertAll(SomewhereInLoop);
    }

    /// <summary>Something that the trace says of a step, in words and as the solver's literals.</summary>
    private sealed record Observation(string Text, int[] Literals);
}
