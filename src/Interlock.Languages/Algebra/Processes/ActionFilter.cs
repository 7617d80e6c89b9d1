using Interlock.Languages.Algebra.Data;

namespace Interlock.Languages.Algebra.Processes;

internal enum FilterKind
{
    Allow,
    Block,
    Hide,
    Rename,
    Comm,
}

/// <summary>Some names of actions, and the one that they become; null is <c>tau</c>.</summary>
internal sealed record ActionRule(Symbol[] From, Symbol? To);

/// <summary>
/// One of the operators <c>allow</c>, <c>block</c>, <c>hide</c>, <c>rename</c> and <c>comm</c>, which remove or change
/// the actions of a process. It applies to steps, and also to bare names with no data, which is how combinations of
/// steps that can never pass are cut short.
/// </summary>
internal sealed class ActionFilter(FilterKind kind, ActionRule[] rules)
{
    /// <summary>For each name, the rules that have it on their left side.</summary>
    private readonly ILookup<Symbol, ActionRule> _rulesWith = rules
        .SelectMany(rule => rule.From.Distinct().Select(name => (name, rule)))
        .ToLookup(pair => pair.name, pair => pair.rule);

    /// <summary>Whether applying it twice is the same as once.</summary>
    public bool IsIdempotent => kind is FilterKind.Allow or FilterKind.Block or FilterKind.Hide;

    /// <summary>The names that it can make; null is <c>tau</c>.</summary>
    public IEnumerable<Symbol?> Results =>
        kind is FilterKind.Allow or FilterKind.Block ? [] : rules.Select(rule => rule.To);

    /// <summary>
    /// What becomes of a step: nothing, one step, or several that depend on whether open data are equal.
    /// </summary>
    public IEnumerable<ProcessStep> Apply(ProcessStep step, ParallelComposition composition)
    {
        switch (kind)
        {
            case FilterKind.Allow or FilterKind.Block:
                return Passes(step.ActionNames(), isPartial: false) ? [step] : [];
            case FilterKind.Comm:
                return Communicate(step with { Actions = [] }, [.. step.Actions], composition);
            default:
                List<DataTerm> actions = [];
                foreach (var action in step.Actions)
                {
                    if (Renamed(action.Head) is { } name)
                    {
                        actions.Add(composition.Rewriter.Pool.Make(name, action.Arguments));
                    }
                }

                return [step with { Actions = [.. actions] }];
        }
    }

    /// <summary>
    /// What some names may become, whatever their data. If they are partial, more actions may yet join them.
    /// </summary>
    public IEnumerable<Symbol[]> Images(Symbol[] names, bool isPartial) =>
        kind switch
        {
            FilterKind.Allow or FilterKind.Block => Passes(names, isPartial) ? [names] : [],
            FilterKind.Comm => CommunicationImages([.. names], isPartial),
            _ => [names.Select(Renamed).OfType<Symbol>().ToArray()],
        };

    /// <summary>Some names without some others, each as often as it is given; null if one is missing.</summary>
    private static List<Symbol>? Without(IEnumerable<Symbol> names, IEnumerable<Symbol> others)
    {
        var rest = names.ToList();
        foreach (var other in others)
        {
            if (!rest.Remove(other))
            {
                return null;
            }
        }

        return rest;
    }

    private static List<Symbol[]> Subsets(List<Symbol> names)
    {
        List<Symbol[]> subsets = [Array.Empty<Symbol>()];
        foreach (var name in names)
        {
            subsets = [.. subsets.SelectMany(subset => (Symbol[][])[subset, [.. subset, name]])];
        }

        return subsets;
    }

    /// <summary>The ways to pick actions that have just some names, as rising indices from a start on.</summary>
    private static IEnumerable<int[]> Selections(List<DataTerm> actions, List<Symbol> names, int start)
    {
        if (names.Count == 0)
        {
            yield return [];
            yield break;
        }

        for (int index = start; index < actions.Count; index++)
        {
            if (!names.Contains(actions[index].Head))
            {
                continue;
            }

            foreach (int[] others in Selections(actions, Without(names, [actions[index].Head])!, index + 1))
            {
                yield return [index, .. others];
            }
        }
    }

    /// <summary>What <c>hide</c> or <c>rename</c> makes of a name; null is <c>tau</c>.</summary>
    private Symbol? Renamed(Symbol name) => _rulesWith[name].FirstOrDefault() is { } rule ? rule.To : name;

    private bool Passes(Symbol[] names, bool isPartial)
    {
        if (kind == FilterKind.Block)
        {
            return !names.Any(_rulesWith.Contains);
        }

        // "allow" always lets tau pass.
        bool IsAllowedBy(ActionRule rule) =>
            Without(rule.From, names) is { } missing && (isPartial || missing.Count == 0);
        return names.Length == 0 || _rulesWith[names[0]].Any(IsAllowedBy);
    }

    /// <summary>
    /// What <c>comm</c> may make of some names. With no data to go by, each may communicate or stay.
    /// </summary>
    private IEnumerable<Symbol[]> CommunicationImages(List<Symbol> names, bool isPartial)
    {
        if (names is not [var first, .. var rest])
        {
            yield return [];
            yield break;
        }

        foreach (var image in CommunicationImages(rest, isPartial))
        {
            yield return [first, .. image];
        }

        if (_rulesWith[first].FirstOrDefault() is not { } rule)
        {
            yield break;
        }

        // If the names are partial, any of the partners may be still to come.
        var partners = Without(rule.From, [first])!;
        var choices = isPartial ? Subsets(partners) : [partners.ToArray()];
        foreach (var present in choices)
        {
            if (Without(rest, present) is not { } remaining)
            {
                continue;
            }

            foreach (var image in CommunicationImages(remaining, isPartial))
            {
                yield return rule.To is null ? image : [rule.To, .. image];
            }
        }
    }

    /// <summary>
    /// Moves the waiting actions into the step, each merged with the first partners that have the same data.
    /// </summary>
    private List<ProcessStep> Communicate(ProcessStep step, List<DataTerm> waiting, ParallelComposition composition)
    {
        if (waiting is not [var first, .. var rest])
        {
            return [step];
        }

        var rewriter = composition.Rewriter;
        List<ProcessStep> steps = [];
        if (_rulesWith[first.Head].FirstOrDefault() is { } rule)
        {
            foreach (int[] partners in Selections(rest, Without(rule.From, [first.Head])!, 0))
            {
                var sameData = composition.SameData([first, .. partners.Select(index => rest[index])]);
                if (sameData == rewriter.Pool.False)
                {
                    continue;
                }

                var merged = rule.To is null ? step : step.WithAction(rewriter.Pool.Make(rule.To, first.Arguments));
                List<DataTerm> remaining = [.. rest.Where((_, index) => !partners.Contains(index))];
                if (sameData == rewriter.Pool.True)
                {
                    steps.AddRange(Communicate(merged, remaining, composition));
                    return steps;
                }

                // It depends on open data. Communication is not optional, so all later cases are for unequal data.
                steps.AddRange(Communicate(merged.If(sameData), remaining, composition));
                step = step.If(Rewriter.DeferIfOpen(() => rewriter.Booleans.Not(rewriter.Instantiate(sameData))));
            }
        }

        steps.AddRange(Communicate(step.WithAction(first), rest, composition));
        return steps;
    }
}
