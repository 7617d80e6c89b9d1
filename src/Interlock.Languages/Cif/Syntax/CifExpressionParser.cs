using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Cif.Syntax;

/// <summary>Parses CIF's expressions and types.</summary>
/// <param name="tokens">The text.</param>
/// <param name="isFormula">
/// The text is a property from the command line. It may then have temporal operators, the word <c>marked</c>, and the
/// usual signs for the connectives.
/// </param>
internal sealed class CifExpressionParser(TokenStream tokens, bool isFormula = false)
{
    /// <summary>The operators that group to the left, from the loosest up.</summary>
    private static readonly string[][] Levels =
    [
        ["or"],
        ["and"],
        ["<", "<=", "=", "!=", ">=", ">", "in", "sub"],
        ["+", "-"],
        ["*", "/", "div", "mod"],
    ];

    /// <summary>The level whose operands may be temporal: <c>F x = 1</c> is <c>F (x = 1)</c>.</summary>
    private const int RelationLevel = 2;

    private static readonly string[] TemporalPrefixes = ["AG", "AF", "AX", "EG", "EF", "EX", "G", "F", "X"];

    private static readonly string[] TypeKeywords =
    [
        "bool",
        "int",
        "real",
        "string",
        "list",
        "set",
        "dict",
        "tuple",
        "func",
        "dist",
        "void",
    ];

    private static readonly string[] OperandKeywords = ["not", "true", "false", "if", "switch", "marked"];

    public static bool IsName(Token token) => token.Kind == TokenKind.Name && !CifLexer.IsKeyword(token.Text);

    public static bool IsTypeKeyword(Token token) => TypeKeywords.Contains(token.Text);

    public CifName Name()
    {
        if (!IsName(tokens.Current))
        {
            bool isKeyword = tokens.Current.Kind == TokenKind.Name;
            throw tokens.Unexpected(
                "a name",
                isKeyword ? $"that is a keyword; as a name, write '${tokens.Current.Text}'" : null
            );
        }

        return CifName.Of(tokens.Take());
    }

    /// <summary>A name with no dots, as a declaration gives it.</summary>
    public CifName Identifier()
    {
        if (tokens.Current.Text.AsSpan().ContainsAny('.', '^'))
        {
            throw tokens.Unexpected("a name without dots");
        }

        return Name();
    }

    /// <summary>An expression with nothing after it.</summary>
    public CifExpression WholeText()
    {
        var expression = Expression();
        if (!tokens.AtEnd)
        {
            throw tokens.Unexpected("the end of the text");
        }

        return expression;
    }

    public List<CifExpression> Expressions() => tokens.ParseSeparated(Expression, ",");

    /// <summary>Conditions between commas, as their conjunction.</summary>
    public CifExpression Conjunction() =>
        Expressions().Aggregate((all, next) => new CifOperation("and", [all, next], all.Place.To(next.Place)));

    public CifExpression Expression()
    {
        InputException.ThrowIfTooDeep(tokens.Current.Place);
        var first = tokens.Current;
        var left = Until();
        if (CurrentOperator() is not ("=>" or "<=>"))
        {
            return left;
        }

        string connective = CurrentOperator();
        tokens.Take();
        return new CifOperation(connective, [left, isFormula ? Expression() : Until()], tokens.PlaceSince(first));
    }

    public CifTypeSyntax Type()
    {
        var first = tokens.Current;
        InputException.ThrowIfTooDeep(first.Place);
        if (!IsTypeKeyword(first))
        {
            if (!IsName(first))
            {
                throw tokens.Unexpected("a type");
            }

            return new CifTypeSyntax(null, first.Place) { Name = Name() };
        }

        tokens.Take();
        bool hasBounds = first.Text is "int" or "list" && tokens.Accept("[");
        var bounds = hasBounds ? tokens.ExpectAfter("]", tokens.ParseSeparated(Expression, "..")) : [];
        if (first.Text == "int" && hasBounds && bounds.Count != 2)
        {
            throw new InputException(
                DiagnosticCode.Syntax,
                tokens.PlaceSince(first),
                "a range has two bounds, as in int[0..5]"
            );
        }

        var parts = PartsOfType(first.Text);
        return new CifTypeSyntax(first.Text, tokens.PlaceSince(first)) { Bounds = bounds, Parts = parts };
    }

    private List<(string? Field, CifTypeSyntax Type)> PartsOfType(string keyword)
    {
        switch (keyword)
        {
            case "list" or "set" or "dist":
                return [(null, Type())];
            case "dict":
                tokens.Expect("(");
                tokens.ExpectAfter(":", Type());
                return [(null, tokens.ExpectAfter(")", Type()))];
            case "tuple":
                tokens.Expect("(");
                return [.. tokens.ExpectAfter(")", tokens.ParseSeparated(Fields, ";")).SelectMany(fields => fields)];
            case "func":
                Type();
                tokens.Expect("(");
                tokens.ParseList(Type, ")", mayBeEmpty: true);
                return [];
            default:
                return [];
        }
    }

    private List<(string? Field, CifTypeSyntax Type)> Fields()
    {
        var type = Type();
        return [.. tokens.ParseSeparated(Identifier, ",").Select(name => (name.Text, type))];
    }

    private string CurrentOperator() =>
        tokens.Current.Text switch
        {
            "->" when isFormula => "=>",
            "<->" when isFormula => "<=>",
            "&" when isFormula => "and",
            "|" when isFormula => "or",
            "!" when isFormula => "not",
            var text => text,
        };

    private CifExpression Until()
    {
        var first = tokens.Current;
        var left = Binary(0);
        if (!isFormula || tokens.Current.Text is not ("U" or "R" or "W"))
        {
            return left;
        }

        return new CifTemporal(tokens.Take().Text, [left, Until()], tokens.PlaceSince(first));
    }

    private CifExpression Binary(int level)
    {
        if (level == Levels.Length)
        {
            return Unary();
        }

        var first = tokens.Current;
        var left = Binary(level + 1);
        while (Levels[level].Contains(CurrentOperator()))
        {
            string symbol = CurrentOperator();
            tokens.Take();
            left = new CifOperation(symbol, [left, Binary(level + 1)], tokens.PlaceSince(first));
        }

        return left;
    }

    private CifExpression Unary()
    {
        var first = tokens.Current;
        InputException.ThrowIfTooDeep(first.Place);
        if (CurrentOperator() is "-" or "+" or "not" or "sample")
        {
            string symbol = CurrentOperator();
            tokens.Take();
            return new CifOperation(symbol, [Unary()], tokens.PlaceSince(first));
        }

        return isFormula && TemporalOperation() is { } temporal ? temporal : Postfix();
    }

    /// <summary>
    /// A word such as <c>G</c> is an operator only before an operand, so a model may use it as a name.
    /// </summary>
    private CifTemporal? TemporalOperation()
    {
        var first = tokens.Current;
        var next = tokens.Peek(1);
        if (first.Text is "A" or "E" && next.Text == "[")
        {
            tokens.Position += 2;
            if (Expression() is not CifTemporal { Operator: "U" } until)
            {
                throw tokens.Unexpected("'U'");
            }

            tokens.Expect("]");
            return new CifTemporal(first.Text + "U", until.Operands, tokens.PlaceSince(first));
        }

        bool precedesOperand =
            IsName(next)
            || next.Kind == TokenKind.Number
            || next.Text is "(" or "!"
            || OperandKeywords.Contains(next.Text);
        if (!TemporalPrefixes.Contains(first.Text) || !precedesOperand)
        {
            return null;
        }

        tokens.Take();
        return new CifTemporal(first.Text, [Binary(RelationLevel)], tokens.PlaceSince(first));
    }

    private CifExpression Postfix()
    {
        var first = tokens.Current;
        var value = Primary();
        while (tokens.At("[") || tokens.At("("))
        {
            value =
                tokens.Take().Text == "["
                    ? Selection(value, first)
                    : new CifOperation(
                        "call",
                        [value, .. tokens.ParseList(Expression, ")", mayBeEmpty: true)],
                        tokens.PlaceSince(first)
                    );
        }

        return value;
    }

    private CifExpression Selection(CifExpression whole, Token first)
    {
        var start = tokens.At(":") ? null : Expression();
        if (!tokens.Accept(":"))
        {
            tokens.Expect("]");
            return new CifOperation("[]", [whole, start!], tokens.PlaceSince(first));
        }

        var end = tokens.At("]") ? null : Expression();
        tokens.Expect("]");
        return new CifSlice(whole, start, end, tokens.PlaceSince(first));
    }

    private CifExpression Primary()
    {
        var first = tokens.Current;
        if (IsName(first))
        {
            return Name();
        }

        bool isWord =
            first.Text is "true" or "false" or "self" or "time" or "?" || (isFormula && first.Text == "marked");
        if (isWord || first.Kind is TokenKind.Number or TokenKind.Quoted)
        {
            return new CifLiteral(tokens.Take());
        }

        return first.Text switch
        {
            "(" => Bracketed(),
            "[" => new CifOperation("list", Arguments("[", "]"), tokens.PlaceSince(first)),
            "{" => SetOrDictionary(),
            "<" => new CifCast(
                tokens.ExpectAfter(">", tokens.ParseAfter("<", Type)),
                Primary(),
                tokens.PlaceSince(first)
            ),
            "if" => tokens.ExpectAfter("end", Conditional()),
            "switch" => Switch(),
            _ when first.Kind == TokenKind.Name && tokens.Peek(1).Text == "(" => new CifOperation(
                tokens.Take().Text,
                Arguments("(", ")"),
                tokens.PlaceSince(first)
            ),
            _ => throw tokens.Unexpected("an expression"),
        };
    }

    private List<CifExpression> Arguments(string open, string close)
    {
        tokens.Expect(open);
        return tokens.ParseList(Expression, close, mayBeEmpty: true);
    }

    private CifExpression Bracketed()
    {
        var first = tokens.Take();
        var items = tokens.ParseList(Expression, ")");
        return items is [var only] ? only : new CifOperation("tuple", items, tokens.PlaceSince(first));
    }

    /// <summary>A dictionary has its keys and values in turn.</summary>
    private CifOperation SetOrDictionary()
    {
        var first = tokens.Take();
        var entries = tokens.ParseList(() => tokens.ParseSeparated(Expression, ":"), "}", mayBeEmpty: true);
        bool isSet = entries.TrueForAll(entry => entry.Count == 1);
        if (!isSet && !entries.TrueForAll(entry => entry.Count == 2))
        {
            throw new InputException(
                DiagnosticCode.Syntax,
                tokens.PlaceSince(first),
                "each entry of a dictionary is 'key: value'"
            );
        }

        return new CifOperation(
            isSet ? "set" : "dict",
            [.. entries.SelectMany(entry => entry)],
            tokens.PlaceSince(first)
        );
    }

    /// <summary>From an <c>if</c> or an <c>elif</c> up to the <c>end</c>.</summary>
    private CifOperation Conditional()
    {
        var first = tokens.Take();
        InputException.ThrowIfTooDeep(first.Place);
        var condition = tokens.ExpectAfter(":", Conjunction());
        var then = Expression();
        var otherwise = tokens.At("elif") ? Conditional() : tokens.ParseAfter("else", Expression);
        return new CifOperation("if", [condition, then, otherwise], tokens.PlaceSince(first));
    }

    private CifSwitch Switch()
    {
        var first = tokens.Take();
        var selector = tokens.ExpectAfter(":", Expression());
        List<(CifExpression? Key, CifExpression Value)> cases = [];
        while (tokens.Accept("case"))
        {
            cases.Add((tokens.ExpectAfter(":", Expression()), Expression()));
        }

        if (cases.Count == 0 || tokens.At("else"))
        {
            cases.Add((null, tokens.ParseAfter("else", Expression)));
        }

        tokens.Expect("end");
        return new CifSwitch(selector, cases, tokens.PlaceSince(first));
    }
}
