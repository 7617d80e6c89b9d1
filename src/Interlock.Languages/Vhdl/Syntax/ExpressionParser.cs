using Interlock.Core.Text;
using Interlock.Languages.Parsing;
using Interlock.Languages.Psl;

namespace Interlock.Languages.Vhdl.Syntax;

/// <summary>Parses VHDL's expressions, and is the flavour of PSL that has them.</summary>
/// <param name="tokens">The text.</param>
/// <param name="hasLetters">Whether the capital letters of LTL and CTL are operators. In a file they may be signals.</param>
/// <param name="isDeclared">Which names are in sight, where that is known before the text is parsed.</param>
internal sealed class ExpressionParser(
    TokenStream tokens,
    bool hasLetters = false,
    Predicate<string>? isDeclared = null
) : PslParser<Expression>(tokens)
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

    /// <summary>Where an operand stands in a SERE, whose "and" is spelt like VHDL's concatenation.</summary>
    private enum Side
    {
        /// <summary>Not directly in a SERE.</summary>
        Unshared,

        /// <summary>Before any relational operator.</summary>
        Left,

        /// <summary>After one.</summary>
        Right,
    }

    protected override string RangeMark => "to";

    public Expression Expression() =>
        Tokens.Current is var first && Tokens.Accept("??")
            ? new Operation("??", [Primary()], Tokens.PlaceSince(first))
            : Binary(Level.Logical);

    /// <summary>An expression, a range or a subtype with a range.</summary>
    public Expression Discrete()
    {
        var left = Tokens.Current.Text is "others" or "open" or "<>" ? new Name(Tokens.Take()) : Expression();
        return Tokens.Current.Text is "to" or "downto"
                ? new RangeExpression(left, Tokens.Take().Text == "to", Expression())
            : Tokens.Accept("range") ? new RangeConstraint(left, Discrete())
            : left;
    }

    public Expression Subtype()
    {
        // A resolution function says what several drivers give, and those are refused anyway.
        Tokens.Position +=
            Tokens.At("(") ? Tokens.AfterBrackets(0)
            : Keywords.IsIdentifier(Tokens.Current)
            && Keywords.IsIdentifier(Tokens.Peek(1))
            && Tokens.Peek(2).Text != ":"
                ? 1
            : 0;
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

    protected override Expression ParseExpression(bool isInSequence) =>
        Tokens.At("??") ? Expression() : Binary(Level.Relation, isInSequence ? Side.Left : Side.Unshared);

    protected override string? ConnectiveOf(Token token) =>
        token.Text == "not" || LevelOf(token) == Level.Logical ? token.Text : null;

    protected override string? LetterOf(Token token) => hasLetters ? token.Spelling() : null;

    protected override bool HasOperand(int ahead)
    {
        var word = Tokens.Peek(ahead);
        var next = Tokens.Peek(ahead + 1);
        if (next.Text is not ("+" or "-") && LevelOf(next) != Level.Logical)
        {
            return StartsPrimary(next) || next.Text is "not" or "abs" or "next" or "??" or "<<";
        }

        // These operators are unary too. Only a declaration of the word gives them a left operand.
        // If the operator is chosen here and the name is in sight after all, the host refuses the property.
        if (word.Text == "next")
        {
            return true;
        }

        bool isWord = word.Text is "always" or "never";
        if (isWord && next.Text is "+" or "-")
        {
            return true;
        }

        bool isLetter = word.Text.Length <= 2;
        return (isWord || isLetter) && !(isDeclared?.Invoke(word.Text) ?? IsDeclaredInText(word.Text));
    }

    protected override bool IsExpressionAt(int ahead, bool isInSequence)
    {
        int after = Tokens.AfterBrackets(ahead);
        var next = Tokens.Peek(after);
        return LevelOf(next) > Level.Logical && !(isInSequence && next.Text == "&" && JoinsSequences(after, Side.Left));
    }

    /// <summary>
    /// VHDL lets no two logical operators mix. Tools agree on "and" before "or" in PSL, and on no more.
    /// </summary>
    protected override void RequireClearGrouping(Token connective, PslNode<Expression> operand)
    {
        bool isConnective = operand.Operator is "and" or "or" or "xor" or "nand" or "nor" or "xnor";
        bool isSettled =
            operand.Operator == connective.Text
            || (operand.Operator is "and" or "or" && connective.Text is "and" or "or");
        if (isConnective && !operand.IsEnclosed && !isSettled)
        {
            throw new InputException(
                DiagnosticCode.Syntax,
                connective.Place,
                $"'{operand.Operator}' and '{connective.Text}' cannot be mixed without parentheses"
            );
        }
    }

    private static bool StartsPrimary(Token token) =>
        Keywords.IsIdentifier(token) || token.Text == "(" || token.Kind is TokenKind.Number or TokenKind.Quoted;

    private static bool EndsPrimary(Token token) => token.Text == ")" || (token.Text != "(" && StartsPrimary(token));

    private static Level LevelOf(Token token) =>
        token.Text switch
        {
            "and" or "or" or "xor" or "nand" or "nor" or "xnor" => Level.Logical,
            "=" or "/=" or "<" or "<=" or ">" or ">=" or "?=" or "?/=" or "?<" or "?<=" or "?>" or "?>=" =>
                Level.Relation,
            "sll" or "srl" or "sla" or "sra" or "rol" or "ror" => Level.Shift,
            "+" or "-" or "&" => Level.Sum,
            "*" or "/" or "mod" or "rem" => Level.Product,
            "**" => Level.Power,
            _ => Level.None,
        };

    private Association Association()
    {
        if (IsPslArgument())
        {
            return new Association([], new PslArgument(Parse()));
        }

        var choices = Choices();
        return choices is [var only] && !Tokens.At("=>")
            ? new Association([], only)
            : new Association(choices, Tokens.After("=>", Discrete));
    }

    /// <summary>Whether the argument that starts here has an operator of PSL outside any parentheses.</summary>
    private bool IsPslArgument()
    {
        int ahead = 0;
        while (Tokens.Peek(ahead) is { Kind: not TokenKind.End, Text: not ("," or ")") } token)
        {
            // VHDL never has two operands in a row, so a word that stands beside one is no name.
            bool isPsl = token.Text switch
            {
                "{" or "->" or "<->" or "|->" or "|=>" or "[*" or "[+]" or "[=" or "[->" or "[" or "!" => true,
                "next" or "until" => true,
                "until_" or "before" or "before_" or "abort" or "async_abort" or "sync_abort" => EndsPrimary(
                    Tokens.Peek(ahead - 1)
                ),
                "always" or "never" or "forall" => Tokens.Peek(ahead + 1).Text == "not"
                    || Keywords.IsIdentifier(Tokens.Peek(ahead + 1)),
                _ => false,
            };
            if (isPsl)
            {
                return true;
            }

            ahead = token.Text == "(" ? Tokens.AfterBrackets(ahead) : ahead + 1;
        }

        return false;
    }

    /// <summary>
    /// Whether the ampersand some way ahead is the SERE's. A concatenation is an array and no Boolean, so in a SERE it
    /// can only be a side of a relation. There VHDL's operator comes first, unless it would chain two relations.
    /// </summary>
    private bool JoinsSequences(int ahead, Side side)
    {
        if (side == Side.Unshared)
        {
            return false;
        }

        if (Tokens.Peek(ahead + 1).Text is "{" or "[*" or "[+]")
        {
            return true;
        }

        int end = ahead + 1;
        bool hasMoreAmpersands = false;
        while (ContinuesOperand(end))
        {
            hasMoreAmpersands |= Tokens.Peek(end).Text == "&";
            end = Tokens.Peek(end).Text == "(" ? Tokens.AfterBrackets(end) : end + 1;
        }

        bool relationFollows = LevelOf(Tokens.Peek(end)) == Level.Relation;
        if (side == Side.Right && relationFollows && hasMoreAmpersands)
        {
            throw new InputException(
                DiagnosticCode.Syntax,
                Tokens.Peek(ahead).Place,
                "it is not clear which '&' joins these two relations, and which is a concatenation",
                "join Booleans with 'and', or put each in braces"
            );
        }

        return side == Side.Left ? !relationFollows : relationFollows;
    }

    /// <summary>Whether the token some way ahead still belongs to one side of a relation.</summary>
    private bool ContinuesOperand(int ahead)
    {
        var token = Tokens.Peek(ahead);
        if (token.Text == "within" || LevelOf(token) == Level.Logical)
        {
            // After an operand these end it. Elsewhere they are a name, or a reduction.
            return !EndsPrimary(Tokens.Peek(ahead - 1));
        }

        return StartsPrimary(token)
            || LevelOf(token) > Level.Relation
            || token.Text is "." or "'" or "not" or "abs"
            || Tokens.Peek(ahead - 1).Text == "'";
    }

    private Expression Binary(Level lowest, Side side = Side.Unshared)
    {
        var first = Tokens.Current;
        InputException.ThrowIfTooDeep(first.Place);
        var left = Unary();
        string? connective = null;
        while (LevelOf(Tokens.Current) >= lowest && !(Tokens.At("&") && JoinsSequences(0, side)))
        {
            var token = Tokens.Take();
            var level = LevelOf(token);
            if (level == Level.Logical && (connective ??= token.Text) != token.Text)
            {
                string message = $"'{connective}' and '{token.Text}' cannot be mixed without parentheses";
                throw new InputException(DiagnosticCode.Syntax, token.Place, message);
            }

            if (level == Level.Relation && side == Side.Left)
            {
                side = Side.Right;
            }

            var right = Binary(level + 1, side);
            left = new Operation(token.Text, [left, right], Tokens.PlaceSince(first));
        }

        return left;
    }

    private Expression Unary()
    {
        var first = Tokens.Current;
        bool isSign = first.Text is "+" or "-";
        if (!isSign && first.Text is not ("not" or "abs") && LevelOf(first) != Level.Logical)
        {
            return Primary();
        }

        Tokens.Take();
        var operand = Binary(isSign ? Level.Product : Level.Power + 1);
        return new Operation(first.Text, [operand], Tokens.PlaceSince(first));
    }

    private Expression Primary()
    {
        var first = Tokens.Current;
        if (first.Text == "(")
        {
            return Associations() is var elements && elements is [{ Choices: [], Value: var inner }]
                ? inner with
                {
                    Place = Tokens.PlaceSince(first),
                }
                : new Aggregate(elements, Tokens.PlaceSince(first));
        }

        if (first.Kind is not (TokenKind.Number or TokenKind.Quoted))
        {
            return first.Text is "<<" or "new" or "null"
                ? throw Keywords.Unsupported(
                    first.Place,
                    first.Text == "<<" ? "external names are" : "access types are"
                )
                : Name("an expression");
        }

        LiteralExpression literal = new(Tokens.Take());
        return first.Text[0] == '"' && Tokens.At("(")
                ? Suffixes(new Name(first with { Text = first.Text.ToLowerInvariant() }))
            : first.Kind == TokenKind.Number
            && Tokens.Current.Text is "fs" or "ps" or "ns" or "us" or "ms" or "sec" or "min" or "hr"
                ? new Operation("*", [literal, new Name(Tokens.Take())], Tokens.PlaceSince(first))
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
                name = new SelectedName(
                    name,
                    Tokens.At("all") || Tokens.Current.Kind == TokenKind.Quoted ? Tokens.Take() : Tokens.Identifier()
                );
            }
            else if (Tokens.Accept("'"))
            {
                name = Tokens.At("(")
                    ? new Qualification(name, Primary(), name.Place.To(Tokens.Previous.Place))
                    : new AttributeName(
                        name,
                        Tokens.Current.Kind == TokenKind.Name ? Tokens.Take() : throw Tokens.Unexpected("an attribute")
                    );
            }
            else
            {
                return name;
            }
        }
    }
}
