using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Text;
using Interlock.Languages.Smv.Syntax;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>
/// Turns the expressions of one property into temporal formulas. Each largest part without a temporal operator becomes
/// one atom. A bounded operator is written out as a chain of single steps.
/// </summary>
internal sealed class FormulaBuilder(
    ConditionCompiler conditions,
    ConstantEvaluator constants,
    PropertyKind kind,
    InstanceScope scope
)
{
    /// <summary>The largest bound of a temporal operator. The formula grows by a few nodes for each step.</summary>
    private const int MaxBound = 10_000;

    /// <summary>How far an explanation looks into a condition. Each level evaluates the parts once more.</summary>
    private const int MaxExplanationDepth = 4;

    private readonly Dictionary<Expression, Formula> _built = new(ReferenceEqualityComparer.Instance);

    public Formula Build(Expression expression)
    {
        InputException.ThrowIfTooDeep(expression.Place);
        var formula = expression switch
        {
            { IsTemporal: false } => BuildAtom(expression),
            Unary negation => !Build(negation.Operand),
            Binary connective => Connect(connective.Operator, Build(connective.Left), Build(connective.Right)),
            _ => BuildTemporal((Temporal)expression).Worded(new FormulaSource(expression.Place)),
        };
        _built[expression] = formula;
        return formula;
    }

    /// <summary>
    /// The premises of the implications that a formula, already built, claims to be true. If one of them can never be
    /// met, the property holds vacuously.
    /// </summary>
    public List<Premise> Premises(Expression formula)
    {
        List<Premise> premises = [];
        Stack<Occurrence> pending = [];
        pending.Push(new Occurrence(formula, IsPositive: true, OnlyInitially: kind != PropertyKind.Invariant));
        while (pending.TryPop(out var occurrence))
        {
            switch (occurrence.Part)
            {
                case Binary { Operator: "->" } implication:
                    if (occurrence.IsPositive)
                    {
                        premises.Add(PremiseOf(implication.Left, occurrence.OnlyInitially));
                    }

                    pending.Push(occurrence with { Part = implication.Right });
                    break;
                case Binary { Operator: "&" or "|" } connective:
                    pending.Push(occurrence with { Part = connective.Right });
                    pending.Push(occurrence with { Part = connective.Left });
                    break;
                case Unary { Operator: "!" } negation:
                    pending.Push(occurrence with { Part = negation.Operand, IsPositive = !occurrence.IsPositive });
                    break;
                case Temporal temporal:
                    pending.Push(occurrence with { Part = temporal.Right, OnlyInitially = false });
                    break;
            }
        }

        return premises;
    }

    private static Formula Connect(string connective, Formula left, Formula right) =>
        connective switch
        {
            "&" => left & right,
            "|" => left | right,
            "->" => !left | right,
            "xor" => (!left | !right) & (left | right),
            _ => (!left | right) & (left | !right),
        };

    /// <summary>The parts of a condition that can be to blame when it is false.</summary>
    private static IEnumerable<Expression> BlamableParts(Expression condition) =>
        condition switch
        {
            Binary { Operator: "&" } conjunction => conjunction.Operands,
            Binary { Operator: "->" } implication => [implication.Right],
            _ => [],
        };

    private static PathQuantifier QuantifierOf(Temporal temporal) =>
        temporal.Operator switch
        {
            ['E', _] => PathQuantifier.Some,
            ['A', _] => PathQuantifier.All,
            _ => PathQuantifier.This,
        };

    /// <summary>An operator without bounds, given by its letter. A unary one has TRUE as its left operand.</summary>
    private static Formula Unbounded(char letter, Formula left, Formula right, PathQuantifier paths) =>
        letter switch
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

    /// <summary>An operator with bounds. G and H are the negations of F and O with a negated operand.</summary>
    private static Formula Bounded(char letter, Formula left, Formula right, PathQuantifier paths, StepRange steps)
    {
        Formula Next(Formula formula) => Formula.Unary(FormulaOperator.Next, formula, paths);
        Formula DualNext(Formula formula) => !Next(!formula);
        static Formula Previous(Formula formula) => Formula.Unary(FormulaOperator.Previous, formula);

        return letter switch
        {
            'F' or 'U' => BoundedUntil(left, right, steps, Next),
            'G' => !BoundedUntil(left, !right, steps, DualNext),
            'O' or 'S' => BoundedUntil(left, right, steps, Previous),
            _ => !BoundedUntil(left, !right, steps, Previous),
        };
    }

    /// <summary>"Hold until goal", with the goal in a range of steps, which go forwards or backwards in time.</summary>
    private static Formula BoundedUntil(Formula hold, Formula goal, StepRange steps, Func<Formula, Formula> step)
    {
        var formula = goal;
        for (int distance = steps.Last - 1; distance >= 0; distance--)
        {
            var later = hold & step(formula);
            formula = distance >= steps.First ? goal | later : later;
        }

        return formula;
    }

    private Premise PremiseOf(Expression premise, bool onlyInitially)
    {
        // A premise inside an atom was not built by itself.
        var formula = _built.GetValueOrDefault(premise) ?? Formula.Atom(conditions.CompilePart(premise, scope));
        return new Premise(formula, onlyInitially, premise.Quoted, premise.Place);
    }

    private Formula BuildAtom(Expression condition)
    {
        // CTL speaks of states only; LTL and invariants may also read inputs and the next state.
        var forbidden = kind == PropertyKind.Ctl ? LeafKinds.Step : LeafKinds.None;
        var literal = conditions.Compile(condition, scope, forbidden, "a CTL formula");
        return Formula.Atom(literal).Worded(SourceOf(condition, MaxExplanationDepth));
    }

    private FormulaSource SourceOf(Expression condition, int depth)
    {
        List<(Literal, FormulaSource)> parts = [];
        if (depth > 0)
        {
            foreach (var part in BlamableParts(condition))
            {
                var holds = conditions.CompilePart(part, scope);
                parts.Add((holds, SourceOf(part, depth - 1)));
            }
        }

        return new FormulaSource(condition.Place) { Parts = parts };
    }

    private Formula BuildTemporal(Temporal temporal)
    {
        RequireUnambiguous(temporal);
        var paths = QuantifierOf(temporal);
        var logic = paths == PathQuantifier.This ? PropertyKind.Ltl : PropertyKind.Ctl;
        if (logic != kind)
        {
            throw WrongLogic(temporal, logic);
        }

        var left = temporal.Left is null ? Formula.True : Build(temporal.Left);
        var right = Build(temporal.Right);
        char letter = temporal.Operator[^1];
        return temporal.Bounds is { } bounds
            ? Bounded(letter, left, right, paths, EvaluateBounds(bounds))
            : Unbounded(letter, left, right, paths);
    }

    private void RequireUnambiguous(Temporal temporal)
    {
        string op = temporal.Operator;
        if (temporal.MayBeSubtraction && scope.Declares(op))
        {
            throw new InputException(
                DiagnosticCode.Syntax,
                temporal.Place,
                $"'{op}' could be the name declared here or the temporal operator",
                $"write '({op}) - ...' for the name, or '{op} (-...)' for the operator"
            );
        }
    }

    private InputException WrongLogic(Temporal temporal, PropertyKind logic)
    {
        string op = temporal.Operator;
        string logicName = logic == PropertyKind.Ltl ? "LTL" : "CTL";
        string where = kind switch
        {
            PropertyKind.Ctl => "a CTL formula",
            PropertyKind.Ltl => "an LTL formula",
            _ => "an invariant",
        };
        string hint = logic == PropertyKind.Ltl ? "make it an LTLSPEC" : "make it a SPEC";
        if (kind == PropertyKind.Ctl && op is "X" or "F" or "G")
        {
            hint += $", or write A{op} or E{op}";
        }

        string message = $"'{op}' is an operator of {logicName}, but this is {where}";
        return new InputException(DiagnosticCode.Misplaced, temporal.Place, message, hint);
    }

    private StepRange EvaluateBounds(Interval bounds)
    {
        var first = constants.Integer(bounds.Low, scope);
        var last = constants.Integer(bounds.High, scope);
        if (first < 0 || first > last || last > MaxBound)
        {
            string message = $"bounds must rise, and lie between 0 and {MaxBound:N0}";
            throw new InputException(DiagnosticCode.OutOfRange, bounds.Place, message);
        }

        return new StepRange((int)first, (int)last);
    }

    private readonly record struct StepRange(int First, int Last);

    /// <summary>A part of a formula.</summary>
    /// <param name="Part">The part.</param>
    /// <param name="IsPositive">It is under an even number of negations.</param>
    /// <param name="OnlyInitially">It speaks only of the initial states.</param>
    private readonly record struct Occurrence(Expression Part, bool IsPositive, bool OnlyInitially);
}
