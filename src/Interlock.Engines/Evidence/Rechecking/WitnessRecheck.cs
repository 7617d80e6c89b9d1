using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Engines.Transforms;

namespace Interlock.Engines.Evidence.Rechecking;

/// <summary>
/// Checks a witness circuit as a proof of one property. The steps are always the model's own; see
/// <see cref="WitnessProduct"/>. A wrong mapping can therefore make a proof fail, but never pass.
/// </summary>
internal sealed class WitnessRecheck(Circuit circuit, Property property, WitnessCircuit witness, Budget budget)
{
    private readonly Flattening _flat = new(circuit);

    /// <summary>The literal that is to be true at every step. Null if the property is one of liveness.</summary>
    private readonly Literal? _good = property.InvariantIn(circuit);

    public RecheckResult Check()
    {
        if (_good is null && witness.LivenessSignals.Count == 0)
        {
            return RecheckResult.Refused("it is no invariant");
        }

        var model = _good is { } good ? _flat.WithBadState(!good) : _flat.Netlist;
        List<Literal> exportedLatches = [.. model.Registers.Select(register => register.Current)];
        var latches = LatchesOfAigerFile() ?? exportedLatches;
        var result = RecheckResult.CatchFlaws(() => Prove(model, latches, withConstraints: true));
        if (result.Verdict == Verdict.Holds || witness.Mapping is not null)
        {
            return result;
        }

        if (witness.Inputs.Count < model.Inputs.Count || witness.Registers.Count < latches.Count)
        {
            return RecheckResult.Refused(
                "the certificate has other inputs or latches than the model, as it is read with these options"
            );
        }

        // It may be a witness for the model as 'export' writes it, or for a version with other constraints.
        bool wouldRepeatAttempt = exportedLatches.SequenceEqual(latches) && witness.Constraint == Literal.True;
        if (wouldRepeatAttempt)
        {
            return result;
        }

        var secondResult = RecheckResult.CatchFlaws(() => Prove(model, exportedLatches, withConstraints: false));
        return secondResult.Verdict == Verdict.Holds ? secondResult : result;
    }

    /// <summary>The literals of a formula "G F a and G F b and ...". Leaving out another conjunct is sound.</summary>
    private static List<Literal> FindRecurringLiterals(Formula formula)
    {
        List<Literal> literals = [];
        Stack<Formula> pending = new([formula]);
        while (pending.TryPop(out var part))
        {
            if (part.Operator == FormulaOperator.And)
            {
                pending.Push(part.Left);
                pending.Push(part.Right);
            }
            else if (
                part is { Operator: FormulaOperator.Release, Left.IsFalse: true }
                && part.Right is { Operator: FormulaOperator.Until, Left.IsTrue: true, Right: { IsAtom: true } atom }
            )
            {
                literals.Add(atom.Literal);
            }
        }

        return literals;
    }

    private RecheckResult Prove(Netlist model, List<Literal> latches, bool withConstraints)
    {
        var mapping = MapToModel(model.Inputs, latches);
        bool isLiveness = _good is null;
        if (isLiveness && property.Kind != PropertyKind.Ltl)
        {
            return RecheckResult.Refused("it is neither an invariant nor a justice property");
        }

        var product = WitnessProduct.Of(model, witness, mapping);
        var invariant = product.ProveInvariant(withConstraints, budget);
        if (!isLiveness)
        {
            return RecheckResult.Accepted("the invariant is true at the start, is kept by every step, and implies it");
        }

        List<Literal> justice = [.. circuit.Justice, .. FindRecurringLiterals(!property.Formula)];
        new RankingCheck(product, witness, invariant, budget).Verify(justice.ConvertAll(literal => _flat[literal]));
        return RecheckResult.Accepted("the invariant is inductive, and the ranking leaves no fair cycle");
    }

    /// <summary>The latches in the order of the model's file, if that is AIGER.</summary>
    private List<Literal>? LatchesOfAigerFile()
    {
        if (circuit.Interface?.NumberedLatches is not { } names)
        {
            return null;
        }

        var bitByName = circuit.Signals.ToDictionary(signal => signal.Name, signal => signal.Bits[0]);
        return [.. names.Select(name => bitByName[name])];
    }

    /// <summary>The witness's own mapping. With none, its first inputs and latches are the model's.</summary>
    private List<(Literal Witness, Literal Model)> MapToModel(IReadOnlyList<Literal> inputs, List<Literal> latches)
    {
        if (witness.Mapping is null)
        {
            return [.. witness.Inputs.Zip(inputs), .. witness.Registers.Select(latch => latch.Current).Zip(latches)];
        }

        // A mapping counts the inputs and then the latches without a gap, as the binary form does.
        List<Literal> variables = [Literal.False, .. inputs, .. latches];
        List<(Literal, Literal)> pairs = [];
        foreach (var (inWitness, code) in witness.Mapping)
        {
            int variable = code >> 1;
            if (variable >= variables.Count)
            {
                throw new EvidenceException($"the mapping names {code}, which is no input or latch of the model");
            }

            pairs.Add((inWitness, variables[variable].NegatedIf(code % 2 == 1)));
        }

        return pairs;
    }
}
