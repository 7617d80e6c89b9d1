using System.Runtime.CompilerServices;
using Interlock.Core.Text;

namespace Interlock.Engines.Explicit.MuCalculus;

/// <summary>
/// Decides the subformulas that only say that something can be reached, for all states at once. In such a subformula
/// the verifier makes every choice and must end the play, so it is true just where a search backwards from
/// <c>true</c> arrives. These are the commonest subformulas that are not about safety, and they need no game.
/// </summary>
internal sealed class BackwardReachability(NodeTable table)
{
    /// <summary>
    /// Data can unfold a formula without end, and then only what a play meets should be looked at. A set of nodes must
    /// also fit in the bits of an <c>int</c>.
    /// </summary>
    private const int MostNodes = 16;

    private readonly Dictionary<FormulaNode, bool[]?> _truthByState = [];

    /// <summary>Whether a node is true in a state; null if it is not of this kind.</summary>
    public bool? IsTrue(int state, FormulaNode node)
    {
        if (!_truthByState.TryGetValue(node, out bool[]? truth))
        {
            truth = CollectNodes(node) is { } nodes ? Solve(nodes) : null;
            _truthByState[node] = truth;
        }

        return truth?[state];
    }

    private static bool IsAboutReachability(FormulaNode node)
    {
        bool refuterChooses = node.IsUniversal && (node.LooksAhead || node.Now.Length > 1);
        return !refuterChooses && node.Priority % 2 != 0 && node.Formula.UndecidedReason is null;
    }

    /// <summary>A bit for the index of each node that meets a condition.</summary>
    private static int MaskOf(List<FormulaNode> nodes, Func<FormulaNode, bool> condition) =>
        nodes.Select((node, index) => condition(node) ? 1 << index : 0).Sum();

    /// <summary>A node and all below it; null if they are too many, or are not all about reachability.</summary>
    private List<FormulaNode>? CollectNodes(FormulaNode root)
    {
        List<FormulaNode> nodes = [root];
        try
        {
            for (int i = 0; i < nodes.Count; i++)
            {
                var node = nodes[i];
                if (!IsAboutReachability(node) || nodes.Count > MostNodes)
                {
                    return null;
                }

                var labels = Enumerable.Range(0, node.LooksAhead ? table.Lts.Labels.Count : 0);
                var operands = node.Now.Concat(labels.SelectMany(node.After));
                nodes.AddRange([.. operands.Except(nodes)]);
            }
        }
        catch (InputException)
        {
            // Data that is wrong for some label matters only if a play meets that label.
            return null;
        }

        return nodes;
    }

    /// <summary>For each label, the nodes that have an operand after a step with that label.</summary>
    private int[] ParentsByLabel(List<FormulaNode> nodes, FormulaNode operand) =>
        [
            .. Enumerable
                .Range(0, table.Lts.Labels.Count)
                .Select(label => MaskOf(nodes, parent => parent.LooksAhead && parent.After(label).Contains(operand))),
        ];

    /// <summary>The truth of the first of some nodes in each state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool[] Solve(List<FormulaNode> nodes)
    {
        var lts = table.Lts;
        var reversed = lts.Reversed;
        bool[][] truth = [.. nodes.Select(_ => table.Allocate<bool>(lts.States))];

        // A true node makes its parents true: some in the same state, and some in the state before a step.
        int[] parentsNow = [.. nodes.Select(node => MaskOf(nodes, parent => parent.Now.Contains(node)))];
        int[][] parentsBefore = [.. nodes.Select(node => ParentsByLabel(nodes, node))];
        bool[] hasParentsBefore = Array.ConvertAll(parentsBefore, masks => masks.Any(mask => mask != 0));

        // Each entry has a state in its high half, and the index of a node in its low half.
        Stack<long> pending = new();

        void MakeTrue(int state, int mask)
        {
            for (; mask != 0; mask &= mask - 1)
            {
                int node = int.TrailingZeroCount(mask);
                if (!truth[node][state])
                {
                    truth[node][state] = true;
                    pending.Push(((long)state << 32) + node);
                }
            }
        }

        int trueEverywhere = MaskOf(nodes, node => node.IsTrue);
        for (int start = 0; start < lts.States; start++)
        {
            MakeTrue(start, trueEverywhere);
            while (pending.TryPop(out long entry))
            {
                int state = (int)(entry >> 32);
                int node = (int)entry;
                MakeTrue(state, parentsNow[node]);
                if (hasParentsBefore[node])
                {
                    foreach (var (source, label) in reversed[state])
                    {
                        MakeTrue(source, parentsBefore[node][label]);
                    }
                }
            }
        }

        return truth[0];
    }
}
