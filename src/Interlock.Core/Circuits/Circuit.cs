using Interlock.Core.Text;

namespace Interlock.Core.Circuits;

/// <summary>
/// A finite-state system over bits. A run starts in a state that meets <see cref="Initial"/>; at each step one
/// process moves, in any way that meets its constraints. A synchronous design has a single process.
/// </summary>
internal sealed record Circuit
{
    public required Aig Graph { get; init; }

    public required IReadOnlyList<Latch> Latches { get; init; }

    /// <summary>Leaves that take any value that the constraints allow, afresh at each step.</summary>
    public IReadOnlyList<Literal> Inputs { get; init; } = [];

    public required IReadOnlyList<Constraint> Initial { get; init; }

    public required IReadOnlyList<CircuitProcess> Processes { get; init; }

    /// <summary>
    /// Statements such as "these bits encode a value of their type", which the constraints make true of every step.
    /// They add nothing to the runs; they tell an engine which valuations it need not care about.
    /// </summary>
    public IReadOnlyList<Literal> Domains { get; init; } = [];

    /// <summary>A fair run makes each of these true at infinitely many steps.</summary>
    public IReadOnlyList<Literal> Justice { get; init; } = [];

    /// <summary>A fair run also meets each of these conditions of strong fairness.</summary>
    public IReadOnlyList<Compassion> Compassion { get; init; } = [];

    /// <summary>The user's variables, in declaration order.</summary>
    public IReadOnlyList<Signal> Signals { get; init; } = [];

    /// <summary>
    /// The restrictions on a step are assumptions about the environment. A run that they stop is then no mistake, and
    /// a failure counts only in a step that meets them. Otherwise they are part of the design: a state with no step
    /// is a dead end, and a failure in it counts.
    /// </summary>
    public bool RestrictionsAreAssumptions { get; init; }

    /// <summary>
    /// Each latch's next value is a function of the state and the inputs, so the inputs are the only choice. SAT
    /// usually does better on such a circuit than BDDs do.
    /// </summary>
    public bool HasNextStateFunctions { get; init; }

    /// <summary>
    /// A trace shows each state together with the inputs of the step that leaves it, as one cycle of a waveform.
    /// Otherwise inputs belong to the step between two states, and the last state has none.
    /// </summary>
    public bool ShowsCycles { get; init; }

    /// <summary>Its inputs, clock and resets as the outside sees them, if its language has such a boundary.</summary>
    public DesignInterface? Interface { get; init; }

    /// <summary>The arrays of latches that the front end knows to be used as memories.</summary>
    public IReadOnlyList<MemoryArray> Memories { get; init; } = [];

    /// <summary>The registers that the front end knows to count.</summary>
    public IReadOnlyList<Counter> Counters { get; init; } = [];

    /// <summary>The names that code which is written for the design must keep clear of.</summary>
    public DeclaredNames Names { get; init; } = DeclaredNames.None;

    /// <summary>Every run can go on for ever, and is fair.</summary>
    public bool IsUnrestricted => NeverBlocks && Justice.Count + Compassion.Count == 0;

    public IEnumerable<Literal> FairnessLiterals =>
        Justice.Concat(Compassion.SelectMany(pair => (Literal[])[pair.Request, pair.Response]));

    /// <summary>Whether the form of the constraints alone shows that every process can always move.</summary>
    public bool NeverBlocks => Processes.All(process => process.Constraints.All(constraint => constraint.IsDefinition));

    /// <summary>The variables that make up a state.</summary>
    public List<Signal> StateVariables() => VariablesOn(Latches.Select(latch => latch.Current));

    public List<Signal> InputVariables() => VariablesOn(Inputs);

    /// <summary>The signals that are made of some leaves alone. Of two names for one leaf, the first counts.</summary>
    private List<Signal> VariablesOn(IEnumerable<Literal> leaves)
    {
        HashSet<Literal> unclaimed = [.. leaves];
        List<Signal> variables = [];
        foreach (var signal in Signals)
        {
            if (signal.Bits.Count > 0 && TryClaim(signal, unclaimed))
            {
                variables.Add(signal);
            }
        }

        return variables;
    }

    /// <summary>Takes a signal's bits out of a set, up to the first that is not in it.</summary>
    private static bool TryClaim(Signal signal, HashSet<Literal> unclaimed)
    {
        foreach (var bit in signal.Bits)
        {
            if (!unclaimed.Remove(bit))
            {
                return false;
            }
        }

        return true;
    }
}

/// <summary>One bit of state: a leaf for its value before a step, and one for its value after.</summary>
internal sealed record Latch(Literal Current)
{
    public Literal Next => Literal.OfNode(Current.Node + 1);
}

/// <summary>A condition on the initial state, or on a step.</summary>
/// <param name="Holds">The condition.</param>
/// <param name="Defines">
/// Leaves that can always be chosen so as to meet it, whatever the others are; empty if it may rule the others out. In
/// one list of constraints, no leaf is defined twice or in terms of itself. So a definition that nothing reads can be
/// dropped.
/// </param>
/// <param name="Values">When there is only one such choice, the function for each defined leaf.</param>
internal sealed record Constraint(Literal Holds, IReadOnlyList<Literal> Defines, IReadOnlyList<Literal>? Values = null)
{
    public bool IsDefinition => Defines.Count > 0;

    /// <summary>A constraint that defines nothing, and so may leave a state with no step.</summary>
    public static Constraint Restriction(Literal holds) => new(holds, []);

    /// <summary>The definition that gives each leaf the value with the same index.</summary>
    public static Constraint Function(Aig graph, IReadOnlyList<Literal> leaves, IReadOnlyList<Literal> values) =>
        new(graph.And(leaves.Select((leaf, i) => graph.Iff(leaf, values[i]))), leaves, values);
}

/// <summary>One of the parts that take turns.</summary>
/// <param name="Name">The user's name for it.</param>
/// <param name="Running">True at the steps that it takes. Only fairness and properties read it.</param>
/// <param name="Writes">The latches that it may change. All others keep their values.</param>
/// <param name="Constraints">
/// Its steps, over current values, inputs, and the next values of the latches that it writes.
/// </param>
internal sealed record CircuitProcess(
    string Name,
    Literal Running,
    IReadOnlyList<Latch> Writes,
    IReadOnlyList<Constraint> Constraints
);

/// <summary>Strong fairness: a fair run with infinitely many requests has infinitely many responses.</summary>
internal sealed record Compassion(Literal Request, Literal Response);

/// <summary>
/// A mistake that a front end can state but not decide, such as a <c>case</c> that misses a value. The model is
/// rejected if some valuation within the domains makes <paramref name="When"/> true.
/// </summary>
internal sealed record WellFormednessCheck(Literal When, SourceSpan Place, Func<Valuation, Diagnostic> Describe);
