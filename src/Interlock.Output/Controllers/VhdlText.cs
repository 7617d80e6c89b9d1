namespace Interlock.Output.Controllers;

/// <summary>The pieces that generated entities have in common.</summary>
internal static class VhdlText
{
    public static IReadOnlyList<string> StandardContext { get; } = ["library ieee;", "use ieee.std_logic_1164.all;"];

    /// <summary>A generic or port clause on lines of its own; nothing if it would be empty.</summary>
    public static string Interface(string keyword, IEnumerable<string> items) =>
        items.Any() ? List(keyword, ";", items, "  ") + ";" : "";

    /// <summary>A generic or port map on lines of its own; nothing if it would be empty.</summary>
    public static string Map(string keyword, IEnumerable<string> items) =>
        items.Any() ? List($"{keyword} map", ",", items, "    ") : "";

    private static string List(string keyword, string separator, IEnumerable<string> items, string indent) =>
        $"\n{indent}{keyword} (\n{string.Join($"{separator}\n", items.Select(item => $"{indent}  {item}"))})";
}
