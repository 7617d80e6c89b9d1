using Interlock.Core.Circuits;

namespace Interlock.Output.Controllers;

/// <summary>The pieces of VHDL that generated entities have in common.</summary>
internal static class VhdlText
{
    public static IReadOnlyList<string> StandardContext { get; } = ["library ieee;", "use ieee.std_logic_1164.all;"];

    /// <summary>A generic or port clause on lines of its own; nothing if it would be empty.</summary>
    public static string InterfaceClause(string keyword, IEnumerable<string> items) =>
        items.Any() ? BracketedList(keyword, items, separator: ";", indent: "  ") + ";" : "";

    /// <summary>A generic or port map on lines of its own; nothing if it would be empty.</summary>
    public static string Map(string keyword, IEnumerable<string> items) =>
        items.Any() ? BracketedList($"{keyword} map", items, separator: ",", indent: "    ") : "";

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

    private static string BracketedList(string heading, IEnumerable<string> items, string separator, string indent)
    {
        string lines = string.Join($"{separator}\n", items.Select(item => $"{indent}  {item}"));
        return $"\n{indent}{heading} (\n{lines})";
    }
}
