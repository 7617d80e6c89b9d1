using Interlock.Core.Actions;
using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Algebra.Syntax;

/// <summary>
/// Parses the modal µ-calculus in mCRL2's syntax. State formulas and action formulas have the same connectives and
/// quantifiers, so the same methods parse both, and <c>isAction</c> says which is wanted.
/// </summary>
internal sealed class FormulaParser(TokenStream tokens)
{
    private const int LowestPrecedence = 1;

    private readonly DataParser _data = new(tokens, isFormula: true);

    /// <summary>A whole file: a formula, or declarations of data and then <c>form</c> with a formula.</summary>
    /// <returns>The formula, and its text on one line.</returns>
    public (FormulaSyntax Formula, string Text) Parse(AlgebraSpecification declarations)
    {
        if (tokens.Current.Text is "sort" or "cons" or "map" or "var" or "eqn" or "act")
        {
            Mcrl2Parser sections = new(tokens, declarations, isFormula: true);
            while (!tokens.At("form"))
            {
                sections.ParseDeclaration();
            }
        }

        tokens.Accept("form");
        int start = tokens.Position;
        var formula = ParseFormula(isAction: false);
        string text = tokens.TextSince(start);
        tokens.Accept(";");
        if (!tokens.AtEnd)
        {
            throw tokens.Unexpected("the end of the formula");
        }

        return (formula, text);
    }

    /// <summary>How tightly a connective binds; 0 for any other token.</summary>
    private static int Precedence(Token symbol) =>
        symbol.Text switch
        {
            "=>" => 1,
            "||" => 2,
            "&&" => 3,
            "@" => throw AlgebraScanner.TimeIsUnsupported(symbol),
            _ => 0,
        };

    /// <summary>Operands between connectives of at least some precedence. All are right-associative.</summary>
    private FormulaSyntax ParseFormula(bool isAction, int minimumPrecedence = LowestPrecedence)
    {
        var first = tokens.Current;
        var left = ParseUnary(isAction);
        while (Precedence(tokens.Current) >= minimumPrecedence)
        {
            var symbol = tokens.Take();
            var right = ParseFormula(isAction, Precedence(symbol));
            left = new FormulaSyntax(tokens.PlaceSince(first), symbol.Text, left, right);
        }

        return left;
    }

    private FormulaSyntax ParseUnary(bool isAction)
    {
        var first = tokens.Current;
        InputException.ThrowIfTooDeep(first.Place);
        if (AtPrefix(isAction))
        {
            var formula = ParseAfterPrefix(tokens.Take().Text, isAction);
            return formula with { Place = tokens.PlaceSince(first) };
        }

        if (isAction)
        {
            return ParseMultiAction();
        }

        if (first.Text is "delay" or "yaled")
        {
            throw AlgebraScanner.TimeIsUnsupported(first);
        }

        return ParseNameWithArguments(isAction: false);
    }

    /// <summary>Whether an operator, a bracket or a keyword starts the formula here, and not a name.</summary>
    private bool AtPrefix(bool isAction) =>
        tokens.Current.Text switch
        {
            "!" or "(" => true,
            "true" or "false" or "val" or "forall" or "exists" => !(isAction && AtKeywordAsAction()),
            "[" or "<" or "mu" or "nu" => !isAction,
            _ => false,
        };

    /// <summary>Whether a keyword stands where only an action with that name can.</summary>
    private bool AtKeywordAsAction() =>
        tokens.Current.Text switch
        {
            "true" or "false" => tokens.Peek(1).Text is "(" or "|",
            "forall" or "exists" => !_data.AtBinder,
            "val" => tokens.Peek(1).Text != "(",
            _ => false,
        };

    /// <summary>The rest of a formula whose first token has been taken. The caller fills in its place.</summary>
    private FormulaSyntax ParseAfterPrefix(string prefix, bool isAction)
    {
        switch (prefix)
        {
            case "!":
                return new FormulaSyntax(default, prefix, ParseUnary(isAction));
            case "(":
                // Within a modality, brackets may hold a regular formula as well as an action formula.
                var inner = isAction ? ParseRegularChoice() : ParseFormula(isAction: false);
                tokens.Expect(")");
                return inner;
            case "val":
                if (!tokens.At("("))
                {
                    throw tokens.Unexpected("'('");
                }

                return new FormulaSyntax(default, prefix) { Arguments = [_data.ParseUnary()] };
            case "forall" or "exists":
                var variables = _data.ParseBoundVariables();
                return new FormulaSyntax(default, prefix, ParseFormula(isAction)) { Variables = variables };
            case "[" or "<":
                var regular = ParseRegularChoice();
                tokens.Expect(prefix == "[" ? "]" : ">");
                return new FormulaSyntax(default, prefix, regular, ParseUnary(isAction: false));
            case "mu" or "nu":
                return ParseFixpoint(prefix);
            default:
                return new FormulaSyntax(default, prefix);
        }
    }

    private FormulaSyntax ParseFixpoint(string keyword)
    {
        var name = _data.ParseName();
        var parameters = tokens.Accept("(") ? tokens.ParseList(ParseFixpointParameter, ")") : [];
        tokens.Expect(".");
        return new FormulaSyntax(default, keyword, ParseFormula(isAction: false))
        {
            Name = name,
            Variables = [.. parameters.Select(parameter => parameter.Variable)],
            Arguments = [.. parameters.Select(parameter => parameter.InitialValue)],
        };
    }

    private (TypedName Variable, DataSyntax InitialValue) ParseFixpointParameter()
    {
        if (_data.ParseTypedNames() is not [var variable])
        {
            throw new InputException(
                DiagnosticCode.Syntax,
                tokens.Previous.Place,
                "each parameter needs its own sort and first value"
            );
        }

        tokens.Expect("=");
        return (variable, _data.ParseExpression());
    }

    private FormulaSyntax ParseRegularChoice()
    {
        var first = tokens.Current;
        var left = ParseRegularSequence();
        if (!tokens.Accept("+"))
        {
            return left;
        }

        var right = ParseRegularChoice();
        return new FormulaSyntax(tokens.PlaceSince(first), "+", left, right);
    }

    private FormulaSyntax ParseRegularSequence()
    {
        var first = tokens.Current;
        var left = ParseRegularRepetition();
        if (!tokens.Accept("."))
        {
            return left;
        }

        var right = ParseRegularSequence();
        return new FormulaSyntax(tokens.PlaceSince(first), ".", left, right);
    }

    private FormulaSyntax ParseRegularRepetition()
    {
        var first = tokens.Current;
        var formula = ParseFormula(isAction: true);
        while (tokens.At("*") || AtPostfixPlus())
        {
            string symbol = tokens.Take().Text == "*" ? "*" : "+*";
            formula = new FormulaSyntax(tokens.PlaceSince(first), symbol, formula);
        }

        return formula;
    }

    /// <summary>A <c>+</c> is a repetition, and not a choice, if no operand follows it.</summary>
    private bool AtPostfixPlus() => tokens.At("+") && tokens.Peek(1).Text is "]" or ">" or ")" or "." or "*" or "+";

    /// <summary>A quoted label, <c>tau</c>, or actions between bars.</summary>
    private FormulaSyntax ParseMultiAction()
    {
        var first = tokens.Current;
        bool standsAlone = tokens.Peek(1).Text is not ("(" or "|");
        if (standsAlone && first.Kind == TokenKind.Quoted)
        {
            return new FormulaSyntax(first.Place, "label") { Name = ParseActionName() };
        }

        bool isTau = standsAlone && tokens.Accept("tau");
        var actions = isTau ? [] : tokens.ParseSeparated(() => ParseNameWithArguments(isAction: true), "|");
        return new FormulaSyntax(tokens.PlaceSince(first), "|", [.. actions]);
    }

    /// <summary>An action, or a fixpoint's variable.</summary>
    private FormulaSyntax ParseNameWithArguments(bool isAction)
    {
        var first = tokens.Current;
        var name = isAction ? ParseActionName() : _data.ParseName("a formula");
        var arguments = tokens.Accept("(") ? tokens.ParseList(_data.ParseExpression, ")") : [];
        return new FormulaSyntax(tokens.PlaceSince(first), "name") { Name = name, Arguments = arguments };
    }

    /// <summary>A name, a number or a quoted text. An output of CCS keeps the apostrophe before it.</summary>
    private Token ParseActionName()
    {
        if (tokens.Current.Kind == TokenKind.Quoted)
        {
            var quoted = tokens.Take();
            return quoted with { Text = ActionText.Unquote(quoted.Text) };
        }

        string outputMark = tokens.Accept("'") ? "'" : "";
        if (tokens.Current.Kind is not (TokenKind.Name or TokenKind.Number))
        {
            throw tokens.Unexpected("an action");
        }

        var name = tokens.Take();
        return name with { Text = outputMark + name.Text };
    }
}
