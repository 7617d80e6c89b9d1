using Interlock.Core.Text;
using Interlock.Languages.Parsing;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Binding;

/// <summary>
/// Turns the control-flow graph of a process into its automaton. Jumps are followed, so they are no steps, and a
/// choice becomes one location that has the first steps of all its options. Only reachable nodes become locations.
/// </summary>
internal sealed class LocationBuilder(ProgramBinder binder, ProcessType type)
{
    private const int NoGroup = 0;

    private readonly Dictionary<FlowNode, Location> _locations = [];
    private readonly Queue<FlowNode> _pending = [];
    private int _lastGroup;

    public void Build(FlowNode start, List<FlowNode> labelledNodes)
    {
        LocationOf(FollowJumps(start, start).Node);
        while (_pending.TryDequeue(out var node))
        {
            binder.Budget.ThrowIfSpent();
            AddTransitions(node);
        }

        foreach (var node in labelledNodes.Distinct())
        {
            RecordLabels(node);
        }
    }

    /// <summary>Whether an atomic sequence goes on after a node.</summary>
    private static bool ContinuesAtomic(FlowNode node) => node.Context.IsInAtomic && !node.EndsAtomic;

    private static bool StartsDStep(FlowNode node) =>
        node.Options is [var first] && first.Context.DeterministicStep == node;

    /// <summary>The escapes come first, outermost first, each with a rank of its own; then the node's steps.</summary>
    private void AddTransitions(FlowNode node)
    {
        bool isInDStep = node.Context.DeterministicStep is not null;
        var ownSteps = FirstStepsOf(node, isInDStep ? ++_lastGroup : NoGroup);
        List<FirstSteps> ranks = [];
        foreach (var escape in ownSteps.Escapes)
        {
            ranks.Add(FirstStepsOf(escape, isInDStep ? _lastGroup : NoGroup));
        }

        ranks.Add(ownSteps);
        foreach (var (rank, steps) in ranks.Index())
        {
            foreach (var option in steps.Options)
            {
                _locations[node].Transitions.Add(ToTransition(option, node, rank));
            }
        }
    }

    private FirstSteps FirstStepsOf(FlowNode node, int group)
    {
        FirstSteps found = new();
        Collect(node, group, LocationRoles.None, found);
        return found;
    }

    /// <summary>Descends through choices and blocks to the statements that can come first.</summary>
    private void Collect(FlowNode node, int group, LocationRoles rolesPassed, FirstSteps found)
    {
        InputException.ThrowIfTooDeep(node.Place);
        found.Escapes.AddRange(node.Context.Escapes.Except(found.Escapes).ToList());
        if (node.Options is null)
        {
            found.Options.Add(new Option(node, group, rolesPassed));
            return;
        }

        if (group == NoGroup && StartsDStep(node))
        {
            group = ++_lastGroup;
        }

        foreach (var option in node.Options)
        {
            Collect(option, group, rolesPassed | MisplacedRoles(option), found);
        }
    }

    /// <summary>
    /// The first statement of an option has no location of its own. So its end, progress or accept labels go to the
    /// location after it, with a warning.
    /// </summary>
    private LocationRoles MisplacedRoles(FlowNode option)
    {
        var misplaced = option.Labels.Find(label => FlowNode.RoleOf(label.Text) != LocationRoles.None);
        if (misplaced is null || option.Context.DeterministicStep is not null)
        {
            return LocationRoles.None;
        }

        binder.Diagnostics.Warn(
            DiagnosticCode.Label,
            misplaced.Place,
            $"'{misplaced.Text}' is on the first statement of an option or a block so, as in Spin, "
                + "it marks the place after that statement",
            "put it before the 'if', the 'do' or the block"
        );
        return option.Roles;
    }

    private LocationEdge ToTransition(Option option, FlowNode source, int rank)
    {
        var step = option.Node;

        // Only the end of the process has no successor. Its step leads to itself.
        var next = step.Destination ?? step.Next;
        var landing = next is null ? new Landing(step, IsAtomic: false) : FollowJumps(step, next);
        var target = LocationOf(landing.Node);
        target.Roles |= option.RolesPassed;

        // A step that enters a d_step is shown as the whole d_step.
        var enteredDStep = source.Context.DeterministicStep is null ? step.Context.DeterministicStep : null;
        var shown = enteredDStep ?? step;

        // The end of a choice or of a block is a jump that nobody wrote.
        step.Statement ??= binder.Program.AddStatement(type, command: null, step.Place, step.Text, step.Context.Call);
        return new LocationEdge(step.Command ?? Guard.Skip, target, landing.IsAtomic, shown.Place, shown.Text)
        {
            Rank = rank,
            Group = option.Group,
            Statement = step.Statement,
        };
    }

    /// <summary>
    /// Where a step ends up after the jumps that follow it. A jump out of an atomic, or to its last statement, is a
    /// step of its own.
    /// </summary>
    private Landing FollowJumps(FlowNode step, FlowNode target)
    {
        bool isAtomic = step.Context.IsInAtomic && target.Context.IsInAtomic;
        HashSet<FlowNode> passed = [];
        while (target.IsJump && (target.Destination ?? target.Next) is { } next)
        {
            bool leavesAtomic = isAtomic && ContinuesAtomic(step) && !ContinuesAtomic(next);
            if (leavesAtomic && target.Context.DeterministicStep is null)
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
            target = next;
        }

        return new Landing(target, isAtomic);
    }

    private Location LocationOf(FlowNode node)
    {
        if (_locations.TryGetValue(node, out var known))
        {
            return known;
        }

        Location location = new(binder.Program.Locations.Count, type, node.Place)
        {
            Roles = node.Command is Exit ? node.Roles | LocationRoles.End : node.Roles,
            Order = node.Order,
            IsInAtomic = node.Context.IsInAtomic,
            IsInDeterministicStep = node.Context.DeterministicStep is not null,
        };
        _locations[node] = location;
        binder.Program.Locations.Add(location);
        type.Locations.Add(location);
        _pending.Enqueue(node);
        return location;
    }

    private void RecordLabels(FlowNode node)
    {
        var location = _locations.GetValueOrDefault(node);
        foreach (var label in node.Labels)
        {
            type.Labels.TryAdd(label.Text, []);
            if (location is { IsInDeterministicStep: false })
            {
                type.Labels[label.Text].Add(location);
            }

            WarnIfUnobservable(label, node.Context);
        }
    }

    /// <summary>An end label inside an atomic is useful, since a process may be blocked there.</summary>
    private void WarnIfUnobservable(Token label, FlowContext context)
    {
        var role = FlowNode.RoleOf(label.Text);
        bool mayBeSkipped = context.DeterministicStep is not null || (context.IsInAtomic && role != LocationRoles.End);
        if (role != LocationRoles.None && mayBeSkipped)
        {
            binder.Diagnostics.Warn(
                DiagnosticCode.Label,
                label.Place,
                $"the label '{label.Text}' is inside an indivisible sequence, where it may never be seen",
                "put it before the sequence"
            );
        }
    }

    /// <summary>A statement that can come first, with its d_step group and the roles of the labels passed.</summary>
    private sealed record Option(FlowNode Node, int Group, LocationRoles RolesPassed);

    /// <summary>Where a step leads, and whether it stays inside an atomic sequence all the way.</summary>
    private sealed record Landing(FlowNode Node, bool IsAtomic);

    /// <summary>The steps that a node offers, and the <c>unless</c> escapes from any of them.</summary>
    private sealed class FirstSteps
    {
        public List<Option> Options { get; } = [];

        public List<FlowNode> Escapes { get; } = [];
    }
}
