using Interlock.Core.Circuits;
using Interlock.Core.Logic;

namespace Interlock.Engines.Transforms;

/// <summary>
/// The product of a circuit with an LTL formula, whose fair runs are the circuit's fair runs that satisfy the formula
/// (Clarke, Grumberg and Hamaguchi, CAV 1994). A latch for each future operator carries an obligation into the next
/// step, and fairness keeps an "until" from being put off for ever. A latch for each past operator remembers a value.
/// </summary>
/// <param name="Product">The circuit with those latches.</param>
/// <param name="Discharged">No obligation is left: the run so far satisfies the formula, however it goes on.</param>
internal sealed record Tableau(Circuit Product, Literal Discharged)
{
    /// <summary>Builds the product.</summary>
    /// <param name="circuit">The circuit.</param>
    /// <param name="formula">The formula.</param>
    /// <param name="mayBlock">If not, a run that breaks an obligation goes on, and is unfair.</param>
    public static Tableau Of(Circuit circuit, Formula formula, bool mayBlock = true)
    {
        var observer = new ObserverLatches(circuit.Graph.Clone());
        var graph = observer.Graph;
        Dictionary<Formula, Literal> holds = [];
        OrderedDictionary<Formula, Latch> obligations = new() { [formula] = observer.AddLatch(true) };
        List<Literal> justice = [];
        Latch Obligation(Formula owed) =>
            obligations.TryGetValue(owed, out var latch) ? latch : obligations[owed] = observer.AddLatch(false);

        foreach (var part in formula.Parts())
        {
            bool looksBack =
                part.Operator
                is FormulaOperator.Previous
                    or FormulaOperator.WeakPrevious
                    or FormulaOperator.Since
                    or FormulaOperator.Triggered;
            var memory = looksBack
                ? observer.AddLatch(
                    initially: part.Operator is FormulaOperator.WeakPrevious or FormulaOperator.Triggered
                )
                : null;
            holds[part] = part.Operator switch
            {
                FormulaOperator.Atom => part.Literal,
                FormulaOperator.And => graph.And(holds[part.Left], holds[part.Right]),
                FormulaOperator.Or => graph.Or(holds[part.Left], holds[part.Right]),
                FormulaOperator.Next => Obligation(part.Right).Next,
                FormulaOperator.Until => graph.Or(
                    holds[part.Right],
                    graph.And(holds[part.Left], Obligation(part).Next)
                ),
                FormulaOperator.Release => graph.And(
                    holds[part.Right],
                    graph.Or(holds[part.Left], Obligation(part).Next)
                ),
                FormulaOperator.Since => graph.Or(holds[part.Right], graph.And(holds[part.Left], memory!.Current)),
                FormulaOperator.Triggered => graph.And(holds[part.Right], graph.Or(holds[part.Left], memory!.Current)),
                _ => memory!.Current,
            };
            if (memory is not null)
            {
                observer.Assign(
                    memory,
                    holds[part.Operator is FormulaOperator.Since or FormulaOperator.Triggered ? part : part.Right]
                );
            }
            else if (part.Operator == FormulaOperator.Until)
            {
                justice.Add(graph.Implies(obligations[part].Current, holds[part.Right]));
            }
        }

        List<Literal> kept = [.. obligations.Select(pair => graph.Implies(pair.Value.Current, holds[pair.Key]))];
        if (mayBlock)
        {
            kept.ForEach(observer.Require);
        }
        else
        {
            justice.Add(!observer.Remember(!graph.And(kept)));
        }

        var discharged = !graph.Or(obligations.Values.Select(latch => latch.Current));
        return new Tableau(observer.Attach(circuit) with { Justice = [.. circuit.Justice, .. justice] }, discharged);
    }
}
