using Interlock.Languages.Algebra.Data;

namespace Interlock.Languages.Algebra.Processes;

/// <summary>
/// The tree of parallel compositions and action filters round a model's sequential components. It stays the same in
/// every state, and says what comes of one step each by some of the components.
/// </summary>
internal sealed class Network
{
    private readonly ParallelComposition _composition;
    private readonly Node _root;
    private int _filters;

    public Network(ParallelComposition composition, ProcessTerm initial)
    {
        _composition = composition;
        _root = Split(initial, zone: 0);
    }

    /// <summary>The components' initial states, from left to right.</summary>
    public List<ProcessTerm> Components { get; } = [];

    /// <summary>
    /// For each component a number; those with the same stand under the same operators, so <see cref="MayPass"/>
    /// cannot tell them apart.
    /// </summary>
    public List<int> Zones { get; } = [];

    /// <summary>
    /// The steps of the whole, given a step for each component that takes part. Their targets mean nothing.
    /// </summary>
    public List<ProcessStep> Combine(IReadOnlyDictionary<int, ProcessStep> chosen)
    {
        IEnumerable<ProcessStep> Merge(List<ProcessStep>? left, List<ProcessStep>? right)
        {
            if (left is null || right is null)
            {
                return left ?? right!;
            }

            return left.SelectMany(a => right.SelectMany(b => _composition.Merge(a, b, a.Target)));
        }

        IEnumerable<ProcessStep> Filter(ActionFilter filter, List<ProcessStep> steps) =>
            steps.SelectMany(step => filter.Apply(step, _composition));

        return Fold(_root, chosen, Merge, Filter)!;
    }

    /// <summary>
    /// Whether actions with some names can make a step of the whole: as they are or, if they are partial, with
    /// those of other components.
    /// </summary>
    public bool MayPass(IReadOnlyDictionary<int, Symbol[]> chosen, bool isPartial)
    {
        IEnumerable<Symbol[]> Merge(List<Symbol[]>? left, List<Symbol[]>? right)
        {
            var merged =
                left is null || right is null
                    ? left ?? right!
                    : left.SelectMany(a => right.SelectMany(b => _composition.Merge(a, b)));
            return Distinct(isPartial ? merged.SelectMany(_composition.Extend) : merged);
        }

        IEnumerable<Symbol[]> Filter(ActionFilter filter, List<Symbol[]> images) =>
            Distinct(images.SelectMany(names => filter.Images(names, isPartial)));

        return Fold(_root, chosen, Merge, Filter)!.Count > 0;
    }

    private static IEnumerable<Symbol[]> Distinct(IEnumerable<Symbol[]> images) =>
        images.Distinct<Symbol[]>(ArrayIdentityComparer.Comparer);

    /// <summary>
    /// Works up from the chosen components; null stands for a part of the network that has none of them.
    /// </summary>
    private static List<T>? Fold<T>(
        Node node,
        IReadOnlyDictionary<int, T> chosen,
        Func<List<T>?, List<T>?, IEnumerable<T>> merge,
        Func<ActionFilter, List<T>, IEnumerable<T>> filter
    )
    {
        if (!chosen.Keys.Any(component => component >= node.First && component <= node.Last))
        {
            return null;
        }

        if (node.Left is null)
        {
            return [chosen[node.First]];
        }

        var left = Fold(node.Left, chosen, merge, filter);
        if (node.Right is null)
        {
            return [.. filter(node.Filter!, left!)];
        }

        var right = Fold(node.Right, chosen, merge, filter);
        return [.. merge(left, right)];
    }

    /// <summary>
    /// Builds the tree of a process, and lists the components at its leaves. Each filter opens a zone.
    /// </summary>
    private Node Split(ProcessTerm process, int zone)
    {
        var parts = process.Parts;
        switch (process.Kind)
        {
            case ProcessKind.Filtered:
                _filters++;
                var body = Split(parts.Left!, zone: _filters);
                return new Node(body.First, body.Last, Left: body, Filter: parts.Filter);
            case ProcessKind.Parallel:
                var left = Split(parts.Left!, zone);
                var right = Split(parts.Right!, zone);
                return new Node(left.First, right.Last, left, right);
            default:
                // Where the bracketing matters, each component is a zone of its own.
                int component = Components.Count;
                Components.Add(process);
                Zones.Add(_composition.IsAssociative ? zone : component);
                return new Node(component, component);
        }
    }

    /// <summary>
    /// A component, a composition of two parts, or an operator on one; with the first and the last component in it.
    /// </summary>
    private sealed record Node(int First, int Last, Node? Left = null, Node? Right = null, ActionFilter? Filter = null);
}
