using Interlock.Core.StateSpaces;
using Interlock.Languages.Algebra.Data;

namespace Interlock.Languages.Algebra.Processes;

/// <summary>
/// What two parallel processes do at once: in mCRL2 any two steps, and in µCRL and CCS only a declared pair of
/// actions.
/// </summary>
/// <param name="rewriter">Compares the actions' data.</param>
/// <param name="pairs">The declared pairs; null for mCRL2.</param>
internal sealed class ParallelComposition(Rewriter rewriter, IEnumerable<ActionRule>? pairs)
{
    /// <summary>For each name, the communications that it can take part in.</summary>
    private readonly ILookup<Symbol, Communication>? _communications = pairs
        ?.SelectMany(FromBothSides)
        .Distinct()
        .ToLookup(communication => communication.Name);

    private int? _mostParticipants;

    /// <summary>The most processes that can take part in one step.</summary>
    public int MostParticipants => _mostParticipants ??= IsPairwise ? 2 : int.MaxValue;

    /// <summary>Whether it is sure not to matter how parallel processes are bracketed.</summary>
    public bool IsAssociative => _communications is null || MostParticipants == 2;

    /// <summary>The names that a communication can make; null is <c>tau</c>.</summary>
    public IEnumerable<Symbol?> Results =>
        _communications?.SelectMany(ofName => ofName).Select(communication => communication.Result) ?? [];

    /// <summary>
    /// Whether a sum's variable that is an action's argument waits for a communication, even if its values could be
    /// listed. That is slower, but lets it take a stuck term, such as <c>head([])</c>, which no listing has. It is set
    /// when such a term is first sent.
    /// </summary>
    public bool KeepsReceiversOpen { get; set; }

    public Rewriter Rewriter => rewriter;

    /// <summary>Whether only declared pairs communicate, and no result of theirs can communicate again.</summary>
    private bool IsPairwise =>
        _communications is not null && !Results.Any(result => result is not null && _communications.Contains(result));

    /// <summary>Whether some actions have the same data.</summary>
    /// <exception cref="SpaceOutgrownException">Receivers must be kept open from now on.</exception>
    public DataTerm SameData(DataTerm[] actions)
    {
        static bool HasStuckData(DataTerm action) =>
            action.Arguments.Any(argument => !argument.IsValue && argument.WaitsFor is null);
        if (!KeepsReceiversOpen && Array.Exists(actions, HasStuckData))
        {
            KeepsReceiversOpen = true;
            throw new SpaceOutgrownException();
        }

        return Rewriter.DeferIfOpen(() => CompareData(actions));
    }

    /// <summary>The steps that two steps make at once.</summary>
    public IEnumerable<ProcessStep> Merge(ProcessStep left, ProcessStep right, Func<ProcessTerm> target)
    {
        if (_communications is null)
        {
            yield return left.With(right, [.. left.Actions, .. right.Actions], target);
            yield break;
        }

        if (left.Actions is not [var a] || right.Actions is not [var b])
        {
            yield break;
        }

        foreach (var (_, _, result) in _communications[a.Head].Where(communication => communication.Partner == b.Head))
        {
            var sameData = SameData([a, b]);
            if (sameData == rewriter.Pool.False)
            {
                continue;
            }

            DataTerm[] actions = result is null ? [] : [rewriter.Pool.Make(result, a.Arguments)];
            var merged = left.With(right, actions, target);
            yield return sameData == rewriter.Pool.True ? merged : merged.If(sameData);
        }
    }

    /// <summary>The names that two steps may make at once, whatever their data.</summary>
    public IEnumerable<Symbol[]> Merge(Symbol[] left, Symbol[] right)
    {
        if (_communications is null)
        {
            Symbol[] multiAction = [.. left, .. right];
            return [multiAction];
        }

        return left is [var a] && right is [var b] ? ResultsOf(a, partner => partner == b) : [];
    }

    /// <summary>What some names may become, or stay, when another process joins in.</summary>
    public IEnumerable<Symbol[]> Extend(Symbol[] names) =>
        _communications is not null && names is [var only] ? [names, .. ResultsOf(only, _ => true)] : [names];

    private static Communication[] FromBothSides(ActionRule pair) =>
        [new(pair.From[0], pair.From[1], pair.To), new(pair.From[1], pair.From[0], pair.To)];

    private DataTerm CompareData(DataTerm[] actions)
    {
        var data = Array.ConvertAll(actions, action => rewriter.Instantiate(action).Arguments);
        var areSame = rewriter.Pool.True;
        for (int i = 1; i < data.Length; i++)
        {
            areSame = rewriter.Booleans.And(areSame, rewriter.Booleans.AllEqual(data[0], data[i], []));
        }

        return areSame;
    }

    private IEnumerable<Symbol[]> ResultsOf(Symbol name, Func<Symbol, bool> isPartner)
    {
        var communications = _communications![name].Where(communication => isPartner(communication.Partner));
        return communications.Select(communication =>
            communication.Result is { } result ? [result] : Array.Empty<Symbol>()
        );
    }

    /// <summary>An action, its partner, and what they become together; null is <c>tau</c>.</summary>
    private readonly record struct Communication(Symbol Name, Symbol Partner, Symbol? Result);
}
