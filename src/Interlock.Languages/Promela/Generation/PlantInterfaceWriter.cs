using Interlock.Languages.Promela.Semantics;
using static Interlock.Languages.Promela.Generation.ProjectText;

namespace Interlock.Languages.Promela.Generation;

/// <summary>
/// Writes <c>IPlant</c>, which the user implements in place of the model's environment, and the statements that connect
/// it to the controller's channels. It has two methods for each direction in which the plant uses a channel.
/// </summary>
internal sealed class PlantInterfaceWriter(GenerationContext context)
{
    private readonly List<BoundaryChannel> _boundary = NameChannels(context.Topology.Boundary);

    public List<string> WriteInterface()
    {
        List<string[]> methods =
        [
            [
                DocComment(
                    "Called when the controller can do nothing more. "
                        + "Waits for something to change, and gives false if nothing ever will."
                ),
                "ValueTask<bool> AdvanceAsync(CancellationToken stop);",
            ],
            .. _boundary.SelectMany(WriteMethods),
        ];
        return
        [
            DocComment(
                "What the controller needs of the plant. "
                    + "No two calls overlap, and only <see cref=\"AdvanceAsync\"/> may take time."
            ),
            .. Block("public interface IPlant", Paragraphs(methods)),
        ];
    }

    /// <summary>The statements that start the process which stands for the plant.</summary>
    public List<string> WriteConnections()
    {
        List<string> lines = ["PlantProcess ends = new(scheduler);"];
        foreach (var (channel, name) in _boundary.Where(boundary => PlantReceivesOn(boundary.Channel)))
        {
            lines.Add($"ends.Receives({WritePath(channel)}, plant.Accepts{name}, plant.Receive{name});");
        }

        foreach (var (channel, name) in _boundary.Where(boundary => PlantSendsOn(boundary.Channel)))
        {
            lines.Add($"ends.Sends({WritePath(channel)}, plant.Offers{name}, plant.Sent{name});");
        }

        lines.Add("scheduler.Start(ends);");
        return lines;
    }

    private static List<BoundaryChannel> NameChannels(IEnumerable<Channel> channels)
    {
        IdentifierScope scope = new(reserved: [], StringComparer.Ordinal);
        List<BoundaryChannel> named = [];
        foreach (var channel in channels)
        {
            named.Add(new BoundaryChannel(channel, scope.Allocate(PascalCase(channel.Name))));
        }

        return named;
    }

    private bool PlantReceivesOn(Channel channel) => context.Topology.Outbound.Contains(channel);

    private bool PlantSendsOn(Channel channel) => context.Topology.Inbound.Contains(channel);

    private string WritePath(Channel channel)
    {
        var holder = context.HolderOf(channel);
        return new ExpressionWriter(context, holder.Variable.Place).WritePath(holder).Text;
    }

    /// <summary>The lines of each method for one channel.</summary>
    private IEnumerable<string[]> WriteMethods(BoundaryChannel boundary)
    {
        var (channel, name) = boundary;
        string message = context.Types.MessageType(channel, context.HolderOf(channel).Variable.Place);
        string mention = $"<c>{channel.Name}</c>";
        if (PlantReceivesOn(channel))
        {
            yield return
            [
                DocComment($"Whether the plant is ready for this message on {mention}."),
                $"bool Accepts{name}({message} message) => true;",
            ];
            yield return
            [
                DocComment($"The plant gets a message on {mention}."),
                $"void Receive{name}({message} message);",
            ];
        }

        if (PlantSendsOn(channel))
        {
            yield return
            [
                DocComment($"The messages that the plant is ready to send on {mention}. To ask must change nothing."),
                $"IEnumerable<{message}> Offers{name}();",
            ];
            yield return [DocComment("One of those has been sent."), $"void Sent{name}({message} message);"];
        }
    }

    /// <summary>A channel to or from the plant, and what the names of its methods end with.</summary>
    private sealed record BoundaryChannel(Channel Channel, string Name);
}
