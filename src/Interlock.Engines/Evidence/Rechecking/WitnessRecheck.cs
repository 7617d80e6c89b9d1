using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Engines.Transforms;

namespace Interlock.Engines.Evidence.Rechecking;

/// <summary>
/// Judges a witness circuit as a proof of one property. The steps are always the model's own; see
/// <see cref="WitnessProduct"/>. A wrong mapping can therefore make a proof fail, but never pass.
/// </summary>
internal sealed class WitnessRecheck(Circuit circuit, Property property, WitnessCircuit witness, Budget budget)
{
    private readonly Flattening _flat = new(circuit);

    public RecheckResult Judge()
    {
        var good = property.InvariantIn(circuit);
        if (good is null && witness.LivenessSignals.Count == 0)
        {
            return RecheckResult.Refused("it is no invariant");
        }

        var model = good is { } literal ? _flat.Reaching(!literal) : _flat.Netlist;
        var (inputs, latches) = LiteralsOfFile(model);
        var judgement = RecheckResult.Of(() =>
            Prove(model, Mapping(inputs, latches), good is null, withConstraints: true)
        );
        if (judgement.Verdict == Verdict.Holds || witness.Mapping is not null)
        {
            return judgement;
        }

        if (witness.Inputs.Count < inputs.Count || witness.Registers.Count < latches.Count)
        {
            return RecheckResult.Refused(
                "the certificate has other inputs or latches than the model, as it is read with these options"
            );
        }

        // It may be a witness for the model as 'export' writes it, or for a version with other constraints.
        List<Literal> exported = [.. model.Registers.Select(register => register.Current)];
        if (exported.SequenceEqual(latches) && witness.Constraint == Literal.True)
        {
            return judgement;
        }

        var again = RecheckResult.Of(() =>
            Prove(model, Mapping(inputs, exported), good is null, withConstraints: false)
        );
        return again.Verdict == Verdict.Holds ? again : judgement;
    }

    /// <summary>Adds the literals of a formula "G F a and G F b and ...". Leaving out another part is sound.</summary>
    private static void AddRecurring(Formula formula, List<Literal> literals)
    {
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
    }

    private RecheckResult Prove(Netlist model, List<(Literal, Literal)> mapping, bool isLiveness, bool withConstraints)
    {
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

        List<Literal> justice = [.. circuit.Justice];
        AddRecurring(!property.Formula, justice);
        new RankingCheck(product, witness, invariant, budget).Verify(justice.ConvertAll(literal => _flat[literal]));
        return RecheckResult.Accepted("the invariant is inductive, and the ranking leaves no fair cycle");
    }

    /// <summary>The inputs and latches of the model's AIGER file, or else of the one that 'export' writes.</summary>
    private (List<Literal> Inputs, List<Literal> Latches) LiteralsOfFile(Netlist model)
    {
        if (circuit.Interface?.NumberedLatches is not { } latches)
        {
            return ([.. model.Inputs], [.. model.Registers.Select(register => register.Current)]);
        }

        var signals = circuit.Signals.ToDictionary(signal => signal.Name, signal => signal.Bits[0]);
        return ([.. model.Inputs], [.. latches.Select(name => signals[name])]);
    }

    private List<(Literal, Literal)> Mapping(List<Literal> inputs, List<Literal> latches)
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
            if (code >> 1 >= variables.Count)
            {
                throw new EvidenceException($"the mapping names {code}, which is no input or latch of the model");
            }

            pairs.Add((inWitness, variables[code >> 1].NegatedIf(code % 2 == 1)));
        }

        return pairs;
    }
}
