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
        var observer = new Observer(circuit.Graph.Clone());
        var graph = observer.Graph;
        Dictionary<Formula, Literal> holds = [];
        OrderedDictionary<Formula, Latch> obligations = new() { [formula] = observer.AddLatch(true) };
        List<Literal> justice = [];
        Latch Obligation(Formula owed) =>
            obligations.TryGetValue(owed, out var latch) ? latch : obligations[owed] = observer.AddLatch(false);

        foreach (var part in formula.Parts())
        {
            bool looksBack =
                part.Operator is Operator.Previous or Operator.WeakPrevious or Operator.Since or Operator.Triggered;
            var memory = looksBack
                ? observer.AddLatch(initially: part.Operator is Operator.WeakPrevious or Operator.Triggered)
                : null;
            holds[part] = part.Operator switch
            {
                Operator.Atom => part.Literal,
                Operator.And => graph.And(holds[part.Left], holds[part.Right]),
                Operator.Or => graph.Or(holds[part.Left], holds[part.Right]),
                Operator.Next => Obligation(part.Right).Next,
                Operator.Until => graph.Or(holds[part.Right], graph.And(holds[part.Left], Obligation(part).Next)),
                Operator.Release => graph.And(holds[part.Right], graph.Or(holds[part.Left], Obligation(part).Next)),
                Operator.Since => graph.Or(holds[part.Right], graph.And(holds[part.Left], memory!.Current)),
                Operator.Triggered => graph.And(holds[part.Right], graph.Or(holds[part.Left], memory!.Current)),
                _ => memory!.Current,
            };
            if (memory is not null)
            {
                observer.Assign(
                    memory,
                    holds[part.Operator is Operator.Since or Operator.Triggered ? part : part.Right]
                );
            }
            else if (part.Operator == Operator.Until)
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
