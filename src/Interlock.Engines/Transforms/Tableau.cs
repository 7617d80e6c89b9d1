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
    /// <param name="mayBlock">
    /// Whether a step that breaks an obligation is forbidden. If not, the run goes on, and is unfair.
    /// </param>
    public static Tableau Of(Circuit circuit, Formula formula, bool mayBlock = true) =>
        new Builder(circuit).Build(formula, mayBlock);

    private sealed class Builder(Circuit circuit)
    {
        private readonly ObserverLatches _observer = new(circuit.Graph.Clone());

        /// <summary>For each subformula, a literal that implies it, provided that all obligations are met.</summary>
        private readonly Dictionary<Formula, Literal> _holds = [];

        /// <summary>While one of these latches is set, its subformula has to hold.</summary>
        private readonly OrderedDictionary<Formula, Latch> _obligations = [];

        private readonly List<Literal> _justice = [];

        private Aig Graph => _observer.Graph;

        public Tableau Build(Formula formula, bool mayBlock)
        {
            _obligations[formula] = _observer.AddLatch(initially: true);
            foreach (var part in formula.Parts())
            {
                _holds[part] = Encode(part);
            }

            EnforceObligations(mayBlock);
            var discharged = !Graph.Or(_obligations.Values.Select(latch => latch.Current));
            var product = _observer.Attach(circuit) with { Justice = [.. circuit.Justice, .. _justice] };
            return new Tableau(product, discharged);
        }

        /// <summary>Encodes one operator by its expansion law. Its operands are encoded already.</summary>
        private Literal Encode(Formula part) =>
            part.Operator switch
            {
                FormulaOperator.Atom => part.Literal,
                FormulaOperator.And => Graph.And(_holds[part.Left], _holds[part.Right]),
                FormulaOperator.Or => Graph.Or(_holds[part.Left], _holds[part.Right]),
                FormulaOperator.Next => ObligationFor(part.Right).Next,
                FormulaOperator.Until => EncodeUntil(part),
                FormulaOperator.Release => EncodeRelease(part),
                FormulaOperator.Since => EncodeSince(part),
                FormulaOperator.Triggered => EncodeTriggered(part),
                _ => EncodePrevious(part),
            };

        private Literal EncodeUntil(Formula until)
        {
            var obligation = ObligationFor(until);
            var holds = Graph.Or(_holds[until.Right], Graph.And(_holds[until.Left], obligation.Next));

            // The expansion law alone would let a run pass the obligation on for ever.
            _justice.Add(Graph.Implies(obligation.Current, _holds[until.Right]));
            return holds;
        }

        private Literal EncodeRelease(Formula release)
        {
            var obligation = ObligationFor(release);
            return Graph.And(_holds[release.Right], Graph.Or(_holds[release.Left], obligation.Next));
        }

        private Literal EncodeSince(Formula since)
        {
            var heldBefore = _observer.AddLatch(initially: false);
            var holds = Graph.Or(_holds[since.Right], Graph.And(_holds[since.Left], heldBefore.Current));
            _observer.Assign(heldBefore, holds);
            return holds;
        }

        private Literal EncodeTriggered(Formula triggered)
        {
            var heldBefore = _observer.AddLatch(initially: true);
            var holds = Graph.And(_holds[triggered.Right], Graph.Or(_holds[triggered.Left], heldBefore.Current));
            _observer.Assign(heldBefore, holds);
            return holds;
        }

        private Literal EncodePrevious(Formula previous)
        {
            var operandHeld = _observer.AddLatch(initially: previous.Operator == FormulaOperator.WeakPrevious);
            _observer.Assign(operandHeld, _holds[previous.Right]);
            return operandHeld.Current;
        }

        private Latch ObligationFor(Formula formula)
        {
            if (!_obligations.TryGetValue(formula, out var latch))
            {
                latch = _observer.AddLatch(initially: false);
                _obligations[formula] = latch;
            }

            return latch;
        }

        private void EnforceObligations(bool mayBlock)
        {
            List<Literal> areMet = [];
            foreach (var (formula, obligation) in _obligations)
            {
                areMet.Add(Graph.Implies(obligation.Current, _holds[formula]));
            }

            if (!mayBlock)
            {
                var wasBroken = _observer.Remember(!Graph.And(areMet));
                _justice.Add(!wasBroken);
                return;
            }

            foreach (var isMet in areMet)
            {
                _observer.Require(isMet);
            }
        }
    }
}
