using System.Runtime.CompilerServices;
using Interlock.Core.Text;

namespace Interlock.Engines.Explicit.MuCalculus;

/// <summary>
/// Decides the parts of a formula that only say that something can be reached, for all states at once, by one search
/// backwards. They are the commonest parts that are not about safety, and need no game.
/// </summary>
internal sealed class BackwardReachability(NodeTable table)
{
    /// <summary>Data can unfold a formula without end, and then only what a play meets should be looked at.</summary>
    private const int MostNodes = 16;

    private readonly Dictionary<FormulaNode, bool[]?> _truth = [];

    /// <summary>Whether a node is true in a state; null if it is not of this kind.</summary>
    public bool? IsTrue(int state, FormulaNode node)
    {
        if (!_truth.TryGetValue(node, out bool[]? truth))
        {
            _truth[node] = truth = PartsOf(node) is { } parts ? Solve(parts) : null;
        }

        return truth?[state];
    }

    private static bool IsTruth(FormulaNode node) => node is { IsUniversal: true, LooksAhead: false, Now: [] };

    private List<FormulaNode>? PartsOf(FormulaNode root)
    {
        List<FormulaNode> parts = [root];
        try
        {
            for (int i = 0; i < parts.Count; i++)
            {
                var node = parts[i];
                bool refuterChooses = node.IsUniversal && (node.LooksAhead || node.Now.Length > 1);
                if (
                    refuterChooses
                    || node.Priority % 2 == 0
                    || node.Formula.Undecided is not null
                    || parts.Count > MostNodes
                )
                {
                    return null;
                }

                parts.AddRange([
                    .. node
                        .Now.Concat(
                            Enumerable.Range(0, node.LooksAhead ? table.Lts.Labels.Count : 0).SelectMany(node.After)
                        )
                        .Except(parts),
                ]);
            }
        }
        catch (InputException)
        {
            // Data that is wrong for some label matters only if a play meets that label.
            return null;
        }

        return parts;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool[] Solve(List<FormulaNode> parts)
    {
        var (lts, reversed) = (table.Lts, table.Lts.Reversed);
        bool[][] truth = [.. parts.Select(_ => table.Allocate<bool>(lts.States))];
        int Readers(Func<FormulaNode, bool> reads) => parts.Select((part, i) => reads(part) ? 1 << i : 0).Sum();
        int[] now = [.. parts.Select(part => Readers(reader => reader.Now.Contains(part)))];
        int[][] after =
        [
            .. parts.Select(part =>
                Enumerable
                    .Range(0, lts.Labels.Count)
                    .Select(label => Readers(reader => reader.LooksAhead && reader.After(label).Contains(part)))
                    .ToArray()
            ),
        ];
        Stack<long> pending = new();
        void Set(int state, int readers)
        {
            for (; readers != 0; readers &= readers - 1)
            {
                int part = int.TrailingZeroCount(readers);
                if (!truth[part][state])
                {
                    truth[part][state] = true;
                    pending.Push(((long)state << 32) + part);
                }
            }
        }

        bool[] looksBack = Array.ConvertAll(after, readers => readers.Any(own => own != 0));
        for (int start = 0, goals = Readers(IsTruth); start < lts.States; start++)
        {
            for (Set(start, goals); pending.TryPop(out long pair); )
            {
                var (state, part) = ((int)(pair >> 32), (int)pair);
                Set(state, now[part]);
                foreach (var (source, label) in looksBack[part] ? reversed[state] : default)
                {
                    Set(source, after[part][label]);
                }
            }
        }

        return truth[0];
    }
}
