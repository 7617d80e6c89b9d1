using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Observers;

namespace Interlock.Core.Control;

/// <summary>
/// The plant of a control problem: a design with its contracts set apart. Its circuit is restricted by none of the
/// assumptions listed here.
/// </summary>
internal sealed record Plant(
    Circuit Circuit,
    IReadOnlyList<Port> Ports,
    IReadOnlyList<ContractClause> Assumptions,
    IReadOnlyList<ContractClause> Guarantees
)
{
    /// <summary>The nodes of the user's expressions, of which the clauses' conditions are made.</summary>
    public IReadOnlySet<int> Atoms { get; init; } = new HashSet<int>();

    /// <summary>The design's registers that are no ports, each as a variable whose bits are latches.</summary>
    public IReadOnlyList<Signal> Registers { get; init; } = [];

    /// <summary>The design's output ports; null if its language has none.</summary>
    public IReadOnlyList<Signal>? Outputs { get; init; }

    /// <summary>The names of the instances that it is directly made of.</summary>
    public IReadOnlyList<string> Components { get; init; } = [];

    /// <summary>What the design says of the controlled ports, and any controller must therefore keep to.</summary>
    public IReadOnlyList<ContractClause> Duties { get; init; } = [];
}

/// <summary>A variable that a controller can read. Its bits are leaves.</summary>
/// <param name="Signal">The variable, as the design gets it.</param>
/// <param name="Group">The name of the array or record that it is part of, else its own.</param>
internal sealed record Port(Signal Signal, string Group)
{
    /// <summary>Why a controller cannot set it; null if one can.</summary>
    public string? Objection { get; init; }

    /// <summary>The source marks it as a sensor, as data or as an alarm.</summary>
    public bool IsMarked { get; init; }

    /// <summary>It is declared as a part of the state, and so has its value before any input of the step.</summary>
    public bool IsStateVariable { get; init; }

    /// <summary>If a controller filters it, the leaves of the value that the environment asks for.</summary>
    public IReadOnlyList<Literal> Requested { get; init; } = [];

    public string Name => Signal.Name;
}

/// <summary>An assumption or a guarantee.</summary>
/// <param name="Property">The clause as a property to check.</param>
/// <param name="Meaning">What it asks of a run; null if it speaks of several.</param>
internal sealed record ContractClause(Property Property, Obligation? Meaning)
{
    public string Name => Property.Name;

    /// <summary>The instance that states it, or nothing for the top.</summary>
    public string Owner { get; init; } = "";

    /// <summary>If it names an input that is filtered: the same clause, said of the value that is requested.</summary>
    public ContractClause? OfRequests { get; init; }

    /// <summary>
    /// Its directive, such as <c>assume always x</c>, in the names of the top's ports; null if those do not suffice.
    /// </summary>
    public string? AtPorts { get; init; }

    /// <summary>Its directive, where the top's own signals may be named too.</summary>
    public string? AtTop { get; init; }
}

/// <summary>How the instances of a design are joined.</summary>
internal enum CutPoints
{
    Whole,

    /// <summary>Each instance's inputs are free, so that it stands alone.</summary>
    FreeInputs,

    /// <summary>Each instance's outputs are free, so that only the wiring is left.</summary>
    FreeOutputs,
}

/// <summary>How to take a design apart.</summary>
/// <param name="Filtered">The ports that get a request.</param>
/// <param name="CutPoints">How its instances are joined.</param>
internal sealed record PlantRequest(IReadOnlyCollection<string> Filtered, CutPoints CutPoints = CutPoints.Whole);
