using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Smv.Syntax;

/// <summary>
/// The prefix operators of CTL and LTL. Their letters are not reserved, because older models use them as names, so the
/// parser looks ahead to tell <c>F x</c> and <c>E[p U q]</c> from a variable <c>F</c> and an array <c>E</c>.
/// </summary>
internal sealed partial class SmvExpressionParser
{
    private bool IsInFormula => _logic is not null;

    private static bool IsUnaryTemporalOperator(string text) =>
        text is "EX" or "AX" or "EF" or "AF" or "EG" or "AG" or "X" or "F" or "G" or "Y" or "Z" or "H" or "O";

    /// <summary>A temporal prefix operator with its operands; null, with no token taken, if none is next.</summary>
    private Temporal? TryParseTemporal()
    {
        var first = tokens.Current;
        var next = tokens.Peek(1);
        bool bracketFollows = IsInFormula && next.Text == "[";
        if (first.Text is "E" or "A" && bracketFollows && BracketContains("U", "BU"))
        {
            return ParseQuantifiedUntil();
        }

        Interval? bounds = null;
        if (first.Text is "F" or "G" or "H" or "O" && bracketFollows && BracketContains(","))
        {
            tokens.Take();
            bounds = ParseLtlBounds();
        }
        else if (first.Text is "EBF" or "ABF" or "EBG" or "ABG" && StartsOperand(next))
        {
            tokens.Take();
            bounds = ParseCtlBounds();
        }
        else if (IsUnaryTemporalOperator(first.Text) && StartsOperand(next))
        {
            tokens.Take();
        }
        else
        {
            return null;
        }

        // The B of EBF says only that there are bounds.
        string op = first.Text.Replace("B", "", StringComparison.Ordinal);
        var operand = Parse(SmvPrecedence.Comparison);
        return new Temporal(op, Left: null, operand, bounds, tokens.PlaceSince(first))
        {
            MayBeSubtraction = next.Text == "-",
        };
    }

    private bool StartsOperand(Token token)
    {
        if (SmvTokens.IsIdentifier(token))
        {
            return IsInFormula ? token.Text is not ("U" or "BU") : dialect == Dialect.NuSmv;
        }

        return token.Kind == TokenKind.Number
            || token.Text is "(" or "!" or "~" or "TRUE" or "FALSE" or "next" or "case"
            || (IsInFormula && token.Text is "-" or "{");
    }

    /// <summary>Whether the bracket after the current token holds one of some tokens, outside inner brackets.</summary>
    private bool BracketContains(params string[] separators)
    {
        int depth = 0;
        for (int ahead = 2; depth >= 0 && tokens.Peek(ahead).Kind != TokenKind.End; ahead++)
        {
            string text = tokens.Peek(ahead).Text;
            if (text is "[" or "(")
            {
                depth++;
            }
            else if (text is "]" or ")")
            {
                depth--;
            }
            else if (depth == 0 && separators.Contains(text))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary><c>E[p U q]</c>, <c>A[p U q]</c>, or the same with <c>BU low..high</c>.</summary>
    private Temporal ParseQuantifiedUntil()
    {
        var quantifier = tokens.Take();
        tokens.Expect("[");

        // Even in an LTL formula, the U in these brackets is no infix operator.
        var outerLogic = _logic;
        _logic = SpecificationKind.Ctl;
        var left = Parse();
        Interval? bounds = null;
        if (tokens.Accept("BU"))
        {
            bounds = ParseCtlBounds();
        }
        else
        {
            tokens.Expect("U");
        }

        var right = Parse();
        _logic = outerLogic;
        tokens.Expect("]");
        return new Temporal(quantifier.Text + "U", left, right, bounds, tokens.PlaceSince(quantifier));
    }

    /// <summary><c>[low, high]</c>.</summary>
    private Interval ParseLtlBounds()
    {
        tokens.Expect("[");
        var low = ParseBound();
        tokens.Expect(",");
        var high = ParseBound();
        tokens.Expect("]");
        return new Interval(low, high);
    }

    /// <summary><c>low..high</c>.</summary>
    private Interval ParseCtlBounds()
    {
        var low = ParseBound();
        tokens.Expect("..");

        // The operand follows the bound directly, and must not be read as a part of it.
        var high = SmvTokens.IsIdentifier(tokens.Current) ? ParseName() : ParsePrimary();
        return new Interval(low, high);
    }

    private void RefuseStrayUntil()
    {
        if (tokens.At("U"))
        {
            throw new InputException(
                DiagnosticCode.Syntax,
                tokens.Current.Place,
                "'U' cannot stand alone here",
                "in CTL write A[p U q] or E[p U q]; a bare 'U' belongs in an LTLSPEC"
            );
        }
    }
}
