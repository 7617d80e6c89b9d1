using Interlock.Core.Terms;
using Interlock.Solvers.Bdds;
using static Interlock.Core.Terms.TermBuilder;

namespace Interlock.Engines.Synthesis.Rules;

/// <summary>
/// Finds a short condition over the user's variables that is true in some states and false in some others. All the
/// rest are don't-cares. It first does without as many variables as it can. Then it covers the states with cubes of
/// values, each grown from one state until it would meet a state that is to be false, as Espresso's "expand" does. If
/// that takes too many cubes, the condition is a decision diagram.
/// </summary>
/// <param name="manager">Has the sets.</param>
/// <param name="variables">All that the sets depend on. Those that a reader would rather see come first.</param>
internal sealed class ConditionFinder(BddManager manager, IReadOnlyList<EncodedVariable> variables)
{
    /// <summary>Nobody reads a rule with more cases than this, and each costs work for every variable.</summary>
    private const int MostCubes = 24;

    /// <summary>A separating function of more nodes is no short rule, so none is looked for.</summary>
    private const int LargestToCover = 400;

    /// <summary>A cover over more variables is seldom found, and each cube costs their number squared.</summary>
    private const int MostVariablesToCover = 20;

    private readonly Dictionary<int, int> _ownerOfBit = variables
        .SelectMany((variable, index) => variable.Bits.Select(bit => (bit, index)))
        .ToDictionary();

    /// <summary>
    /// The nodes of the diagrams so far, which all conditions share. The functions keep their edges alive.
    /// </summary>
    private readonly List<(Bdd Function, Term Term)> _nodes = [];
    private Dictionary<int, Term> _nodesByEdge = [];
    private int _indexedAt;

    public Term Between(Bdd on, Bdd off) => Cover(on, off, out var separator) ?? Diagram(separator);

    /// <summary>A condition as a few cases; null if there is none such.</summary>
    public Term? Cover(Bdd on, Bdd off) => Cover(on, off, out _);

    private Term? Cover(Bdd on, Bdd off, out Bdd separator)
    {
        separator = on.Restrict(on | off);
        if (separator.Size > LargestToCover)
        {
            return null;
        }

        var read = VariablesOf(separator);
        var unread = Quantifying(variables.Except(read));
        on = on.Project(unread);
        off = off.Project(unread);
        foreach (var variable in Enumerable.Reverse(read).ToList())
        {
            var forgetting = Quantifying([variable]);
            var widerOn = on.Project(forgetting);
            if (!widerOn.Intersects(off))
            {
                on = widerOn;
                off = off.Project(forgetting);
                read.Remove(variable);
            }
        }

        separator = on.Restrict(on | off);
        if (read.Count > MostVariablesToCover)
        {
            return null;
        }

        return Cubes(on, off, read) is { } cubes ? Any(cubes.Select(cube => TermOf(cube, on, read))) : null;
    }

    private List<EncodedVariable> VariablesOf(Bdd function) =>
        [.. function.Support().Select(bit => _ownerOfBit[bit]).Distinct().Order().Select(index => variables[index])];

    private Projection Quantifying(IEnumerable<EncodedVariable> some) =>
        manager.Quantifying(some.SelectMany(variable => variable.Bits));

    private Bdd SetOf(IEnumerable<Bdd> tests) => manager.Conjoin([.. tests]);

    /// <summary>An irredundant cover. Each cube has a set of values for some of the variables.</summary>
    private List<OrderedDictionary<EncodedVariable, Bdd>>? Cubes(Bdd on, Bdd off, List<EncodedVariable> read)
    {
        List<OrderedDictionary<EncodedVariable, Bdd>> cubes = [];
        for (var uncovered = on; !uncovered.IsFalse; uncovered -= SetOf(cubes[^1].Values))
        {
            if (cubes.Count == MostCubes)
            {
                return null;
            }

            cubes.Add(Expand(uncovered, off, read));
        }

        foreach (var cube in cubes.ToList())
        {
            var others = cubes
                .Where(other => other != cube)
                .Aggregate(manager.False, (all, other) => all | SetOf(other.Values));
            if (on.IsSubsetOf(others))
            {
                cubes.Remove(cube);
            }
        }

        return cubes;
    }

    /// <summary>Grows one of some states into a cube: first by whole variables, and then by single values.</summary>
    private OrderedDictionary<EncodedVariable, Bdd> Expand(Bdd states, Bdd off, List<EncodedVariable> read)
    {
        Queue<bool> seed = new(states.LeastAssignment([.. read.SelectMany(variable => variable.Bits)]));
        OrderedDictionary<EncodedVariable, Bdd> cube = [];
        foreach (var variable in read)
        {
            cube[variable] = manager.Cube(variable.Bits, Array.ConvertAll(variable.Bits, _ => seed.Dequeue()));
        }

        foreach (var variable in Enumerable.Reverse(read))
        {
            if (!Without(variable).Intersects(off))
            {
                cube.Remove(variable);
            }
        }

        foreach (var variable in cube.Keys.Where(variable => variable.Bits.Length > 1).ToList())
        {
            cube[variable] = !off.Product(Without(variable), Quantifying(read.Except([variable])));
        }

        return cube;

        Bdd Without(EncodedVariable variable) =>
            SetOf(cube.Where(test => test.Key != variable).Select(test => test.Value));
    }

    /// <summary>
    /// A test may leave out the values that none of the cube's states has, where that makes it shorter.
    /// </summary>
    private Term TermOf(OrderedDictionary<EncodedVariable, Bdd> cube, Bdd on, List<EncodedVariable> read)
    {
        var covered = on & SetOf(cube.Values);
        List<Term> tests = [];
        foreach (var (variable, permitted) in cube)
        {
            var needed = variable.Bits.Length == 1 ? permitted : covered.Project(Quantifying(read.Except([variable])));
            tests.Add(variable.Test(variable.ValuesIn(needed), variable.ValuesIn(permitted)));
        }

        return All(tests);
    }

    /// <summary>A function as a multi-valued decision diagram, whose nodes are terms with no name yet.</summary>
    private Term Diagram(Bdd function)
    {
        if (function.IsTrue || function.IsFalse)
        {
            return Truth(function.IsTrue);
        }

        if (KnownNode(function) is { } known)
        {
            return known;
        }

        var variable = variables[_ownerOfBit[function.TopVariable]];
        var branches = variable.Split(function).Where(branch => !branch.Cofactor.IsFalse);
        var body = Any(
            branches.Select(branch => All(variable.Test(branch.Values, branch.Values), Diagram(branch.Cofactor)))
        );
        var node = body.Length <= 1 ? body : new NamedTerm(null, body);
        _nodes.Add((function, node));
        _nodesByEdge[function.Edge] = node;
        return node;
    }

    /// <summary>Edges change when the manager collects or reorders, and the index is then made again.</summary>
    private Term? KnownNode(Bdd function)
    {
        if (_indexedAt != manager.Relocations)
        {
            _nodesByEdge = _nodes
                .DistinctBy(node => node.Function.Edge)
                .ToDictionary(node => node.Function.Edge, node => node.Term);
            _indexedAt = manager.Relocations;
        }

        return _nodesByEdge.GetValueOrDefault(function.Edge)
            ?? (_nodesByEdge.GetValueOrDefault(Edges.Not(function.Edge)) is { } negation ? Not(negation) : null);
    }
}
