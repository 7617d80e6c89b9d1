using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Generation;

/// <summary>The components, their ports and the channels that bind them, as a Mermaid diagram and a table. All its text is made of Promela's names.</summary>
internal sealed class ArchitectureDiagram(Topology topology)
{
    public string Page(string title)
    {
        var channels = topology
            .Ports.GroupBy(port => port.Channel)
            .Where(ports => ports.Any(port => topology.Controls(port.Component.Type)))
            .ToList();
        string Node(ProcessComponent own) => $"p{topology.Components.IndexOf(own)}";
        IEnumerable<string> Side(string name, bool controls) =>
            topology
                .Components.Where(own =>
                    topology.Controls(own.Type) == controls
                    && channels.Exists(ports => ports.Any(port => port.Component == own))
                )
                .ToList()
                is [_, ..] shown
                ? [$"  subgraph {name}", .. shown.Select(own => $"    {Node(own)}[\"{NameOf(own)}\"]"), "  end"]
                : [];
        string Ends(IEnumerable<ChannelPort> ports, bool sends) =>
            string.Join(
                ", ",
                ports
                    .Where(port => port.Sends == sends)
                    .Select(port =>
                        $"`{NameOf(port.Component)}`{(topology.Controls(port.Component.Type) ? "" : " (plant)")}"
                    )
            );
        return CodeText.Joined([
            $"<!-- {GeneratedProject.Mark} -->",
            $"# {title}",
            "",
            "```mermaid",
            "flowchart LR",
            .. Side("Controller", controls: true),
            .. Side("Plant", controls: false),
            .. channels.SelectMany(
                (ports, index) =>
                    ports.ToList() is [var one, var other] && one.Sends != other.Sends
                        ?
                        [
                            $"  {Node((one.Sends ? one : other).Component)} -- \"{ports.Key.Name}\" --> {Node((one.Sends ? other : one).Component)}",
                        ]
                        : ports
                            .Select(port =>
                                port.Sends
                                    ? $"  {Node(port.Component)} --> c{index}"
                                    : $"  c{index} --> {Node(port.Component)}"
                            )
                            .Prepend($"  c{index}([\"{ports.Key.Name}\"])")
            ),
            "```",
            "",
            "| Channel | Capacity | Ports that send | Ports that receive |",
            "| --- | ---: | --- | --- |",
            .. channels.Select(ports =>
                $"| `{ports.Key.Name}` | {ports.Key.Capacity} | {Ends(ports, sends: true)} | {Ends(ports, sends: false)} |"
            ),
        ]);
    }

    private string NameOf(ProcessComponent component) =>
        component.Type.Name
        + (
            topology.Components.Count(other => other.Type == component.Type) == 1 ? ""
            : component.Pid is int pid ? $"[{pid}]"
            : $"({string.Join(", ", component.Arguments.Zip(component.Type.Parameters, (argument, parameter) => argument switch { Constant known => parameter.Type.Format(known.Value), Load load => load.Variable.Name, _ => "_" }))})"
        );
}
