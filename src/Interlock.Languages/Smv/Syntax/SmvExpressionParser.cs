using System.Globalization;
using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Smv.Syntax;

/// <summary>
/// Parses expressions and formulas by precedence climbing. The dialects differ in how <c>!</c>, <c>mod</c> and
/// <c>? :</c> bind.
/// </summary>
internal sealed partial class SmvExpressionParser(TokenStream tokens, Dialect dialect)
{
    /// <summary>The logic of the formula that is being parsed; null outside properties.</summary>
    private SpecificationKind? _logic;

    public Expression Parse() => Parse(SmvPrecedence.CadenceConditional);

    public Expression ParseFormula(SpecificationKind logic)
    {
        _logic = logic;
        try
        {
            var formula = Parse();
            RefuseStrayUntil();
            return formula;
        }
        finally
        {
            _logic = null;
        }
    }

    /// <summary>An operand of a connective.</summary>
    public Expression ParseComparison() => Parse(SmvPrecedence.Comparison);

    /// <summary>An operand of <c>..</c>.</summary>
    public Expression ParseBound() => Parse(SmvPrecedence.OldModulo);

    public Name ParseName(string expected = "a name")
    {
        var token = tokens.Current;
        if (!SmvTokens.IsIdentifier(token))
        {
            string? hint = token.Kind == TokenKind.Name ? $"'{token.Text}' is a keyword" : null;
            throw tokens.Unexpected(expected, hint);
        }

        tokens.Take();
        return new Name(token.Text, token.Place);
    }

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

    /// <summary>The head of a branch in a Cadence <c>switch</c>, or in a <c>case</c>, which has no subject.</summary>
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
    public Expression ParseSwitchSubject()
    {
        if (!tokens.At("("))
        {
            throw tokens.Unexpected("'('");
        }

        return ParsePrimary();
    }

    /// <summary>The condition under which a switch takes a branch. Tuples match element by element.</summary>
    private static Expression Matches(Expression subject, Expression label)
    {
        if (subject is ArrayLiteral tuple && label is ArrayLiteral pattern && tuple.Items.Count == pattern.Items.Count)
        {
            var matches = tuple.Items.Zip(pattern.Items, Matches);
            return matches.Aggregate((left, right) => new Binary("&", left, right, label.Place));
        }

        return new Binary("in", subject, label, label.Place);
    }

    private static string InNuSmvSpelling(string op) =>
        op switch
        {
            "~=" => "!=",
            "^" => "xor",
            _ => op,
        };

    private SmvPrecedence PrecedenceOf(Token token) =>
        token.Text switch
        {
            "?" => dialect == Dialect.Cadence ? SmvPrecedence.CadenceConditional : SmvPrecedence.Conditional,
            "->" => SmvPrecedence.Implies,
            "<->" => SmvPrecedence.Iff,
            "|" or "xor" or "xnor" or "^" => SmvPrecedence.Or,
            "&" => SmvPrecedence.And,
            "U" or "V" or "S" or "T" when _logic == SpecificationKind.Ltl => SmvPrecedence.Until,
            "=" or "!=" or "~=" or "<" or "<=" or ">" or ">=" => SmvPrecedence.Comparison,
            "in" => SmvPrecedence.In,
            "union" => SmvPrecedence.Union,
            ".." => SmvPrecedence.Range,
            "mod" => dialect == Dialect.NuSmv ? SmvPrecedence.Product : SmvPrecedence.OldModulo,
            "<<" or ">>" => SmvPrecedence.Shift,
            "+" or "-" => SmvPrecedence.Sum,
            "*" or "/" => SmvPrecedence.Product,
            "**" => SmvPrecedence.Power,
            "::" => SmvPrecedence.Concatenation,
            _ => SmvPrecedence.None,
        };

    private Expression Parse(SmvPrecedence lowest) => ParseOperators(tokens.Current, ParsePrefixed(), lowest);

    /// <summary>Goes on from a first operand, which starts at a token, while operators bind tightly enough.</summary>
    private Expression ParseOperators(Token first, Expression left, SmvPrecedence lowest)
    {
        while (PrecedenceOf(tokens.Current) >= lowest)
        {
            var precedence = PrecedenceOf(tokens.Current);
            string op = tokens.Take().Text;
            if (op == "?")
            {
                left = ParseConditional(first, left, precedence);
                continue;
            }

            var bounds = op is "U" or "S" && tokens.At("[") ? ParseLtlBounds() : null;
            bool groupsToTheRight = precedence == SmvPrecedence.Implies;
            var right = Parse(groupsToTheRight ? precedence : precedence + 1);
            var place = tokens.PlaceSince(first);
            left =
                precedence == SmvPrecedence.Until
                    ? new Temporal(op, left, right, bounds, place)
                    : new Binary(InNuSmvSpelling(op), left, right, place);
        }

        // PSL has a "&&" of its own, and it parses its operands as comparisons.
        if (tokens.At("&&") && lowest < SmvPrecedence.Comparison)
        {
            throw tokens.Unexpected("an operator", "SMV writes this operator with a single '&'");
        }

        return left;
    }

    /// <summary>What follows the <c>?</c> of <c>c ? a : b</c>. It becomes a case with two branches.</summary>
    private Case ParseConditional(Token first, Expression condition, SmvPrecedence precedence)
    {
        var then = Parse();
        tokens.Expect(":");
        var otherwise = Parse(precedence);
        var always = new BooleanLiteral(true, otherwise.Place);
        return new Case([new Branch(condition, then), new Branch(always, otherwise)], tokens.PlaceSince(first));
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

        if (tokens.Accept("+"))
        {
            return ParsePrefixed();
        }

        return TryParseTemporal() ?? ParseSuffixes(ParsePrimary());
    }

    /// <summary>
    /// In the older dialects <c>!</c> applies to a whole comparison: <c>!a = b</c> is <c>!(a = b)</c>.
    /// </summary>
    private Unary ParseLooseNegation(Token sign)
    {
        var first = tokens.Current;
        var tight = ParsePrefixed();
        var operand = ParseOperators(first, tight, SmvPrecedence.Comparison);
        return new Unary("!", operand, tokens.PlaceSince(sign))
        {
            TightOperand = ReferenceEquals(tight, operand) ? null : tight,
        };
    }

    private Expression ParseSuffixes(Expression target)
    {
        while (tokens.Current.Text is "." or "[")
        {
            target = tokens.At(".") ? ParseMember(target) : ParseSubscriptOrBitSelection(target);
        }

        // "signal//layer" names a signal's definition in a layer.
        if (tokens.At("//"))
        {
            throw CadenceParser.RefinementUnsupported(tokens.Current);
        }

        return target;
    }

    private Member ParseMember(Expression target)
    {
        tokens.Expect(".");
        var field = ParseField();
        return new Member(target, field, target.Place.To(field.Place));
    }

    private Expression ParseSubscriptOrBitSelection(Expression target)
    {
        tokens.Expect("[");
        var index = Parse();
        var low = tokens.Accept(":") ? Parse() : null;
        var close = tokens.Expect("]");
        var place = target.Place.To(close.Place);
        return low is null ? new Subscript(target, index, place) : new BitSelection(target, index, low, place);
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
                return new ArrayLiteral([inner, .. tokens.ParseList(Parse, ")")], tokens.PlaceSince(first));
            }

            RefuseStrayUntil();
            tokens.Expect(")");
            return inner;
        }

        if (tokens.Accept("{"))
        {
            return new SetLiteral(tokens.ParseList(Parse, "}"), tokens.PlaceSince(first));
        }

        if (tokens.Accept("["))
        {
            return new ArrayLiteral(tokens.ParseList(Parse, "]"), tokens.PlaceSince(first));
        }

        if (tokens.Accept("case") || (dialect == Dialect.Cadence && tokens.Accept("switch")))
        {
            return ParseCase(first);
        }

        if (first.Kind == TokenKind.Name && tokens.Peek(1).Text == "(" && !SmvTokens.Sections.Contains(first.Text))
        {
            return ParseCall();
        }

        if (!SmvTokens.IsIdentifier(first))
        {
            throw tokens.Unexpected("an expression", HintForMissingOperand());
        }

        return ParseName();
    }

    private string? HintForMissingOperand() =>
        (tokens.Previous.Text, tokens.Current.Text) switch
        {
            ("=", "=") or ("|", "|") => $"SMV writes this operator with a single '{tokens.Current.Text}'",
            (_, "\"") => "a name in double quotes must end on its line",
            (_, "~") => "negation is written '!' in this dialect",
            _ => null,
        };

    private Call ParseCall()
    {
        var name = tokens.Take();
        if (!SmvTokens.FunctionArities.TryGetValue(name.Text, out int arity))
        {
            throw UnknownFunction(name);
        }

        tokens.Expect("(");
        var arguments = tokens.ParseList(Parse, ")");
        var place = tokens.PlaceSince(name);
        if (arity != SmvTokens.AnyArity && arity != arguments.Count)
        {
            string message = $"'{name.Text}' takes {arity} argument(s), but is given {arguments.Count}";
            throw new InputException(DiagnosticCode.Syntax, place, message);
        }

        return new Call(name.Text, arguments, place);
    }

    private static InputException UnknownFunction(Token name) =>
        name.Text switch
        {
            "READ" or "WRITE" or "CONSTARRAY" => new InputException(
                DiagnosticCode.Unsupported,
                name.Place,
                $"arrays that a word indexes are not supported ('{name.Text}')",
                "use 'array 0..N of', and a[i]"
            ),
            "init" => new InputException(
                DiagnosticCode.Misplaced,
                name.Place,
                "init(...) can only be the left side of an assignment"
            ),
            _ => new InputException(
                DiagnosticCode.UnknownName,
                name.Place,
                $"there is no function '{name.Text}'",
                Spelling.Suggest(name.Text, [.. SmvTokens.FunctionArities.Keys, "init"])
            ),
        };

    private Case ParseCase(Token keyword)
    {
        var subject = keyword.Text == "switch" ? ParseSwitchSubject() : null;
        bool isInBraces = dialect == Dialect.Cadence && tokens.Accept("{");
        string close = isInBraces ? "}" : "esac";
        List<Branch> branches = [];
        do
        {
            if (HasRunPastCase())
            {
                string hint = $"the '{keyword.Text}' on line {keyword.Place.Location.Line} is not closed";
                throw tokens.Unexpected($"'{close}'", hint);
            }

            var condition = isInBraces ? ParseBranchCondition(subject) : tokens.ExpectAfter(":", Parse());
            branches.Add(new Branch(condition, Parse()));
            if (!tokens.At(close))
            {
                tokens.Expect(";");
            }
        } while (!tokens.Accept(close));
        return new Case(branches, tokens.PlaceSince(keyword));
    }

    /// <summary>Whether what is next can only come after a case: a section, an assignment, or the end.</summary>
    private bool HasRunPastCase()
    {
        // "next ( x ) :=" has its fifth token four ahead.
        bool atAssignment = tokens.At("init") || (tokens.At("next") && tokens.Peek(4).Text == ":=");
        return tokens.AtEnd || SmvTokens.Sections.Contains(tokens.Current.Text) || atAssignment;
    }
}
