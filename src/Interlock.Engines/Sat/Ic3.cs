using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Engines.Evidence.Checkers;

namespace Interlock.Engines.Sat;

/// <summary>
/// IC3 (Bradley, VMCAI 2011). Each state of the last frame that can fail is traced back, until it is found to be reachable or a lemma
/// excludes it. Lemmas are then pushed to higher frames; when two frames are the same, that frame is an inductive invariant.
/// </summary>
internal sealed class Ic3 : IDisposable
{
    /// <summary>A cube that has been looked at this often is hard, and worth a dearer generalisation (Su, Yang and Ci, 2025).</summary>
    private const double Stubborn = 10;

    private readonly Netlist _netlist;
    private readonly Frames _frames;
    private readonly InductiveGeneralisation _generalisation;
    private readonly PriorityQueue<Obligation, long> _obligations = new();
    private int _arrivals;

    public Ic3(Netlist netlist, GateCovers covers, Budget budget)
    {
        (_netlist, _frames) = (netlist, new Frames(netlist, covers, budget));
        _generalisation = new InductiveGeneralisation(_frames, netlist.Registers.Count);
    }

    public NetlistResult Run()
    {
        for (_frames.Extend(); ; )
        {
            while (true)
            {
                if (Block() is { } start)
                {
                    return RunFrom(start);
                }

                if (!_frames[_frames.Top].CanFail())
                {
                    break;
                }

                var (states, inputs) = _generalisation.Predecessors(_frames.Top, null);
                Enqueue(new Obligation(states, inputs, null), _frames.Top);
            }

            _frames.Extend();
            _frames.Refresh();
            if (Propagate() is int frame)
            {
                var graph = _netlist.Graph.Clone();
                Literal Outside(Cube cube) =>
                    !graph.And(
                        cube.Literals.Select(literal =>
                            _netlist.Registers[literal >> 1].Current.NegatedIf((literal & 1) != 0)
                        )
                    );
                return new InductiveInvariant(graph, [.. _frames.LemmasFrom(frame).Select(Outside)], [])
                {
                    Engine = "ic3",
                };
            }
        }
    }

    public void Dispose()
    {
        _frames.Dispose();
        _generalisation.Dispose();
    }

    private static int HelpersFor(Obligation obligation)
    {
        double activity = 0;
        var ancestor = obligation.Next;
        for (int i = 0; i < 3 && ancestor is not null; i++, ancestor = ancestor.Next)
        {
            activity = Math.Max(activity, ancestor.Activity);
        }

        return activity < Stubborn ? 0 : (int)Math.Min(5, 1 + (activity / Stubborn));
    }

    private void Enqueue(Obligation obligation, int frame)
    {
        obligation.Activity *= Math.Pow(0.6, Math.Max(0, frame - obligation.Frame));
        obligation.Frame = frame;
        _obligations.Enqueue(
            obligation,
            ((long)frame << 44) - ((long)Math.Min(obligation.Depth, 4095) << 32) - ++_arrivals
        );
    }

    /// <summary>Works off the obligations up to the last frame, and gives one that has an initial state, if it meets one.</summary>
    private Obligation? Block()
    {
        while (_obligations.TryPeek(out var obligation, out _) && obligation.Frame <= _frames.Top)
        {
            var (states, frame) = (_obligations.Dequeue().States, obligation.Frame);
            if (_frames.MeetsStart(states.Literals))
            {
                return obligation;
            }

            int excluded = _frames.Top;
            while (excluded >= frame && _frames.Covering(states, excluded) is null)
            {
                excluded--;
            }

            if (excluded >= frame)
            {
                Enqueue(obligation, excluded + 1);
                continue;
            }

            obligation.Activity++;
            if (_generalisation.Blocked(states.Literals, frame, fromOutside: false) is { } core)
            {
                // It is tried again further out, which finds runs that are much longer than the frames are many.
                Enqueue(obligation, _generalisation.Exclude(core, frame, HelpersFor(obligation)) + 1);
                continue;
            }

            var (earlier, inputs) = _generalisation.Predecessors(frame - 1, states.Literals);
            Enqueue(obligation, frame);
            Enqueue(new Obligation(earlier, inputs, obligation), frame - 1);
        }

        return null;
    }

    /// <summary>Pushes lemmas up, and gives a frame that is left the same as the next.</summary>
    private int? Propagate()
    {
        for (int frame = _frames.LowestChanged; frame < _frames.Top; frame++)
        {
            var lemmas = _frames.LemmasAt(frame);
            foreach (var lemma in lemmas.OrderBy(own => own.Literals.Length).ToList())
            {
                if (
                    lemmas.Contains(lemma)
                    && _generalisation.Blocked(lemma.Literals, frame + 1, fromOutside: false) is { } core
                )
                {
                    _frames.Add(new Cube(core), frame + 1);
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

    private Stimulus RunFrom(Obligation start)
    {
        List<HashSet<int>> inputs = [];
        for (var step = start; step is not null; step = step.Next)
        {
            inputs.Add([.. step.Inputs.Where(input => !input.IsNegated).Select(input => input.Node)]);
        }

        return new Stimulus(
            [
                .. start
                    .States.Literals.Where(literal => (literal & 1) == 0)
                    .Select(literal => _netlist.Registers[literal >> 1].Current.Node),
            ],
            inputs
        )
        {
            Engine = "ic3",
        };
    }

    /// <summary>States that some inputs take into the next obligation or, with none, make fail.</summary>
    private sealed class Obligation(Cube states, List<Literal> inputs, Obligation? next)
    {
        public Cube States => states;

        public List<Literal> Inputs => inputs;

        public Obligation? Next => next;

        public int Depth { get; } = next is null ? 0 : next.Depth + 1;

        public int Frame { get; set; }

        public double Activity { get; set; }
    }
}
