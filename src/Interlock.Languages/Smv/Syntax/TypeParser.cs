using System.Globalization;
using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Smv.Syntax;

/// <summary>Parses types, and notes the symbolic constants and the modules that they mention.</summary>
internal sealed class TypeParser(TokenStream tokens, SmvExpressionParser expressions, Dialect dialect)
{
    /// <summary>The symbolic constants seen since <see cref="BeginTopLevelItem"/>.</summary>
    public List<Name> Symbols { get; private set; } = [];

    /// <summary>The names of modules and types seen since <see cref="BeginTopLevelItem"/>.</summary>
    public List<Name> UsedModules { get; private set; } = [];

    /// <summary>Starts new lists for the next module or type definition; the last one keeps the old lists.</summary>
    public void BeginTopLevelItem()
    {
        Symbols = [];
        UsedModules = [];
    }

    public TypeSyntax Parse()
    {
        var first = tokens.Current;
        InputException.ThrowIfTooDeep(first.Place);
        if (tokens.Accept("boolean"))
        {
            return new BooleanSyntax(first.Place);
        }

        if (tokens.Accept("{"))
        {
            return ParseEnumeration(first);
        }

        if (tokens.Accept("array"))
        {
            var indices = Parse();
            tokens.Expect("of");
            var element = Parse();
            return new ArraySyntax(indices, element, tokens.PlaceSince(first));
        }

        if (AtWordType())
        {
            return ParseWordType();
        }

        if (dialect == Dialect.Cadence && tokens.Accept("struct"))
        {
            return ParseStruct(first);
        }

        return tokens.At("process") || AtNamedType() ? ParseNamedType() : ParseRange();
    }

    /// <summary>A symbolic constant, which may have dots in it.</summary>
    public Name ParseSymbol()
    {
        var symbol = expressions.ParseName("a name or a number");
        while (tokens.Accept("."))
        {
            var part = expressions.ParseField();
            symbol = new Name($"{symbol.Text}.{part.Text}", symbol.Place.To(part.Place));
        }

        Symbols.Add(symbol);
        return symbol;
    }

    /// <summary>One or more names, a colon and a type.</summary>
    public IEnumerable<Declaration> ParseDeclarations()
    {
        var targets = tokens.ParseList(expressions.ParseReference, ":");
        var type = Parse();
        bool endsWithBrace = tokens.Previous.Text == "}";
        if (!endsWithBrace || tokens.At(";"))
        {
            tokens.Expect(";");
        }

        return targets.Select(target => new Declaration(target, type, VariableKind.State));
    }

    private bool AtWordType() =>
        tokens.Current.Text switch
        {
            "signed" or "unsigned" => tokens.Peek(1).Text == "word",
            "word" => tokens.Peek(1).Text == "[",
            _ => false,
        };

    private WordSyntax ParseWordType()
    {
        var first = tokens.Take();
        if (first.Text != "word")
        {
            tokens.Expect("word");
        }

        tokens.Expect("[");
        var width = expressions.Parse();
        tokens.Expect("]");
        return new WordSyntax(width, Signed: first.Text == "signed", tokens.PlaceSince(first));
    }

    /// <summary>Whether a name is next that is a module or a type, and not the start of a range's low bound.</summary>
    private bool AtNamedType()
    {
        if (!SmvTokens.IsIdentifier(tokens.Current))
        {
            return false;
        }

        var next = tokens.Peek(1);
        return next.Text switch
        {
            ";" or "of" or ")" => true,
            "(" => !RangeFollows(),
            "mod" => false,
            _ => next.Kind is TokenKind.Name or TokenKind.End,
        };
    }

    /// <summary>Tells the bound <c>max(a, b)..c</c> from an instance of a module that is called "max".</summary>
    private bool RangeFollows()
    {
        int depth = 0;
        for (int ahead = 1; tokens.Peek(ahead).Kind != TokenKind.End; ahead++)
        {
            switch (tokens.Peek(ahead).Text)
            {
                case "(":
                    depth++;
                    break;
                case ")":
                    depth--;
                    break;
                case ".." when depth == 0:
                    return true;
                case ";" or "of":
                    return false;
            }
        }

        return false;
    }

    private NamedTypeSyntax ParseNamedType()
    {
        bool isProcess = tokens.Accept("process");
        var name = expressions.ParseName("a module's name");
        UsedModules.Add(name);
        var arguments = tokens.Accept("(") ? tokens.ParseList(expressions.Parse, ")", mayBeEmpty: true) : [];
        return new NamedTypeSyntax(name, arguments, isProcess);
    }

    private RangeSyntax ParseRange()
    {
        var first = tokens.Current;
        bool startsBound =
            SmvTokens.IsIdentifier(first) || first.Kind == TokenKind.Number || first.Text is "-" or "+" or "(";
        if (!startsBound)
        {
            throw tokens.Unexpected("a type");
        }

        var low = expressions.ParseBound();
        tokens.Expect("..");
        var high = expressions.ParseBound();
        return new RangeSyntax(new Interval(low, high));
    }

    private EnumerationSyntax ParseEnumeration(Token open)
    {
        if (tokens.Current.Text is "TRUE" or "FALSE")
        {
            throw new InputException(
                DiagnosticCode.Syntax,
                tokens.Current.Place,
                "TRUE and FALSE cannot be listed in an enumeration",
                "write 'boolean'"
            );
        }

        return new EnumerationSyntax(tokens.ParseList(ParseEnumerationValue, "}"), tokens.PlaceSince(open));
    }

    private Name ParseEnumerationValue()
    {
        var first = tokens.Current;
        bool negative = tokens.Accept("-");
        bool hasSign = negative || tokens.Accept("+");
        if (!hasSign && first.Kind != TokenKind.Number)
        {
            return ParseSymbol();
        }

        NumberLiterals.RefuseReal(tokens);
        var number = Digits.Parse(tokens.Current.Text, 10) ?? throw tokens.Unexpected("an integer");
        tokens.Take();
        var value = negative ? -number : number;
        return new Name(value.ToString(CultureInfo.InvariantCulture), tokens.PlaceSince(first));
    }

    private StructSyntax ParseStruct(Token keyword)
    {
        tokens.Expect("{");
        List<Declaration> fields = [];
        while (!tokens.Accept("}"))
        {
            fields.AddRange(ParseDeclarations());
        }

        return new StructSyntax(fields, keyword.Place);
    }
}
