using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Events;
using Interlock.Core.Terms;

namespace Interlock.Output.Supervisors;

/// <summary>
/// The start of a controller as a step. A variable that the model equates with a constant gets that value. The host
/// gives all others, such as the inputs, and the step is refused unless that makes an initial state.
/// </summary>
internal static class StartStep
{
    public static GuardedStep Of(AutomataNetwork network, IEnumerable<Refusal> rules, StateInvariants invariants)
    {
        var values = FixedValues(network);
        var free = network.Variables.Where(variable => !values.ContainsKey(variable.Name));
        List<GivenValue> given = [.. free.Select(variable => GivenValue.For(variable, "initial"))];
        foreach (var (variable, value) in given)
        {
            values[variable.Name] = new VariableTerm(value);
        }

        List<Refusal> refusals =
        [
            .. rules,
            .. network.Initial.Select(holds => new Refusal(TermBuilder.Not(holds), "The model does not start so")),
            .. invariants.Restrictions.Select(known => new Refusal(
                TermBuilder.Not(known.Holds),
                StateInvariants.Describe([known])
            )),
        ];

        // The closed loop's initial states repeat the rules, which have the better reasons.
        TermSubstitution started = new(values);
        TermPrinter printer = new();
        var distinct = refusals
            .Select(refusal => refusal with { When = started.Apply(refusal.When) })
            .Where(refusal => !refusal.When.IsFalse)
            .DistinctBy(refusal => printer.Print(refusal.When));
        List<Update> updates = [.. network.Variables.Select(variable => new Update(variable, values[variable.Name]))];
        return new GuardedStep(
            "start",
            [.. distinct],
            [
                [new EventBranch(TermBuilder.True, updates)],
            ]
        )
        {
            Given = given,
        };
    }

    /// <summary>One fixed value can fix another, as in <c>disc int[0..9] y = x + 1</c>.</summary>
    private static Dictionary<string, Term> FixedValues(AutomataNetwork network)
    {
        Dictionary<string, Term> values = [];
        foreach (var variable in network.Variables.Where(variable => variable.Type!.Low == variable.Type.High))
        {
            values[variable.Name] = new ConstantTerm(variable.Type!, variable.Type!.Low);
        }

        int known;
        do
        {
            known = values.Count;
            TermSubstitution soFar = new(values);
            var conjuncts = network.Initial.Select(soFar.Apply).SelectMany(TermParts.Conjuncts).ToList();
            foreach (var (variable, value) in conjuncts.SelectMany(EquationIn))
            {
                values.TryAdd(variable.Name, new ConstantTerm(variable.Type!, value));
            }
        } while (values.Count > known);

        return values;
    }

    private static List<(Signal Variable, BigInteger Value)> EquationIn(Term condition) =>
        condition switch
        {
            VariableTerm set => [(set.Variable, 1)],
            OperationTerm { Operator: TermOperator.Not, Operands: [VariableTerm clear] } => [(clear.Variable, 0)],
            OperationTerm { Operator: TermOperator.Equal, Operands: [VariableTerm left, ConstantTerm right] } =>
            [
                (left.Variable, right.Value),
            ],
            _ => [],
        };
}
