using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Interpretation;

/// <summary>One statement, or one whole d_step, as one process has carried it out.</summary>
internal sealed class Execution(ProcessState actor, LocationEdge step, GlobalState after)
{
    /// <summary>The process, as it is before the step.</summary>
    public ProcessState Actor => actor;

    /// <summary>The statement or, in a d_step, the first one.</summary>
    public LocationEdge Step => step;

    public GlobalState After => after;

    /// <summary>What it prints.</summary>
    public string? Output { get; set; }

    public List<MessageTransfer> Transfers { get; } = [];

    /// <summary>In a d_step, the statements after the first that are carried out.</summary>
    public HashSet<LocationEdge> LaterSteps => field ??= new(ReferenceEqualityComparer.Instance);

    /// <summary>What goes wrong, in order. Only a d_step can fail at several places.</summary>
    public List<RuntimeFault> Faults { get; } = [];

    public bool HasFault => Faults.Count > 0;

    /// <summary>A trace leaves out the jumps that the user did not write, unless they fail.</summary>
    public bool IsShown => Step.Text.Length > 0 || HasFault;

    /// <summary>Records a fault, unless its site has one already, as it may in a loop.</summary>
    public void Fail(RuntimeFault fault)
    {
        if (!Faults.Exists(earlier => earlier.Site == fault.Site))
        {
            Faults.Add(fault);
        }
    }
}

/// <summary>A message that enters or leaves a channel.</summary>
/// <param name="Channel">The name of the channel, with that of its process if it is local.</param>
/// <param name="Message">The fields, with commas between them.</param>
/// <param name="IsSend">Whether it enters.</param>
/// <param name="Position">Its position in the buffer.</param>
/// <param name="IsKept">It is received, but stays in the buffer.</param>
/// <param name="Action">The action that this stands for, if it is one.</param>
/// <param name="Declared">The declaration of the channel.</param>
internal sealed record MessageTransfer(
    string Channel,
    string Message,
    bool IsSend,
    int Position,
    bool IsKept,
    string? Action,
    Channel Declared
);
