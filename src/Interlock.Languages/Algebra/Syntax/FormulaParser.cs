using Interlock.Core.Actions;
using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Algebra.Syntax;

/// <summary>A formula about states, sequences of actions, or one action.</summary>
/// <param name="Place">Where it is.</param>
/// <param name="Operator">Its operator or keyword; <c>name</c> for an action or a fixpoint's variable, and <c>label</c> for a quoted action.</param>
/// <param name="Parts">Its operands. Those of a modality are its sequences and its formula.</param>
internal sealed record FormulaSyntax(SourceSpan Place, string Operator, params FormulaSyntax[] Parts)
{
    public Token? Name { get; init; }

    public List<Declared> Variables { get; init; } = [];

    /// <summary>Its data: arguments, first values or a condition.</summary>
    public List<DataSyntax> Arguments { get; init; } = [];
}

/// <summary>The modal µ-calculus, in mCRL2's syntax.</summary>
internal sealed class FormulaParser(TokenStream tokens)
{
    private readonly DataParser _data = new(tokens, isFormula: true);

    /// <summary>A whole file: a formula, or declarations of data and then <c>form</c> with a formula.</summary>
    public (FormulaSyntax Formula, string Text) Parse(AlgebraSpecification declarations)
    {
        Mcrl2Parser sections = new(tokens, declarations, isFormula: true);
        for (
            bool hasSections = tokens.Current.Text is "sort" or "cons" or "map" or "var" or "eqn" or "act";
            hasSections && !tokens.At("form");

        )
        {
            sections.Declaration();
        }

        tokens.Accept("form");
        int start = tokens.Position;
        var (formula, text) = (Logical(1, isAction: false), tokens.TextSince(start));
        tokens.Accept(";");
        return tokens.AtEnd ? (formula, text) : throw tokens.Unexpected("the end of the formula");
    }

    private FormulaSyntax Logical(int loosest, bool isAction)
    {
        var first = tokens.Current;
        var left = Prefixed(isAction);
        for (
            int precedence;
            (
                precedence = tokens.Current.Text switch
                {
                    "=>" => 1,
                    "||" => 2,
                    "&&" => 3,
                    "@" => throw Scanner.Timed(tokens.Current),
                    _ => 0,
                }
            ) >= loosest;

        )
        {
            var (symbol, right) = (tokens.Take().Text, Logical(precedence, isAction));
            left = new FormulaSyntax(tokens.PlaceSince(first), symbol, left, right);
        }

        return left;
    }

    private FormulaSyntax Prefixed(bool isAction)
    {
        var first = tokens.Current;
        InputException.ThrowIfTooDeep(first.Place);
        if (isAction && AtKeywordAsAction())
        {
            return MultiAction();
        }

        if (
            !(
                first.Text is "!" or "(" or "true" or "false" or "val" or "forall" or "exists"
                || (!isAction && first.Text is "[" or "<" or "mu" or "nu")
            )
        )
        {
            return first.Text is "delay" or "yaled" && !isAction ? throw Scanner.Timed(first)
                : isAction ? MultiAction()
                : Named(isAction: false);
        }

        var formula = tokens.Take().Text switch
        {
            "!" => new FormulaSyntax(default, "!", Prefixed(isAction)),
            "(" => tokens.Before(")", isAction ? Regular("+") : Logical(1, isAction)),
            "val" => new FormulaSyntax(default, "val")
            {
                Arguments = [tokens.At("(") ? _data.Unit() : throw tokens.Unexpected("'('")],
            },
            "forall" or "exists" => _data.Bound() is var variables
                ? new FormulaSyntax(default, first.Text, Logical(1, isAction)) { Variables = variables }
                : null!,
            "[" or "<" => new FormulaSyntax(
                default,
                first.Text,
                tokens.Before(first.Text == "[" ? "]" : ">", Regular("+")),
                Prefixed(isAction: false)
            ),
            "mu" or "nu" => Fixpoint(first.Text),
            _ => new FormulaSyntax(default, first.Text),
        };
        return formula with { Place = tokens.PlaceSince(first) };
    }

    /// <summary>Whether a keyword stands where only an action with that name can.</summary>
    private bool AtKeywordAsAction() =>
        tokens.Current.Text switch
        {
            "true" or "false" => tokens.Peek(1).Text is "(" or "|",
            "forall" or "exists" => !_data.AtBinder,
            "val" => tokens.Peek(1).Text != "(",
            _ => false,
        };

    private FormulaSyntax Fixpoint(string kind)
    {
        (Declared Variable, DataSyntax Value) Parameter()
        {
            var variable = _data.Group() is [var only]
                ? only
                : throw new InputException(
                    DiagnosticCode.Syntax,
                    tokens.Previous.Place,
                    "each parameter needs its own sort and first value"
                );
            tokens.Expect("=");
            return (variable, _data.Expression());
        }

        var (name, parameters) = (_data.Name(), tokens.Accept("(") ? tokens.List(Parameter, ")") : []);
        tokens.Expect(".");
        return new FormulaSyntax(default, kind, Logical(1, isAction: false))
        {
            Name = name,
            Variables = [.. parameters.Select(own => own.Variable)],
            Arguments = [.. parameters.Select(own => own.Value)],
        };
    }

    private FormulaSyntax Regular(string symbol)
    {
        var first = tokens.Current;
        var left = symbol == "+" ? Regular(".") : Repeated();
        var right = tokens.Accept(symbol) ? Regular(symbol) : null;
        return right is null ? left : new FormulaSyntax(tokens.PlaceSince(first), symbol, left, right);
    }

    private FormulaSyntax Repeated()
    {
        var first = tokens.Current;
        var formula = Logical(1, isAction: true);
        while (tokens.At("*") || (tokens.At("+") && tokens.Peek(1).Text is "]" or ">" or ")" or "." or "*" or "+"))
        {
            string symbol = tokens.Take().Text == "*" ? "*" : "+*";
            formula = new FormulaSyntax(tokens.PlaceSince(first), symbol, formula);
        }

        return formula;
    }

    private FormulaSyntax MultiAction()
    {
        var first = tokens.Current;
        bool goesOn = tokens.Peek(1).Text is "(" or "|";
        if (first.Kind == TokenKind.Quoted && !goesOn)
        {
            return new FormulaSyntax(first.Place, "label") { Name = ActionName() };
        }

        var actions = !goesOn && tokens.Accept("tau") ? [] : tokens.Separated(() => Named(isAction: true), "|");
        return new FormulaSyntax(tokens.PlaceSince(first), "|", [.. actions]);
    }

    private FormulaSyntax Named(bool isAction)
    {
        var first = tokens.Current;
        var name = isAction ? ActionName() : _data.Name("a formula");
        var arguments = tokens.Accept("(") ? tokens.List(_data.Expression, ")") : [];
        return new FormulaSyntax(tokens.PlaceSince(first), "name") { Name = name, Arguments = arguments };
    }

    private Token ActionName()
    {
        if (tokens.Current.Kind == TokenKind.Quoted)
        {
            var quoted = tokens.Take();
            return quoted with { Text = ActionText.Unquote(quoted.Text) };
        }

        string mark = tokens.Accept("'") ? "'" : "";
        if (tokens.Current.Kind is not (TokenKind.Name or TokenKind.Number))
        {
            throw tokens.Unexpected("an action");
        }

        var name = tokens.Take();
        return name with { Text = mark + name.Text };
    }
}
