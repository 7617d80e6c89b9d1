using Interlock.Languages.Promela.Semantics;
using static Interlock.Languages.Promela.Generation.ProjectText;

namespace Interlock.Languages.Promela.Generation;

/// <summary>
/// Writes a Markdown page with the components and the channels between them, as a Mermaid diagram and as a table. Only
/// the channels that the controller uses are shown. All the text is made of Promela's names, so nothing is escaped.
/// </summary>
internal sealed class ArchitectureDiagram(ChannelTopology topology)
{
    /// <summary>The ports of each channel that is shown.</summary>
    private readonly List<IGrouping<Channel, ChannelPort>> _channels =
    [
        .. topology
            .Ports.GroupBy(port => port.Channel)
            .Where(ports => ports.Any(port => topology.IsInController(port.Component.Type))),
    ];

    public string WritePage(string title) =>
        JoinLines([
            $"<!-- {GeneratedProject.Mark} -->",
            $"# {title}",
            "",
            "```mermaid",
            "flowchart LR",
            .. WriteSubgraph("Controller", isController: true),
            .. WriteSubgraph("Plant", isController: false),
            .. _channels.SelectMany(WriteEdges),
            "```",
            "",
            "| Channel | Capacity | Ports that send | Ports that receive |",
            "| --- | ---: | --- | --- |",
            .. _channels.Select(WriteTableRow),
        ]);

    private static string DescribeArgument(PromelaTerm argument, Load parameter) =>
        argument switch
        {
            Constant constant => parameter.Type.Format(constant.Value),
            Load load => load.Variable.Name,
            _ => "_",
        };

    private List<string> WriteSubgraph(string name, bool isController)
    {
        var nodes = topology
            .Components.Where(component =>
                topology.IsInController(component.Type) == isController && IsShown(component)
            )
            .Select(component => $"    {NodeOf(component)}[\"{NameOf(component)}\"]")
            .ToList();
        return nodes.Count == 0 ? [] : [$"  subgraph {name}", .. nodes, "  end"];
    }

    private bool IsShown(ProcessComponent component) =>
        _channels.Exists(ports => ports.Any(port => port.Component == component));

    /// <summary>A channel with one sender and one receiver is an edge. Any other is a node of its own.</summary>
    private List<string> WriteEdges(IGrouping<Channel, ChannelPort> ports, int channelNumber)
    {
        var senders = ports.Where(port => port.Sends).ToList();
        var receivers = ports.Where(port => !port.Sends).ToList();
        if (senders is [var sender] && receivers is [var receiver])
        {
            return [$"  {NodeOf(sender.Component)} -- \"{ports.Key.Name}\" --> {NodeOf(receiver.Component)}"];
        }

        string channel = $"c{channelNumber}";
        List<string> lines = [$"  {channel}([\"{ports.Key.Name}\"])"];
        foreach (var port in ports)
        {
            string component = NodeOf(port.Component);
            lines.Add(port.Sends ? $"  {component} --> {channel}" : $"  {channel} --> {component}");
        }

        return lines;
    }

    private string WriteTableRow(IGrouping<Channel, ChannelPort> ports)
    {
        string senders = CommaSeparated(ports.Where(port => port.Sends).Select(DescribePort));
        string receivers = CommaSeparated(ports.Where(port => !port.Sends).Select(DescribePort));
        return $"| `{ports.Key.Name}` | {ports.Key.Capacity} | {senders} | {receivers} |";
    }

    private string DescribePort(ChannelPort port)
    {
        string name = $"`{NameOf(port.Component)}`";
        return topology.IsInController(port.Component.Type) ? name : $"{name} (plant)";
    }

    private string NodeOf(ProcessComponent component) => $"p{topology.Components.IndexOf(component)}";

    /// <summary>Components of one proctype are told apart by their pids, or else by their arguments.</summary>
    private string NameOf(ProcessComponent component)
    {
        var type = component.Type;
        if (topology.Components.Count(other => other.Type == type) == 1)
        {
            return type.Name;
        }

        return component.Pid is int pid
            ? $"{type.Name}[{pid}]"
            : $"{type.Name}({CommaSeparated(component.Arguments.Zip(type.Parameters, DescribeArgument))})";
    }
}
