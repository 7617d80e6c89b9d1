using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Core.Models;

namespace Interlock;

/// <summary>
/// A controller that was proved on its design. In each step it reads its inputs, sets its outputs, and updates its
/// registers.
/// </summary>
public sealed class Controller
{
    internal Controller(string name, ControllerLogic logic)
    {
        Name = name;
        Logic = logic;
    }

    /// <summary>The variables that it sets, in order of priority.</summary>
    public IReadOnlyList<string> Outputs => [.. Logic.Outputs.Select(output => output.Pin.Port.Name).Distinct()];

    /// <summary>The number of bits that it remembers.</summary>
    public int Registers => Logic.Registers.Count;

    /// <summary>Its size, in gates of two inputs.</summary>
    public int Gates => Logic.Graph.Cone(Logic.Roots).Count(Logic.Graph.IsGate);

    /// <summary>The name of the design that it is for.</summary>
    internal string Name { get; }

    internal ControllerLogic Logic { get; }

    /// <summary>The same in the design's variables and values; null for a design that is bare gates.</summary>
    internal TypedController? Typed { get; init; }

    internal DesignInterface? Interface { get; init; }

    internal DeclaredNames DesignNames { get; init; } = DeclaredNames.None;

    /// <summary>For the controller of a schedule, what its inputs and outputs mean.</summary>
    internal IReadOnlyList<string> Legend { get; init; } = [];

    /// <summary>It is that of a schedule, and so has a table where others have a plant.</summary>
    internal bool IsSchedule => OpenLoop is null;

    /// <summary>What it was made from, and what was proved of it.</summary>
    internal CodeOrigin Origin { get; set; } = CodeOrigin.Unknown;

    /// <summary>All that it could have read.</summary>
    internal IReadOnlyList<Port> Ports { get; init; } = [];

    /// <summary>The design with its properties, where the pins of the outputs are still free inputs.</summary>
    internal Lazy<CircuitModel>? OpenLoop { get; init; }

    /// <summary>The design under its control, with the properties.</summary>
    internal Lazy<NamedNetlist>? ClosedLoop { get; init; }

    /// <summary>What the controlled design assumes, and was proved to guarantee, as named directives.</summary>
    internal IReadOnlyList<(string Name, string Directive)> Contract { get; init; } = [];
}
