using Interlock.Core.Text;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Binding;

/// <summary>Makes the automaton of a process: jumps are followed, and each choice gets the first steps of its options.</summary>
internal sealed class LocationBuilder(ProgramBinder binder, ProcessType type)
{
    private readonly Dictionary<FlowNode, Location> _locations = [];
    private readonly Queue<FlowNode> _unbuilt = [];
    private int _groups;

    public void Build(FlowNode start, List<FlowNode> labelled)
    {
        LocationOf(Land(start, start).Node);
        while (_unbuilt.TryDequeue(out var node))
        {
            binder.Budget.ThrowIfSpent();
            List<Option> options = [];
            List<FlowNode> escapes = [];
            Collect(
                node,
                node.Context.DeterministicStep is null ? 0 : ++_groups,
                LocationRoles.None,
                options,
                escapes,
                isOwn: true
            );
            List<List<Option>> ranks = [];
            foreach (var escape in escapes.ToList())
            {
                ranks.Add([]);
                Collect(
                    escape,
                    node.Context.DeterministicStep is null ? 0 : _groups,
                    LocationRoles.None,
                    ranks[^1],
                    [],
                    isOwn: true
                );
            }

            _locations[node]
                .Transitions.AddRange(
                    ranks
                        .Append(options)
                        .SelectMany(
                            (own, rank) => own.Select(option => ToTransition(option, node) with { Rank = rank })
                        )
                );
        }

        foreach (var node in labelled.Distinct())
        {
            Record(node);
        }
    }

    /// <summary>The steps that a node offers, and the escapes from any of them.</summary>
    private void Collect(
        FlowNode node,
        int group,
        LocationRoles passed,
        List<Option> options,
        List<FlowNode> escapes,
        bool isOwn
    )
    {
        InputException.ThrowIfTooDeep(node.Place);
        if (
            !isOwn
            && node.Context.DeterministicStep is null
            && node.Labels.Find(label => FlowNode.RoleOf(label.Text) != LocationRoles.None) is { } misplaced
        )
        {
            passed |= node.Roles;
            binder.Diagnostics.Warn(
                DiagnosticCode.Label,
                misplaced.Place,
                $"'{misplaced.Text}' is on the first statement of an option or a block so, as in Spin, it marks the place after that statement",
                "put it before the 'if', the 'do' or the block"
            );
        }

        escapes.AddRange(node.Context.Escapes.Except(escapes).ToList());
        if (node.Options is null)
        {
            options.Add(new Option(node, group, passed));
            return;
        }

        group =
            group == 0 && node.Options is [var first] && first.Context.DeterministicStep == node ? ++_groups : group;
        node.Options.ForEach(option => Collect(option, group, passed, options, escapes, isOwn: false));
    }

    private LocationEdge ToTransition(Option option, FlowNode source)
    {
        var step = option.Node;
        var (target, isAtomic) = (step.Destination ?? step.Next) is { } next ? Land(step, next) : (step, false);
        var location = LocationOf(target);
        location.Roles |= option.Passed;
        var shown = source.Context.DeterministicStep is null ? step.Context.DeterministicStep ?? step : step;

        // The end of a choice or of a block is a jump that nobody wrote.
        step.Statement ??= binder.Program.AddStatement(type, null, step.Place, step.Text, step.Context.Call);
        return new LocationEdge(step.Command ?? Guard.Nothing, location, isAtomic, shown.Place, shown.Text)
        {
            Group = option.Group,
            Statement = step.Statement,
        };
    }

    /// <summary>Where a step ends up after the jumps that follow it. A jump out of an atomic, or to its last statement, is a step of its own.</summary>
    private (FlowNode Node, bool IsAtomic) Land(FlowNode step, FlowNode target)
    {
        static bool IsInner(FlowNode node) => node.Context.IsInAtomic && !node.EndsAtomic;
        bool isAtomic = step.Context.IsInAtomic && target.Context.IsInAtomic;
        for (
            HashSet<FlowNode> passed = [];
            target.IsJump && (target.Destination ?? target.Next) is { } next;
            target = next
        )
        {
            if (IsInner(step) && isAtomic && !IsInner(next) && target.Context.DeterministicStep is null)
            {
                break;
            }

            if (!passed.Add(target))
            {
                binder.Diagnostics.Error(
                    DiagnosticCode.Circular,
                    target.Place,
                    "this is an endless loop of jumps",
                    "put a 'skip' in it"
                );
                break;
            }

            isAtomic &= next.Context.IsInAtomic;
        }

        return (target, isAtomic);
    }

    private Location LocationOf(FlowNode node)
    {
        if (!_locations.TryGetValue(node, out var location))
        {
            _locations[node] = location = new Location(binder.Program.Locations.Count, type, node.Place)
            {
                Roles = node.Roles | (node.Command is Exit ? LocationRoles.End : LocationRoles.None),
                Order = node.Order,
                IsInAtomic = node.Context.IsInAtomic,
                IsInDeterministicStep = node.Context.DeterministicStep is not null,
            };
            binder.Program.Locations.Add(location);
            type.Locations.Add(location);
            _unbuilt.Enqueue(node);
        }

        return location;
    }

    private void Record(FlowNode node)
    {
        var location = _locations.GetValueOrDefault(node) is { IsInDeterministicStep: false } own ? own : null;
        foreach (var label in node.Labels)
        {
            type.Labels.TryAdd(label.Text, []);
            type.Labels[label.Text].AddRange(location is null ? [] : [location]);
            var role = FlowNode.RoleOf(label.Text);
            if (
                role != LocationRoles.None
                && (
                    node.Context.DeterministicStep is not null || (node.Context.IsInAtomic && role != LocationRoles.End)
                )
            )
            {
                binder.Diagnostics.Warn(
                    DiagnosticCode.Label,
                    label.Place,
                    $"the label '{label.Text}' is inside an indivisible sequence, where it may never be seen",
                    "put it before the sequence"
                );
            }
        }
    }

    private sealed record Option(FlowNode Node, int Group, LocationRoles Passed);
}
