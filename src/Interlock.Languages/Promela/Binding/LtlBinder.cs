using Interlock.Core.Logic;
using Interlock.Core.StateSpaces;
using Interlock.Core.Text;
using Interlock.Languages.Promela.Semantics;
using Interlock.Languages.Promela.Syntax;

namespace Interlock.Languages.Promela.Binding;

/// <summary>
/// Turns one LTL formula or invariant into a property. Each largest part without a temporal operator becomes an atom:
/// a condition that the observer evaluates in each state, and that engines know by the number of its mark.
/// </summary>
internal sealed class LtlBinder(ProgramBinder binder, LtlClaim claim)
{
    private readonly Dictionary<string, int> _marksByText = [];
    private readonly List<PromelaTerm> _atoms = [];

    public ObservedProperty Bind()
    {
        var body = Translate(claim.Formula);
        var formula = claim.IsInvariant ? Formula.Always(body) : body;
        SpaceProperty property = new(claim.Name, claim.IsInvariant ? "invariant" : "ltl", claim.Text, claim.Place)
        {
            Formula = formula,
            Forbidden = StateFaults.Violation,
            Premises = BindPremises(),
        };
        PropertyObserver observer = new()
        {
            Atoms = _atoms,
            Stutters = true,
            CountsSteps = formula.Parts().Exists(part => part.Operator == FormulaOperator.Next),
        };
        return new ObservedProperty(property, observer);
    }

    private static bool IsTemporal(Expression expression) =>
        expression switch
        {
            Unary { Operator: "[]" or "<>" or "X" } or Binary { Operator: "U" or "V" or "W" } => true,
            Unary unary => IsTemporal(unary.Operand),
            Binary binary => IsTemporal(binary.Left) || IsTemporal(binary.Right),
            _ => false,
        };

    /// <summary>Null if the symbol is no connective of LTL.</summary>
    private static Formula? Connect(string symbol, Formula left, Formula right) =>
        symbol switch
        {
            "&&" => left & right,
            "||" => left | right,
            "->" => !left | right,
            "<->" => (left & right) | (!left & !right),
            "U" => Formula.Binary(FormulaOperator.Until, left, right),
            "V" => Formula.Binary(FormulaOperator.Release, left, right),
            "W" => Formula.Binary(FormulaOperator.Release, right, left | right),
            _ => null,
        };

    /// <summary>The <c>p</c> of <c>[] (p -&gt; q)</c>. If it is never true, the property holds vacuously.</summary>
    private List<Premise> BindPremises()
    {
        var alwaysTrue = claim switch
        {
            { IsInvariant: true } => claim.Formula,
            { Formula: Unary { Operator: "[]" } always } => always.Operand,
            _ => null,
        };
        if (alwaysTrue is not Binary { Operator: "->", Left: var premise } || IsTemporal(premise))
        {
            return [];
        }

        return [new Premise(Translate(premise), OnlyInitially: false, $"'{premise.CanonicalText}'", premise.Place)];
    }

    private Formula Translate(Expression expression)
    {
        switch (expression)
        {
            case Unary { PossibleName: { } word } when IsDeclared(word.Text):
                throw new InputException(
                    DiagnosticCode.Syntax,
                    word.Place,
                    $"'{word.Text}' is declared, but in a formula it is a reserved word: it is a temporal operator",
                    $"rename the variable or, for the operator, write {word.Text} (...)"
                );
            case Unary { Operator: "!" } not:
                return !Translate(not.Operand);
            case var _ when claim.IsInvariant || !IsTemporal(expression):
                return BindAtom(expression);
            case Unary { Operator: "[]" } always:
                return Formula.Always(Translate(always.Operand));
            case Unary { Operator: "<>" } eventually:
                return Formula.Eventually(Translate(eventually.Operand));
            case Unary { Operator: "X" } next:
                return Formula.Unary(FormulaOperator.Next, Translate(next.Operand));
            case Binary binary:
                // Arithmetic on a temporal formula is an error, which binding it as an atom reports.
                return Connect(binary.Operator, Translate(binary.Left), Translate(binary.Right)) ?? BindAtom(binary);
            default:
                return BindAtom(expression);
        }
    }

    /// <summary>Conditions that are written alike share a mark.</summary>
    private Formula BindAtom(Expression expression)
    {
        var term = new TermBinder(binder, binder.Globals).Bind(expression);
        if (term is Constant constant)
        {
            return constant.Value == 0 ? Formula.False : Formula.True;
        }

        string text = expression.CanonicalText;
        if (_marksByText.TryAdd(text, _atoms.Count))
        {
            _atoms.Add(term);
        }

        FormulaSource source = new(expression.Place)
        {
            Variables = [.. term.Parts().OfType<Load>().Select(load => load.Variable.Name)],
        };
        return Formula.Atom(SpaceProperty.AtomOf(_marksByText[text])).Worded(source);
    }

    private bool IsDeclared(string name) => binder.Globals.Find(name) is not null || binder.Constants.ContainsKey(name);
}
