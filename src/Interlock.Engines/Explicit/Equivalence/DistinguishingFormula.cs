using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Engines.Evidence.Checkers;

namespace Interlock.Engines.Explicit.Equivalence;

/// <summary>
/// Builds a formula that tells two states apart (Cleaveland, CAV 1990; Korver, CAV 1991). It refines in plain rounds until
/// they part, and keeps the tree of blocks. Two sibling blocks differ in a pair of their signatures, and the formulas that
/// tell older blocks apart say what that pair is.
/// </summary>
internal sealed class DistinguishingFormula(Lts lts, HmlOperator modality, Budget budget)
{
    private readonly Dictionary<(Block, Block), HmlFormula> _formulas = [];

    /// <summary>A formula that is true of one state and false of another. For "until", the system has no internal cycles.</summary>
    public HmlFormula Between(int first, int second)
    {
        var blocks = new Block[lts.States];
        Array.Fill(blocks, new Block(null, []));
        while (blocks[first] == blocks[second])
        {
            var finer = Refine(blocks);
            blocks =
                finer.Distinct().Count() > blocks.Distinct().Count()
                    ? finer
                    : throw new EvidenceException("two states were found to differ, but no formula tells them apart");
        }

        return Between(blocks[first], blocks[second]);
    }

    private Block[] Refine(Block[] blocks)
    {
        var signatures = new HashSet<Pair>?[lts.States];
        HashSet<Pair> SignatureOf(int state)
        {
            if (signatures[state] is null)
            {
                budget.ThrowIfSpent();
                signatures[state] =
                [
                    .. lts[state]
                        .ToArray()
                        .SelectMany(edge =>
                            modality == HmlOperator.Until
                            && edge.Label == Lts.Tau
                            && blocks[edge.Target] == blocks[state]
                                ? SignatureOf(edge.Target)
                                : (IEnumerable<Pair>)[new Pair(edge.Label, blocks[edge.Target])]
                        ),
                ];
            }

            return signatures[state]!;
        }

        Block[] finer = [.. blocks];
        foreach (
            var members in Enumerable
                .Range(0, lts.States)
                .GroupBy(state => blocks[state])
                .Where(members => members.Skip(1).Any())
        )
        {
            var parts = members.GroupBy(SignatureOf, HashSet<Pair>.CreateSetComparer()).ToList();
            foreach (var part in parts.Count > 1 ? parts : [])
            {
                Block child = new(members.Key, part.Key);
                part.ToList().ForEach(state => finer[state] = child);
            }
        }

        return finer;
    }

    /// <summary>A formula that is true throughout one block, and false throughout another.</summary>
    private HmlFormula Between(Block first, Block second)
    {
        while (first.Parent != second.Parent)
        {
            (first, second) = first.Depth > second.Depth ? (first.Parent!, second) : (first, second.Parent!);
        }

        if (!_formulas.TryGetValue((first, second), out var formula))
        {
            budget.ThrowIfSpent();
            IEnumerable<Block> Targets(int label) =>
                second.Signature.Where(pair => pair.Label == label).Select(pair => pair.Target);
            HmlFormula Unlike(Block block, IEnumerable<Block> others) =>
                HmlFormula.All(others.Select(other => Between(block, other)));
            var (own, parent) = (
                first.Signature.Except(second.Signature).MinBy(pair => Targets(pair.Label).Count()),
                first.Parent!
            );
            _formulas[(first, second)] = formula =
                own is null ? HmlFormula.Not(Between(second, first))
                : modality != HmlOperator.Until
                    ? new HmlFormula(modality, own.Label, Unlike(own.Target, Targets(own.Label)))
                : own.Label == Minimisation.Divergence(lts)
                    ? new HmlFormula(HmlOperator.Diverge, Lts.Tau, Unlike(parent, Targets(Lts.Tau)))
                : new HmlFormula(
                    modality,
                    own.Label,
                    Unlike(parent, Targets(Lts.Tau)),
                    Unlike(own.Target, own.Label == Lts.Tau ? Targets(Lts.Tau).Append(parent) : Targets(own.Label))
                );
        }

        return formula;
    }

    private sealed record Pair(int Label, Block Target);

    /// <summary>Some states, with the signature that split them off from their parent.</summary>
    private sealed class Block(Block? parent, HashSet<Pair> signature)
    {
        public Block? Parent => parent;

        public int Depth { get; } = (parent?.Depth ?? 0) + 1;

        public HashSet<Pair> Signature => signature;
    }
}
