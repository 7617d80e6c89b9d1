using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Engines.Evidence.Checkers;

namespace Interlock.Engines.Explicit.Equivalence;

/// <summary>
/// Builds a Hennessy-Milner formula that tells two states apart (Cleaveland, CAV 1990; Korver, CAV 1991). It refines a
/// partition in plain rounds until the states part, and keeps the tree of blocks. Two sibling blocks differ in a step
/// of their signatures. That step leads into an older block, which the formulas for older splits can describe.
/// </summary>
/// <param name="lts">The system. For "until", it has no internal cycles.</param>
/// <param name="modality">What an edge stands for: a step, a weak step, or "until" for branching bisimilarity.</param>
/// <param name="budget">The limits.</param>
internal sealed class DistinguishingFormula(Lts lts, HmlOperator modality, Budget budget)
{
    private readonly Dictionary<(Block, Block), HmlFormula> _formulas = [];

    /// <summary>A formula that is true of the first state and false of the second.</summary>
    public HmlFormula Between(int first, int second)
    {
        var blockOf = new Block[lts.States];
        Array.Fill(blockOf, new Block(parent: null, signature: []));
        while (blockOf[first] == blockOf[second])
        {
            var finer = Refine(blockOf);
            if (finer.Distinct().Count() <= blockOf.Distinct().Count())
            {
                throw new EvidenceException("two states were found to differ, but no formula tells them apart");
            }

            blockOf = finer;
        }

        return Between(blockOf[first], blockOf[second]);
    }

    /// <summary>Splits every block by its states' signatures, once.</summary>
    private Block[] Refine(Block[] blockOf)
    {
        var signatures = new HashSet<Step>?[lts.States];
        Block[] finer = [.. blockOf];
        var blocks = Enumerable.Range(0, lts.States).GroupBy(state => blockOf[state]);
        foreach (var members in blocks.Where(members => members.Skip(1).Any()))
        {
            var parts = members
                .GroupBy(state => SignatureOf(state, blockOf, signatures), HashSet<Step>.CreateSetComparer())
                .ToList();
            if (parts.Count == 1)
            {
                continue;
            }

            foreach (var part in parts)
            {
                Block child = new(parent: members.Key, signature: part.Key);
                foreach (int state in part)
                {
                    finer[state] = child;
                }
            }
        }

        return finer;
    }

    /// <summary>A state's steps. For "until", an inert step is replaced by the steps that can follow it.</summary>
    private HashSet<Step> SignatureOf(int state, Block[] blockOf, HashSet<Step>?[] known)
    {
        if (known[state] is { } signature)
        {
            return signature;
        }

        budget.ThrowIfSpent();
        signature = [];
        foreach (var (target, label) in lts[state])
        {
            if (modality == HmlOperator.Until && label == Lts.Tau && blockOf[target] == blockOf[state])
            {
                signature.UnionWith(SignatureOf(target, blockOf, known));
            }
            else
            {
                signature.Add(new Step(label, blockOf[target]));
            }
        }

        known[state] = signature;
        return signature;
    }

    /// <summary>A formula that is true throughout the first block, and false throughout the second.</summary>
    private HmlFormula Between(Block first, Block second)
    {
        // The split that parted them is where their ancestors are siblings.
        while (first.Parent != second.Parent)
        {
            if (first.Depth > second.Depth)
            {
                first = first.Parent!;
            }
            else
            {
                second = second.Parent!;
            }
        }

        if (!_formulas.TryGetValue((first, second), out var formula))
        {
            budget.ThrowIfSpent();
            formula = BetweenSiblings(first, second);
            _formulas[(first, second)] = formula;
        }

        return formula;
    }

    private HmlFormula BetweenSiblings(Block first, Block second)
    {
        // Each step of the second block with the same label costs a conjunct, so the rarest label is best.
        var step = first.Signature.Except(second.Signature).MinBy(extra => second.TargetsOf(extra.Label).Count());
        if (step is null)
        {
            return HmlFormula.Not(Between(second, first));
        }

        var rivals = second.TargetsOf(step.Label);
        if (modality != HmlOperator.Until)
        {
            return new HmlFormula(modality, step.Label, BetweenBlockAndAll(step.Target, rivals));
        }

        // On the way to the step, the second block must not be able to leave the common parent by internal steps.
        var parent = first.Parent!;
        var staysInParent = BetweenBlockAndAll(parent, second.TargetsOf(Lts.Tau));
        if (step.Label == Minimisation.DivergenceLabel(lts))
        {
            return new HmlFormula(HmlOperator.Diverge, Lts.Tau, staysInParent);
        }

        // An internal step can also be matched by staying put.
        var afterStep = BetweenBlockAndAll(step.Target, step.Label == Lts.Tau ? rivals.Append(parent) : rivals);
        return new HmlFormula(modality, step.Label, staysInParent, afterStep);
    }

    private HmlFormula BetweenBlockAndAll(Block block, IEnumerable<Block> others) =>
        HmlFormula.And(others.Select(other => Between(block, other)));

    /// <summary>An entry of a signature: a step with some label into some block.</summary>
    private sealed record Step(int Label, Block Target);

    /// <summary>Some states, with the signature that split them off from their parent.</summary>
    private sealed class Block(Block? parent, HashSet<Step> signature)
    {
        public Block? Parent => parent;

        public int Depth { get; } = (parent?.Depth ?? 0) + 1;

        public HashSet<Step> Signature => signature;

        public IEnumerable<Block> TargetsOf(int label) =>
            signature.Where(step => step.Label == label).Select(step => step.Target);
    }
}
