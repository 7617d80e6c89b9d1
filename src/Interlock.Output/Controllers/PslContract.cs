using Interlock.Core.Circuits;

namespace Interlock.Output.Controllers;

/// <summary>Writes a design's contract, its assumptions and guarantees, in PSL.</summary>
internal static class PslContract
{
    /// <summary>The default clock and a labelled directive for each clause; nothing for an empty contract.</summary>
    public static List<string> Directives(
        EntityInterface design,
        IReadOnlyList<(string Name, string Directive)> contract,
        Identifiers labels
    )
    {
        List<string> lines = [];
        if (contract.Count > 0 && design.Clock is { } clock)
        {
            string subtype = VhdlText.SubtypeOf(design, clock.Name) ?? "";
            lines.Add($"default clock is {VhdlText.EdgeOf(clock, subtype)};");
        }

        foreach (var (name, directive) in contract)
        {
            bool isGuarantee = directive.StartsWith("assert", StringComparison.Ordinal);
            lines.Add($"{labels.For(name, isGuarantee ? "guaranteed" : "assumed")} : {directive};");
        }

        return lines;
    }

    /// <summary>The contract as a file of its own: a verification unit that is bound to the design.</summary>
    public static string Vunit(EntityInterface design, IReadOnlyList<(string Name, string Directive)> contract)
    {
        Identifiers labels = new(new DesignRegion(design).WordsWith(contract.Select(clause => clause.Directive)));
        var unitNames = new Identifiers(design.Ports.Select(port => port.Name)).Avoiding(design.Units);
        string name = unitNames.For(design.EntityName, "contract");
        string directives = string.Concat(Directives(design, contract, labels).Select(line => $"  {line}\n"));
        return $"-- Interlock contract, format 1.\nvunit {name} ({design.Entity}) {{\n{directives}}}\n";
    }
}
