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

/// <summary>An operator that removes or changes the actions of a process. Besides steps, it can judge bare names, which is how hopeless combinations are cut short.</summary>
internal sealed class ActionFilter(FilterKind kind, ActionRule[] rules)
{
    private readonly ILookup<Symbol, ActionRule> _rulesWith = rules
        .SelectMany(rule => rule.From.Distinct().Select(name => (name, rule)))
        .ToLookup(pair => pair.name, pair => pair.rule);

    /// <summary>Whether applying it twice is the same as once.</summary>
    public bool IsIdempotent => kind is FilterKind.Allow or FilterKind.Block or FilterKind.Hide;

    /// <summary>The names that it can make; null is <c>tau</c>.</summary>
    public IEnumerable<Symbol?> Results =>
        kind is FilterKind.Allow or FilterKind.Block ? [] : rules.Select(rule => rule.To);

    public IEnumerable<ProcessStep> Apply(ProcessStep step, ParallelComposition merger) =>
        kind switch
        {
            FilterKind.Allow or FilterKind.Block => Passes(
                Array.ConvertAll(step.Actions, action => action.Head),
                isPartial: false
            )
                ? [step]
                : [],
            FilterKind.Comm => Communicate(step with { Actions = [] }, [.. step.Actions], merger),
            _ =>
            [
                step with
                {
                    Actions =
                    [
                        .. step
                            .Actions.Where(action => Renamed(action.Head) is not null)
                            .Select(action => merger.Rewriter.Pool.Make(Renamed(action.Head)!, action.Arguments)),
                    ],
                },
            ],
        };

    /// <summary>What some names may become, whatever their data. If they are partial, more actions may yet join them.</summary>
    public IEnumerable<Symbol[]> Images(Symbol[] names, bool isPartial) =>
        kind switch
        {
            FilterKind.Allow or FilterKind.Block => Passes(names, isPartial) ? [names] : [],
            FilterKind.Comm => Communicate([.. names], isPartial),
            _ =>
            [
                [.. names.Select(Renamed).OfType<Symbol>()],
            ],
        };

    /// <summary>Some names without some others, each as often as it is given; null if one is missing.</summary>
    private static List<Symbol>? Without(IEnumerable<Symbol> names, IEnumerable<Symbol> others) =>
        names.ToList() is var rest && others.All(rest.Remove) ? rest : null;

    private Symbol? Renamed(Symbol name) => _rulesWith[name].FirstOrDefault() is { } rule ? rule.To : name;

    private bool Passes(Symbol[] names, bool isPartial) =>
        kind == FilterKind.Block
            ? !names.Any(_rulesWith.Contains)
            : names.Length == 0
                || _rulesWith[names[0]]
                    .Any(rule => Without(rule.From, names) is { } rest && (isPartial || rest.Count == 0));

    private IEnumerable<Symbol[]> Communicate(List<Symbol> names, bool isPartial)
    {
        if (names is not [var first, .. var rest])
        {
            return
            [
                [],
            ];
        }

        var images = Communicate(rest, isPartial).Select(image => (Symbol[])[first, .. image]);
        if (_rulesWith[first].FirstOrDefault() is not { } rule)
        {
            return images;
        }

        var partners = Without(rule.From, [first])!;
        IEnumerable<List<Symbol>> choices = isPartial
            ? partners.Aggregate(
                (IEnumerable<List<Symbol>>)
                    [
                        [],
                    ],
                (subsets, partner) => subsets.SelectMany(subset => (List<Symbol>[])[subset, [.. subset, partner]])
            )
            : [partners];
        var merged = choices
            .Select(present => Without(rest, present))
            .OfType<List<Symbol>>()
            .SelectMany(left => Communicate(left, isPartial));
        return images.Concat(merged.Select(image => rule.To is null ? image : [rule.To, .. image]));
    }

    /// <summary>Moves the waiting actions into the step, each merged with the first partners that have the same data.</summary>
    private IEnumerable<ProcessStep> Communicate(ProcessStep done, List<Term> waiting, ParallelComposition merger)
    {
        if (waiting is not [var first, .. var rest])
        {
            return [done];
        }

        List<ProcessStep> steps = [];
        var rule = _rulesWith[first.Head].FirstOrDefault();
        foreach (var partners in rule is null ? [] : Choices(rest, Without(rule.From, [first.Head])!, 0))
        {
            var same = merger.SameData([first, .. partners.Select(index => rest[index])]);
            if (same != merger.Rewriter.Pool.False)
            {
                var merged = rule!.To is null
                    ? done
                    : done with
                    {
                        Actions = [.. done.Actions, merger.Rewriter.Pool.Make(rule.To, first.Arguments)],
                    };
                steps.AddRange(
                    Communicate(
                        same == merger.Rewriter.Pool.True ? merged : merged.If(same),
                        [.. rest.Where((_, index) => !partners.Contains(index))],
                        merger
                    )
                );
                if (same == merger.Rewriter.Pool.True)
                {
                    return steps;
                }

                done = done.If(Rewriter.Lasting(() => merger.Rewriter.Logic.Not(merger.Rewriter.Current(same))));
            }
        }

        return [.. steps, .. Communicate(done with { Actions = [.. done.Actions, first] }, rest, merger)];
    }

    /// <summary>The ways to pick actions with just some names, as rising indices from one on.</summary>
    private static IEnumerable<int[]> Choices(List<Term> actions, List<Symbol> names, int start) =>
        names.Count == 0
            ?
            [
                [],
            ]
            : from index in Enumerable.Range(start, actions.Count - start)
            where names.Contains(actions[index].Head)
            from others in Choices(actions, Without(names, [actions[index].Head])!, index + 1)
            select (int[])[index, .. others];
}
