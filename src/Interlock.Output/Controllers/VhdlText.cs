using Interlock.Core.Circuits;
using Interlock.Output.Controllers.Printing;

namespace Interlock.Output.Controllers;

/// <summary>The pieces of VHDL that generated entities have in common.</summary>
internal static class VhdlText
{
    public static IReadOnlyList<string> StandardContext { get; } = ["library ieee;", "use ieee.std_logic_1164.all;"];

    public static CodeText NewCode() => new("--", indentation: 2);

    public static void WriteEntity(CodeText code, string name, IEnumerable<string> generics, IEnumerable<string> ports)
    {
        code.Open($"entity {name} is");
        WriteList(code, "generic", [.. generics], separator: ";", ending: ";");
        WriteList(code, "port", [.. ports], separator: ";", ending: ";");
        code.Close("end entity;");
        code.Blank();
    }

    /// <summary>An instance, given its label with its entity, and its associations.</summary>
    public static void WriteInstance(CodeText code, string heading, List<string> generics, List<string> ports)
    {
        code.Blank();
        code.Open(generics.Count + ports.Count == 0 ? $"{heading};" : heading);
        WriteList(code, "generic map", generics, separator: ",", ending: ports.Count == 0 ? ";" : "");
        WriteList(code, "port map", ports, separator: ",", ending: ";");
        code.Close();
        code.Blank();
    }

    /// <summary>The subtype of a port; null if the design has no such port.</summary>
    public static string? SubtypeOf(EntityInterface design, string? portName) =>
        design.Ports.FirstOrDefault(port => port.Name == portName).Subtype;

    /// <summary>Whether a subtype is <c>std_logic</c>, <c>std_ulogic</c> or a vector of them.</summary>
    public static bool IsStdLogic(string subtype) => subtype.StartsWith("std_", StringComparison.OrdinalIgnoreCase);

    /// <summary>The condition for a clock's active edge.</summary>
    public static string EdgeOf(ControlInput clock, string subtype)
    {
        if (!IsStdLogic(subtype))
        {
            return $"{clock.Name}'event and {clock.Name} = {clock.Active}";
        }

        return clock.Active == "'1'" ? $"rising_edge({clock.Name})" : $"falling_edge({clock.Name})";
    }

    private static void WriteList(CodeText code, string heading, List<string> items, string separator, string ending)
    {
        if (items.Count > 0)
        {
            code.Open($"{heading} (");
            code.Lines(items.Select((item, index) => item + (index + 1 < items.Count ? separator : $"){ending}")));
            code.Close();
        }
    }
}
