using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Engines.Symbolic.Diagrams;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>
/// A game encoded as BDDs, with the predecessor operators that the solvers iterate. A "step" is a state with all
/// inputs; a "choice" is a state with the inputs of both players, but without the hidden ones. There is no transition
/// relation: a set of states is carried one step back by substituting each register's next-state function for it.
/// </summary>
internal sealed class Arena : IDisposable
{
    private readonly Dictionary<int, int> _variableOfNode = [];
    private readonly Projection _controllable;
    private readonly Projection _uncontrollable;
    private readonly Projection _hidden;

    /// <summary>By variable, the next-state functions that nothing has needed yet. Many never are.</summary>
    private readonly Dictionary<int, Literal> _unbuiltFunctions;
    private readonly Dictionary<int, Bdd> _builtFunctions = [];
    private Composition _nextStateSubstitution;
    private readonly WorkLimit _workLimit = new();

    /// <summary>Encodes a game.</summary>
    /// <param name="game">The game.</param>
    /// <param name="order">Its leaves, from the top down, in groups that stay together.</param>
    /// <param name="hasNextVariables">Whether each register is followed by a variable for its next value.</param>
    /// <param name="sifting">How hard to look for a better order.</param>
    /// <param name="budget">The limits.</param>
    public Arena(Game game, List<Literal[]> order, bool hasNextVariables, SiftingPolicy sifting, Budget budget)
    {
        Game = game;
        Budget = budget;
        var netlist = game.Netlist;
        Registers = [.. netlist.Registers.Select(register => register.Current)];
        var groups = AllocateVariables(order, hasNextVariables);
        Manager = new BddManager(groups, budget.Until(_workLimit.IsExceeded), sifting);
        try
        {
            Uncontrollable = [.. netlist.Inputs.Except(game.Controllable).Except(game.Hidden)];
            _controllable = Quantifying(game.Controllable);
            _uncontrollable = Quantifying(Uncontrollable);
            _hidden = Quantifying(game.Hidden);
            Initial = EncodeInitialStates();
            _unbuiltFunctions = netlist.Registers.ToDictionary(
                register => VariableOf(register.Current),
                register => register.Next
            );
            _nextStateSubstitution = Manager.NewComposition([]);
            AllowedSteps = Convert(netlist.Constraint);
            PossibleChoices = AllowedSteps.Project(_hidden);
            EnvironmentMoves = PossibleChoices.Project(_controllable);
        }
        catch
        {
            Manager.Dispose();
            throw;
        }
    }

    public Game Game { get; }

    public Budget Budget { get; }

    public BddManager Manager { get; }

    /// <summary>The leaf (input or register) of each variable.</summary>
    public List<Literal> Leaves { get; } = [];

    /// <summary>The leaf of each register, in the netlist's order.</summary>
    public List<Literal> Registers { get; }

    /// <summary>The inputs that the environment sets before the controller moves.</summary>
    public List<Literal> Uncontrollable { get; }

    public Bdd Initial { get; }

    /// <summary>The next value of each of the <see cref="Registers"/>.</summary>
    public List<Bdd> NextStateFunctions => field ??= BuildAllFunctions();

    /// <summary>The steps that the environment's assumptions allow.</summary>
    public Bdd AllowedSteps { get; }

    /// <summary>The choices that some allowed step extends.</summary>
    public Bdd PossibleChoices { get; }

    /// <summary>The states and uncontrollable inputs that some allowed step extends.</summary>
    public Bdd EnvironmentMoves { get; }

    public int VariableOf(Literal leaf) => _variableOfNode[leaf.Node];

    public Projection Quantifying(IEnumerable<Literal> leaves) => Manager.Quantifying(leaves.Select(VariableOf));

    public List<Bdd> Convert(IReadOnlyList<Literal> literals) =>
        new GateConversion(Game.Netlist.Graph, Manager, _variableOfNode, Budget).Convert(literals);

    public Bdd Convert(Literal literal) => Convert([literal])[0];

    /// <summary>The least values of some leaves in a set that is not empty, as a cube.</summary>
    public Bdd Pick(Bdd set, IEnumerable<Literal> leaves)
    {
        List<int> variables = [.. leaves.Select(VariableOf)];
        return Manager.Cube(variables, set.LeastAssignment(variables));
    }

    /// <summary>Those of some leaves that are true in the least assignment of a cube.</summary>
    public IEnumerable<Literal> TrueLeaves(Bdd cube, IReadOnlyList<Literal> leaves)
    {
        bool[] values = cube.LeastAssignment([.. leaves.Select(VariableOf)]);
        return leaves.Where((_, index) => values[index]);
    }

    /// <summary>The steps that end in one of the states.</summary>
    public Bdd StepsInto(Bdd states)
    {
        if (_unbuiltFunctions.Count > 0)
        {
            BuildFunctions(states.Support());
        }

        return states.Compose(_nextStateSubstitution);
    }

    /// <summary>A far cheaper <see cref="StepsInto"/> that is right only for the steps out of one state.</summary>
    public Func<Bdd, Bdd> StepsIntoFrom(Bdd state)
    {
        var replacements = Registers.Zip(NextStateFunctions, (register, function) =>
            new Replacement(VariableOf(register), function.Restrict(state))
        );
        var substitution = Manager.NewComposition(replacements);
        return states => states.Compose(substitution);
    }

    /// <summary>Runs a computation, but gives up with null once it has taken a given amount of BDD work.</summary>
    public T? TryWithin<T>(long work, Func<T?> compute)
        where T : class => _workLimit.Try(Manager, work, compute);

    /// <summary>The choices that have an allowed step, and whose allowed steps are all among the given ones.</summary>
    public Bdd ChoicesEnsuring(Bdd steps)
    {
        var escaping = Game.Hidden.Count == 0 ? !steps : AllowedSteps.Product(!steps, _hidden);
        return PossibleChoices - escaping;
    }

    /// <summary>The environment's moves that the controller cannot complete to one of the choices.</summary>
    public Bdd UnanswerableMoves(Bdd choices) => EnvironmentMoves - choices.Project(_controllable);

    /// <summary>
    /// The states where the controller can complete every move of the environment to one of the choices.
    /// </summary>
    public Bdd StatesForcing(Bdd choices) => !UnanswerableMoves(choices).Project(_uncontrollable);

    /// <summary>The same for the intersection of two sets of choices, without building it.</summary>
    public Bdd StatesForcing(Bdd choices, Bdd others) =>
        !EnvironmentMoves.Product(!choices.Product(others, _controllable), _uncontrollable);

    public void Dispose() => Manager.Dispose();

    private List<int[]> AllocateVariables(List<Literal[]> order, bool hasNextVariables)
    {
        var registers = Registers.ToHashSet();
        List<int[]> groups = [];
        foreach (var group in order)
        {
            int first = Leaves.Count;
            foreach (var leaf in group)
            {
                _variableOfNode[leaf.Node] = Leaves.Count;
                Leaves.Add(leaf);
                if (hasNextVariables && registers.Contains(leaf))
                {
                    Leaves.Add(leaf);
                }
            }

            groups.Add([.. Enumerable.Range(first, Leaves.Count - first)]);
        }

        return groups;
    }

    private Bdd EncodeInitialStates()
    {
        var initialised = Game.Netlist.Registers.Where(register => register.Initial is not null).ToList();
        return Manager.Cube(
            initialised.ConvertAll(register => VariableOf(register.Current)),
            initialised.ConvertAll(register => register.Initial == true)
        );
    }

    private List<Bdd> BuildAllFunctions()
    {
        var variables = Registers.ConvertAll(VariableOf);
        BuildFunctions(variables);
        return variables.ConvertAll(variable => _builtFunctions[variable]);
    }

    private void BuildFunctions(List<int> variables)
    {
        var missing = variables.FindAll(_unbuiltFunctions.ContainsKey);
        if (missing.Count == 0)
        {
            return;
        }

        var functions = Convert(missing.ConvertAll(variable => _unbuiltFunctions[variable]));
        foreach (var (variable, function) in missing.Zip(functions))
        {
            _builtFunctions[variable] = function;
            _unbuiltFunctions.Remove(variable);
        }

        var replacements = _builtFunctions.Select(pair => new Replacement(pair.Key, pair.Value));
        _nextStateSubstitution = Manager.NewComposition(replacements);
    }
}
