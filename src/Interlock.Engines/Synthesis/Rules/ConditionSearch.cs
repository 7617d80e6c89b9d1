using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Terms;
using Interlock.Engines.Synthesis.Games;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Rules;

/// <summary>
/// Goes between sets of an arena's steps and terms over the user's variables. Within the reachable steps, many
/// variables tell the same. So it drops those that a reader would least like to see, for as long as the rest suffice,
/// and only then asks a <see cref="ConditionFinder"/>.
/// </summary>
internal sealed class ConditionSearch(Arena arena)
{
    private readonly TermGates _gates = new(arena.Game.Netlist.Graph);

    public Arena Arena => arena;

    public Bdd Where(Term condition) => arena.Convert(_gates.Condition(condition));

    public Bdd WhereEqual(Signal variable, Term value) => arena.Convert(_gates.Has(variable, value));

    public Bdd WhereValid(IEnumerable<Signal> variables) =>
        arena.Manager.Conjoin(arena.Convert([.. variables.Select(_gates.IsValid)]));

    /// <summary>A set with all but some leaves quantified away.</summary>
    public Bdd Onto(Bdd set, IEnumerable<Literal> leaves) =>
        set.Project(arena.Manager.Quantifying(set.Support().Except(leaves.Select(arena.VariableOf))));

    /// <summary>The values that a variable has in some steps, in rising order; null if they are too many.</summary>
    /// <param name="steps">The steps.</param>
    /// <param name="variable">The variable, whose bits may be any literals.</param>
    /// <param name="most">How many values are still of use.</param>
    public List<BigInteger>? ValuesIn(Bdd steps, Signal variable, int most)
    {
        var bits = arena.Convert(variable.Bits);
        List<(Bdd Steps, BigInteger Code)> parts = steps.IsFalse ? [] : [(steps, BigInteger.Zero)];
        foreach (var (place, bit) in bits.Index())
        {
            var low = parts.Select(part => (Steps: part.Steps - bit, part.Code));
            var high = parts.Select(part => (Steps: part.Steps & bit, Code: part.Code + (BigInteger.One << place)));
            parts = [.. low.Concat(high).Where(part => !part.Steps.IsFalse)];
            if (parts.Count > most)
            {
                return null;
            }
        }

        var type = variable.Type!;
        var numbers = parts.Select(part => type.NumberOf(part.Code, bits.Count));
        return [.. numbers.Where(number => number >= type.Low && number <= type.High).Order()];
    }

    /// <summary>A condition that is true in some steps and false in some others.</summary>
    /// <param name="on">Where it is true.</param>
    /// <param name="off">Where it is false.</param>
    /// <param name="readable">Variables that tell the two apart, the most welcome first.</param>
    public Term Between(Bdd on, Bdd off, IReadOnlyList<Signal> readable)
    {
        if (on.IsFalse || off.IsFalse)
        {
            return TermBuilder.Truth(!on.IsFalse);
        }

        List<Literal> leaves = [.. readable.SelectMany(variable => variable.Bits)];
        on = Onto(on, leaves);
        off = Onto(off, leaves);
        if (on.Intersects(off))
        {
            throw new EvidenceException("a controller depends on something that it cannot read");
        }

        List<EncodedVariable> needed = [];
        foreach (var variable in readable.Reverse())
        {
            var forgetting = arena.Quantifying(variable.Bits);
            var widerOn = on.Project(forgetting);
            if (widerOn.Intersects(off))
            {
                needed.Insert(0, new EncodedVariable(variable, [.. variable.Bits.Select(arena.VariableOf)]));
            }
            else
            {
                on = widerOn;
                off = off.Project(forgetting);
            }
        }

        return new ConditionFinder(arena.Manager, needed).Between(on, off);
    }
}
