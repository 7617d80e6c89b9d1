using Interlock.Languages.Algebra.Data;

namespace Interlock.Languages.Algebra.Processes;

/// <summary>What two parallel processes do at once: in mCRL2 any two steps, and in µCRL and CCS only a declared pair of actions.</summary>
internal sealed class Merger(Rewriter rewriter, IEnumerable<ActionRule>? pairs)
{
    private readonly ILookup<Symbol, (Symbol Partner, Symbol? Result)>? _partners = pairs?
        .SelectMany(rule => ((int[])[0, 1]).Select(side => (Name: rule.From[side], Partner: rule.From[1 - side], rule.To))).Distinct()
        .ToLookup(pair => pair.Name, pair => (pair.Partner, pair.To));

    /// <summary>The most processes that can take part in one step.</summary>
    public int MostParties => _partners is null || _partners.SelectMany(own => own).Any(pair => pair.Result is not null && _partners.Contains(pair.Result)) ? int.MaxValue : 2;

    /// <summary>Whether some actions have the same data.</summary>
    public static Term SameData(Rewriter rewriter, Term[] actions) => Rewriter.Lasting(() =>
    {
        var data = Array.ConvertAll(actions, action => rewriter.Current(action).Arguments);
        return data.Skip(1).Aggregate(rewriter.Pool.True, (same, own) => rewriter.Logic.And(same, rewriter.Logic.AllEqual(data[0], own, [])));
    });

    public IEnumerable<Step> Merge(Step left, Step right, Func<Process> target)
    {
        if (_partners is null)
        {
            yield return left.With(right, [.. left.Actions, .. right.Actions], target);
        }
        else if (left.Actions is [var a] && right.Actions is [var b])
        {
            foreach (var (_, result) in _partners[a.Head].Where(pair => pair.Partner == b.Head))
            {
                if (SameData(rewriter, [a, b]) is var same && same != rewriter.Pool.False)
                {
                    var merged = left.With(right, result is null ? [] : [rewriter.Pool.Make(result, a.Arguments)], target);
                    yield return same == rewriter.Pool.True ? merged : merged.If(same);
                }
            }
        }
    }

    public IEnumerable<Symbol[]> Merge(Symbol[] left, Symbol[] right) =>
        _partners is null ? [[.. left, .. right]] : left is [var a] && right is [var b] ? Results(a, partner => partner == b) : [];

    /// <summary>What some names may become, or stay, when another process joins in.</summary>
    public IEnumerable<Symbol[]> Extend(Symbol[] names) => _partners is not null && names is [var only] ? [names, .. Results(only, _ => true)] : [names];

    private IEnumerable<Symbol[]> Results(Symbol name, Func<Symbol, bool> isPartner) =>
        _partners![name].Where(pair => isPartner(pair.Partner)).Select(pair => pair.Result is null ? [] : (Symbol[])[pair.Result]);
}
