using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Algebra.Syntax;

/// <summary>mCRL2's sorts and data expressions.</summary>
/// <param name="tokens">The text.</param>
/// <param name="isFormula">
/// Whether it is a formula's. That may be about a model in another language, so a keyword is a name wherever a name
/// can stand, and so is a quoted text. An argument may be the wildcard.
/// </param>
internal sealed class DataParser(TokenStream tokens, bool isFormula = false)
{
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

    public bool AtName =>
        tokens.Current.Kind == TokenKind.Name && (isFormula || !Keywords.Contains(tokens.Current.Text));

    /// <summary>Whether a binder's keyword is followed by a variable; without one it can only be a name.</summary>
    public bool AtBinder =>
        tokens.Current.Text is "forall" or "exists" or "lambda"
        && (!isFormula || tokens.Peek(1).Kind == TokenKind.Name);

    public Token Name(string what = "a name") => AtName ? tokens.Take() : throw tokens.Unexpected(what);

    public List<Token> Names() => tokens.Separated(() => Name(), ",");

    /// <summary>Names with one sort: <c>a, b : S</c>.</summary>
    public List<Declared> Group()
    {
        var names = Names();
        tokens.Expect(":");
        var sort = Sort();
        return names.ConvertAll(name => new Declared(name, sort));
    }

    public List<Declared> Variables() => [.. tokens.Separated(Group, ",").SelectMany(group => group)];

    /// <summary>The variables of a binder, with the dot after them.</summary>
    public List<Declared> Bound()
    {
        var variables = Variables();
        tokens.Expect(".");
        return variables;
    }

    public SortSyntax Sort() => Product() is [var only] ? only : throw tokens.Unexpected("'->'");

    /// <summary>Sorts between <c>#</c>; with an arrow after them, the one function sort.</summary>
    public List<SortSyntax> Product()
    {
        var domain = tokens.Separated(SimpleSort, "#");
        return tokens.Accept("->") ? [SortSyntax.Function(domain, Sort())] : domain;
    }

    public DataSyntax Expression()
    {
        var first = tokens.Current;
        var expression = Operand(1);
        while (tokens.Accept("whr"))
        {
            var definitions = tokens.List(Assignment, "end");
            expression = new DataWhere(tokens.PlaceSince(first), expression, definitions);
        }

        return expression;
    }

    public (Token Name, DataSyntax Value) Assignment()
    {
        var name = Name();
        tokens.Expect("=");
        return (name, Expression());
    }

    /// <summary>An expression with no infix operator outside brackets.</summary>
    public DataSyntax Unit()
    {
        var first = tokens.Current;
        InputException.ThrowIfTooDeep(first.Place);
        if (first.Text is "!" or "-" or "#" || AtBinder)
        {
            tokens.Take();
            var (variables, operand) = first.Kind == TokenKind.Name ? (Bound(), Operand(1)) : (null, Unit());
            return variables is null
                ? new DataCall(tokens.PlaceSince(first), first.Text, operand)
                : new DataBinder(tokens.PlaceSince(first), first.Text, variables, operand);
        }

        var unit = Primary();
        while (tokens.Current.Text is "(" or "[")
        {
            bool isCall = tokens.Take().Text == "(";
            var arguments = isCall ? tokens.List(Expression, ")") : [unit, Before("->"), Before("]")];
            unit = isCall
                ? new DataCall(tokens.PlaceSince(first), unit, arguments)
                : new DataCall(tokens.PlaceSince(first), "[->]", arguments);
        }

        return unit;
    }

    public static bool GroupsRight(string symbol) => symbol is "=>" or "||" or "&&" or "|>";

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

    private DataSyntax Before(string end)
    {
        var expression = Expression();
        tokens.Expect(end);
        return expression;
    }

    private DataSyntax Operand(int loosest)
    {
        var first = tokens.Current;
        var left = Unit();
        for (int precedence; (precedence = Precedence(tokens.Current.Text)) >= loosest; )
        {
            string symbol = tokens.Take().Text;
            var right = Operand(GroupsRight(symbol) ? precedence : precedence + 1);
            left = new DataCall(tokens.PlaceSince(first), symbol, left, right);
        }

        return left;
    }

    private DataSyntax Primary()
    {
        var first = tokens.Current;
        if (tokens.Accept("("))
        {
            return Before(")");
        }

        if (tokens.Accept("["))
        {
            var elements = tokens.List(Expression, "]", mayBeEmpty: true);
            return new DataCall(tokens.PlaceSince(first), "[,]", elements);
        }

        bool isWildcard = first.Text == "*" && tokens.Peek(1).Text is "," or ")" or "]";
        if (isFormula && (isWildcard || first.Kind == TokenKind.Quoted))
        {
            return new DataName(tokens.Take());
        }

        return tokens.Accept("{")
            ? Collection(first)
            : new DataName(first.Kind == TokenKind.Number ? tokens.Take() : Name("an expression"));
    }

    private DataSyntax Collection(Token open)
    {
        if (tokens.At("}") || tokens.At(":"))
        {
            bool isBag = tokens.Accept(":");
            tokens.Expect("}");
            return new DataCall(tokens.PlaceSince(open), isBag ? "{:}" : "{,}");
        }

        if (tokens.Peek(1).Text == ":" && tokens.FindOutsideBrackets("|", ",", "}") == "|")
        {
            var variable = Group();
            tokens.Expect("|");
            var body = Before("}");
            return new DataBinder(tokens.PlaceSince(open), "{", variable, body);
        }

        bool hasCounts = tokens.FindOutsideBrackets(":", ",", "}") == ":";
        var entries = tokens.List<DataSyntax[]>(() => hasCounts ? [Before(":"), Expression()] : [Expression()], "}");
        return new DataCall(
            tokens.PlaceSince(open),
            hasCounts ? "{:}" : "{,}",
            [.. entries.SelectMany(entry => entry)]
        );
    }

    private SortSyntax SimpleSort()
    {
        var (first, start) = (tokens.Current, tokens.Position);
        InputException.ThrowIfTooDeep(first.Place);
        if (tokens.Accept("struct"))
        {
            return new SortSyntax(first, [], tokens.Separated(Constructor, "|"), tokens.TextSince(start));
        }

        var name = tokens.At("(") ? null : Name("a sort");
        if (name is not null && !(name.Text is "List" or "Set" or "FSet" or "Bag" or "FBag" && tokens.At("(")))
        {
            return new SortSyntax(name, []);
        }

        tokens.Take();
        var inner = Sort();
        tokens.Expect(")");
        return name is null ? inner : new SortSyntax(name, [inner]);
    }

    private ConstructorSyntax Constructor()
    {
        (Token?, SortSyntax) Field()
        {
            var projection = tokens.Peek(1).Text == ":" ? Name() : null;
            tokens.Accept(":");
            return (projection, Sort());
        }

        return new ConstructorSyntax(
            Name(),
            tokens.Accept("(") ? tokens.List(Field, ")") : [],
            tokens.Accept("?") ? Name() : null
        );
    }
}
