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
        !ctl.Parts().Exists(part => part.Paths == Paths.Some)
        && ctl.WithAtoms(atom => atom, Paths.This) is var ltl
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
                Operator.Atom when !graph.Reads(part.Literal, Leaves.Step) => part,
                Operator.And => ctl[part.Left] & ctl[part.Right],
                Operator.Or when part.Left.IsAtom || part.Right.IsAtom => ctl[part.Left] | ctl[part.Right],
                Operator.Next => Formula.Unary(Operator.Next, ctl[part.Right], Paths.All),
                Operator.Release when part.Left.IsAtom => Formula.Binary(
                    Operator.Release,
                    part.Left,
                    ctl[part.Right],
                    Paths.All
                ),
                Operator.Until when part.Left.IsAtom && part.Right.IsAtom => Formula.Binary(
                    Operator.Until,
                    part.Left,
                    part.Right,
                    Paths.All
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
