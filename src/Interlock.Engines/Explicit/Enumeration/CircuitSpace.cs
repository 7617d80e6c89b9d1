using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.StateSpaces;

namespace Interlock.Engines.Explicit.Enumeration;

/// <summary>A circuit as a state space. Each latch is a bit of the vector. The marks are some observed literals, and then those of fairness.</summary>
internal sealed class CircuitSpace : StateSpace
{
    private readonly Circuit _circuit;
    private readonly Aig _graph;
    private readonly Part _start;
    private readonly Part[] _processes;

    public CircuitSpace(Circuit circuit, IReadOnlyList<Literal> observed, Budget budget)
    {
        (_circuit, _graph) = (circuit, circuit.Graph.Clone());
        List<Literal> marked = [.. observed, .. circuit.FairnessLiterals],
            current = [.. circuit.Latches.Select(latch => latch.Current)];
        (Words, MarkCount) = (Math.Max(1, (circuit.Latches.Count + 63) / 64), marked.Count);
        int firstRequest = observed.Count + circuit.Justice.Count;
        Acceptance = new Acceptance(
            [.. Enumerable.Range(observed.Count, circuit.Justice.Count)],
            [.. circuit.Compassion.Select((_, i) => (firstRequest + (2 * i), firstRequest + (2 * i) + 1))]
        );

        var bitOf = circuit.Latches.Index().ToDictionary(latch => latch.Item, latch => latch.Index);
        _start = new Part(
            new ConstraintSolver(_graph, circuit.Initial, current, current, budget),
            [.. bitOf.Values],
            0,
            []
        );
        _processes =
        [
            .. circuit.Processes.Select(process =>
            {
                List<Literal> next = [.. process.Writes.Select(latch => latch.Next)],
                    marks = [.. marked.Select(Substitution.ForProcess(_graph, process.Running, process.Writes).Apply)];
                var inputs = _graph
                    .Support([
                        .. marks,
                        .. process.Constraints.SelectMany(constraint => constraint.Values ?? []),
                        .. process.Constraints.Select(constraint => constraint.Holds),
                    ])
                    .FindAll(leaf => _graph.Reads(leaf, LeafKinds.Input));
                return new Part(
                    new ConstraintSolver(
                        _graph,
                        process.Constraints,
                        [.. inputs, .. next],
                        [.. next, .. marks, .. inputs],
                        budget
                    ),
                    [.. process.Writes.Select(latch => bitOf[latch])],
                    marks.Count,
                    inputs
                );
            }),
        ];
    }

    public override int Words { get; }

    public override int MarkCount { get; }

    public override Stepper NewExpander() => new(this);

    public HashSet<int> LatchesSetIn(ulong[] vector) =>
        [
            .. _circuit
                .Latches.Where((_, bit) => ((vector[bit >> 6] >> bit) & 1) != 0)
                .Select(latch => latch.Current.Node),
        ];

    /// <summary>A run of this space as one of the circuit, with inputs and processes that make each step with its marks.</summary>
    public CircuitRun ToCircuitRun(SpaceRun run)
    {
        var stepper = NewExpander();
        CircuitStep MoveAt(int label, int position)
        {
            CircuitStep? move = null;
            ulong[] target = run.States[position + 1 < run.States.Count ? position + 1 : run.Loop!.Value];
            for (int process = 0; process < _processes.Length && move is null; process++)
            {
                stepper.List(run.States[position], process, step =>
                    (move = step.Label == label && step.Target.AsSpan().SequenceEqual(target) ? step.Move : null)
                        is null
                );
            }

            return move ?? throw new EvidenceException("a step was found, but no process takes it");
        }

        return new CircuitRun([.. run.States.Select(LatchesSetIn)], [.. run.Labels.Select(MoveAt)], run.Loop);
    }

    internal sealed record Step(ulong[] Target, int Label, CircuitStep Move);

    /// <summary>The start, or one process. Its solver's outputs are the bits that it writes, its marks, and its inputs.</summary>
    private sealed record Part(ConstraintSolver Solver, int[] Bits, int Marks, List<Literal> Inputs);

    internal sealed class Stepper : Expander
    {
        private readonly CircuitSpace _space;
        private readonly ulong[] _values;
        private readonly ulong[] _source;
        private readonly int[] _latches;
        private readonly Func<int, bool> _add;
        private Successors _output = null!;
        private Part _part = null!;

        public Stepper(CircuitSpace space)
        {
            (_space, _values, _source, _latches, _add) = (
                space,
                new ulong[space._graph.Count],
                new ulong[space.Words],
                [.. space._circuit.Latches.Select(latch => latch.Current.Node)],
                Add
            );
        }

        public override void Start(Successors initial) => Solve(new ulong[_source.Length], [_space._start], initial);

        public override void Expand(ReadOnlySpan<ulong> state, Successors successors) =>
            Solve(state, _space._processes, successors);

        /// <summary>Reports a process's steps from a state or, with no state, the initial states, until told to stop. Gives whether all were reported.</summary>
        public bool List(ulong[]? state, int process, Func<Step, bool> found, Random? random = null)
        {
            Load(state ?? new ulong[_source.Length]);
            _part = state is null ? _space._start : _space._processes[process];
            return _part.Solver.Solve(
                _values,
                lane =>
                {
                    ulong[] target = new ulong[_source.Length];
                    int label = Read(lane, target);
                    return found(
                        new Step(
                            target,
                            label,
                            new CircuitStep(
                                process,
                                _part
                                    .Inputs.Where((_, i) => Output(_part.Bits.Length + _part.Marks + i, lane) != 0)
                                    .Select(input => input.Node)
                                    .ToHashSet()
                            )
                        )
                    );
                },
                random
            );
        }

        private void Solve(ReadOnlySpan<ulong> state, ReadOnlySpan<Part> parts, Successors output)
        {
            (_output = output).Clear();
            Load(state);
            foreach (var part in parts)
            {
                (_part = part).Solver.Solve(_values, _add);
            }
        }

        private void Load(ReadOnlySpan<ulong> state)
        {
            state.CopyTo(_source);
            for (int bit = 0; bit < _latches.Length; bit++)
            {
                _values[_latches[bit]] = 0 - ((state[bit >> 6] >> bit) & 1);
            }
        }

        private bool Add(int lane)
        {
            _output.Commit(Read(lane, _output.Draft));
            return true;
        }

        private ulong Output(int index, int lane) =>
            (GateProgram.ValueOf(_part.Solver.Outputs[index], _values) >> lane) & 1;

        /// <summary>Writes a solution's vector, and gives its label.</summary>
        private int Read(int lane, Span<ulong> vector)
        {
            _source.CopyTo(vector);
            int[] bits = _part.Bits;
            for (int i = 0; i < bits.Length; i++)
            {
                vector[bits[i] >> 6] = (vector[bits[i] >> 6] & ~(1UL << bits[i])) | (Output(i, lane) << bits[i]);
            }

            int label = 0;
            for (int mark = 0; mark < _part.Marks; mark++)
            {
                label = Output(bits.Length + mark, lane) != 0 ? _space.Marks.With(label, mark) : label;
            }

            return label;
        }
    }
}
