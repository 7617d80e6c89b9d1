using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Engines.Evidence.Checkers;

namespace Interlock.Engines.Sat;

/// <summary>
/// IC3, also known as property directed reachability (Bradley, VMCAI 2011). Each state of the last frame that can fail
/// becomes a proof obligation, and is traced back until it is found to be reachable or a lemma excludes it. Lemmas are
/// then pushed to higher frames; when two frames are the same, that frame is an inductive invariant.
/// </summary>
internal sealed class Ic3 : IDisposable
{
    /// <summary>
    /// An obligation with this much activity is hard, and worth a costlier generalisation, with one more counterexample
    /// to generalisation (CTG) for each multiple (Su, Yang and Ci, 2025). A lower value gives stronger lemmas sooner,
    /// at more queries for each.
    /// </summary>
    private const double HardActivity = 10;

    /// <summary>Bounds the queries that one literal of a lemma can cost.</summary>
    private const int MostCtgs = 5;

    /// <summary>How many obligations up the chain a hard one still affects the generalisation.</summary>
    private const int SuccessorsConsidered = 3;

    /// <summary>What is left of an obligation's activity for each frame that it gains, which is progress.</summary>
    private const double ActivityDecay = 0.6;

    /// <summary>The greatest depth that fits in its 12 bits of a priority.</summary>
    private const int DeepestInPriority = 4095;

    private readonly Netlist _netlist;
    private readonly Frames _frames;
    private readonly InductiveGeneralisation _generalisation;
    private readonly PriorityQueue<ProofObligation, long> _obligations = new();
    private int _enqueueCount;

    public Ic3(Netlist netlist, GateCovers covers, Budget budget)
    {
        _netlist = netlist;
        _frames = new Frames(netlist, covers, budget);
        _generalisation = new InductiveGeneralisation(_frames, netlist.Registers.Count);
    }

    public NetlistResult Run()
    {
        _frames.AddFrame();
        while (true)
        {
            if (BlockBadStates() is { } initial)
            {
                return CounterexampleFrom(initial);
            }

            _frames.AddFrame();
            _frames.RebuildStaleSolvers();
            if (Propagate() is int inductiveFrame)
            {
                return InvariantOf(inductiveFrame);
            }
        }
    }

    public void Dispose()
    {
        _frames.Dispose();
        _generalisation.Dispose();
    }

    private static int CtgLimitFor(ProofObligation obligation)
    {
        double activity = 0;
        var successor = obligation.Successor;
        for (int i = 0; i < SuccessorsConsidered && successor is not null; i++)
        {
            activity = Math.Max(activity, successor.Activity);
            successor = successor.Successor;
        }

        return activity < HardActivity ? 0 : (int)Math.Min(MostCtgs, 1 + (activity / HardActivity));
    }

    private void Enqueue(ProofObligation obligation, int frame)
    {
        obligation.Activity *= Math.Pow(ActivityDecay, Math.Max(0, frame - obligation.Frame));
        obligation.Frame = frame;

        // The lowest frame goes first; within it the deepest obligation, and then the newest.
        _enqueueCount++;
        long depth = Math.Min(obligation.Depth, DeepestInPriority);
        _obligations.Enqueue(obligation, ((long)frame << 44) - (depth << 32) - _enqueueCount);
    }

    /// <summary>Clears the last frame of bad states, or else gives an obligation that has an initial state.</summary>
    private ProofObligation? BlockBadStates()
    {
        while (true)
        {
            if (DischargeObligations() is { } initial)
            {
                return initial;
            }

            if (!_frames[_frames.Top].CanFail())
            {
                return null;
            }

            var bad = _generalisation.LiftPredecessor(_frames.Top, target: null);
            Enqueue(new ProofObligation(bad, successor: null), _frames.Top);
        }
    }

    /// <summary>Works off the obligations up to the last frame, or else gives one that has an initial state.</summary>
    private ProofObligation? DischargeObligations()
    {
        while (_obligations.TryPeek(out var obligation, out _) && obligation.Frame <= _frames.Top)
        {
            _obligations.Dequeue();
            int[] cube = obligation.States.Literals;
            int frame = obligation.Frame;
            if (_frames.IntersectsInitial(cube))
            {
                return obligation;
            }

            if (HighestFrameExcluding(obligation) is int excluding)
            {
                Enqueue(obligation, excluding + 1);
                continue;
            }

            obligation.Activity++;
            if (_generalisation.TryBlock(cube, frame, fromOutside: false) is { } core)
            {
                // It is tried again further out, which finds runs that are much longer than the frames are many.
                int lemmaFrame = _generalisation.LearnLemma(core, frame, CtgLimitFor(obligation));
                Enqueue(obligation, lemmaFrame + 1);
            }
            else
            {
                var predecessor = _generalisation.LiftPredecessor(frame - 1, cube);
                Enqueue(obligation, frame);
                Enqueue(new ProofObligation(predecessor, obligation), frame - 1);
            }
        }

        return null;
    }

    /// <summary>The highest frame, from the obligation's own up, with a lemma that subsumes it.</summary>
    private int? HighestFrameExcluding(ProofObligation obligation)
    {
        for (int frame = _frames.Top; frame >= obligation.Frame; frame--)
        {
            if (_frames.FindSubsuming(obligation.States, frame) is not null)
            {
                return frame;
            }
        }

        return null;
    }

    /// <summary>Pushes lemmas up, and gives a frame that is left the same as the next, if there is one.</summary>
    private int? Propagate()
    {
        for (int frame = _frames.LowestChanged; frame < _frames.Top; frame++)
        {
            var lemmas = _frames.LemmasAt(frame);
            foreach (var lemma in lemmas.OrderBy(lemma => lemma.Literals.Length).ToList())
            {
                // Pushing a lemma removes it from this frame, with all those that it subsumes.
                if (!lemmas.Contains(lemma))
                {
                    continue;
                }

                if (_generalisation.TryBlock(lemma.Literals, frame + 1, fromOutside: false) is { } core)
                {
                    _frames.AddLemma(new Cube(core), frame + 1);
                }
            }

            if (lemmas.Count == 0)
            {
                return frame;
            }
        }

        _frames.LowestChanged = _frames.Top;
        return null;
    }

    private InductiveInvariant InvariantOf(int frame)
    {
        var graph = _netlist.Graph.Clone();
        Literal ClauseOf(Cube lemma) => !graph.And(lemma.Literals.Select(literal => Cube.InGraph(literal, _netlist)));

        return new InductiveInvariant(graph, [.. _frames.LemmasFrom(frame).Select(ClauseOf)], []) { Engine = "ic3" };
    }

    private Stimulus CounterexampleFrom(ProofObligation initial)
    {
        static HashSet<int> NodesSetBy(IEnumerable<Literal> literals) =>
            [.. literals.Where(literal => !literal.IsNegated).Select(literal => literal.Node)];

        List<HashSet<int>> inputs = [];
        for (var step = initial; step is not null; step = step.Successor)
        {
            inputs.Add(NodesSetBy(step.Inputs));
        }

        var state = initial.States.Literals.Select(literal => Cube.InGraph(literal, _netlist));
        return new Stimulus(NodesSetBy(state), inputs) { Engine = "ic3" };
    }

    /// <summary>
    /// States that must be shown unreachable within a frame, because some inputs take each of them into the successor
    /// or, with none, make it fail.
    /// </summary>
    private sealed class ProofObligation(Predecessor predecessor, ProofObligation? successor)
    {
        public Cube States => predecessor.States;

        public List<Literal> Inputs => predecessor.Inputs;

        public ProofObligation? Successor => successor;

        /// <summary>The number of steps from it to the bad state.</summary>
        public int Depth { get; } = successor is null ? 0 : successor.Depth + 1;

        public int Frame { get; set; }

        /// <summary>How often it has been tried of late.</summary>
        public double Activity { get; set; }
    }
}
