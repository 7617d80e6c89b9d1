using Interlock.Core.Circuits;
using Interlock.Core.Logic;

namespace Interlock.Core.Observers;

/// <summary>
/// Turns an LTL formula into an obligation. An operator of the future becomes a state of the automaton. One of the past
/// becomes a latch, which works only if its operands are conditions on one cycle.
/// </summary>
internal sealed class ObligationTranslation(ObserverLatches observer)
{
    private readonly Aig _graph = observer.Graph;
    private readonly Dictionary<Formula, Obligation> _meanings = [];

    /// <summary>Null if the formula looks back at something that looks ahead.</summary>
    public Obligation? Translate(Formula formula)
    {
        // The parts come operands first, so those have their meanings by the time they are needed.
        foreach (var part in formula.Parts())
        {
            if (MeaningOf(part) is not { } meaning)
            {
                return null;
            }

            _meanings[part] = meaning;
        }

        return _meanings[formula];
    }

    private Obligation? MeaningOf(Formula part)
    {
        if (part.IsAtom)
        {
            return Obligation.Of(part.Literal);
        }

        bool isUnary =
            part.Operator is FormulaOperator.Next or FormulaOperator.Previous or FormulaOperator.WeakPrevious;
        var right = _meanings[part.Right];
        var left = isUnary ? right : _meanings[part.Left];
        bool areConditions = left.Kind == ObligationKind.Condition && right.Kind == ObligationKind.Condition;
        return part.Operator switch
        {
            FormulaOperator.And when areConditions => Obligation.Of(_graph.And(left.Condition, right.Condition)),
            FormulaOperator.Or when areConditions => Obligation.Of(_graph.Or(left.Condition, right.Condition)),
            FormulaOperator.And => left & right,
            FormulaOperator.Or => left | right,
            FormulaOperator.Next => Obligation.Next(right),
            FormulaOperator.Until => Obligation.Until(left, right),
            FormulaOperator.Release => !Obligation.Until(!left, !right),
            _ when areConditions => Obligation.Of(LookBack(part.Operator, left.Condition, right.Condition)),
            _ => null,
        };
    }

    private Literal LookBack(FormulaOperator past, Literal left, Literal right)
    {
        var memory = observer.AddLatch(initially: past is FormulaOperator.WeakPrevious or FormulaOperator.Triggered);
        if (past is FormulaOperator.Previous or FormulaOperator.WeakPrevious)
        {
            observer.Assign(memory, right);
            return memory.Current;
        }

        var holds =
            past == FormulaOperator.Since
                ? _graph.Or(right, _graph.And(left, memory.Current))
                : _graph.And(right, _graph.Or(left, memory.Current));
        observer.Assign(memory, holds);
        return holds;
    }
}
