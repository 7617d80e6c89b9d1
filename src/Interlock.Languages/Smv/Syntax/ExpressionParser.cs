using System.Globalization;
using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Smv.Syntax;

/// <summary>Parses expressions and formulas by precedence climbing. The dialects differ in how <c>!</c>, <c>mod</c> and <c>? :</c> bind.</summary>
internal sealed class ExpressionParser(TokenStream tokens, Dialect dialect)
{
    private SpecificationKind? _logic;

    private enum Level
    {
        None,
        CadenceConditional,
        Implies,
        Iff,
        Conditional,
        Or,
        And,
        Until,
        Comparison,
        In,
        Union,
        Range,
        OldModulo,
        Shift,
        Sum,
        Product,
        Power,
        Concatenation,
    }

    public Expression Parse() => Parse(Level.CadenceConditional);

    public Expression ParseFormula(SpecificationKind logic)
    {
        _logic = logic;
        try
        {
            var formula = Parse();
            return tokens.At("U") ? throw MisplacedUntil() : formula;
        }
        finally
        {
            _logic = null;
        }
    }

    /// <summary>An operand of a connective.</summary>
    public Expression ParseComparison() => Parse(Level.Comparison);

    /// <summary>An operand of <c>..</c>.</summary>
    public Expression ParseBound() => Parse(Level.OldModulo);

    public Name ParseName(string what = "a name") =>
        SmvTokens.IsIdentifier(tokens.Current)
            ? new Name(tokens.Take().Text, tokens.Previous.Place)
            : throw tokens.Unexpected(
                what,
                tokens.Current.Kind == TokenKind.Name ? $"'{tokens.Current.Text}' is a keyword" : null
            );

    /// <summary>What follows a dot in a name. It may be a number, as for the bits of an encoded variable.</summary>
    public Name ParseField()
    {
        if (tokens.Current.Kind != TokenKind.Number || Digits.Parse(tokens.Current.Text, 10) is not { } number)
        {
            return ParseName();
        }

        return new Name(number.ToString(CultureInfo.InvariantCulture), tokens.Take().Place);
    }

    /// <summary>A name with any fields and subscripts.</summary>
    public Expression ParseReference() => ParseSuffixes(ParseName());

    /// <summary>The head of a branch in a Cadence <c>switch</c> on a subject, or in a <c>case</c>, which has none.</summary>
    public Expression ParseBranchCondition(Expression? subject)
    {
        Expression condition;
        if (tokens.Accept("default"))
        {
            condition = new BooleanLiteral(true, tokens.Previous.Place);
        }
        else
        {
            var label = Parse();
            condition = subject is null ? label : Matches(subject, label);
        }

        tokens.Expect(":");
        return condition;
    }

    /// <summary>What a Cadence <c>switch</c> looks at: one value, or several.</summary>
    public Expression ParseSwitchSubject() => tokens.At("(") ? ParsePrimary() : throw tokens.Unexpected("'('");

    private static Expression Matches(Expression subject, Expression label) =>
        subject is ArrayLiteral subjects && label is ArrayLiteral labels && subjects.Items.Count == labels.Items.Count
            ? subjects
                .Items.Zip(labels.Items, Matches)
                .Aggregate((left, right) => new Binary("&", left, right, label.Place))
            : new Binary("in", subject, label, label.Place);

    private InputException MisplacedUntil() =>
        new(
            DiagnosticCode.Syntax,
            tokens.Current.Place,
            "'U' cannot stand alone here",
            "in CTL write A[p U q] or E[p U q]; a bare 'U' belongs in an LTLSPEC"
        );

    private Level LevelOf(Token token) =>
        token.Text switch
        {
            "?" => dialect == Dialect.Cadence ? Level.CadenceConditional : Level.Conditional,
            "->" => Level.Implies,
            "<->" => Level.Iff,
            "|" or "xor" or "xnor" or "^" => Level.Or,
            "&" => Level.And,
            "U" or "V" or "S" or "T" when _logic == SpecificationKind.Ltl => Level.Until,
            "=" or "!=" or "~=" or "<" or "<=" or ">" or ">=" => Level.Comparison,
            "in" => Level.In,
            "union" => Level.Union,
            ".." => Level.Range,
            "mod" => dialect == Dialect.NuSmv ? Level.Product : Level.OldModulo,
            "<<" or ">>" => Level.Shift,
            "+" or "-" => Level.Sum,
            "*" or "/" => Level.Product,
            "**" => Level.Power,
            "::" => Level.Concatenation,
            _ => Level.None,
        };

    private Expression Parse(Level lowest) => ParseOperators(tokens.Current, ParsePrefixed(), lowest);

    /// <summary>Goes on from an expression's first operand, which starts at a token.</summary>
    private Expression ParseOperators(Token first, Expression left, Level lowest)
    {
        for (Level level; (level = LevelOf(tokens.Current)) >= lowest; )
        {
            string op = tokens.Take().Text;
            if (op == "?")
            {
                var then = Parse();
                tokens.Expect(":");
                var otherwise = Parse(level);
                left = new Case(
                    [new(left, then), new(new BooleanLiteral(true, otherwise.Place), otherwise)],
                    tokens.PlaceSince(first)
                );
                continue;
            }

            var bounds = op is "U" or "S" && tokens.Accept("[") ? tokens.Before("]", ParseInterval(",")) : null;
            var right = Parse(level == Level.Implies ? level : level + 1);
            left =
                level == Level.Until
                    ? new Temporal(op, left, right, bounds, tokens.PlaceSince(first))
                    : new Binary(
                        op switch
                        {
                            "~=" => "!=",
                            "^" => "xor",
                            _ => op,
                        },
                        left,
                        right,
                        tokens.PlaceSince(first)
                    );
        }

        return tokens.At("&&") && lowest < Level.Comparison
            ? throw tokens.Unexpected("an operator", "SMV writes this operator with a single '&'")
            : left;
    }

    private Expression ParsePrefixed()
    {
        var first = tokens.Current;
        InputException.ThrowIfTooDeep(first.Place);
        if (tokens.Accept("!") || tokens.Accept("~"))
        {
            return dialect == Dialect.NuSmv
                ? new Unary("!", ParsePrefixed(), tokens.PlaceSince(first))
                : ParseLooseNegation(first);
        }

        if (tokens.Accept("-"))
        {
            return new Unary("-", ParsePrefixed(), tokens.PlaceSince(first));
        }

        return tokens.Accept("+") ? ParsePrefixed() : TryParseTemporal() ?? ParseSuffixes(ParsePrimary());
    }

    private Unary ParseLooseNegation(Token sign)
    {
        var first = tokens.Current;
        var tight = ParsePrefixed();
        var operand = ParseOperators(first, tight, Level.Comparison);
        return new Unary("!", operand, tokens.PlaceSince(sign))
        {
            TightOperand = ReferenceEquals(tight, operand) ? null : tight,
        };
    }

    private Temporal? TryParseTemporal()
    {
        var first = tokens.Current;
        var next = tokens.Peek(1);
        Interval? bounds = null;
        switch (first.Text)
        {
            case "E" or "A" when next.Text == "[" && _logic is not null && BracketHolds("U", "BU"):
                return ParseQuantifiedUntil();
            case "F" or "G" or "H" or "O" when next.Text == "[" && _logic is not null && BracketHolds(","):
                tokens.Position += 2;
                bounds = ParseInterval(",");
                tokens.Expect("]");
                break;
            case "EBF" or "ABF" or "EBG" or "ABG" when StartsOperand(next):
                tokens.Take();
                bounds = ParseInterval("..");
                break;
            case "EX"
            or "AX"
            or "EF"
            or "AF"
            or "EG"
            or "AG"
            or "X"
            or "F"
            or "G"
            or "Y"
            or "Z"
            or "H"
            or "O" when StartsOperand(next):
                tokens.Take();
                break;
            default:
                return null;
        }

        string op = first.Text.Replace("B", "", StringComparison.Ordinal);
        return new Temporal(op, null, Parse(Level.Comparison), bounds, tokens.PlaceSince(first))
        {
            MayBeSubtraction = next.Text == "-",
        };
    }

    // Older models use the operators' letters as names, so a letter is an operator only if an operand follows.
    private bool StartsOperand(Token token) =>
        token.Kind == TokenKind.Number
        || (
            SmvTokens.IsIdentifier(token)
            && !(_logic is not null && token.Text is "U" or "BU")
            && (_logic is not null || dialect == Dialect.NuSmv)
        )
        || token.Text is "(" or "!" or "~" or "TRUE" or "FALSE" or "next" or "case"
        || (_logic is not null && token.Text is "-" or "{");

    private bool BracketHolds(params string[] separators)
    {
        for (int ahead = 2, depth = 0; depth >= 0 && tokens.Peek(ahead).Kind != TokenKind.End; ahead++)
        {
            string text = tokens.Peek(ahead).Text;
            depth +=
                text is "[" or "(" ? 1
                : text is "]" or ")" ? -1
                : 0;
            if (depth == 0 && separators.Contains(text))
            {
                return true;
            }
        }

        return false;
    }

    private Temporal ParseQuantifiedUntil()
    {
        var first = tokens.Take();
        tokens.Expect("[");
        var outer = _logic;
        _logic = SpecificationKind.Ctl;
        var left = Parse();
        var bounds = tokens.Accept("BU") ? ParseInterval("..") : null;
        if (bounds is null)
        {
            tokens.Expect("U");
        }

        var right = Parse();
        _logic = outer;
        tokens.Expect("]");
        return new Temporal(first.Text + "U", left, right, bounds, tokens.PlaceSince(first));
    }

    private Interval ParseInterval(string separator)
    {
        var low = ParseBound();
        tokens.Expect(separator);

        // The operand follows the bound directly, and must not be read as a part of it.
        return new Interval(
            low,
            separator == "," ? ParseBound()
                : SmvTokens.IsIdentifier(tokens.Current) ? ParseName()
                : ParsePrimary()
        );
    }

    private Expression ParseSuffixes(Expression target)
    {
        while (true)
        {
            if (tokens.Accept("."))
            {
                var field = ParseField();
                target = new Member(target, field, target.Place.To(field.Place));
            }
            else if (tokens.Accept("["))
            {
                var index = Parse();
                var low = tokens.Accept(":") ? Parse() : null;
                var place = target.Place.To(tokens.Expect("]").Place);
                target = low is null
                    ? new Subscript(target, index, place)
                    : new BitSelection(target, index, low, place);
            }
            else
            {
                return tokens.At("//") ? throw CadenceParser.RefusedRefinement(tokens.Current) : target;
            }
        }
    }

    private Expression ParsePrimary()
    {
        var first = tokens.Current;
        NumberLiterals.RefuseReal(tokens);
        if (first.Kind == TokenKind.Number)
        {
            return NumberLiterals.Parse(tokens.Take());
        }

        if (tokens.Accept("TRUE") || tokens.Accept("FALSE"))
        {
            return new BooleanLiteral(first.Text == "TRUE", first.Place);
        }

        if (tokens.Accept("("))
        {
            var inner = Parse();
            if (dialect == Dialect.Cadence && tokens.Accept(","))
            {
                return new ArrayLiteral([inner, .. tokens.List(Parse, ")")], tokens.PlaceSince(first));
            }

            _ = tokens.At("U") ? throw MisplacedUntil() : tokens.Expect(")");
            return inner;
        }

        if (tokens.Accept("{"))
        {
            return new SetLiteral(tokens.List(Parse, "}"), tokens.PlaceSince(first));
        }

        if (tokens.Accept("["))
        {
            return new ArrayLiteral(tokens.List(Parse, "]"), tokens.PlaceSince(first));
        }

        if (tokens.Accept("case") || (dialect == Dialect.Cadence && tokens.Accept("switch")))
        {
            return ParseCase(first);
        }

        if (first.Kind == TokenKind.Name && tokens.Peek(1).Text == "(" && !SmvTokens.Sections.Contains(first.Text))
        {
            return ParseCall();
        }

        return SmvTokens.IsIdentifier(first)
            ? ParseName()
            : throw tokens.Unexpected(
                "an expression",
                (tokens.Previous.Text, first.Text) switch
                {
                    ("=", "=") or ("|", "|") => $"SMV writes this operator with a single '{first.Text}'",
                    (_, "\"") => "a name in double quotes must end on its line",
                    (_, "~") => "negation is written '!' in this dialect",
                    _ => null,
                }
            );
    }

    private Call ParseCall()
    {
        var name = tokens.Take();
        if (name.Text is "READ" or "WRITE" or "CONSTARRAY")
        {
            string message = $"arrays that a word indexes are not supported ('{name.Text}')";
            throw new InputException(DiagnosticCode.Unsupported, name.Place, message, "use 'array 0..N of', and a[i]");
        }

        if (!SmvTokens.Functions.TryGetValue(name.Text, out int arity))
        {
            throw name.Text == "init"
                ? new InputException(
                    DiagnosticCode.Misplaced,
                    name.Place,
                    "init(...) can only be the left side of an assignment"
                )
                : new InputException(
                    DiagnosticCode.UnknownName,
                    name.Place,
                    $"there is no function '{name.Text}'",
                    Spelling.Suggest(name.Text, [.. SmvTokens.Functions.Keys, "init"])
                );
        }

        tokens.Expect("(");
        var arguments = tokens.List(Parse, ")");
        return arity == 0 || arity == arguments.Count
            ? new Call(name.Text, arguments, tokens.PlaceSince(name))
            : throw new InputException(
                DiagnosticCode.Syntax,
                tokens.PlaceSince(name),
                $"'{name.Text}' takes {arity} argument(s), but is given {arguments.Count}"
            );
    }

    private Case ParseCase(Token keyword)
    {
        var subject = keyword.Text == "switch" ? ParseSwitchSubject() : null;
        string close = dialect == Dialect.Cadence && tokens.Accept("{") ? "}" : "esac";
        List<Branch> branches = [];
        do
        {
            if (
                tokens.AtEnd
                || SmvTokens.Sections.Contains(tokens.Current.Text)
                || tokens.At("init")
                || (tokens.At("next") && tokens.Peek(4).Text == ":=")
            )
            {
                throw tokens.Unexpected(
                    $"'{close}'",
                    $"the '{keyword.Text}' on line {keyword.Place.Location.Line} is not closed"
                );
            }

            var condition = close == "}" ? ParseBranchCondition(subject) : Parse();
            _ = close == "}" ? null : tokens.Expect(":");
            branches.Add(new Branch(condition, Parse()));
            _ = tokens.At(close) ? null : tokens.Expect(";");
        } while (!tokens.Accept(close));
        return new Case(branches, tokens.PlaceSince(keyword));
    }
}
