using Interlock.Core.Text;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Generation;

/// <summary>What all the writers of one generated project share.</summary>
internal sealed record GenerationContext(
    PromelaProgram Program,
    ChannelTopology Topology,
    UsedDeclarations Used,
    ProjectIdentifiers Names,
    TypeWriter Types
)
{
    public static GenerationContext Create(PromelaProgram program, ChannelTopology topology)
    {
        var used = UsedDeclarations.Find(program, topology);
        var names = ProjectIdentifiers.Assign(topology.Controller, used);
        var types = TypeWriter.Create(used.Variables, names, topology.PointsTo);
        return new GenerationContext(program, topology, used, names, types);
    }

    /// <summary>The error for a part of the model that generated code cannot do.</summary>
    public static InputException NotImplementable(SourceSpan? place, string message, string? hint = null) =>
        new(DiagnosticCode.NotImplementable, place, message, hint);

    /// <summary>The global variable, or the part of one, whose declaration creates a channel.</summary>
    public Load HolderOf(Channel channel) =>
        Program.Globals.Initializers.First(store => Topology.PointsTo.ChannelCreatedBy(store) == channel).Target;
}
