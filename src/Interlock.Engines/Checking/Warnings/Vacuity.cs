using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Text;
using Interlock.Engines.Symbolic.ModelChecking;
using Interlock.Engines.Transforms;

namespace Interlock.Engines.Checking;

/// <summary>
/// Finds passes that say less than they seem to (Beatty and Bryant, DAC 1994): a premise that never comes true, or a
/// tautology.
/// </summary>
internal static class Vacuity
{
    /// <summary>
    /// The most subformulas that a formula may have to be tested. The test's tableau is exponential in them.
    /// </summary>
    private const int LargestTautology = 40;

    /// <summary>The formula, in the property's logic, which says that one of its premises never comes true.</summary>
    public static Formula NeverTrue(Property property, Premise premise)
    {
        if (premise.OnlyInitially || property.Kind == PropertyKind.Invariant)
        {
            return !premise.Formula;
        }

        var paths = property.Kind == PropertyKind.Ctl ? PathQuantifier.All : PathQuantifier.This;
        return Formula.Always(!premise.Formula, paths);
    }

    /// <summary>The warning for a premise that never comes true.</summary>
    public static Diagnostic OfPremise(Property property, Premise premise)
    {
        string when = premise.OnlyInitially ? " at the start of a run" : "";
        string message = $"'{property.Name}' holds, but its premise {premise.Text} is never true{when}";
        string always = property.Kind == PropertyKind.Ctl ? "AG" : "G";
        string hint =
            premise.OnlyInitially && premise.Formula.IsAtom
                ? $"to speak of every state, put the implication under {always}"
                : "what follows from the premise was never put to the test";
        return new Diagnostic(Severity.Warning, DiagnosticCode.Vacuous, premise.Place, message, hint);
    }

    /// <summary>Whether to test a property: it is a small formula of LTL that has no equal in CTL.</summary>
    public static bool MayBeTautology(Property property, Aig graph) =>
        property.Kind == PropertyKind.Ltl
        && property.Formula.Parts().Count <= LargestTautology
        && CommonFragment.ToCtl(property.Formula, graph) is null;

    /// <summary>The warning for a tautology, if the property is one.</summary>
    public static Diagnostic? OfTautology(Property property, Budget budget)
    {
        if (!IsTautology(property.Formula, budget))
        {
            return null;
        }

        string message = $"'{property.Name}' is true of every run of any model, so it says nothing about this one";
        return new Diagnostic(Severity.Warning, DiagnosticCode.Vacuous, property.Place, message);
    }

    /// <summary>Checks the formula on a circuit in which each of its atoms is a free input.</summary>
    private static bool IsTautology(Formula formula, Budget budget)
    {
        Aig free = new();
        var inputs = formula
            .Atoms.Select(atom => atom.Node)
            .Distinct()
            .ToDictionary(node => node, node => node == 0 ? Literal.False : free.AddInput());
        var anything = new Circuit
        {
            Graph = free,
            Latches = [],
            Inputs = [.. inputs.Values.Where(input => !input.IsConstant)],
            Initial = [],
            Processes = [new CircuitProcess("", free.AddRunningFlag(), [], [])],
        };
        using var checker = new SymbolicChecker(anything, [], budget);
        return checker.Holds(PropertyKind.Ltl, formula.WithAtoms(atom => inputs[atom.Node].NegatedIf(atom.IsNegated)));
    }
}
