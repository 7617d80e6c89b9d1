using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Compilation;

/// <summary>
/// Finds the locations from which a process can still start another: those from which its automaton has a path to a
/// <c>run</c>. It searches backwards from the <c>run</c>s, and ignores guards.
/// </summary>
internal static class SpawningLocations
{
    public static HashSet<Location> Find(PromelaProgram program)
    {
        var locations = program.ProcessTypes.SelectMany(type => type.Locations).ToList();
        var predecessors = locations
            .SelectMany(source => source.Transitions.Select(step => (Source: source, step.Target)))
            .ToLookup(edge => edge.Target, edge => edge.Source);

        HashSet<Location> spawning = [.. locations.Where(HasRun)];
        Queue<Location> pending = new(spawning);
        while (pending.TryDequeue(out var location))
        {
            foreach (var predecessor in predecessors[location])
            {
                if (spawning.Add(predecessor))
                {
                    pending.Enqueue(predecessor);
                }
            }
        }

        return spawning;
    }

    private static bool HasRun(Location location) =>
        location.Transitions.Exists(step => step.Command.Reads.Any(term => term is Spawn));
}
