using System.Text.RegularExpressions;
using Interlock.Core.Circuits;
using Interlock.Core.Text;

namespace Interlock.Output.Controllers;

/// <summary>
/// A declarative region of generated VHDL that repeats a design's generics and ports. They hide whatever else has their
/// names, such as the library <c>work</c>. The region's own names, in turn, must hide nothing that the design needs.
/// </summary>
internal sealed partial class DesignRegion(EntityInterface design)
{
    private readonly HashSet<string> _declared = new(
        design.Ports.Select(port => port.Name).Concat(design.Generics.Select(generic => generic.Name)),
        StringComparer.OrdinalIgnoreCase
    );

    private bool HidesWork => _declared.Contains("work");

    /// <summary>
    /// The words that the region's own names must avoid: those of the generics, of the ports and of some more texts.
    /// </summary>
    public HashSet<string> WordsWith(IEnumerable<string> texts)
    {
        string[] all =
        [
            .. _declared,
            design.EntityName,
            .. design.Declarations,
            .. design.Generics.Select(generic => $"{generic.Subtype} {generic.Value}"),
            .. texts,
        ];
        var words = all.SelectMany(text => Word().Matches(text).Select(word => word.Value));
        return words.ToHashSet(StringComparer.OrdinalIgnoreCase);
    }

    /// <summary>A name from a standard package, in full if it is hidden.</summary>
    public string StandardName(string package, string name) => _declared.Contains(name) ? $"{package}.{name}" : name;

    /// <summary>The use clauses that <see cref="EntityReference"/> needs, to stand before the region.</summary>
    /// <exception cref="InputException">An entity cannot be named in the region at all.</exception>
    public List<string> ClausesFor(params string[] entities)
    {
        if (!HidesWork)
        {
            return [];
        }

        if (Array.Find(entities, _declared.Contains) is { } hidden)
        {
            string message =
                $"the entity '{hidden}' cannot be instantiated beside its ports, which hide both it and 'work'";
            throw new InputException(DiagnosticCode.DuplicateName, null, message, "rename the port or generic 'work'");
        }

        return [.. entities.Select(entity => $"use work.{entity};")];
    }

    /// <summary>What follows the label of an instance.</summary>
    public string EntityReference(string name) => HidesWork ? $"entity {name}" : $"entity work.{name}";

    [GeneratedRegex(@"\w+")]
    private static partial Regex Word();
}
