using Interlock.Core.Text;
using Interlock.Languages.Parsing;
using Interlock.Languages.Psl;

namespace Interlock.Languages.Vhdl.Syntax;

/// <summary>Parses VHDL's expressions, and is the flavour of PSL that has them.</summary>
/// <param name="tokens">The text.</param>
/// <param name="hasLetters">Whether the capital letters of LTL and CTL are operators. In a file they may be signals.</param>
internal sealed class ExpressionParser(TokenStream tokens, bool hasLetters = false) : PslParser<Expression>(tokens)
{
    private enum Level
    {
        None,
        Logical,
        Relation,
        Shift,
        Sum,
        Product,
        Power,
    }

    protected override string RangeMark => "to";

    public Expression Expression() => Tokens.Current is var first && Tokens.Accept("??") ? new Operation("??", [Primary()], Tokens.PlaceSince(first)) : Binary(Level.Logical);

    /// <summary>An expression, a range or a subtype with a range.</summary>
    public Expression Discrete()
    {
        var left = Tokens.Current.Text is "others" or "open" or "<>" ? new Name(Tokens.Take()) : Expression();
        return Tokens.Current.Text is "to" or "downto" ? new Bounds(left, Tokens.Take().Text == "to", Expression())
            : Tokens.Accept("range") ? new RangeConstraint(left, Discrete())
            : left;
    }

    public Expression Subtype()
    {
        // A resolution function says what several drivers give, and those are refused anyway.
        Tokens.Position += Tokens.At("(") ? Tokens.AfterBrackets(0) : Keywords.IsIdentifier(Tokens.Current) && Keywords.IsIdentifier(Tokens.Peek(1)) && Tokens.Peek(2).Text != ":" ? 1 : 0;
        var mark = Name("a type");
        return Tokens.Accept("range") ? new RangeConstraint(mark, Discrete()) : mark;
    }

    public Expression Name(string what = "a name") => Suffixes(new Name(Tokens.Identifier(what)));

    public Expression Target() => Tokens.At("(") ? Primary() : Name("a statement");

    public List<Expression> Choices() => Tokens.Separated(Discrete, "|");

    /// <summary>What stands in the parentheses of a call, an aggregate or a map.</summary>
    public List<Association> Associations()
    {
        Tokens.Expect("(");
        return Tokens.List(Association, ")");
    }

    protected override Expression ParseExpression(bool isInSequence) => Tokens.At("??") ? Expression() : Binary(Level.Relation, isInSequence);

    protected override string? ConnectiveOf(Token token) => token.Text == "not" || LevelOf(token) == Level.Logical ? token.Text : null;

    protected override string? LetterOf(Token token) => hasLetters ? token.Spelling() : null;

    protected override bool StartsOperand(Token token) => Keywords.IsIdentifier(token) || token.Text is "(" or "not" or "next" or "??" || token.Kind is TokenKind.Number or TokenKind.Quoted;

    protected override bool IsExpressionAt(int ahead, bool isInSequence) =>
        (Tokens.Peek(Tokens.AfterBrackets(ahead)) is var next && LevelOf(next) > Level.Logical && !(isInSequence && next.Text == "&")) || LevelOf(Tokens.Peek(ahead + 1)) == Level.Logical;

    private static Level LevelOf(Token token) => token.Text switch
    {
        "and" or "or" or "xor" or "nand" or "nor" or "xnor" => Level.Logical,
        "=" or "/=" or "<" or "<=" or ">" or ">=" or "?=" or "?/=" or "?<" or "?<=" or "?>" or "?>=" => Level.Relation,
        "sll" or "srl" or "sla" or "sra" or "rol" or "ror" => Level.Shift,
        "+" or "-" or "&" => Level.Sum,
        "*" or "/" or "mod" or "rem" => Level.Product,
        "**" => Level.Power,
        _ => Level.None,
    };

    private Association Association()
    {
        if (Tokens.FindOutsideBrackets(",", ")", "{", "->", "|->", "|=>", "[*", "[+]", "[=", "[->", "next", "until") is not ("," or ")" or ""))
        {
            return new Association([], new PslArgument(Parse()));
        }

        var choices = Choices();
        return choices is [var only] && !Tokens.At("=>") ? new Association([], only) : new Association(choices, Tokens.After("=>", Discrete));
    }

    private Expression Binary(Level lowest, bool stopsAtAmpersand = false)
    {
        var first = Tokens.Current;
        InputException.ThrowIfTooDeep(first.Place);
        bool isUnary = first.Text is "+" or "-" or "not" or "abs" || LevelOf(first) == Level.Logical;
        var left = !isUnary ? Primary() : new Operation(Tokens.Take().Text, [Binary(first.Text is "+" or "-" ? Level.Product : Level.Power + 1)], Tokens.PlaceSince(first));
        for (string? connective = null; LevelOf(Tokens.Current) is var level && level >= lowest && !(stopsAtAmpersand && Tokens.At("&"));)
        {
            if (level == Level.Logical && (connective ??= Tokens.Current.Text) != Tokens.Current.Text)
            {
                throw new InputException(DiagnosticCode.Syntax, Tokens.Current.Place, $"'{connective}' and '{Tokens.Current.Text}' cannot be mixed without parentheses");
            }

            left = new Operation(Tokens.Take().Text, [left, Binary(level + 1, stopsAtAmpersand)], Tokens.PlaceSince(first));
        }

        return left;
    }

    private Expression Primary()
    {
        var first = Tokens.Current;
        if (first.Text == "(")
        {
            return Associations() is var elements && elements is [{ Choices: [], Value: var inner }] ? inner with { Place = Tokens.PlaceSince(first) } : new Aggregate(elements, Tokens.PlaceSince(first));
        }

        if (first.Kind is not (TokenKind.Number or TokenKind.Quoted))
        {
            return first.Text is "<<" or "new" or "null" ? throw Keywords.Unsupported(first.Place, first.Text == "<<" ? "external names are" : "access types are") : Name("an expression");
        }

        Literally literal = new(Tokens.Take());
        return first.Text[0] == '"' && Tokens.At("(") ? Suffixes(new Name(first with { Text = first.Text.ToLowerInvariant() }))
            : first.Kind == TokenKind.Number && Tokens.Current.Text is "fs" or "ps" or "ns" or "us" or "ms" or "sec" or "min" or "hr" ? new Operation("*", [literal, new Name(Tokens.Take())], Tokens.PlaceSince(first))
            : literal;
    }

    private Expression Suffixes(Expression name)
    {
        while (true)
        {
            if (Tokens.At("("))
            {
                name = new Application(name, Associations(), name.Place.To(Tokens.Previous.Place));
            }
            else if (Tokens.Accept("."))
            {
                name = new Selection(name, Tokens.At("all") || Tokens.Current.Kind == TokenKind.Quoted ? Tokens.Take() : Tokens.Identifier());
            }
            else if (Tokens.Accept("'"))
            {
                name = Tokens.At("(") ? new Qualification(name, Primary(), name.Place.To(Tokens.Previous.Place))
                    : new AttributeName(name, Tokens.Current.Kind == TokenKind.Name ? Tokens.Take() : throw Tokens.Unexpected("an attribute"));
            }
            else
            {
                return name;
            }
        }
    }
}
