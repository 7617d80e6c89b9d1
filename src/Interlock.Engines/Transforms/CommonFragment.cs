using Interlock.Core.Circuits;
using Interlock.Core.Logic;

namespace Interlock.Engines.Transforms;

/// <summary>
/// Translates between LTL and CTL on their common fragment (Maidl, FOCS 2000). An LTL formula means the same with
/// "on all runs" before each operator if the current state settles every choice in it. As CTL it needs no tableau,
/// and shares the reachable states with other properties.
/// </summary>
internal static class CommonFragment
{
    /// <summary>The equivalent LTL formula, or null.</summary>
    public static Formula? ToLtl(Formula ctl, Aig graph)
    {
        if (ctl.Parts().Exists(part => part.Paths == PathQuantifier.Some))
        {
            return null;
        }

        var withoutQuantifiers = ctl.WithAtoms(atom => atom, PathQuantifier.This);
        bool isInFragment = ToCtl(withoutQuantifiers, graph) is not null;
        return isInFragment ? withoutQuantifiers : null;
    }

    /// <summary>The equivalent CTL formula, or null.</summary>
    public static Formula? ToCtl(Formula ltl, Aig graph)
    {
        Dictionary<Formula, Formula> translations = [];
        foreach (var part in ltl.Parts())
        {
            if (Translate(part, translations, graph) is not { } translation)
            {
                return null;
            }

            translations[part] = translation;
        }

        return translations[ltl];
    }

    /// <summary>Translates one operator, given the translations of its operands. Null outside the fragment.</summary>
    private static Formula? Translate(Formula part, Dictionary<Formula, Formula> translations, Aig graph)
    {
        switch (part.Operator)
        {
            case FormulaOperator.Atom when !graph.Reads(part.Literal, LeafKinds.Step):
                return part;
            case FormulaOperator.And:
                return translations[part.Left] & translations[part.Right];
            case FormulaOperator.Or when part.Left.IsAtom || part.Right.IsAtom:
                return translations[part.Left] | translations[part.Right];
            case FormulaOperator.Next:
                return Formula.Unary(FormulaOperator.Next, translations[part.Right], PathQuantifier.All);
            case FormulaOperator.Release when part.Left.IsAtom:
                return Formula.Binary(FormulaOperator.Release, part.Left, translations[part.Right], PathQuantifier.All);
            case FormulaOperator.Until when part.Left.IsAtom && part.Right.IsAtom:
                return Formula.Binary(FormulaOperator.Until, part.Left, part.Right, PathQuantifier.All);
            default:
                return null;
        }
    }
}
