using Interlock.Core.StateSpaces;
using Interlock.Languages.Algebra.Data;

namespace Interlock.Languages.Algebra.Processes;

/// <summary>What two parallel processes do at once: in mCRL2 any two steps, and in µCRL and CCS only a declared pair of actions.</summary>
internal sealed class ParallelComposition(Rewriter rewriter, IEnumerable<ActionRule>? pairs)
{
    private readonly ILookup<Symbol, (Symbol Partner, Symbol? Result)>? _partners = pairs
        ?.SelectMany(rule =>
            ((int[])[0, 1]).Select(side => (Name: rule.From[side], Partner: rule.From[1 - side], rule.To))
        )
        .Distinct()
        .ToLookup(pair => pair.Name, pair => (pair.Partner, pair.To));

    /// <summary>The most processes that can take part in one step.</summary>
    public int MostParties =>
        field != 0
            ? field
            : field =
                _partners is null || Results.Any(result => result is not null && _partners.Contains(result))
                    ? int.MaxValue
                    : 2;

    /// <summary>Whether it is sure not to matter how parallel processes are bracketed.</summary>
    public bool IsAssociative => _partners is null || MostParties == 2;

    /// <summary>The names that a communication can make; null is <c>tau</c>.</summary>
    public IEnumerable<Symbol?> Results => _partners?.SelectMany(own => own).Select(pair => pair.Result) ?? [];

    /// <summary>
    /// Whether a sum's variable that is an action's argument waits for a communication, even if its values could be listed.
    /// That is slower, but lets it take a term that no constructor makes, such as <c>head([])</c>. It is set when one is first sent.
    /// </summary>
    public bool KeepsReceiversOpen { get; set; }

    public Rewriter Rewriter => rewriter;

    /// <summary>Whether some actions have the same data.</summary>
    /// <exception cref="SpaceOutgrownException">Receivers must be kept open from now on.</exception>
    public Term SameData(Term[] actions)
    {
        if (
            !KeepsReceiversOpen
            && Array.Exists(actions, action =>
                action.Arguments.Any(argument => !argument.IsValue && argument.WaitsFor is null)
            )
        )
        {
            KeepsReceiversOpen = true;
            throw new SpaceOutgrownException();
        }

        return Rewriter.Lasting(() =>
        {
            var data = Array.ConvertAll(actions, action => rewriter.Current(action).Arguments);
            return data.Skip(1)
                .Aggregate(rewriter.Pool.True, (same, own) =>
                    rewriter.Logic.And(same, rewriter.Logic.AllEqual(data[0], own, []))
                );
        });
    }

    public IEnumerable<ProcessStep> Merge(ProcessStep left, ProcessStep right, Func<ProcessTerm> target)
    {
        if (_partners is null)
        {
            yield return left.With(right, [.. left.Actions, .. right.Actions], target);
        }
        else if (left.Actions is [var a] && right.Actions is [var b])
        {
            foreach (var (_, result) in _partners[a.Head].Where(pair => pair.Partner == b.Head))
            {
                if (SameData([a, b]) is var same && same != rewriter.Pool.False)
                {
                    var merged = left.With(
                        right,
                        result is null ? [] : [rewriter.Pool.Make(result, a.Arguments)],
                        target
                    );
                    yield return same == rewriter.Pool.True ? merged : merged.If(same);
                }
            }
        }
    }

    public IEnumerable<Symbol[]> Merge(Symbol[] left, Symbol[] right) =>
        _partners is null
            ?
            [
                [.. left, .. right],
            ]
        : left is [var a] && right is [var b] ? ResultsOf(a, partner => partner == b)
        : [];

    /// <summary>What some names may become, or stay, when another process joins in.</summary>
    public IEnumerable<Symbol[]> Extend(Symbol[] names) =>
        _partners is not null && names is [var only] ? [names, .. ResultsOf(only, _ => true)] : [names];

    private IEnumerable<Symbol[]> ResultsOf(Symbol name, Func<Symbol, bool> isPartner) =>
        _partners!
            [name]
            .Where(pair => isPartner(pair.Partner))
            .Select(pair => pair.Result is null ? [] : (Symbol[])[pair.Result]);
}
