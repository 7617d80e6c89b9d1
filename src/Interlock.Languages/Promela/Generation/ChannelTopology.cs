using Interlock.Core;
using Interlock.Core.Text;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Generation;

/// <summary>A component's use of a channel, to send or to receive.</summary>
internal sealed record ChannelPort(ProcessComponent Component, Channel Channel, bool Sends);

/// <summary>
/// Who may send and receive on which channel, and where the boundary runs between the controller and its environment.
/// The user names the proctypes of the environment, which model the plant; all others are the controller.
/// </summary>
internal sealed class ChannelTopology
{
    public ChannelTopology(PromelaProgram program, IReadOnlyList<string> environment, Budget budget)
    {
        Environment = [.. environment.Select(name => FindProctype(program, name))];
        PointsTo = ChannelPointsTo.Analyse(program, budget);
        Controller = [.. program.ProcessTypes.Where(type => IsInController(type) && EverRuns(type))];
        Ports = [.. Components.SelectMany(FindPorts).Distinct()];
        Inbound = FindBoundaryChannels(environmentSends: true);
        Outbound = FindBoundaryChannels(environmentSends: false);
    }

    public HashSet<ProcessType> Environment { get; }

    /// <summary>The proctypes of the controller that ever run.</summary>
    public List<ProcessType> Controller { get; }

    public ChannelPointsTo PointsTo { get; }

    public List<ProcessComponent> Components => PointsTo.Components;

    public List<ChannelPort> Ports { get; }

    /// <summary>The channels on which the environment sends to the controller.</summary>
    public List<Channel> Inbound { get; }

    /// <summary>The channels on which the environment receives from the controller.</summary>
    public List<Channel> Outbound { get; }

    /// <summary>The channels between the controller and the environment, in either direction.</summary>
    public IEnumerable<Channel> Boundary => Inbound.Union(Outbound);

    /// <summary>The channels whose contents or length the controller looks at without receiving.</summary>
    private HashSet<Channel> Polled =>
        field ??= [.. Components.Where(component => IsInController(component.Type)).SelectMany(FindPolledChannels)];

    /// <summary>Whether a proctype belongs to the controller.</summary>
    public bool IsInController(ProcessType type) => !Environment.Contains(type);

    private static ProcessType FindProctype(PromelaProgram program, string name) =>
        program.ProcessTypes.FirstOrDefault(type => type.Name == name)
        ?? throw new InputException(
            DiagnosticCode.UnknownName,
            place: null,
            $"there is no proctype '{name}'",
            Spelling.Suggest(name, program.ProcessTypes.Select(type => type.Name))
        );

    private bool EverRuns(ProcessType type) => Components.Exists(component => component.Type == type);

    private IEnumerable<ChannelPort> FindPorts(ProcessComponent component)
    {
        foreach (var transfer in component.Type.Transitions.Select(step => step.Command).OfType<Transfer>())
        {
            foreach (var channel in PointsTo.ChannelsOf(component, transfer.Channel))
            {
                yield return new ChannelPort(component, channel, Sends: transfer is Send);
            }
        }
    }

    private IEnumerable<Channel> FindPolledChannels(ProcessComponent component) =>
        component.Type.Reads.SelectMany(term =>
            term switch
            {
                PollTerm poll => PointsTo.ChannelsOf(component, poll.Channel),
                OperatorTerm { Op: PromelaOperator.Length or PromelaOperator.IsFull, Operands: [var channel] } =>
                    PointsTo.ChannelsOf(component, channel),
                _ => [],
            }
        );

    /// <summary>The channels on which the controller notices the environment sending, or receiving.</summary>
    private List<Channel> FindBoundaryChannels(bool environmentSends)
    {
        // On a buffered channel, two that go in the same direction affect each other too, through its contents.
        bool IsAffected(ChannelPort port) => port.Sends != environmentSends || port.Channel.Capacity > 0;

        bool ControllerNotices(Channel channel) =>
            Ports.Exists(port => port.Channel == channel && IsInController(port.Component.Type) && IsAffected(port))
            || Polled.Contains(channel);

        var environmentPorts = Ports.Where(port =>
            !IsInController(port.Component.Type) && port.Sends == environmentSends
        );
        return [.. environmentPorts.Select(port => port.Channel).Distinct().Where(ControllerNotices)];
    }
}
