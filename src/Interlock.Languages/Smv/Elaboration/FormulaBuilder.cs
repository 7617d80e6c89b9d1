using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Text;
using Interlock.Languages.Smv.Syntax;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>Turns one property's expressions into formulas. A bounded operator is written out as a chain of single steps.</summary>
internal sealed class FormulaBuilder(SmvElaborator model, PropertyKind kind, InstanceScope scope)
{
    private const int MaxBound = 10_000;

    /// <summary>How far an explanation looks into a condition.</summary>
    private const int DeepestPart = 4;

    private readonly Dictionary<Expression, Formula> _built = new(ReferenceEqualityComparer.Instance);

    public Formula Build(Expression expression)
    {
        InputException.ThrowIfTooDeep(expression.Place);
        return _built[expression] = expression switch
        {
            { IsTemporal: false } => BuildAtom(expression),
            Unary negation => !Build(negation.Operand),
            Binary connective => Connect(connective.Operator, Build(connective.Left), Build(connective.Right)),
            _ => BuildTemporal((Temporal)expression).Worded(new FormulaSource(expression.Place)),
        };
    }

    /// <summary>The premises of the implications that a formula, already built, claims to be true.</summary>
    public List<Premise> Premises(Expression formula)
    {
        List<Premise> premises = [];
        Stack<(Expression Part, bool Claimed, bool OnlyInitially)> pending = new([
            (formula, true, kind != PropertyKind.Invariant),
        ]);
        while (pending.TryPop(out var item))
        {
            switch (item.Part)
            {
                case Binary { Operator: "->" } implication:
                    if (item.Claimed)
                    {
                        premises.Add(
                            new Premise(
                                PremiseOf(implication.Left),
                                item.OnlyInitially,
                                implication.Left.Quoted,
                                implication.Left.Place
                            )
                        );
                    }

                    pending.Push(item with { Part = implication.Right });
                    break;
                case Binary { Operator: "&" or "|" } connective:
                    pending.Push(item with { Part = connective.Right });
                    pending.Push(item with { Part = connective.Left });
                    break;
                case Unary { Operator: "!" } negation:
                    pending.Push(item with { Part = negation.Operand, Claimed = !item.Claimed });
                    break;
                case Temporal temporal:
                    pending.Push((temporal.Right, item.Claimed, false));
                    break;
            }
        }

        return premises;
    }

    private static Formula Connect(string op, Formula left, Formula right) =>
        op switch
        {
            "&" => left & right,
            "|" => left | right,
            "->" => !left | right,
            _ => (!left | (op == "xor" ? !right : right)) & (left | (op == "xor" ? right : !right)),
        };

    /// <summary>"Hold until goal", with the goal between two distances; a step goes forwards or backwards in time.</summary>
    private static Formula BoundedUntil(Formula hold, Formula goal, int from, int to, Func<Formula, Formula> step)
    {
        var formula = goal;
        for (int distance = to - 1; distance >= 0; distance--)
        {
            formula = distance >= from ? goal | (hold & step(formula)) : hold & step(formula);
        }

        return formula;
    }

    private Formula PremiseOf(Expression premise) =>
        _built.GetValueOrDefault(premise)
        ?? Formula.Atom(model.Faults.Capture(() => model.Evaluator.Condition(premise, scope), out _));

    private Formula BuildAtom(Expression expression)
    {
        var literal = model.Faults.Capture(() => model.Evaluator.Condition(expression, scope), out var fault);
        model.Evaluator.Forbid(
            kind == PropertyKind.Ctl ? LeafKinds.Step : LeafKinds.None,
            [literal],
            expression,
            scope,
            "a CTL formula"
        );
        model.Hazards.Add(fault);
        return Formula.Atom(literal).Worded(WordingOf(expression, DeepestPart));
    }

    private FormulaSource WordingOf(Expression condition, int depth) =>
        new(condition.Place)
        {
            Parts =
            [
                .. (
                    depth == 0
                        ? []
                        : condition switch
                        {
                            Binary { Operator: "&" } both => both.Operands,
                            Binary { Operator: "->" } implication => [implication.Right],
                            _ => [],
                        }
                ).Select(part =>
                    (
                        model.Faults.Capture(() => model.Evaluator.Condition(part, scope), out _),
                        WordingOf(part, depth - 1)
                    )
                ),
            ],
        };

    private Formula BuildTemporal(Temporal at)
    {
        if (at.MayBeSubtraction && scope.Instance.Children.ContainsKey(at.Operator))
        {
            throw new InputException(
                DiagnosticCode.Syntax,
                at.Place,
                $"'{at.Operator}' could be the name declared here or the temporal operator",
                $"write '({at.Operator}) - ...' for the name, or '{at.Operator} (-...)' for the operator"
            );
        }

        var paths = at.Operator switch
        {
            ['E', _] => PathQuantifier.Some,
            ['A', _] => PathQuantifier.All,
            _ => PathQuantifier.This,
        };
        if (kind == PropertyKind.Invariant || (paths == PathQuantifier.This) != (kind == PropertyKind.Ltl))
        {
            string logic = paths == PathQuantifier.This ? "LTL" : "CTL";
            string where = kind switch
            {
                PropertyKind.Ctl => "a CTL formula",
                PropertyKind.Ltl => "an LTL formula",
                _ => "an invariant",
            };
            string other =
                kind == PropertyKind.Ctl && at.Operator is "X" or "F" or "G"
                    ? $", or write A{at.Operator} or E{at.Operator}"
                    : "";
            throw new InputException(
                DiagnosticCode.Misplaced,
                at.Place,
                $"'{at.Operator}' is an operator of {logic}, but this is {where}",
                $"make it a{(logic == "LTL" ? "n LTL" : " ")}SPEC{other}"
            );
        }

        var left = at.Left is null ? Formula.True : Build(at.Left);
        var right = Build(at.Right);
        char letter = at.Operator[^1];
        if (at.Bounds is { } bounds)
        {
            var (from, to) = Distances(bounds);
            return letter switch
            {
                'F' or 'U' => BoundedUntil(left, right, from, to, next =>
                    Formula.Unary(FormulaOperator.Next, next, paths)
                ),
                'G' => !BoundedUntil(left, !right, from, to, next =>
                    !Formula.Unary(FormulaOperator.Next, !next, paths)
                ),
                'O' or 'S' => BoundedUntil(left, right, from, to, previous =>
                    Formula.Unary(FormulaOperator.Previous, previous)
                ),
                _ => !BoundedUntil(left, !right, from, to, previous =>
                    Formula.Unary(FormulaOperator.Previous, previous)
                ),
            };
        }

        return letter switch
        {
            'X' => Formula.Unary(FormulaOperator.Next, right, paths),
            'F' or 'U' => Formula.Binary(FormulaOperator.Until, left, right, paths),
            'G' => Formula.Always(right, paths),
            'V' => Formula.Binary(FormulaOperator.Release, left, right),
            'Y' => Formula.Unary(FormulaOperator.Previous, right),
            'Z' => Formula.Unary(FormulaOperator.WeakPrevious, right),
            'O' or 'S' => Formula.Binary(FormulaOperator.Since, left, right),
            'H' => Formula.Binary(FormulaOperator.Triggered, Formula.False, right),
            _ => Formula.Binary(FormulaOperator.Triggered, left, right),
        };
    }

    private (int From, int To) Distances(Interval bounds)
    {
        var (from, to) = (model.Evaluator.Constant(bounds.Low, scope), model.Evaluator.Constant(bounds.High, scope));
        return from >= 0 && from <= to && to <= MaxBound
            ? ((int)from, (int)to)
            : throw new InputException(
                DiagnosticCode.OutOfRange,
                bounds.Place,
                $"bounds must rise, and lie between 0 and {MaxBound:N0}"
            );
    }
}
