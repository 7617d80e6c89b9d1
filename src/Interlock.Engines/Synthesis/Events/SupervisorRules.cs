using Interlock.Core.Events;
using Interlock.Core.Terms;
using Interlock.Engines.Synthesis.Rules;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Events;

/// <summary>
/// States a supervisor as rules. An event is blocked where a requirement forbids it, and where it would lead to a
/// removed state. Each rule is right in the closed loop's states in which its event can occur, and no others matter.
/// </summary>
/// <param name="solved">The synthesis, which has succeeded.</param>
/// <param name="reachable">The states of the closed loop.</param>
/// <param name="printer">Writes conditions in the model's language.</param>
internal sealed class SupervisorRules(SupremalStates solved, Bdd reachable, TermPrinter printer)
{
    /// <summary>A requirement with no more names than this is best left in its author's words.</summary>
    private const int ShortCondition = 8;

    /// <summary>
    /// In BDD nodes. A larger guard is no reading for anyone, and spelling such guards out takes far longer than the
    /// synthesis. So that waits until a file is wanted.
    /// </summary>
    private const int LargestGuard = 200;

    /// <summary>
    /// With more nodes than this in the kept states, even finding the size of each guard takes too long.
    /// </summary>
    private const int LargestToAnalyse = 30_000;

    private readonly EventEncoding _encoding = solved.Encoding;
    private readonly ConditionFinder _finder = new(solved.Encoding.Manager, solved.Encoding.Variables());
    private readonly List<ControlRule> _rules = [];

    /// <summary>Whether every rule is needed as a term, however large that is.</summary>
    public required bool SpellsOutAll { get; init; }

    /// <summary>Whether some rule is only described.</summary>
    public bool HasDescribedRules { get; private set; }

    /// <summary>The events that never occur in the closed loop.</summary>
    public List<int> DeadEvents { get; } = [];

    /// <summary>The removed states, under the name of the requirement or the goal that they were removed for.</summary>
    private List<(string Name, Bdd States)> Reasons => field ??= FindReasons();

    private bool IsInOutline { get; set; }

    private string KeptStates => field ??= $"the states to keep, a decision diagram of {reachable.Size} nodes";

    private string AllReasons => string.Join(", ", Reasons.Select(reason => reason.Name));

    public List<ControlRule> Find()
    {
        IsInOutline = !SpellsOutAll && reachable.Size > LargestToAnalyse;
        HasDescribedRules = IsInOutline;
        AddRulesAgainst(
            RuleAction.ForbidStart,
            "",
            _encoding.Initial - reachable,
            _encoding.Initial & reachable,
            lost => lost
        );
        var conditions = solved
            .Requirements.OrderBy(requirement => requirement.Origin, Origin.InTextOrder)
            .SelectMany(
                requirement => requirement.Conditions,
                (requirement, condition) => (requirement.Name, condition)
            )
            .ToLookup(entry => entry.condition.Event);
        foreach (var (index, known) in _encoding.System.Events.Index())
        {
            bool occurs = known.IsControllable
                ? AddRulesFor(index, conditions[index])
                : reachable.Intersects(_encoding.CanOccur[index]);
            if (!occurs && !known.IsInputChange)
            {
                DeadEvents.Add(index);
            }
        }

        return _rules;
    }

    /// <summary>Adds the rules of a controllable event, and tells whether they ever let it occur.</summary>
    private bool AddRulesFor(int index, IEnumerable<(string Requirement, EventCondition Condition)> conditions)
    {
        string name = _encoding.System.Events[index].Name;
        var possible = reachable & _encoding.CanOccur[index];
        var allowed = possible & solved.Allowed[index];
        var steps = solved.Graph.Relations[index].Steps;

        foreach (var (requirement, condition) in conditions)
        {
            var allows = _encoding.Intersection([condition.Allows]);
            if (!possible.IsSubsetOf(allows))
            {
                var when = Forbidding(condition.Written, () => possible - allows, possible & allows);
                _rules.Add(new ControlRule(RuleAction.Block, name, when, requirement, printer));
            }
        }

        if (!IsInOutline || solved.Removals.Count == 0 || allowed.IsFalse)
        {
            var kept = solved.Removals.Count == 0 ? allowed : steps.PreImage(reachable, allowed);
            AddRulesAgainst(RuleAction.Block, name, allowed - kept, kept, lost => steps.PreImage(lost, allowed));
            return !kept.IsFalse;
        }

        _rules.Add(new ControlRule(RuleAction.Block, name, $"it would leave {KeptStates}", AllReasons));

        // One state mostly shows that the event can occur, for far less than all of them cost.
        return steps.Image(_encoding.Pick(allowed)).Intersects(reachable) || steps.Image(allowed).Intersects(reachable);
    }

    /// <summary>
    /// A requirement's own condition, negated, unless that is long and the states give a shorter one.
    /// </summary>
    private Term Forbidding(Term? written, Func<Bdd> forbidden, Bdd allowed)
    {
        if (written is null)
        {
            return _finder.Between(forbidden(), allowed);
        }

        var found = written.Length <= ShortCondition ? null : _finder.Cover(forbidden(), allowed);
        return found?.Length < written.Length ? found : TermBuilder.Not(written);
    }

    /// <summary>Adds a rule for each reason why some states must be left alone.</summary>
    /// <param name="action">What the rules do.</param>
    /// <param name="target">What they do it to.</param>
    /// <param name="refused">The states where some rule must apply.</param>
    /// <param name="kept">The states where none may.</param>
    /// <param name="leadingTo">Gives the states from which the action would end in some others.</param>
    private void AddRulesAgainst(RuleAction action, string target, Bdd refused, Bdd kept, Func<Bdd, Bdd> leadingTo)
    {
        if (IsInOutline && !refused.IsFalse)
        {
            _rules.Add(new ControlRule(action, target, $"it is outside {KeptStates}", AllReasons));
            return;
        }

        for (int next = 0; !refused.IsFalse; next++)
        {
            var (name, lost) = Reasons[next];
            var served = next + 1 == Reasons.Count ? refused : refused & leadingTo(lost);
            if (!served.IsFalse)
            {
                // A rule must not take the blame for what a later reason refuses.
                refused -= served;
                _rules.Add(RuleBetween(action, target, served, kept | refused, name));
            }
        }
    }

    private ControlRule RuleBetween(RuleAction action, string target, Bdd refused, Bdd kept, string reason)
    {
        var when = _finder.Cover(refused, kept);
        if (when is null && !SpellsOutAll && refused.Restrict(refused | kept).Size is > LargestGuard and int size)
        {
            HasDescribedRules = true;
            return new ControlRule(action, target, $"a decision diagram of {size} nodes says so", reason);
        }

        return new ControlRule(action, target, when ?? _finder.Between(refused, kept), reason, printer);
    }

    private List<(string Name, Bdd States)> FindReasons()
    {
        List<(string Name, Bdd States)> reasons = [];
        if (solved.Removals is [{ Goal: null } unsafeStates, ..])
        {
            var unexplained = unsafeStates.Cause;
            foreach (
                var requirement in solved.Requirements.OrderBy(requirement => requirement.Origin, Origin.InTextOrder)
            )
            {
                if (solved.Breaking(requirement, unexplained) is { IsFalse: false } breaking)
                {
                    reasons.Add((requirement.Name, solved.Uncontrollable.Backwards(breaking, solved.Safe)));
                    unexplained -= breaking;
                }
            }
        }

        foreach (
            var forGoal in solved
                .Removals.Where(removal => removal.Goal is not null)
                .GroupBy(removal => removal.Goal!.Name)
        )
        {
            reasons.Add(
                (forGoal.Key, forGoal.Aggregate(_encoding.Manager.False, (all, removal) => all | removal.States))
            );
        }

        return reasons;
    }
}
