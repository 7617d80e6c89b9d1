using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Text;
using Interlock.Engines.Symbolic;
using Interlock.Engines.Transforms;

namespace Interlock.Engines.Checking;

/// <summary>Finds passes that say less than they seem to (Beatty and Bryant, DAC 1994): a premise that never comes true, or a tautology.</summary>
internal static class Vacuity
{
    private const int LargestTautology = 40;

    public static List<Diagnostic> Warnings(Property property, ICircuitChecker checker, Budget budget)
    {
        List<Diagnostic> warnings = [];
        foreach (var premise in property.Premises)
        {
            var never = premise.OnlyInitially || property.Kind == PropertyKind.Invariant ? !premise.Formula
                : Formula.Always(!premise.Formula, property.Kind == PropertyKind.Ctl ? Paths.All : Paths.This);
            if (checker.Holds(property.Kind, never))
            {
                string message = $"'{property.Name}' holds, but its premise {premise.Text} is never true{(premise.OnlyInitially ? " at the start of a run" : "")}";
                string hint = premise.OnlyInitially && premise.Formula.IsAtom
                    ? $"to speak of every state, put the implication under {(property.Kind == PropertyKind.Ctl ? "AG" : "G")}"
                    : "what follows from the premise was never put to the test";
                warnings.Add(new Diagnostic(Severity.Warning, DiagnosticCode.Vacuous, premise.Place, message, hint));
            }
        }

        if (warnings.Count == 0 && property.Kind == PropertyKind.Ltl && IsTautology(property.Formula, checker.Circuit.Graph, budget))
        {
            warnings.Add(new Diagnostic(Severity.Warning, DiagnosticCode.Vacuous, property.Place, $"'{property.Name}' is true of every run of any model, so it says nothing about this one"));
        }

        return warnings;
    }

    /// <summary>Checks the formula on a circuit in which each of its atoms is a free input.</summary>
    private static bool IsTautology(Formula formula, Aig graph, Budget budget)
    {
        if (formula.Parts().Count > LargestTautology || CommonFragment.ToCtl(formula, graph) is not null)
        {
            return false;
        }

        Aig free = new();
        var inputs = formula.Atoms.Select(atom => atom.Node).Distinct().ToDictionary(node => node, node => node == 0 ? Literal.False : free.AddInput());
        var anything = new Circuit
        {
            Graph = free,
            Latches = [],
            Inputs = [.. inputs.Values.Where(input => !input.IsConstant)],
            Initial = [],
            Processes = [new Process("", free.AddRunningFlag(), [], [])],
        };
        using var checker = new SymbolicChecker(anything, [], budget);
        return checker.Holds(PropertyKind.Ltl, formula.WithAtoms(atom => inputs[atom.Node].NegatedIf(atom.IsNegated)));
    }
}
