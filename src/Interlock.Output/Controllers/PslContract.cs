using Interlock.Core.Circuits;

namespace Interlock.Output.Controllers;

/// <summary>A design's contract in PSL.</summary>
internal static class PslContract
{
    public static string EdgeOf(ControlInput clock, string subtype) =>
        subtype.StartsWith("std_", StringComparison.OrdinalIgnoreCase)
            ? $"{(clock.Active == "'1'" ? "rising" : "falling")}_edge({clock.Name})"
            : $"{clock.Name}'event and {clock.Name} = {clock.Active}";

    public static List<string> Directives(
        EntityInterface design,
        IReadOnlyList<(string Name, string Directive)> contract,
        Identifiers identifiers
    ) =>
        contract.Count == 0
            ? []
            :
            [
                .. design.Clock is { } clock
                    ?
                    [
                        $"default clock is {EdgeOf(clock, design.Ports.FirstOrDefault(port => port.Name == clock.Name).Subtype ?? "")};",
                    ]
                    : (string[])[],
                .. contract.Select(own =>
                    $"{identifiers.For(own.Name, own.Directive.StartsWith("assert", StringComparison.Ordinal) ? "guaranteed" : "assumed")} : {own.Directive};"
                ),
            ];

    public static string Vunit(EntityInterface design, IReadOnlyList<(string Name, string Directive)> contract)
    {
        Identifiers labels = new(new DesignRegion(design).WordsWith(contract.Select(clause => clause.Directive)));
        string name = new Identifiers(design.Ports.Select(port => port.Name))
            .Avoiding(design.Units)
            .For(design.EntityName, "contract");
        string directives = string.Concat(Directives(design, contract, labels).Select(line => $"  {line}\n"));
        return $"-- Interlock contract, format 1.\nvunit {name} ({design.Entity}) {{\n{directives}}}\n";
    }
}
