using Interlock.Core.Circuits;
using Interlock.Core.Logic;

namespace Interlock.Engines.Transforms;

/// <summary>
/// Many LTL formulas mean the same with "on all runs" before each operator (Maidl, FOCS 2000): those in which the
/// current state settles every choice. As CTL they need no tableau, and share the reachable states with other properties.
/// </summary>
internal static class CommonFragment
{
    /// <summary>The equivalent LTL formula, or null.</summary>
    public static Formula? ToLtl(Formula ctl, Aig graph) =>
        !ctl.Parts().Exists(part => part.Paths == PathQuantifier.Some)
        && ctl.WithAtoms(atom => atom, PathQuantifier.This) is var ltl
        && ToCtl(ltl, graph) is not null
            ? ltl
            : null;

    /// <summary>The equivalent CTL formula, or null.</summary>
    public static Formula? ToCtl(Formula ltl, Aig graph)
    {
        Dictionary<Formula, Formula> ctl = [];
        foreach (var part in ltl.Parts())
        {
            var translation = part.Operator switch
            {
                FormulaOperator.Atom when !graph.Reads(part.Literal, LeafKinds.Step) => part,
                FormulaOperator.And => ctl[part.Left] & ctl[part.Right],
                FormulaOperator.Or when part.Left.IsAtom || part.Right.IsAtom => ctl[part.Left] | ctl[part.Right],
                FormulaOperator.Next => Formula.Unary(FormulaOperator.Next, ctl[part.Right], PathQuantifier.All),
                FormulaOperator.Release when part.Left.IsAtom => Formula.Binary(
                    FormulaOperator.Release,
                    part.Left,
                    ctl[part.Right],
                    PathQuantifier.All
                ),
                FormulaOperator.Until when part.Left.IsAtom && part.Right.IsAtom => Formula.Binary(
                    FormulaOperator.Until,
                    part.Left,
                    part.Right,
                    PathQuantifier.All
                ),
                _ => null,
            };
            if (translation is null)
            {
                return null;
            }

            ctl[part] = translation;
        }

        return ctl[ltl];
    }
}
