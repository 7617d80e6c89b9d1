using System.Collections.Concurrent;
using Interlock.Core.StateSpaces;

namespace Interlock.Engines.Explicit.Automata;

/// <summary>
/// The synchronous product of a system and an automaton, whose state is one more word of the vector. The automaton
/// reads the marks of each step. A label keeps the system's marks, and gains those of the automaton's acceptance sets.
/// </summary>
/// <remarks>
/// What the automaton can do depends only on its state and the label, and few such pairs occur. So the guards are
/// evaluated once for each pair, and each thread keeps the recent results in a small direct-mapped cache.
/// </remarks>
internal sealed class ProductSpace : StateSpace
{
    private readonly StateSpace _system;
    private readonly BuchiAutomaton _automaton;
    private readonly bool _stopsAtSink;

    /// <summary>The mark of acceptance set 0. The marks below it are the system's.</summary>
    private readonly int _firstSetMark;
    private readonly ConcurrentDictionary<(int State, int Label), AutomatonMoves> _moves = [];

    /// <summary>Creates the product.</summary>
    /// <param name="system">The system.</param>
    /// <param name="automaton">The automaton.</param>
    /// <param name="stopsAtSink">
    /// Every run of the system can be continued to an accepted one, so a step to the sink is a violation already.
    /// </param>
    public ProductSpace(StateSpace system, BuchiAutomaton automaton, bool stopsAtSink)
    {
        _system = system;
        _automaton = automaton;
        _stopsAtSink = stopsAtSink;
        _firstSetMark = system.MarkCount;
        Marks = system.Marks;
        Acceptance = system.Acceptance with { Justice = [.. SetMarks, .. system.Acceptance.Justice] };
    }

    public override int Words => _system.Words + 1;

    public override int MarkCount => _firstSetMark + _automaton.SetCount;

    public bool AcceptsNothing => _automaton.Edges[0].Length == 0;

    /// <summary>The labels of the system's steps that were met.</summary>
    public IEnumerable<int> LabelsSeen => _moves.Keys.Select(key => key.Label);

    /// <summary>The automaton as text, by which two processes can tell that they have built the same one.</summary>
    public string Description => string.Join(';', _automaton.Edges.Select(DescribeEdges));

    private IEnumerable<int> SetMarks => Enumerable.Range(_firstSetMark, _automaton.SetCount);

    public override Expander NewExpander() => new ProductExpander(this);

    public bool IsAtSink(ulong[] state) => (int)state[^1] == _automaton.Sink;

    /// <summary>A run of the product without the automaton's state and marks.</summary>
    public SpaceRun ProjectToSystem(SpaceRun run)
    {
        int setMarks = Marks.Of(SetMarks);
        return new SpaceRun(
            [.. run.States.Select(state => state[..^1])],
            [.. run.Labels.Select(label => Marks.Difference(label, setMarks))],
            run.Loop
        );
    }

    private static string DescribeEdges(BuchiEdge[] edges) => string.Join(',', edges.Select(DescribeEdge).Order());

    private static string DescribeEdge(BuchiEdge edge)
    {
        var atoms = edge.Guard.Select(atom => $"{atom.Node}{atom.IsNegated}");
        return $"{edge.Target}:{string.Join('&', atoms.Order())}";
    }

    private AutomatonMoves ComputeMoves((int State, int Label) key)
    {
        var (state, label) = key;
        var enabled = Array.FindAll(_automaton.Edges[state], IsEnabled);
        if (_stopsAtSink && enabled.Any(edge => edge.Target == _automaton.Sink))
        {
            return new AutomatonMoves(state, label, IsViolation: true, Steps: []);
        }

        var steps = enabled.Select(edge => (edge.Target, Marks.Union(label, MarksOf(edge))));
        return new AutomatonMoves(state, label, IsViolation: false, [.. steps.Distinct()]);

        bool IsEnabled(BuchiEdge edge) => edge.Guard.All(atom => SpaceProperty.IsTrue(atom, label, Marks));
    }

    /// <summary>The marks of the acceptance sets that an edge is in.</summary>
    private int MarksOf(BuchiEdge edge)
    {
        var sets = Enumerable.Range(0, _automaton.SetCount).Except(edge.MissedSets);
        return Marks.Of(sets.Select(set => _firstSetMark + set));
    }

    /// <summary>What the automaton can do in one of its states on one label of the system.</summary>
    private sealed record AutomatonMoves(int State, int Label, bool IsViolation, (int Target, int Label)[] Steps);

    private sealed class ProductExpander(ProductSpace product) : Expander
    {
        /// <summary>A larger cache goes to the shared dictionary less often, and takes more of the CPU's.</summary>
        private const int CacheBits = 10;

        private readonly Expander _system = product._system.NewExpander();
        private readonly Successors _systemSteps = new(product._system.Words);
        private readonly AutomatonMoves?[] _cache = new AutomatonMoves[1 << CacheBits];

        public override void Start(Successors initial)
        {
            _system.Start(_systemSteps);
            initial.Clear();
            for (int step = 0; step < _systemSteps.Count; step++)
            {
                AddSuccessor(initial, step, automatonState: 0, label: 0);
            }
        }

        public override void Expand(ReadOnlySpan<ulong> state, Successors successors)
        {
            _system.Expand(state[..^1], _systemSteps);
            Synchronise((int)state[^1], successors);
        }

        public override bool TryExpandAmple(ReadOnlySpan<ulong> state, Successors successors, bool neverOnCycle)
        {
            // Whether a product state is new depends on the automaton, so the search's own proviso is never enough.
            bool isAmple = _system.TryExpandAmple(state[..^1], _systemSteps, neverOnCycle: true);
            if (isAmple)
            {
                Synchronise((int)state[^1], successors);
            }

            return isAmple;
        }

        /// <summary>Pairs each of the system's latest steps with each move that the automaton has for it.</summary>
        private void Synchronise(int automatonState, Successors successors)
        {
            successors.Clear();
            successors.Faults = _systemSteps.Faults & StateFaults.Violation;
            for (int step = 0; step < _systemSteps.Count; step++)
            {
                int label = _systemSteps.Labels[step];
                uint hash = (uint)((label + (automatonState * 0x632BE5AB)) * 0x2545F491);
                ref var moves = ref _cache[hash >> (32 - CacheBits)];
                if (moves is null || moves.State != automatonState || moves.Label != label)
                {
                    moves = product._moves.GetOrAdd((automatonState, label), product.ComputeMoves);
                }

                if (moves.IsViolation)
                {
                    successors.Faults |= StateFaults.Violation;
                }

                foreach (var move in moves.Steps)
                {
                    AddSuccessor(successors, step, move.Target, move.Label);
                }
            }
        }

        private void AddSuccessor(Successors successors, int systemStep, int automatonState, int label)
        {
            var draft = successors.Draft;
            _systemSteps[systemStep].CopyTo(draft);
            draft[^1] = (ulong)automatonState;
            successors.Commit(label);
        }
    }
}
