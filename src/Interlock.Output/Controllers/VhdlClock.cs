using Interlock.Core.Circuits;
using Interlock.Output.Controllers.Printing;

namespace Interlock.Output.Controllers;

/// <summary>The clock of a generated entity. It has the type and the edge of the design's, if that has one.</summary>
internal sealed class VhdlClock(EntityInterface? design)
{
    /// <summary>The name of the entity's port, whatever the design calls its clock.</summary>
    public const string Port = "clk";

    private readonly ControlInput _source = design?.Clock ?? new ControlInput(Port, "'1'", "'0'");

    public string Subtype => (design is null ? null : VhdlText.SubtypeOf(design, _source.Name)) ?? "std_logic";

    public string Declaration => $"{Port} : in {Subtype}";

    /// <summary>Connects the port to the design's clock.</summary>
    public string Association => $"{Port} => {_source.Name}";

    /// <summary>
    /// The clauses before an entity. The clock may be of a subtype from one of the design's packages.
    /// </summary>
    public IEnumerable<string> Context
    {
        get
        {
            bool isStandard = Subtype.ToLowerInvariant() is "std_logic" or "std_ulogic" or "bit" or "boolean";
            return VhdlText.StandardContext.Union(isStandard ? [] : design!.Context, StringComparer.OrdinalIgnoreCase);
        }
    }

    public void WriteProcess(CodeText code, Action writeUpdates)
    {
        code.Blank();
        code.Comment("Follow the design's registers, and the observers of its properties.");
        code.Line($"process ({Port})");
        code.Open("begin");
        code.Open($"if {VhdlText.EdgeOf(_source with { Name = Port }, Subtype)} then");
        writeUpdates();
        code.Close("end if;");
        code.Close("end process;");
    }
}
