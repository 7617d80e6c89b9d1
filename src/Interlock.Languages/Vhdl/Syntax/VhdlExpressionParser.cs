using Interlock.Core.Text;
using Interlock.Languages.Parsing;
using Interlock.Languages.Psl;

namespace Interlock.Languages.Vhdl.Syntax;

/// <summary>
/// Parses VHDL's expressions by precedence climbing. It is also the VHDL flavour of PSL: the base class parses the
/// temporal operators, and this one the Booleans between them. That part is in <c>ExpressionParser.Psl.cs</c>.
/// </summary>
/// <param name="tokens">The text.</param>
/// <param name="hasLetters">
/// Whether the capital letters of LTL and CTL, such as <c>G</c> and <c>AF</c>, are operators. In a VHDL file they are
/// not, since they may be the names of signals.
/// </param>
/// <param name="isDeclared">Which names are visible, where that is known before the text is parsed.</param>
internal sealed partial class VhdlExpressionParser(
    TokenStream tokens,
    bool hasLetters = false,
    Predicate<string>? isDeclared = null
) : PslParser<Expression>(tokens)
{
    /// <summary>The classes of binary operators, from the loosest to the tightest.</summary>
    private enum Precedence
    {
        /// <summary>The token is no binary operator.</summary>
        None,
        Logical,
        Relation,
        Shift,
        Sum,
        Product,
        Power,
    }

    /// <summary>Parses a whole expression.</summary>
    public Expression ParseWholeExpression()
    {
        var first = Tokens.Current;
        if (Tokens.Accept("??"))
        {
            var operand = ParsePrimary();
            return new Operation("??", [operand], Tokens.PlaceSince(first));
        }

        return ParseBinary(Precedence.Logical);
    }

    /// <summary>Parses an expression, a range, or a subtype with a range.</summary>
    public Expression ParseExpressionOrRange()
    {
        bool isPlaceholder = Tokens.Current.Text is "others" or "open" or "<>";
        var left = isPlaceholder ? new Name(Tokens.Take()) : ParseWholeExpression();
        if (Tokens.Current.Text is "to" or "downto")
        {
            bool isAscending = Tokens.Take().Text == "to";
            return new RangeExpression(left, isAscending, ParseWholeExpression());
        }

        return ParseOptionalRangeConstraint(left);
    }

    public Expression ParseSubtype()
    {
        SkipResolutionFunction();
        var typeMark = ParseName("a type");
        return ParseOptionalRangeConstraint(typeMark);
    }

    /// <summary>Parses an identifier with its suffixes, such as <c>bus.lines(3)'length</c>.</summary>
    /// <param name="expected">What the error calls a missing identifier.</param>
    public Expression ParseName(string expected = "a name") =>
        ParseSuffixes(new Name(Tokens.ExpectIdentifier(expected)));

    /// <summary>Parses what an assignment or a procedure call starts with: a name or an aggregate.</summary>
    public Expression ParseTarget() => Tokens.At("(") ? ParsePrimary() : ParseName("a statement");

    public List<Expression> ParseChoices() => Tokens.ParseSeparated(ParseExpressionOrRange, "|");

    /// <summary>Parses the parentheses of a call, an aggregate or a map, and what stands in them.</summary>
    public List<Association> ParseAssociations()
    {
        Tokens.Expect("(");
        return Tokens.ParseList(ParseAssociation, ")");
    }

    private static Precedence PrecedenceOf(Token token) =>
        token.Text switch
        {
            "and" or "or" or "xor" or "nand" or "nor" or "xnor" => Precedence.Logical,
            "=" or "/=" or "<" or "<=" or ">" or ">=" or "?=" or "?/=" or "?<" or "?<=" or "?>" or "?>=" =>
                Precedence.Relation,
            "sll" or "srl" or "sla" or "sra" or "rol" or "ror" => Precedence.Shift,
            "+" or "-" or "&" => Precedence.Sum,
            "*" or "/" or "mod" or "rem" => Precedence.Product,
            "**" => Precedence.Power,
            _ => Precedence.None,
        };

    private static bool IsTimeUnit(Token token) =>
        token.Text is "fs" or "ps" or "ns" or "us" or "ms" or "sec" or "min" or "hr";

    private Expression ParseOptionalRangeConstraint(Expression type) =>
        Tokens.Accept("range") ? new RangeConstraint(type, ParseExpressionOrRange()) : type;

    /// <summary>A resolution function combines several drivers of a signal, and those are refused anyway.</summary>
    private void SkipResolutionFunction()
    {
        if (Tokens.At("("))
        {
            Tokens.Position += Tokens.DistancePastBrackets(0);
            return;
        }

        // If a colon follows, the second name starts another declaration, and a semicolon is missing before it.
        bool hasTwoNames = VhdlKeywords.IsIdentifier(Tokens.Current) && VhdlKeywords.IsIdentifier(Tokens.Peek(1));
        if (hasTwoNames && Tokens.Peek(2).Text != ":")
        {
            Tokens.Take();
        }
    }

    private Association ParseAssociation()
    {
        if (IsPslArgument())
        {
            return new Association([], new PslArgument(Parse()));
        }

        var choices = ParseChoices();
        if (choices is [var positional] && !Tokens.At("=>"))
        {
            return new Association([], positional);
        }

        Tokens.Expect("=>");
        return new Association(choices, ParseExpressionOrRange());
    }

    /// <summary>Parses operands and the operators between them that bind at least as tightly as a given one.</summary>
    private Expression ParseBinary(Precedence loosest, SerePosition position = SerePosition.Outside)
    {
        var first = Tokens.Current;
        InputException.ThrowIfTooDeep(first.Place);
        var left = ParseUnary();
        string? logicalOperator = null;
        while (PrecedenceOf(Tokens.Current) >= loosest)
        {
            if (Tokens.At("&") && JoinsSequences(ahead: 0, position))
            {
                break;
            }

            var token = Tokens.Take();
            var precedence = PrecedenceOf(token);
            if (precedence == Precedence.Logical)
            {
                logicalOperator ??= token.Text;
                if (logicalOperator != token.Text)
                {
                    string message = $"'{logicalOperator}' and '{token.Text}' cannot be mixed without parentheses";
                    throw new InputException(DiagnosticCode.Syntax, token.Place, message);
                }
            }

            if (precedence == Precedence.Relation && position == SerePosition.BeforeRelation)
            {
                position = SerePosition.AfterRelation;
            }

            // The right operand takes only tighter operators, so equal ones associate to the left.
            var right = ParseBinary(precedence + 1, position);
            left = new Operation(token.Text, [left, right], Tokens.PlaceSince(first));
        }

        return left;
    }

    private Expression ParseUnary()
    {
        var first = Tokens.Current;
        bool isSign = first.Text is "+" or "-";
        bool isReduction = PrecedenceOf(first) == Precedence.Logical;
        if (!isSign && !isReduction && first.Text is not ("not" or "abs"))
        {
            return ParsePrimary();
        }

        // A sign applies to a whole product. The other unary operators bind tighter than any binary one.
        Tokens.Take();
        var operand = ParseBinary(isSign ? Precedence.Product : Precedence.Power + 1);
        return new Operation(first.Text, [operand], Tokens.PlaceSince(first));
    }

    private Expression ParsePrimary()
    {
        var first = Tokens.Current;
        if (first.Kind is TokenKind.Number or TokenKind.Quoted)
        {
            return ParseLiteral();
        }

        return first.Text switch
        {
            "(" => ParseParenthesesOrAggregate(),
            "<<" => throw VhdlKeywords.Unsupported(first.Place, "external names are"),
            "new" or "null" => throw VhdlKeywords.Unsupported(first.Place, "access types are"),
            _ => ParseName("an expression"),
        };
    }

    private Expression ParseParenthesesOrAggregate()
    {
        var opening = Tokens.Current;
        var elements = ParseAssociations();
        var place = Tokens.PlaceSince(opening);

        // VHDL has no aggregate of one positional element.
        if (elements is [{ Choices: [] } only])
        {
            return only.Value with { Place = place };
        }

        return new Aggregate(elements, place);
    }

    private Expression ParseLiteral()
    {
        var token = Tokens.Take();

        // An operator may be called like a function: "and"(a, b).
        if (token.Text[0] == '"' && Tokens.At("("))
        {
            return ParseSuffixes(new Name(token with { Text = token.Text.ToLowerInvariant() }));
        }

        LiteralExpression literal = new(token);
        if (token.Kind == TokenKind.Number && IsTimeUnit(Tokens.Current))
        {
            Name unit = new(Tokens.Take());
            return new Operation("*", [literal, unit], Tokens.PlaceSince(token));
        }

        return literal;
    }

    private Expression ParseSuffixes(Expression name)
    {
        while (true)
        {
            if (Tokens.At("("))
            {
                var arguments = ParseAssociations();
                name = new NameWithArguments(name, arguments, name.Place.To(Tokens.Previous.Place));
            }
            else if (Tokens.Accept("."))
            {
                bool isAllOrQuoted = Tokens.At("all") || Tokens.Current.Kind == TokenKind.Quoted;
                name = new SelectedName(name, isAllOrQuoted ? Tokens.Take() : Tokens.ExpectIdentifier());
            }
            else if (Tokens.Accept("'"))
            {
                name = ParseAfterApostrophe(name);
            }
            else
            {
                return name;
            }
        }
    }

    /// <summary>Parses the rest of a qualified expression or of an attribute name.</summary>
    private Expression ParseAfterApostrophe(Expression prefix)
    {
        if (Tokens.At("("))
        {
            var operand = ParsePrimary();
            return new QualifiedExpression(prefix, operand, prefix.Place.To(Tokens.Previous.Place));
        }

        // Reserved words are allowed here, for the attributes 'range and 'subtype.
        if (Tokens.Current.Kind != TokenKind.Name)
        {
            throw Tokens.Unexpected("an attribute");
        }

        return new AttributeName(prefix, Tokens.Take());
    }
}
