using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Text;
using Interlock.Languages.Cif.Syntax;
using Interlock.Languages.WordLevel.Events;

namespace Interlock.Languages.Cif.Binding;

/// <summary>
/// Binds the properties that the call gives. They are CIF's expressions under the operators of CTL or LTL. In LTL, an
/// event's name is true at the steps in which it occurs.
/// </summary>
internal sealed class CifFormulas(
    CifScope root,
    CifNames names,
    CifEvaluator evaluator,
    TermLowering terms,
    Circuit circuit
)
{
    public Property Bind(GivenFormula given)
    {
        var expression = new CifExpressionParser(new CifLexer(given.Text).Scan(), isFormula: true).WholeText();
        var formula = given.Kind == PropertyKind.Invariant ? Atom(expression) : FormulaOf(expression, given.Kind);
        return new Property(given.Name, given.Kind, formula, given.Text.Content.Trim(), expression.Place);
    }

    private Formula Atom(CifExpression condition) =>
        Formula.Atom(terms.Condition(evaluator.Condition(condition, root))).Worded(new FormulaSource(condition.Place));

    private DeclaredSymbol? EventNamedBy(CifExpression expression) =>
        expression is CifName name
        && names.Resolve(name, root) is DeclaredSymbol { Declaration: EventDeclaration } symbol
            ? symbol
            : null;

    private bool IsAboutOneState(CifExpression expression) =>
        expression switch
        {
            CifTemporal => false,
            CifOperation { Operator: "not" or "and" or "or" or "=>" or "<=>" } connective => connective.Operands.All(
                IsAboutOneState
            ),
            _ => EventNamedBy(expression) is null,
        };

    private Formula FormulaOf(CifExpression expression, PropertyKind kind)
    {
        InputException.ThrowIfTooDeep(expression.Place);
        if (IsAboutOneState(expression))
        {
            return Atom(expression);
        }

        var formula = expression switch
        {
            CifTemporal temporal => Temporal(temporal, kind),
            CifOperation connective => Connect(
                connective.Operator,
                [.. connective.Operands.Select(operand => FormulaOf(operand, kind))]
            ),
            _ => Occurrence(EventNamedBy(expression)!, expression.Place, kind),
        };
        return formula.Worded(new FormulaSource(expression.Place));
    }

    private static Formula Connect(string connective, Formula[] operands) =>
        connective switch
        {
            "not" => !operands[0],
            "and" => operands[0] & operands[1],
            "or" => operands[0] | operands[1],
            "=>" => !operands[0] | operands[1],
            _ => (!operands[0] | operands[1]) & (!operands[1] | operands[0]),
        };

    private Formula Occurrence(DeclaredSymbol symbol, SourceSpan place, PropertyKind kind)
    {
        if (kind == PropertyKind.Ctl)
        {
            throw new InputException(
                DiagnosticCode.Misplaced,
                place,
                "CTL speaks of states, and this is an event",
                "use --ltl"
            );
        }

        return Formula.Atom(
            circuit.Processes.FirstOrDefault(process => process.Name == symbol.Path)?.Running ?? Literal.False
        );
    }

    private Formula Temporal(CifTemporal temporal, PropertyKind kind)
    {
        var paths = temporal.Operator[0] switch
        {
            'A' => PathQuantifier.All,
            'E' => PathQuantifier.Some,
            _ => PathQuantifier.This,
        };
        bool isOfLtl = paths == PathQuantifier.This;
        if (isOfLtl != (kind == PropertyKind.Ltl))
        {
            string message = $"'{temporal.Operator}' is an operator of {(isOfLtl ? "LTL" : "CTL")}";
            throw new InputException(
                DiagnosticCode.Misplaced,
                temporal.Place,
                message,
                isOfLtl ? "use --ltl" : "use --ctl"
            );
        }

        Formula[] operands = [.. temporal.Operands.Select(operand => FormulaOf(operand, kind))];
        return temporal.Operator[^1] switch
        {
            'G' => Formula.Always(operands[0], paths),
            'F' => Formula.Eventually(operands[0], paths),
            'X' => Formula.Unary(FormulaOperator.Next, operands[0], paths),
            'U' => Formula.Binary(FormulaOperator.Until, operands[0], operands[1], paths),
            'R' => Formula.Binary(FormulaOperator.Release, operands[0], operands[1], paths),
            _ => Formula.Binary(FormulaOperator.Release, operands[1], operands[0] | operands[1], paths),
        };
    }
}
