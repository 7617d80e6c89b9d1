using Interlock.Languages.Algebra.Data;

namespace Interlock.Languages.Algebra.Processes;

/// <summary>
/// The parallel compositions and operators round a model's components, which stay the same in every state. It says what
/// comes of one step each by some of the components.
/// </summary>
internal sealed class Network
{
    private readonly OperationalSemantics _semantics;
    private readonly Node _root;

    public Network(OperationalSemantics semantics, ProcessTerm initial)
    {
        int zones = 0;
        Node Split(ProcessTerm process, int zone)
        {
            if (process.Kind is not (ProcessKind.Parallel or ProcessKind.Filtered))
            {
                Components.Add(process);
                Zones.Add(semantics.Merger.IsAssociative ? zone : Zones.Count);
                return new Node(Components.Count - 1, Components.Count - 1, null, null, null);
            }

            zone = process.Kind == ProcessKind.Filtered ? ++zones : zone;
            var (left, right) = (
                Split(process.Parts.Left!, zone),
                process.Parts.Right is { } other ? Split(other, zone) : null
            );
            return new Node(left.First, (right ?? left).Last, left, right, process.Parts.Filter);
        }

        (_semantics, _root) = (semantics, Split(initial, 0));
    }

    /// <summary>The components' initial states, from left to right.</summary>
    public List<ProcessTerm> Components { get; } = [];

    /// <summary>For each component a number; those with the same stand under the same operators, so <see cref="MayPass"/> cannot tell them apart.</summary>
    public List<int> Zones { get; } = [];

    /// <summary>The steps of the whole, given a step for each component that takes part. Their targets mean nothing.</summary>
    public List<ProcessStep> Combine(IReadOnlyDictionary<int, ProcessStep> chosen) =>
        Fold<ProcessStep>(
            _root,
            chosen.Keys,
            component => [chosen[component]],
            (left, right) =>
                left is null || right is null
                    ? left ?? right!
                    : left.SelectMany(a => right.SelectMany(b => _semantics.Merger.Merge(a, b, a.Target))),
            (node, steps) => steps.SelectMany(step => node.Filter!.Apply(step, _semantics.Merger))
        )!;

    /// <summary>Whether actions with some names can make a step of the whole: as they are or, if they are partial, with those of other components.</summary>
    public bool MayPass(IReadOnlyDictionary<int, Symbol[]> chosen, bool isPartial)
    {
        var merger = _semantics.Merger;
        IEnumerable<Symbol[]> Merge(List<Symbol[]>? left, List<Symbol[]>? right)
        {
            var merged =
                left is null || right is null
                    ? left ?? right!
                    : left.SelectMany(a => right.SelectMany(b => merger.Merge(a, b)));
            return isPartial ? merged.SelectMany(merger.Extend) : merged;
        }

        static IEnumerable<Symbol[]> Distinct(IEnumerable<Symbol[]> images) =>
            images.Distinct<Symbol[]>(ArrayIdentityComparer.Comparer);
        return Fold<Symbol[]>(
                _root,
                chosen.Keys,
                component => [chosen[component]],
                (left, right) => Distinct(Merge(left, right)),
                (node, images) => Distinct(images.SelectMany(names => node.Filter!.Images(names, isPartial)))
            )!.Count > 0;
    }

    /// <summary>Works up from the chosen components; null stands for a part of the network that has none of them.</summary>
    private static List<T>? Fold<T>(
        Node node,
        IEnumerable<int> chosen,
        Func<int, List<T>> leaf,
        Func<List<T>?, List<T>?, IEnumerable<T>> merge,
        Func<Node, List<T>, IEnumerable<T>> filter
    )
    {
        List<T>? Below(Node child) => Fold(child, chosen, leaf, merge, filter);
        return !chosen.Any(component => component >= node.First && component <= node.Last) ? null
            : node.Left is null ? leaf(node.First)
            : node.Right is null ? [.. filter(node, Below(node.Left)!)]
            : [.. merge(Below(node.Left), Below(node.Right))];
    }

    /// <summary>A component, a composition of two parts, or an operator on one; with the first and the last component in it.</summary>
    private sealed record Node(int First, int Last, Node? Left, Node? Right, ActionFilter? Filter);
}
