using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Generation;

/// <summary>
/// Finds the loops and joins of a process from its <see cref="DominatorTree"/>, so that it can be written as structured
/// code (Ramsey, ICFP 2022). Each location stands in a block around all that lead to it, so a <c>goto</c> is always
/// legal, whatever jumps the model has.
/// </summary>
internal sealed class ControlFlowStructure
{
    private readonly DominatorTree _dominators;

    /// <summary>The natural loops, by their headers.</summary>
    private readonly Dictionary<Location, HashSet<Location>> _loopBodies = [];
    private readonly Dictionary<Location, List<Location>> _exitsByHeader = [];
    private readonly Dictionary<Location, List<Location>> _joinsByDominator = [];
    private readonly HashSet<Location> _standalone = [];

    private ControlFlowStructure(DominatorTree dominators) => _dominators = dominators;

    public static ControlFlowStructure Of(Location start)
    {
        ControlFlowStructure structure = new(DominatorTree.Of(start));
        structure.FindLoops();
        structure.FindExitsAndJoins();
        return structure;
    }

    public bool IsLoopHeader(Location location) => _loopBodies.ContainsKey(location);

    /// <summary>For the header of a loop, the locations that are written after the loop.</summary>
    public List<Location> ExitsOf(Location header) => _exitsByHeader.GetValueOrDefault(header) ?? [];

    /// <summary>The locations at which a location's branches meet again. They are written after those.</summary>
    public List<Location> JoinsOf(Location location) => _joinsByDominator.GetValueOrDefault(location) ?? [];

    /// <summary>Whether a step's target is written right after the step, so that no jump is needed.</summary>
    public bool IsWrittenInline(Location from, Location to) =>
        !_standalone.Contains(to) && !_dominators.IsRetreating(from, to);

    /// <summary>Every cycle has a location for which this holds.</summary>
    public bool IsTargetOfRetreatingStep(Location location) =>
        _dominators.Predecessors[location].Any(source => _dominators.IsRetreating(source, location));

    private void FindLoops()
    {
        foreach (var header in _dominators.Locations)
        {
            // A back edge leads to a dominator of its source. The loop is all that reaches one without the header.
            Stack<Location> pending = new(
                _dominators.Predecessors[header].Where(source => _dominators.Dominates(header, source))
            );
            if (pending.Count == 0)
            {
                continue;
            }

            HashSet<Location> body = [header];
            while (pending.TryPop(out var location))
            {
                if (body.Add(location))
                {
                    foreach (var predecessor in _dominators.Predecessors[location])
                    {
                        pending.Push(predecessor);
                    }
                }
            }

            _loopBodies[header] = body;
        }
    }

    private void FindExitsAndJoins()
    {
        _standalone.Add(_dominators.Locations[0]);
        foreach (var location in _dominators.Locations.Skip(1))
        {
            if (FindOutermostLoopLeft(location) is { } header)
            {
                AddStandalone(_exitsByHeader, header, location);
            }
            else if (IsJoin(location))
            {
                AddStandalone(_joinsByDominator, _dominators.ImmediateDominator(location), location);
            }
        }
    }

    /// <summary>The header of the largest loop that has a location's immediate dominator but not itself.</summary>
    private Location? FindOutermostLoopLeft(Location location)
    {
        var dominator = _dominators.ImmediateDominator(location);
        return _loopBodies
            .Where(loop => loop.Value.Contains(dominator) && !loop.Value.Contains(location))
            .OrderBy(loop => loop.Value.Count)
            .Select(loop => loop.Key)
            .LastOrDefault();
    }

    /// <summary>Whether several steps lead to a location, apart from the back edges of its own loop.</summary>
    private bool IsJoin(Location location) =>
        _dominators.Predecessors[location].Count(source => !_dominators.Dominates(location, source)) > 1;

    private void AddStandalone(Dictionary<Location, List<Location>> lists, Location parent, Location location)
    {
        lists.TryAdd(parent, []);
        lists[parent].Add(location);
        _standalone.Add(location);
    }
}
