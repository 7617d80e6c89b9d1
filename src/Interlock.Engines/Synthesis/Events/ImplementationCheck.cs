using Interlock.Core.Circuits;
using Interlock.Core.Events;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Events;

/// <summary>
/// A supervisor says what may happen, and a controller makes it happen: after each event of the plant's, it lets the
/// controllable events occur until none can. That is right only if it comes to an end (bounded response), and if the
/// order of those events makes no difference (confluence). See Reijnen et al., CASE 2019. Both checks here are exact.
/// </summary>
internal sealed class ImplementationCheck(ClosedLoopCheck loop)
{
    public const string BoundedResponse = "bounded_response";
    public const string Confluence = "confluence";

    private readonly EventEncoding _encoding = loop.Encoding;
    private readonly EventGraph _controllable = loop.Graph.Only(controllable: true);

    /// <summary>The most controllable events in a row, once the response is known to be bounded.</summary>
    public int ResponseBound { get; private set; }

    /// <summary>The reachable states in which no controllable event can occur.</summary>
    private Bdd Stable => field ??= loop.Reachable - _controllable.Predecessors(_encoding.Manager.True, loop.Reachable);

    /// <summary>A run that ends in a cycle of controllable events; null if there is none.</summary>
    public Trace? RefuteBoundedResponse()
    {
        // After n rounds, these are the states from which n controllable events can occur in a row.
        var busy = loop.Reachable;
        for (ResponseBound = 0; ; ResponseBound++)
        {
            _encoding.Budget.ThrowIfSpent();
            var busier = _controllable.Predecessors(busy, busy);
            if (busier.IsFalse)
            {
                return null;
            }

            if (busier.SameAs(busy))
            {
                return Lasso(busy);
            }

            busy = busier;
        }
    }

    /// <summary>
    /// Two runs that part in one state, go on by controllable events alone, and come to rest in different states; none
    /// if there are no such. Two such states differ in some bit, so each bit that those events write is tried.
    /// </summary>
    public List<Trace> RefuteConfluence()
    {
        var processes = _encoding.System.Circuit.Processes;
        foreach (
            var latch in _controllable.Relations.SelectMany(relation => processes[relation.Event].Writes).Distinct()
        )
        {
            var restsHigh = Stable & _encoding.StatesWith(latch);
            var restsLow = Stable - restsHigh;
            var undecided =
                _controllable.Backwards(restsHigh, loop.Reachable) & _controllable.Backwards(restsLow, loop.Reachable);
            if (!undecided.IsFalse)
            {
                var common = loop.PathTo(undecided);
                return [ComingToRest(common, restsHigh, latch), ComingToRest(common, restsLow, latch)];
            }
        }

        return [];
    }

    /// <summary>
    /// A run after which a goal is out of reach, if the plant moves only when the controller has come to rest; null if
    /// there is none. A supervisor can be non-blocking only because it need not make every event happen.
    /// </summary>
    public Trace? RefuteNonblockingUnderControl(Goal goal)
    {
        var events = _encoding.System.Events;
        var relations = loop.Graph.Relations.Select(relation =>
            events[relation.Event].IsControllable ? relation : _encoding.RelationOf(relation.Event, Stable)
        );
        EventGraph eager = new(_encoding, [.. relations]);
        var reached = eager.Forwards(_encoding.Initial, _encoding.Manager.True);
        var blocking = reached - eager.Backwards(loop.StatesOf(goal) & reached, reached);
        var path = blocking.IsFalse ? null : eager.ShortestPath(_encoding.Initial, reached, blocking);
        return path is null
            ? null
            : _encoding.TraceOf(
                path,
                "From the last state, a controller that always acts at once cannot reach the goal."
            );
    }

    private Trace ComingToRest(EventPath common, Bdd rest, Latch differing)
    {
        var variable = _encoding.System.Circuit.Signals.First(signal => signal.Bits.Contains(differing.Current));
        string note =
            $"From step {common.Events.Count} on, "
            + $"the order of the controllable events decides where '{variable.Name}' comes to rest.";
        return _encoding.TraceOf(common.Then(_controllable.ShortestPath(common.Last, loop.Reachable, rest)!), note);
    }

    /// <summary>
    /// Each of these states has a controllable step to another, so going on from any ends in a cycle.
    /// </summary>
    private Trace Lasso(Bdd busy)
    {
        var path = loop.PathTo(busy);
        while (true)
        {
            var step = _controllable.Step(path.Last, busy)!;
            if (_controllable.ShortestPath(step.Last, busy, path.Last) is { } back)
            {
                const string Note =
                    "The controllable events of the loop can occur for ever, with nothing from the plant between them.";
                return _encoding.TraceOf(path.Then(step).Then(back), Note, loop: path.Events.Count);
            }

            path = path.Then(step);
        }
    }
}
