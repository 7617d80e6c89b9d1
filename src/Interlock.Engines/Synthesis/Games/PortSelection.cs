using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Core.Text;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>Finds the ports of a plant that the user names, and lists names in messages.</summary>
internal static class PortSelection
{
    private const int MostNamesListed = 6;

    /// <summary>The first few names with commas between them, or a phrase that stands for none.</summary>
    public static string ListNames(IReadOnlyList<string> names, string none)
    {
        if (names.Count == 0)
        {
            return none;
        }

        string first = string.Join(", ", names.Take(MostNamesListed));
        return names.Count > MostNamesListed ? $"{first} and {names.Count - MostNamesListed} more" : first;
    }

    /// <summary>
    /// The ports with a name, or in a group with it. Case is ignored only if nothing matches exactly.
    /// </summary>
    public static List<Port> Named(Plant plant, string name)
    {
        StringComparison[] comparisons = [StringComparison.Ordinal, StringComparison.OrdinalIgnoreCase];
        foreach (var comparison in comparisons)
        {
            List<Port> ports =
            [
                .. plant.Ports.Where(port => port.Name.Equals(name, comparison) || port.Group.Equals(name, comparison)),
            ];
            if (ports.Count > 0)
            {
                return ports;
            }
        }

        var inputs = plant.Ports.Where(port => port.Objection is null).Select(port => port.Group).Distinct();
        string hint = Spelling.Suggest(name, plant.Ports.Select(port => port.Group))
            ?? $"it has {ListNames([.. inputs], "none")}";
        throw new InputException(DiagnosticCode.Controllable, null, $"the design has no input '{name}'", hint);
    }

    /// <summary>The named ports. It is an input error if one of them cannot be controlled.</summary>
    public static List<Port> Controllable(Plant plant, IEnumerable<string> names)
    {
        List<Port> ports = [];
        foreach (var port in names.SelectMany(name => Named(plant, name)).Distinct())
        {
            if (WhyUncontrollable(port) is { } reason)
            {
                throw new InputException(
                    DiagnosticCode.Controllable,
                    port.Signal.Place,
                    $"'{port.Name}' cannot be controlled: {reason}"
                );
            }

            ports.Add(port);
        }

        return ports;
    }

    public static string? WhyUncontrollable(Port port)
    {
        if (port.Objection is not null)
        {
            return port.Objection;
        }

        return port.Signal.Form is { Values: null } ? $"it has more than {SourceForm.MostValues:N0} values" : null;
    }
}
