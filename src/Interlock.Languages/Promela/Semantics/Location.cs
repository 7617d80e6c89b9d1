using Interlock.Core.Text;

namespace Interlock.Languages.Promela.Semantics;

/// <summary>What the labels of a location say: their names start with "end", "progress" or "accept".</summary>
[Flags]
internal enum LocationRoles
{
    None = 0,
    End = 1,
    Progress = 2,
    Accept = 4,
}

/// <summary>A control state of a process's automaton: a place where the process can be.</summary>
internal sealed class Location(int number, ProcessType owner, SourceSpan place)
{
    /// <summary>Unique in the program, and never 0.</summary>
    public int Number => number;

    public ProcessType Owner => owner;

    public SourceSpan Place => place;

    /// <summary>The steps from here, in the order in which they are tried.</summary>
    public List<LocationEdge> Transitions { get; } = [];

    public LocationRoles Roles { get; set; }

    /// <summary>It is inside an <c>atomic</c>, so a process stays here only if it is blocked.</summary>
    public bool IsInAtomic { get; init; }

    /// <summary>It is inside a <c>d_step</c>, so a process never stays here.</summary>
    public bool IsInDeterministicStep { get; init; }

    /// <summary>Its position among the process's statements. Every loop has a step that does not raise it.</summary>
    public int Order { get; init; }

    /// <summary>What a process does here depends on which of its steps are blocked.</summary>
    public bool SeesBlocking =>
        IsInAtomic
        || IsInDeterministicStep
        || Transitions.Exists(step => step.Command is ElseGuard || step.Rank > 0 || step.Group != 0);

    /// <summary>It is the closing brace of the body.</summary>
    public bool IsFinal => Transitions is [{ Command: Exit }];
}

/// <summary>A step from a location.</summary>
/// <param name="Command">What it does.</param>
/// <param name="Target">Where it leads.</param>
/// <param name="IsAtomic">The process goes on at once, if it can.</param>
/// <param name="Place">Where it is written.</param>
/// <param name="Text">How a trace shows it; empty for a jump that the user did not write.</param>
internal sealed record LocationEdge(Command Command, Location Target, bool IsAtomic, SourceSpan Place, string Text)
{
    public required SourceStatement Statement { get; init; }

    /// <summary>
    /// It is taken only if no step of a lower rank can be. The escapes of an <c>unless</c> rank below what they guard.
    /// </summary>
    public int Rank { get; init; }

    /// <summary>
    /// The first statements of one <c>d_step</c> share a group, of which only the first possible one is taken. 0 is
    /// no group.
    /// </summary>
    public int Group { get; init; }
}
