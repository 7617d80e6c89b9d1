using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Interpretation;

/// <summary>A running process in a <see cref="GlobalState"/>, or the never claim, which has no pid.</summary>
internal sealed class ProcessState(int pid, Location at, byte[] locals)
{
    /// <summary>Stands in for a pid where the never claim moves, or where no process evaluates a term.</summary>
    public const int NoPid = -1;

    public int Pid => pid;

    public Location At { get; set; } = at;

    public byte[] Locals => locals;

    public int Priority { get; set; } = 1;

    public ProcessType Type => At.Owner;

    public string Name => pid == NoPid ? Type.Name : $"{Type.Name}[{pid}]";

    /// <summary>It has ended, or is at an end label, so it is no deadlock if it never moves again.</summary>
    public bool IsAtValidEnd => (At.Roles & LocationRoles.End) != 0;

    public ProcessState Copy() => new(pid, At, [.. locals]) { Priority = Priority };
}
