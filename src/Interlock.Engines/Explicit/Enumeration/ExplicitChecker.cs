using System.Globalization;
using System.Numerics;
using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.StateSpaces;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Engines.Explicit.Automata;
using Interlock.Engines.Explicit.Search;
using Interlock.Engines.Transforms;

namespace Interlock.Engines.Explicit.Enumeration;

/// <summary>Answers questions about a circuit from the graph of its reachable states.</summary>
internal sealed class ExplicitChecker(Circuit circuit, int threads, Budget budget) : ICircuitChecker
{
    private readonly WorkerPool _crew = new(threads);
    private BreadthFirstSearch? _search;

    public Circuit Circuit => circuit;

    public string Engine => "explicit";

    public BigInteger? KnownStates => _search is { IsComplete: true } ? _search.States : null;

    public SearchExtent? Extent { get; private set; }

    public Budget Budget => budget;

    public bool HasInitialState => Graph.Initial.Count > 0;

    public bool HasFairRun => Graph.Initial.Exists(state => Ctl.Fair[state]);

    private CircuitSpace Space => field ??= new CircuitSpace(circuit, [], budget);

    private BreadthFirstSearch Search =>
        Complete(_search ??= new BreadthFirstSearch(Space, _crew, budget, keepsGraph: true));

    private StateGraph Graph => Search.Graph!;

    private GraphCtl Ctl => field ??= new GraphCtl(Graph, Space, StatesWhere, budget);

    private GraphPaths Paths => new(Graph, Space.Marks, budget);

    public BigInteger CountStates()
    {
        using BreadthFirstSearch search = new(Space, _crew, budget);
        return Complete(search).States;
    }

    public Netlist? Certify(Literal? invariant, Circuit? whole) => null;

    public bool Holds(PropertyKind kind, Formula formula) => Refute(kind, formula) is null;

    public Counterexample? Refute(PropertyKind kind, Formula formula)
    {
        if (kind == PropertyKind.Invariant)
        {
            return
                (
                    circuit.Graph.Reads(formula.Literal, LeafKinds.Step)
                        ? RunToStep(!formula.Literal)
                        : RunTo(StatesWhere(!formula.Literal))
                )
                    is { } run
                ? new Counterexample(run, [])
                : null;
        }

        if ((kind == PropertyKind.Ltl ? CommonFragment.ToCtl(formula, circuit.Graph) : formula) is not { } ctl)
        {
            return RunOf(!formula) is { } run ? new Counterexample(run, []) : null;
        }

        Ctl.Forget();
        if (!Graph.Initial.Exists(state => Ctl.Fair[state] && Ctl.Satisfying(!ctl)[state]))
        {
            return null;
        }

        var (path, claims) = new GraphWitness(Graph, Ctl, Paths).Find(!ctl);
        return new Counterexample(Space.ToCircuitRun(path.ToRun(Search.VectorOf)), claims);
    }

    public CircuitRun? FindDeadEnd() => circuit.NeverBlocks ? null : RunTo(Ctl.Where(state => Graph[state].IsEmpty));

    public string Delay(DelayQuestion question)
    {
        Ctl.Forget();
        bool[] fair = Ctl.Fair,
            from = Ctl.Satisfying(question.From),
            to = Ctl.Satisfying(question.To);
        List<int> starts = [.. Search.Numbers.Where(state => fair[state] && from[state])];
        if (question.Longest && (starts.Count == 0 || !Search.Numbers.Any(state => fair[state] && to[state])))
        {
            return "undefined";
        }

        int? steps =
            !question.Longest ? Paths.ToState(starts, edge => fair[edge.Target], state => to[state])?.Steps.Count
            : Ctl.LongestStays(Ctl.Where(state => fair[state] && !to[state])) is var stays
            && starts.TrueForAll(state => stays[state] is not null)
                ? starts.Max(state => stays[state])
            : null;
        return steps?.ToString(CultureInfo.InvariantCulture) ?? "infinity";
    }

    public void Dispose()
    {
        _search?.Dispose();
        _crew.Dispose();
    }

    private BreadthFirstSearch Complete(BreadthFirstSearch search)
    {
        try
        {
            return search.Complete();
        }
        catch (LimitException)
        {
            Extent = new SearchExtent(search.States, Math.Max(0, search.Depth));
            throw;
        }
    }

    private CircuitRun? RunTo(bool[] goals) =>
        Paths.ToState(Graph.Initial, _ => true, state => goals[state]) is { } path
            ? Space.ToCircuitRun(path.ToRun(Search.VectorOf))
            : null;

    private CircuitRun? RunToStep(Literal goal)
    {
        CircuitSpace space = new(circuit, [goal], budget);
        using BreadthFirstSearch search = new(space, _crew, budget, keepsGraph: true);
        var graph = Complete(search).Graph!;
        return
            new GraphPaths(graph, space.Marks, budget).ToStep(
                graph.Initial,
                _ => true,
                edge => space.Marks.Has(edge.Label, 0)
            )
                is { } path
            ? space.ToCircuitRun(path.ToRun(search.VectorOf))
            : null;
    }

    /// <summary>A fair run on which an LTL formula is true: a shortest finite start that settles it, or else a lasso.</summary>
    private CircuitRun? RunOf(Formula formula)
    {
        List<Literal> observed =
        [
            .. formula.Atoms.Where(atom => !atom.IsConstant).Select(atom => Literal.OfNode(atom.Node)).Distinct(),
        ];
        CircuitSpace space = new(circuit, observed, budget);
        var marked = formula.WithAtoms(atom =>
            atom.IsConstant
                ? atom
                : SpaceProperty.AtomOf(observed.IndexOf(Literal.OfNode(atom.Node))).NegatedIf(atom.IsNegated)
        );
        ProductSpace product = new(space, LtlTranslation.Translate(marked, budget), stopsAtSink: false);
        using BreadthFirstSearch search = new(product, _crew, budget, keepsGraph: true);
        if (CycleSearch.Find(Complete(search), _crew, budget) is not { } lasso)
        {
            return null;
        }

        var graph = search.Graph!;
        bool[] fair = new GraphCtl(graph, product, _ => [], budget).Fair;
        var finite = new GraphPaths(graph, product.Marks, budget).ToState(
            graph.Initial,
            edge => fair[edge.Target],
            state => product.IsAtSink(search.VectorOf(state))
        );
        return space.ToCircuitRun(product.SystemPart(finite?.ToRun(search.VectorOf) ?? lasso));
    }

    private bool[] StatesWhere(Literal condition)
    {
        var cone = circuit.Graph.Cone([condition]);
        GateProgram gates = new(circuit.Graph, cone.FindAll(circuit.Graph.IsGate));
        var latches = circuit.Latches.Index().Where(latch => cone.BinarySearch(latch.Item.Current.Node) >= 0).ToList();
        var (values, states) = (new ulong[circuit.Graph.Count], new bool[Graph.Bound]);
        foreach (int[] batch in Search.Numbers.Chunk(64))
        {
            budget.ThrowIfSpent();
            for (int lane = 0; lane < batch.Length; lane++)
            {
                ulong[] vector = _search!.VectorOf(batch[lane]);
                latches.ForEach(latch =>
                    values[latch.Item.Current.Node] =
                        (values[latch.Item.Current.Node] & ~(1UL << lane))
                        | (((vector[latch.Index >> 6] >> latch.Index) & 1) << lane)
                );
            }

            gates.Run(values);
            for (int lane = 0; lane < batch.Length; lane++)
            {
                states[batch[lane]] = ((GateProgram.ValueOf(condition, values) >> lane) & 1) != 0;
            }
        }

        return states;
    }
}
