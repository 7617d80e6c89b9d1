using System.Numerics;
using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Events;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Engines.Symbolic.Diagrams;
using Interlock.Engines.Symbolic.ModelChecking;
using Interlock.Engines.Synthesis.Rules;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Events;

/// <summary>An event's steps, over the latches that it writes and no others.</summary>
internal sealed record EventRelation(int Event, PartitionedRelation Steps, bool ChangesState);

/// <summary>A system of events as BDDs, with one relation for each event.</summary>
internal sealed class EventEncoding : IDisposable
{
    private readonly BddEncoding _encoding;
    private readonly int[] _stateVariables;
    private readonly WorkLimit _workLimit = new();

    public EventEncoding(EventSystem system, List<Literal[]> order, SiftingPolicy sifting, Budget budget)
    {
        System = system;
        Budget = budget;
        var leaves = system.Circuit.Latches.Select(latch => latch.Current).ToList();
        _encoding = new BddEncoding(system.Circuit.Graph, leaves, order, budget.Until(_workLimit.IsExceeded), sifting);
        _stateVariables = [.. leaves.Select(_encoding.VariableOf)];
    }

    public EventSystem System { get; }

    public Budget Budget { get; }

    public BddManager Manager => _encoding.Manager;

    /// <summary>The order as reordering has left it.</summary>
    public List<Literal[]> Order => _encoding.Order;

    public Bdd Initial => field ??= Intersection(System.Circuit.Initial.Select(constraint => constraint.Holds));

    /// <summary>For each event, the states in which it can occur.</summary>
    public List<Bdd> CanOccur => field ??= Convert(System.Events.Select(known => known.CanOccur));

    /// <summary>For each event, the conjuncts of its relation.</summary>
    private List<List<Bdd>> Conjuncts => field ??= ConvertRelations();

    public List<Bdd> Convert(IEnumerable<Literal> literals) => _encoding.Convert([.. literals]);

    public Bdd Intersection(IEnumerable<Literal> literals) => Manager.Conjoin(Convert(literals));

    /// <summary>A set of another encoding of the same system. It is quick if both have the same order.</summary>
    public Bdd Import(Bdd states, EventEncoding from)
    {
        var variables = from
            ._stateVariables.Zip(_stateVariables)
            .ToDictionary(pair => pair.First, pair => Manager.Variable(pair.Second));
        return from.Manager.Inspector.Fold(
            states.Edge,
            Manager.True,
            set => !set,
            (variable, high, low) => variables[variable].Ite(high, low)
        );
    }

    public Bdd StatesWith(Latch latch) => Manager.Variable(_encoding.VariableOf(latch.Current));

    public List<EncodedVariable> Variables() =>
        [
            .. System.Circuit.Signals.Select(signal => new EncodedVariable(
                signal,
                [.. signal.Bits.Select(_encoding.VariableOf)]
            )),
        ];

    public BigInteger Count(Bdd states) => states.CountAssignments(_stateVariables);

    /// <summary>The steps of an event out of some states.</summary>
    public EventRelation RelationOf(int index, Bdd guard)
    {
        var writes = System.Circuit.Processes[index].Writes;
        int[] current = [.. writes.Select(latch => _encoding.VariableOf(latch.Current))];
        int[] next = [.. writes.Select(latch => _encoding.VariableOf(latch.Next))];
        return new EventRelation(
            index,
            new PartitionedRelation(Manager, [.. Conjuncts[index], guard], current, next, []),
            writes.Count > 0
        );
    }

    /// <summary>The same steps, taken backwards.</summary>
    public EventRelation Inverse(EventRelation relation)
    {
        var writes = System.Circuit.Processes[relation.Event].Writes;
        int[] current = [.. writes.Select(latch => _encoding.VariableOf(latch.Current))];
        int[] next = [.. writes.Select(latch => _encoding.VariableOf(latch.Next))];
        var swap = Manager.NewComposition(
            current.Concat(next).Zip(next.Concat(current), (from, to) => new Replacement(from, Manager.Variable(to)))
        );
        var clusters = relation.Steps.Clusters.ConvertAll(cluster => cluster.Compose(swap));
        return relation with { Steps = new PartitionedRelation(Manager, clusters, current, next, []) };
    }

    /// <summary>All steps of all events.</summary>
    public EventGraph Unguarded() =>
        new(this, [.. System.Events.Select((_, index) => RelationOf(index, Manager.True))]);

    /// <summary>The least state of a set that is not empty.</summary>
    public Bdd Pick(Bdd states) => Manager.Cube(_stateVariables, states.LeastAssignment(_stateVariables));

    /// <summary>Replays a path on the system's gates, and gives it in the user's names.</summary>
    /// <param name="path">The path. If it loops, its last state is the one that it returns to.</param>
    /// <param name="note">What the steps alone do not say.</param>
    /// <param name="loop">The position that it returns to.</param>
    public Trace TraceOf(EventPath path, string? note, int? loop = null)
    {
        var states = path.States.SkipLast(loop is null ? 0 : 1).Select(LatchesSetIn);
        var steps = path.Events.Select(index => new CircuitStep(index, new HashSet<int>()));
        return new CircuitReplay(System.Circuit, new CircuitRun([.. states], [.. steps], loop), [], Budget).ToTrace(
            null,
            note
        );
    }

    /// <summary>Runs a computation, but gives up with null once it has taken a given amount of BDD work.</summary>
    public T? TryWithin<T>(long work, Func<T?> compute)
        where T : class => _workLimit.Try(Manager, work, compute);

    public void Dispose() => _encoding.Dispose();

    private IReadOnlySet<int> LatchesSetIn(Bdd state)
    {
        bool[] values = state.LeastAssignment(_stateVariables);
        return System
            .Circuit.Latches.Where((_, index) => values[index])
            .Select(latch => latch.Current.Node)
            .ToHashSet();
    }

    /// <summary>They are converted all at once, since they share many gates.</summary>
    private List<List<Bdd>> ConvertRelations()
    {
        var processes = System.Circuit.Processes.Take(System.Events.Count).ToList();
        Queue<Bdd> converted = new(
            Convert(processes.SelectMany(process => process.Constraints).Select(constraint => constraint.Holds))
        );
        return processes.ConvertAll(process => process.Constraints.Select(_ => converted.Dequeue()).ToList());
    }
}
