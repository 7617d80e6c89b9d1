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
/// <remarks>
/// One graph, built when first needed, serves state invariants, CTL and delays. A question about steps needs labels
/// that this graph lacks, so an invariant on steps, or LTL that has no CTL equivalent, gets a search of its own.
/// </remarks>
internal sealed class ExplicitChecker(Circuit circuit, int threads, Budget budget) : ICircuitChecker
{
    /// <summary>A <see cref="GateProgram"/> evaluates one state in each bit of a word.</summary>
    private const int StatesPerBatch = 64;

    private readonly WorkerPool _pool = new(threads);
    private BreadthFirstSearch? _search;

    public Circuit Circuit => circuit;

    public string Engine => "explicit";

    public BigInteger? KnownStates => _search is { IsComplete: true } ? _search.States : null;

    public SearchExtent? Extent { get; private set; }

    public Budget Budget => budget;

    public bool HasInitialState => Graph.Initial.Count > 0;

    public bool HasFairRun => Graph.Initial.Exists(state => Ctl.Fair[state]);

    private CircuitSpace Space => field ??= new CircuitSpace(circuit, observed: [], budget);

    /// <summary>The shared search, run to its end.</summary>
    private BreadthFirstSearch Search
    {
        get
        {
            _search ??= new BreadthFirstSearch(Space, _pool, budget, keepsGraph: true);
            return Complete(_search);
        }
    }

    private StateGraph Graph => Search.Graph!;

    private CtlLabelling Ctl => field ??= new CtlLabelling(Graph, Space, StatesSatisfying, budget);

    private GraphPathFinder Paths => new(Graph, Space.Marks, budget);

    public BigInteger CountStates()
    {
        using BreadthFirstSearch search = new(Space, _pool, budget);
        return Complete(search).States;
    }

    public Netlist? Certify(Literal? invariant, Circuit? whole) => null;

    public bool Holds(PropertyKind kind, Formula formula) => Refute(kind, formula) is null;

    public Counterexample? Refute(PropertyKind kind, Formula formula)
    {
        if (kind == PropertyKind.Invariant)
        {
            var bad = !formula.Literal;
            bool readsStep = circuit.Graph.Reads(formula.Literal, LeafKinds.Step);
            return ToCounterexample(readsStep ? FindRunToStep(bad) : FindRunToState(StatesSatisfying(bad)));
        }

        var ctl = kind == PropertyKind.Ltl ? CommonFragment.ToCtl(formula, circuit.Graph) : formula;
        return ctl is null ? ToCounterexample(FindRunSatisfying(!formula)) : RefuteCtl(ctl);
    }

    public CircuitRun? FindDeadEnd() =>
        circuit.NeverBlocks ? null : FindRunToState(Ctl.StatesWhere(state => Graph[state].IsEmpty));

    public string ComputeDelay(DelayQuestion question)
    {
        Ctl.ClearCache();
        bool[] isFair = Ctl.Fair;
        bool[] isStart = Ctl.Satisfying(question.From);
        bool[] isEnd = Ctl.Satisfying(question.To);
        List<int> starts = [.. Search.StateNumbers.Where(state => isFair[state] && isStart[state])];
        if (!question.Longest)
        {
            var shortest = Paths.FindPathToState(starts, edge => isFair[edge.Target], state => isEnd[state]);
            return FormatDelay(shortest?.Steps.Count);
        }

        if (starts.Count == 0 || !Search.StateNumbers.Any(state => isFair[state] && isEnd[state]))
        {
            return "undefined";
        }

        int?[] delays = Ctl.LongestPathsWithin(Ctl.StatesWhere(state => isFair[state] && !isEnd[state]));
        bool isBounded = starts.TrueForAll(state => delays[state] is not null);
        return FormatDelay(isBounded ? starts.Max(state => delays[state]) : null);
    }

    public void Dispose()
    {
        _search?.Dispose();
        _pool.Dispose();
    }

    private static string FormatDelay(int? steps) => steps?.ToString(CultureInfo.InvariantCulture) ?? "infinity";

    private static Counterexample? ToCounterexample(CircuitRun? run) =>
        run is null ? null : new Counterexample(run, []);

    /// <summary>Runs a search to its end. If a limit stops it, <see cref="Extent"/> says how far it got.</summary>
    private BreadthFirstSearch Complete(BreadthFirstSearch search)
    {
        try
        {
            return search.RunToCompletion();
        }
        catch (LimitException)
        {
            Extent = new SearchExtent(search.States, Math.Max(0, search.Depth));
            throw;
        }
    }

    private Counterexample? RefuteCtl(Formula formula)
    {
        Ctl.ClearCache();
        if (!Graph.Initial.Exists(state => Ctl.Fair[state] && Ctl.Satisfying(!formula)[state]))
        {
            return null;
        }

        var (path, claims) = new CtlWitnessSearch(Graph, Ctl, Paths).Find(!formula);
        return new Counterexample(Space.ToCircuitRun(path.ToRun(Search.VectorOf)), claims);
    }

    private CircuitRun? FindRunToState(bool[] isGoal)
    {
        var path = Paths.FindPathToState(Graph.Initial, isAllowed: _ => true, state => isGoal[state]);
        return path is null ? null : Space.ToCircuitRun(path.ToRun(Search.VectorOf));
    }

    private CircuitRun? FindRunToStep(Literal goal)
    {
        const int GoalMark = 0;
        CircuitSpace space = new(circuit, observed: [goal], budget);
        using BreadthFirstSearch search = new(space, _pool, budget, keepsGraph: true);
        var graph = Complete(search).Graph!;
        GraphPathFinder paths = new(graph, space.Marks, budget);
        var path = paths.FindPathToStep(
            graph.Initial,
            isAllowed: _ => true,
            isGoal: edge => space.Marks.Has(edge.Label, GoalMark)
        );
        return path is null ? null : space.ToCircuitRun(path.ToRun(search.VectorOf));
    }

    /// <summary>
    /// A fair run on which an LTL formula is true: a shortest finite prefix that settles it, or else a lasso.
    /// </summary>
    private CircuitRun? FindRunSatisfying(Formula formula)
    {
        var atoms = formula.Atoms.Where(atom => !atom.IsConstant);
        List<Literal> observed = [.. atoms.Select(atom => Literal.OfNode(atom.Node)).Distinct()];
        CircuitSpace space = new(circuit, observed, budget);
        var automaton = LtlTranslation.Translate(formula.WithAtoms(ToMarkAtom), budget);
        ProductSpace product = new(space, automaton, stopsAtSink: false);
        using BreadthFirstSearch search = new(product, _pool, budget, keepsGraph: true);
        if (CycleSearch.Find(Complete(search), _pool, budget) is not { } lasso)
        {
            return null;
        }

        var run = FindFairRunToSink(search, product) ?? lasso;
        return space.ToCircuitRun(product.ProjectToSystem(run));

        Literal ToMarkAtom(Literal atom)
        {
            if (atom.IsConstant)
            {
                return atom;
            }

            int mark = observed.IndexOf(Literal.OfNode(atom.Node));
            return SpaceProperty.AtomOf(mark).NegatedIf(atom.IsNegated);
        }
    }

    /// <summary>A shortest run to the automaton's sink that can be continued fairly.</summary>
    private SpaceRun? FindFairRunToSink(BreadthFirstSearch search, ProductSpace product)
    {
        var graph = search.Graph!;

        // The fair states depend on no atom.
        bool[] isFair = new CtlLabelling(graph, product, evaluateAtom: _ => [], budget).Fair;
        var path = new GraphPathFinder(graph, product.Marks, budget).FindPathToState(
            graph.Initial,
            isAllowed: edge => isFair[edge.Target],
            isGoal: state => product.IsAtSink(search.VectorOf(state))
        );
        return path?.ToRun(search.VectorOf);
    }

    /// <summary>Evaluates a condition in all states of the shared graph.</summary>
    private bool[] StatesSatisfying(Literal condition)
    {
        var cone = circuit.Graph.Cone([condition]);
        GateProgram gates = new(circuit.Graph, cone.FindAll(circuit.Graph.IsGate));
        var latchesInCone = circuit
            .Latches.Select((latch, bit) => (latch.Current.Node, Bit: bit))
            .Where(latch => cone.BinarySearch(latch.Node) >= 0)
            .ToList();
        ulong[] values = new ulong[circuit.Graph.Count];
        bool[] satisfies = new bool[Graph.Bound];
        var search = Search;
        foreach (int[] batch in search.StateNumbers.Chunk(StatesPerBatch))
        {
            budget.ThrowIfSpent();
            for (int lane = 0; lane < batch.Length; lane++)
            {
                ulong[] vector = search.VectorOf(batch[lane]);
                foreach (var (node, bit) in latchesInCone)
                {
                    values[node] = (values[node] & ~(1UL << lane)) | (CircuitSpace.BitOf(vector, bit) << lane);
                }
            }

            gates.Run(values);
            ulong trueLanes = GateProgram.ValueOf(condition, values);
            for (int lane = 0; lane < batch.Length; lane++)
            {
                satisfies[batch[lane]] = ((trueLanes >> lane) & 1) != 0;
            }
        }

        return satisfies;
    }
}
