using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Algebra.Syntax;

/// <summary>
/// Parses mCRL2's sorts and data expressions, by recursive descent with precedence climbing for the infix operators.
/// Every operator becomes a call of a function whose name is its symbol. Brackets have symbols too: <c>[,]</c> is a
/// list, <c>{,}</c> a set, <c>{:}</c> a bag, and <c>[-&gt;]</c> a function update.
/// </summary>
/// <param name="tokens">The text.</param>
/// <param name="isFormula">
/// Whether the text is a formula. That may be about a model in another language, so a keyword is a name wherever a
/// name can stand, and so is a quoted text. An argument may be the wildcard <c>*</c>.
/// </param>
internal sealed class DataParser(TokenStream tokens, bool isFormula = false)
{
    /// <summary>The keywords that start a section of a specification.</summary>
    public static readonly string[] Sections =
    [
        "sort",
        "cons",
        "map",
        "var",
        "eqn",
        "glob",
        "act",
        "proc",
        "init",
        "form",
    ];

    private const int LowestPrecedence = 1;

    private static readonly HashSet<string> Keywords =
    [
        .. Sections,
        "struct",
        "forall",
        "exists",
        "lambda",
        "whr",
        "end",
        "div",
        "mod",
        "in",
        "sum",
        "dist",
        "allow",
        "block",
        "hide",
        "rename",
        "comm",
        "delta",
        "tau",
    ];

    /// <summary>Whether a binder starts here. In a formula, its keyword is a name unless a variable follows.</summary>
    public bool AtBinder =>
        tokens.Current.Text is "forall" or "exists" or "lambda"
        && (!isFormula || tokens.Peek(1).Kind == TokenKind.Name);

    private bool AtName =>
        tokens.Current.Kind == TokenKind.Name && (isFormula || !Keywords.Contains(tokens.Current.Text));

    public static bool IsRightAssociative(string symbol) => symbol is "=>" or "||" or "&&" or "|>";

    /// <summary>How tightly an infix operator binds; 0 for any other text.</summary>
    public static int Precedence(string symbol) =>
        symbol switch
        {
            "=>" => 1,
            "||" => 2,
            "&&" => 3,
            "==" or "!=" => 4,
            "<" or "<=" or ">" or ">=" or "in" => 5,
            "|>" => 6,
            "<|" => 7,
            "++" => 8,
            "+" or "-" => 9,
            "/" or "div" or "mod" => 10,
            "*" or "." => 11,
            _ => 0,
        };

    /// <param name="expected">What the error says was expected, if there is no name.</param>
    public Token ParseName(string expected = "a name")
    {
        if (!AtName)
        {
            throw tokens.Unexpected(expected);
        }

        return tokens.Take();
    }

    public List<Token> ParseNames() => tokens.ParseSeparated(() => ParseName(), ",");

    /// <summary>Names with one sort: <c>a, b: S</c>.</summary>
    public List<TypedName> ParseTypedNames()
    {
        var names = ParseNames();
        tokens.Expect(":");
        var sort = ParseSort();
        return names.ConvertAll(name => new TypedName(name, sort));
    }

    /// <summary>Names with several sorts: <c>a, b: S, c: T</c>.</summary>
    public List<TypedName> ParseVariables() =>
        [.. tokens.ParseSeparated(ParseTypedNames, ",").SelectMany(group => group)];

    /// <summary>The variables of a binder, with the dot after them.</summary>
    public List<TypedName> ParseBoundVariables()
    {
        var variables = ParseVariables();
        tokens.Expect(".");
        return variables;
    }

    public SortSyntax ParseSort()
    {
        // A product is no sort by itself, but only the domain of a function.
        if (ParseSortProduct() is not [var sort])
        {
            throw tokens.Unexpected("'->'");
        }

        return sort;
    }

    /// <summary>Sorts between <c>#</c>; with an arrow after them, the one function sort.</summary>
    public List<SortSyntax> ParseSortProduct()
    {
        var domain = tokens.ParseSeparated(ParseSimpleSort, "#");
        return tokens.Accept("->") ? [SortSyntax.Function(domain, ParseSort())] : domain;
    }

    public DataSyntax ParseExpression()
    {
        var first = tokens.Current;
        var expression = ParseInfix(LowestPrecedence);
        while (tokens.Accept("whr"))
        {
            var definitions = tokens.ParseList(ParseAssignment, "end");
            expression = new DataWhere(tokens.PlaceSince(first), expression, definitions);
        }

        return expression;
    }

    public DataAssignment ParseAssignment()
    {
        var name = ParseName();
        tokens.Expect("=");
        return new DataAssignment(name, ParseExpression());
    }

    /// <summary>An expression with no infix operator outside its brackets and binders.</summary>
    public DataSyntax ParseUnary()
    {
        var first = tokens.Current;
        InputException.ThrowIfTooDeep(first.Place);
        if (AtBinder)
        {
            tokens.Take();
            var variables = ParseBoundVariables();
            var body = ParseInfix(LowestPrecedence);
            return new DataBinder(tokens.PlaceSince(first), first.Text, variables, body);
        }

        if (first.Text is "!" or "-" or "#")
        {
            tokens.Take();
            var operand = ParseUnary();
            return new DataCall(tokens.PlaceSince(first), first.Text, operand);
        }

        return ParsePostfix();
    }

    /// <summary>An expression, and the token that must follow it.</summary>
    private DataSyntax ParseExpressionBefore(string end)
    {
        var expression = ParseExpression();
        tokens.Expect(end);
        return expression;
    }

    /// <summary>Operands between the operators that have at least some precedence.</summary>
    private DataSyntax ParseInfix(int minimumPrecedence)
    {
        var first = tokens.Current;
        var left = ParseUnary();
        while (Precedence(tokens.Current.Text) >= minimumPrecedence)
        {
            string symbol = tokens.Take().Text;
            int precedence = Precedence(symbol);
            var right = ParseInfix(IsRightAssociative(symbol) ? precedence : precedence + 1);
            left = new DataCall(tokens.PlaceSince(first), symbol, left, right);
        }

        return left;
    }

    /// <summary>A primary expression with any calls, <c>f(x)</c>, and updates, <c>f[x -&gt; y]</c>.</summary>
    private DataSyntax ParsePostfix()
    {
        var first = tokens.Current;
        var expression = ParsePrimary();
        while (tokens.Current.Text is "(" or "[")
        {
            if (tokens.Take().Text == "(")
            {
                var arguments = tokens.ParseList(ParseExpression, ")");
                expression = new DataCall(tokens.PlaceSince(first), expression, arguments);
            }
            else
            {
                var key = ParseExpressionBefore("->");
                var value = ParseExpressionBefore("]");
                expression = new DataCall(tokens.PlaceSince(first), "[->]", expression, key, value);
            }
        }

        return expression;
    }

    private DataSyntax ParsePrimary()
    {
        var first = tokens.Current;
        if (tokens.Accept("("))
        {
            return ParseExpressionBefore(")");
        }

        if (tokens.Accept("["))
        {
            var elements = tokens.ParseList(ParseExpression, "]", mayBeEmpty: true);
            return new DataCall(tokens.PlaceSince(first), "[,]", elements);
        }

        if (tokens.Accept("{"))
        {
            return ParseSetOrBag(first);
        }

        bool isWildcard = first.Text == "*" && tokens.Peek(1).Text is "," or ")" or "]";
        if (first.Kind == TokenKind.Number || (isFormula && (isWildcard || first.Kind == TokenKind.Quoted)))
        {
            return new DataName(tokens.Take());
        }

        return new DataName(ParseName("an expression"));
    }

    /// <summary>What follows an opening brace.</summary>
    private DataSyntax ParseSetOrBag(Token open)
    {
        bool isEmpty = tokens.At("}") || tokens.At(":");
        if (isEmpty)
        {
            bool isEmptyBag = tokens.Accept(":");
            tokens.Expect("}");
            return new DataCall(tokens.PlaceSince(open), isEmptyBag ? "{:}" : "{,}");
        }

        // "{ x: S | ... }" and the bag "{ x: 2 }" start alike, and only the bar tells them apart.
        bool isComprehension = tokens.Peek(1).Text == ":" && tokens.FindOutsideBrackets("|", ",", "}") == "|";
        if (isComprehension)
        {
            var variable = ParseTypedNames();
            tokens.Expect("|");
            var body = ParseExpressionBefore("}");
            return new DataBinder(tokens.PlaceSince(open), "{", variable, body);
        }

        bool isBag = tokens.FindOutsideBrackets(":", ",", "}") == ":";
        if (isBag)
        {
            var entries = tokens.ParseList(ParseElementAndCount, "}");
            return new DataCall(tokens.PlaceSince(open), "{:}", [.. entries.SelectMany(entry => entry)]);
        }

        var elements = tokens.ParseList(ParseExpression, "}");
        return new DataCall(tokens.PlaceSince(open), "{,}", elements);
    }

    private DataSyntax[] ParseElementAndCount() => [ParseExpressionBefore(":"), ParseExpression()];

    /// <summary>A sort with no <c>#</c> or arrow outside its brackets.</summary>
    private SortSyntax ParseSimpleSort()
    {
        var first = tokens.Current;
        int start = tokens.Position;
        InputException.ThrowIfTooDeep(first.Place);
        if (tokens.Accept("struct"))
        {
            var constructors = tokens.ParseSeparated(ParseConstructor, "|");
            return new SortSyntax(first, [], constructors, tokens.TextSince(start));
        }

        if (tokens.At("("))
        {
            return ParseParenthesisedSort();
        }

        var name = ParseName("a sort");
        bool isContainer = name.Text is "List" or "Set" or "FSet" or "Bag" or "FBag" && tokens.At("(");
        return new SortSyntax(name, isContainer ? [ParseParenthesisedSort()] : []);
    }

    private SortSyntax ParseParenthesisedSort()
    {
        tokens.Expect("(");
        var sort = ParseSort();
        tokens.Expect(")");
        return sort;
    }

    private ConstructorSyntax ParseConstructor()
    {
        var name = ParseName();
        var fields = tokens.Accept("(") ? tokens.ParseList(ParseField, ")") : [];
        var recogniser = tokens.Accept("?") ? ParseName() : null;
        return new ConstructorSyntax(name, fields, recogniser);
    }

    private FieldSyntax ParseField()
    {
        var projection = tokens.Peek(1).Text == ":" ? ParseName() : null;
        tokens.Accept(":");
        return new FieldSyntax(projection, ParseSort());
    }
}
