using System.Runtime.CompilerServices;
using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.StateSpaces;

namespace Interlock.Engines.Explicit.Enumeration;

/// <summary>
/// A circuit as a state space. Each latch is a bit of the vector. The marks are some observed literals, and then those
/// of fairness. The steps of a process are the solutions of its constraints, which a <see cref="ConstraintSolver"/>
/// lists.
/// </summary>
internal sealed class CircuitSpace : StateSpace
{
    private readonly Circuit _circuit;

    /// <summary>A copy of the circuit's graph, since the solvers add gates.</summary>
    private readonly Aig _graph;
    private readonly StepRelation _initial;
    private readonly StepRelation[] _processes;

    public CircuitSpace(Circuit circuit, IReadOnlyList<Literal> observed, Budget budget)
    {
        _circuit = circuit;
        _graph = circuit.Graph.Clone();
        List<Literal> marked = [.. observed, .. circuit.FairnessLiterals];
        Words = Math.Max(1, (circuit.Latches.Count + 63) / 64);
        MarkCount = marked.Count;
        Acceptance = AcceptanceOf(circuit, firstJusticeMark: observed.Count);
        _initial = PlanInitialStates(budget);
        _processes = PlanProcesses(marked, budget);
    }

    public override int Words { get; }

    public override int MarkCount { get; }

    /// <summary>One bit of a vector, as 0 or 1. C# takes the count of the second shift modulo 64.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong BitOf(ReadOnlySpan<ulong> vector, int bit) => (vector[bit >> 6] >> bit) & 1;

    public override Stepper NewExpander() => new(this);

    /// <summary>The nodes of the latches that are true in a state.</summary>
    public HashSet<int> LatchesSetIn(ulong[] vector) =>
        [.. _circuit.Latches.Where((_, bit) => BitOf(vector, bit) != 0).Select(latch => latch.Current.Node)];

    /// <summary>
    /// A run of this space as one of the circuit. The search keeps no inputs and processes, so it looks again for some
    /// that make each step with its marks.
    /// </summary>
    public CircuitRun ToCircuitRun(SpaceRun run)
    {
        var stepper = NewExpander();
        List<CircuitStep> moves = [];
        for (int position = 0; position < run.Labels.Count; position++)
        {
            int nextPosition = position + 1 < run.States.Count ? position + 1 : run.Loop!.Value;
            moves.Add(FindMove(stepper, run.States[position], run.Labels[position], run.States[nextPosition]));
        }

        return new CircuitRun([.. run.States.Select(LatchesSetIn)], moves, run.Loop);
    }

    /// <summary>The fairness literals are those of justice, and then each request followed by its response.</summary>
    private static Acceptance AcceptanceOf(Circuit circuit, int firstJusticeMark)
    {
        int firstRequestMark = firstJusticeMark + circuit.Justice.Count;
        var requestMarks = circuit.Compassion.Select((_, pair) => firstRequestMark + (2 * pair));
        return new Acceptance(
            Justice: [.. Enumerable.Range(firstJusticeMark, circuit.Justice.Count)],
            Compassion: [.. requestMarks.Select(request => (request, request + 1))]
        );
    }

    private StepRelation PlanInitialStates(Budget budget)
    {
        List<Literal> latches = [.. _circuit.Latches.Select(latch => latch.Current)];
        var solver = ConstraintSolver.Create(_graph, _circuit.Initial, unknowns: latches, outputs: latches, budget);
        return new StepRelation(solver, WrittenBits: [.. Enumerable.Range(0, latches.Count)], MarkCount: 0, Inputs: []);
    }

    private StepRelation[] PlanProcesses(List<Literal> marked, Budget budget)
    {
        var bitOf = _circuit.Latches.Index().ToDictionary(latch => latch.Item, latch => latch.Index);
        List<StepRelation> relations = [];
        foreach (var process in _circuit.Processes)
        {
            List<Literal> next = [.. process.Writes.Select(latch => latch.Next)];
            var inProcess = Substitution.ForProcess(_graph, process.Running, process.Writes);
            List<Literal> marks = [.. marked.Select(inProcess.Apply)];
            var inputs = InputsReadBy(marks, process.Constraints);
            var solver = ConstraintSolver.Create(
                _graph,
                process.Constraints,
                unknowns: [.. inputs, .. next],
                outputs: [.. next, .. marks, .. inputs],
                budget
            );
            int[] writtenBits = [.. process.Writes.Select(latch => bitOf[latch])];
            relations.Add(new StepRelation(solver, writtenBits, marks.Count, inputs));
        }

        return [.. relations];
    }

    private List<Literal> InputsReadBy(List<Literal> marks, IReadOnlyList<Constraint> constraints)
    {
        var functions = constraints.SelectMany(constraint => constraint.Values ?? []);
        var conditions = constraints.Select(constraint => constraint.Holds);
        var leaves = _graph.Support([.. marks, .. functions, .. conditions]);
        return leaves.FindAll(leaf => _graph.Reads(leaf, LeafKinds.Input));
    }

    private CircuitStep FindMove(Stepper stepper, ulong[] source, int label, ulong[] target)
    {
        CircuitStep? move = null;
        for (int process = 0; process < _processes.Length && move is null; process++)
        {
            stepper.VisitSteps(source, process, step =>
            {
                if (step.Label == label && step.Target.AsSpan().SequenceEqual(target))
                {
                    move = step.Move;
                }

                return move is null;
            });
        }

        return move ?? throw new EvidenceException("a step was found, but no process takes it");
    }

    /// <summary>A step, with the process and inputs that make it.</summary>
    internal sealed record Step(ulong[] Target, int Label, CircuitStep Move);

    /// <summary>
    /// The initial condition, or the transition relation of one process. Its solver's outputs are the bits that it
    /// writes, then its marks, and then its inputs.
    /// </summary>
    private sealed record StepRelation(ConstraintSolver Solver, int[] WrittenBits, int MarkCount, List<Literal> Inputs);

    /// <summary>Computes steps for one thread.</summary>
    internal sealed class Stepper : Expander
    {
        private readonly CircuitSpace _space;

        /// <summary>The value of each node of the graph in 64 lanes, one to a bit.</summary>
        private readonly ulong[] _values;
        private readonly int[] _latchNodes;

        /// <summary>Made once, so that expanding a state allocates nothing.</summary>
        private readonly Func<int, bool> _addSuccessor;

        // The state that is being expanded, by which relation, and where to.
        private readonly ulong[] _source;
        private StepRelation _relation = null!;
        private Successors _successors = null!;

        public Stepper(CircuitSpace space)
        {
            _space = space;
            _values = new ulong[space._graph.Count];
            _source = new ulong[space.Words];
            _latchNodes = [.. space._circuit.Latches.Select(latch => latch.Current.Node)];
            _addSuccessor = AddSuccessor;
        }

        public override void Start(Successors initial) => Solve(new ulong[_source.Length], [_space._initial], initial);

        public override void Expand(ReadOnlySpan<ulong> state, Successors successors) =>
            Solve(state, _space._processes, successors);

        /// <summary>Lists the steps of one process, and tells whether it came to their end.</summary>
        /// <param name="state">The source, or null for the initial states.</param>
        /// <param name="process">The process.</param>
        /// <param name="visit">Takes a step, and says whether to go on.</param>
        /// <param name="random">Shuffles the order, if it is given.</param>
        public bool VisitSteps(ulong[]? state, int process, Func<Step, bool> visit, Random? random = null)
        {
            LoadSource(state ?? new ulong[_source.Length]);
            _relation = state is null ? _space._initial : _space._processes[process];
            return _relation.Solver.Solve(_values, lane => visit(ReadStep(process, lane)), random);
        }

        private void Solve(ReadOnlySpan<ulong> state, ReadOnlySpan<StepRelation> relations, Successors successors)
        {
            _successors = successors;
            successors.Clear();
            LoadSource(state);
            foreach (var relation in relations)
            {
                _relation = relation;
                relation.Solver.Solve(_values, _addSuccessor);
            }
        }

        private void LoadSource(ReadOnlySpan<ulong> state)
        {
            state.CopyTo(_source);
            for (int bit = 0; bit < _latchNodes.Length; bit++)
            {
                // Negation turns 1 into all ones, so a latch has the same value in every lane.
                _values[_latchNodes[bit]] = 0 - BitOf(state, bit);
            }
        }

        private bool AddSuccessor(int lane)
        {
            int label = ReadSolution(lane, _successors.Draft);
            _successors.Commit(label);
            return true;
        }

        /// <summary>One of the solver's outputs in one lane, as 0 or 1.</summary>
        private ulong OutputAt(int index, int lane) =>
            (GateProgram.ValueOf(_relation.Solver.Outputs[index], _values) >> lane) & 1;

        /// <summary>Writes the vector of a solution, and gives its label.</summary>
        private int ReadSolution(int lane, Span<ulong> vector)
        {
            _source.CopyTo(vector);
            int[] writtenBits = _relation.WrittenBits;
            for (int i = 0; i < writtenBits.Length; i++)
            {
                int bit = writtenBits[i];
                vector[bit >> 6] = (vector[bit >> 6] & ~(1UL << bit)) | (OutputAt(i, lane) << bit);
            }

            int label = 0;
            for (int mark = 0; mark < _relation.MarkCount; mark++)
            {
                if (OutputAt(writtenBits.Length + mark, lane) != 0)
                {
                    label = _space.Marks.With(label, mark);
                }
            }

            return label;
        }

        private Step ReadStep(int process, int lane)
        {
            ulong[] target = new ulong[_source.Length];
            int label = ReadSolution(lane, target);
            int firstInput = _relation.WrittenBits.Length + _relation.MarkCount;
            var trueInputs = _relation.Inputs.Where((_, index) => OutputAt(firstInput + index, lane) != 0);
            return new Step(
                target,
                label,
                new CircuitStep(process, trueInputs.Select(input => input.Node).ToHashSet())
            );
        }
    }
}
