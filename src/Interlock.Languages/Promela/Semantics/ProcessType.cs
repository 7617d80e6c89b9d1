using Interlock.Languages.Promela.Syntax;

namespace Interlock.Languages.Promela.Semantics;

/// <summary>A proctype, a never claim or a trace assertion, as an automaton with a block of local memory.</summary>
internal sealed class ProcessType(int number, Proctype syntax)
{
    /// <summary>Its index in <see cref="PromelaProgram.Types"/>.</summary>
    public int Number => number;

    public Proctype Syntax => syntax;

    public string Name => syntax.Name.Text;

    public ProctypeKind Kind => syntax.Kind;

    public MemoryBlock Memory { get; } = new(isGlobal: false);

    /// <summary>The scalars that take the arguments.</summary>
    public List<Load> Parameters { get; } = [];

    /// <summary>The first is where it starts.</summary>
    public List<Location> Locations { get; } = [];

    /// <summary>For each label, the locations that have it. There are none if a process never rests there.</summary>
    public Dictionary<string, List<Location>> Labels { get; } = [];

    /// <summary>The condition of its <c>provided</c> clause, without which it takes no step.</summary>
    public PromelaTerm? Provided { get; set; }

    public int Priority { get; set; } = 1;

    public IEnumerable<LocationEdge> Transitions => Locations.SelectMany(location => location.Transitions);

    /// <summary>What it evaluates outside its statements: in first values, and in <c>provided</c>.</summary>
    public IEnumerable<PromelaTerm> OtherReads =>
        Memory.Initializers.SelectMany(store => store.Reads).Concat(Provided?.Parts() ?? []);

    public IEnumerable<PromelaTerm> Reads => Transitions.SelectMany(step => step.Command.Reads).Concat(OtherReads);

    public bool HasRole(LocationRoles role) => Locations.Exists(location => (location.Roles & role) != 0);
}
