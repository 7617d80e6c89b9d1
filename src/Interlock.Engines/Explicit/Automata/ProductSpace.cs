using System.Collections.Concurrent;
using Interlock.Core.StateSpaces;

namespace Interlock.Engines.Explicit.Automata;

/// <summary>
/// A system watched by an automaton, whose state is one more word of the vector. The automaton reads the marks of each step.
/// A label keeps the system's marks, and gains those of the automaton's acceptance sets.
/// </summary>
internal sealed class ProductSpace : StateSpace
{
    private readonly StateSpace _system;
    private readonly BuchiAutomaton _automaton;
    private readonly bool _stopsAtSink;
    private readonly int _firstMark;
    private readonly ConcurrentDictionary<(int State, int Label), Reaction> _reactions = [];

    /// <summary>Creates the product.</summary>
    /// <param name="system">The system.</param>
    /// <param name="automaton">The automaton.</param>
    /// <param name="stopsAtSink">Every run of the system can be continued to an accepted one, so a way to the sink is a violation already.</param>
    public ProductSpace(StateSpace system, BuchiAutomaton automaton, bool stopsAtSink)
    {
        (_system, _firstMark, _automaton, _stopsAtSink, Marks) = (
            system,
            system.MarkCount,
            automaton,
            stopsAtSink,
            system.Marks
        );
        Acceptance = system.Acceptance with
        {
            Justice = [.. Enumerable.Range(_firstMark, automaton.Sets), .. system.Acceptance.Justice],
        };
    }

    public override int Words => _system.Words + 1;

    public override int MarkCount => _firstMark + _automaton.Sets;

    public bool AcceptsNothing => _automaton.Edges[0].Length == 0;

    /// <summary>The labels of the system's steps that were met.</summary>
    public IEnumerable<int> LabelsSeen => _reactions.Keys.Select(key => key.Label);

    /// <summary>The automaton as text, by which two processes can tell that they have built the same one.</summary>
    public string Description =>
        string.Join(
            ';',
            _automaton.Edges.Select(edges =>
                string.Join(
                    ',',
                    edges
                        .Select(edge =>
                            $"{edge.Target}:{string.Join('&', edge.Guard.Select(atom => $"{atom.Node}{atom.IsNegated}").Order())}"
                        )
                        .Order()
                )
            )
        );

    public override Expander NewExpander() => new ProductExpander(this);

    public bool IsAtSink(ulong[] state) => (int)state[^1] == _automaton.Sink;

    public SpaceRun SystemPart(SpaceRun run)
    {
        int own = Marks.Of(Enumerable.Range(_firstMark, _automaton.Sets));
        return new SpaceRun(
            [.. run.States.Select(state => state[..^1])],
            [.. run.Labels.Select(label => Marks.Difference(label, own))],
            run.Loop
        );
    }

    private Reaction React((int State, int Label) to)
    {
        var enabled = Array.FindAll(_automaton.Edges[to.State], edge =>
            edge.Guard.All(atom => SpaceProperty.IsTrue(atom, to.Label, Marks))
        );
        bool isViolation = _stopsAtSink && enabled.Any(edge => edge.Target == _automaton.Sink);
        int LabelOf(BuchiEdge edge) =>
            Marks.Union(
                to.Label,
                Marks.Of(Enumerable.Range(0, _automaton.Sets).Except(edge.PutsOff).Select(set => _firstMark + set))
            );
        return new Reaction(
            to.State,
            to.Label,
            isViolation,
            isViolation ? [] : [.. enabled.Select(edge => (edge.Target, LabelOf(edge))).Distinct()]
        );
    }

    /// <summary>What the automaton can do in one of its states on one label.</summary>
    private sealed record Reaction(int State, int Label, bool IsViolation, (int Target, int Label)[] Steps);

    private sealed class ProductExpander(ProductSpace product) : Expander
    {
        private const int CacheBits = 10;

        private readonly Expander _system = product._system.NewExpander();
        private readonly Successors _steps = new(product._system.Words);
        private readonly Reaction?[] _recent = new Reaction[1 << CacheBits];

        public override void Start(Successors initial)
        {
            _system.Start(_steps);
            initial.Clear();
            for (int i = 0; i < _steps.Count; i++)
            {
                Add(initial, i, 0, 0);
            }
        }

        public override void Expand(ReadOnlySpan<ulong> state, Successors successors)
        {
            _system.Expand(state[..^1], _steps);
            Combine((int)state[^1], successors);
        }

        public override bool TryExpandAmple(ReadOnlySpan<ulong> state, Successors successors, bool neverOnCycle)
        {
            // Whether a product state is new depends on the automaton, so the search's own test is never enough here.
            bool isAmple = _system.TryExpandAmple(state[..^1], _steps, neverOnCycle: true);
            if (isAmple)
            {
                Combine((int)state[^1], successors);
            }

            return isAmple;
        }

        private void Combine(int state, Successors successors)
        {
            successors.Clear();
            successors.Findings = _steps.Findings & StateFaults.Violation;
            for (int i = 0; i < _steps.Count; i++)
            {
                int label = _steps.Labels[i];
                ref var reaction = ref _recent[(uint)((label + (state * 0x632BE5AB)) * 0x2545F491) >> (32 - CacheBits)];
                if (reaction is null || reaction.State != state || reaction.Label != label)
                {
                    reaction = product._reactions.GetOrAdd((state, label), product.React);
                }

                successors.Findings |= reaction.IsViolation ? StateFaults.Violation : StateFaults.None;
                foreach (var step in reaction.Steps)
                {
                    Add(successors, i, step.Target, step.Label);
                }
            }
        }

        private void Add(Successors successors, int step, int state, int label)
        {
            var draft = successors.Draft;
            _steps[step].CopyTo(draft);
            draft[^1] = (ulong)state;
            successors.Commit(label);
        }
    }
}
