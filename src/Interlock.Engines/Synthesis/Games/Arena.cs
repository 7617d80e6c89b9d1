using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Engines.Symbolic.Diagrams;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>A game as diagrams. It has no transition relation: a set of states is carried one step back by putting each register's function in its place.</summary>
internal sealed class Arena : IDisposable
{
    private readonly Dictionary<int, int> _variables = [];
    private readonly Projection _controllable;
    private readonly Projection _uncontrollable;
    private readonly Projection _hidden;
    private readonly Dictionary<int, Literal> _unbuilt;
    private readonly Dictionary<int, Bdd> _functions = [];
    private Composition _step;
    private long _mostWork = long.MaxValue;

    /// <summary>Encodes a game.</summary>
    /// <param name="game">The game.</param>
    /// <param name="order">Its leaves, from the top down, in groups that stay together.</param>
    /// <param name="hasSpares">Whether each register is followed by a variable for its next value.</param>
    /// <param name="sifting">How hard to look for a better order.</param>
    /// <param name="budget">The limits.</param>
    public Arena(Game game, List<Literal[]> order, bool hasSpares, SiftingPolicy sifting, Budget budget)
    {
        var (netlist, registers) = (
            game.Netlist,
            game.Netlist.Registers.Select(register => register.Current).ToHashSet()
        );
        (Game, Budget) = (game, budget);
        IEnumerable<int> Allocate(Literal leaf)
        {
            _variables[leaf.Node] = Leaves.Count;
            Leaves.AddRange(hasSpares && registers.Contains(leaf) ? [leaf, leaf] : [leaf]);
            return Enumerable.Range(_variables[leaf.Node], Leaves.Count - _variables[leaf.Node]);
        }

        Manager = new BddManager(
            order.ConvertAll(group => group.SelectMany(Allocate).ToArray()),
            budget.Until(() => Manager?.Work > _mostWork),
            sifting
        );
        try
        {
            Uncontrollable = [.. netlist.Inputs.Except(game.Controllable).Except(game.Hidden)];
            (_controllable, _uncontrollable, _hidden) = (
                Over(game.Controllable),
                Over(Uncontrollable),
                Over(game.Hidden)
            );
            var known = netlist.Registers.Where(register => register.Initial is not null).ToList();
            Initial = Manager.Cube(
                known.ConvertAll(register => VariableOf(register.Current)),
                known.ConvertAll(register => register.Initial == true)
            );
            _unbuilt = netlist.Registers.ToDictionary(
                register => VariableOf(register.Current),
                register => register.Next
            );
            _step = Manager.NewComposition([]);
            Allowed = Of(netlist.Constraint);
            Possible = Allowed.Project(_hidden);
            Offered = Possible.Project(_controllable);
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

    /// <summary>The leaf of each variable.</summary>
    public List<Literal> Leaves { get; } = [];

    public List<Literal> Uncontrollable { get; }

    public Bdd Initial { get; }

    /// <summary>Each register's next value.</summary>
    public List<Bdd> Functions =>
        field ??= Build([.. Game.Netlist.Registers.Select(register => VariableOf(register.Current))])
            .ConvertAll(variable => _functions[variable]);

    /// <summary>The steps that the environment's assumptions allow.</summary>
    public Bdd Allowed { get; }

    /// <summary>The choices of both players that some allowed step goes with.</summary>
    public Bdd Possible { get; }

    /// <summary>The environment's choices that some allowed step goes with.</summary>
    public Bdd Offered { get; }

    public int VariableOf(Literal leaf) => _variables[leaf.Node];

    public Projection Over(IEnumerable<Literal> leaves) => Manager.Quantifying(leaves.Select(VariableOf));

    public List<Bdd> Convert(IReadOnlyList<Literal> literals) =>
        new GateConversion(Game.Netlist.Graph, Manager, _variables, Budget).Convert(literals);

    public Bdd Of(Literal literal) => Convert([literal])[0];

    /// <summary>The least values of some leaves in a set that is not empty, as a cube.</summary>
    public Bdd Pick(Bdd set, IEnumerable<Literal> leaves)
    {
        List<int> variables = [.. leaves.Select(VariableOf)];
        return Manager.Cube(variables, set.LeastAssignment(variables));
    }

    /// <summary>The steps that end in some states.</summary>
    public Bdd Into(Bdd states)
    {
        Build(_unbuilt.Count == 0 ? [] : states.Support());
        return states.Compose(_step);
    }

    /// <summary>The same, far more cheaply, for the steps out of one state.</summary>
    public Func<Bdd, Bdd> IntoFrom(Bdd state)
    {
        var step = Manager.NewComposition(
            Game.Netlist.Registers.Zip(Functions, (register, function) =>
                new Replacement(VariableOf(register.Current), function.Restrict(state))
            )
        );
        return states => states.Compose(step);
    }

    /// <summary>Works something out, or gives null once that has taken some effort.</summary>
    public T? Within<T>(long effort, Func<T?> work)
        where T : class
    {
        _mostWork = Manager.Work + effort;
        try
        {
            return work();
        }
        catch (LimitException) when (Manager.Work > _mostWork)
        {
            return null;
        }
        finally
        {
            _mostWork = long.MaxValue;
        }
    }

    /// <summary>The choices of both players after which there is an allowed step, and every one is among some steps.</summary>
    public Bdd Ensuring(Bdd steps) => Possible - (Game.Hidden.Count == 0 ? !steps : Allowed.Product(!steps, _hidden));

    /// <summary>The environment's choices to which the controller has no answer among some choices of both.</summary>
    public Bdd Unanswered(Bdd choices) => Offered - choices.Project(_controllable);

    /// <summary>The states where, whatever the environment chooses, the controller has an answer among some choices of both.</summary>
    public Bdd Answering(Bdd choices) => !Unanswered(choices).Project(_uncontrollable);

    /// <summary>The same for the choices in both of two sets, without building those.</summary>
    public Bdd Answering(Bdd choices, Bdd others) =>
        !Offered.Product(!choices.Product(others, _controllable), _uncontrollable);

    /// <summary>The states from which the controller can force one of some steps.</summary>
    public Bdd ControllablePredecessors(Bdd steps) => Answering(Ensuring(steps));

    public void Dispose() => Manager.Dispose();

    /// <summary>A register's function is built when it is first needed. Many never are.</summary>
    private List<int> Build(List<int> variables)
    {
        if (variables.FindAll(_unbuilt.ContainsKey) is [_, ..] fresh)
        {
            fresh
                .Zip(Convert(fresh.ConvertAll(variable => _unbuilt[variable])))
                .ToList()
                .ForEach(pair => _functions[pair.First] = pair.Second);
            fresh.ForEach(variable => _unbuilt.Remove(variable));
            _step = Manager.NewComposition(_functions.Select(pair => new Replacement(pair.Key, pair.Value)));
        }

        return variables;
    }
}
