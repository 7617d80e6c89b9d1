using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Vhdl.Syntax;

/// <summary>
/// Parses the declarations of VHDL and PSL by recursive descent. A declaration of several names gives an item for
/// each. The method for a kind of declaration starts after its keyword.
/// </summary>
internal sealed class VhdlDeclarationParser(
    TokenStream tokens,
    VhdlExpressionParser expressions,
    VhdlStatementParser statements
)
{
    /// <summary>Parses declarations for as long as there are any.</summary>
    public List<Item> ParseAll()
    {
        List<Item> items = [];
        while (TryParseOne() is { } declared)
        {
            items.AddRange(declared);
        }

        return items;
    }

    /// <summary>Parses one declaration. If none starts here, takes no token and returns null.</summary>
    public IEnumerable<Item>? TryParseOne()
    {
        InputException.ThrowIfTooDeep(tokens.Current.Place);
        int start = tokens.Position;
        tokens.Accept(VhdlLexer.PslMark);
        var items = TryParseAfter(tokens.Take());
        if (items is null)
        {
            tokens.Position = start;
            return null;
        }

        // A declaration that closes with "end" has taken its semicolon already.
        if (tokens.Previous.Text != ";")
        {
            tokens.Expect(";");
        }

        return items;
    }

    /// <summary>Parses the generics and ports of an entity or a component.</summary>
    public InterfaceDeclaration ParseInterface(Token name)
    {
        var generics = ParseInterfaceClause("generic", defaultClass: "constant");
        var ports = ParseInterfaceClause("port", defaultClass: "signal");
        return new InterfaceDeclaration(name, generics, ports);
    }

    /// <summary>
    /// Some of these words may also start a statement or a design unit, or be a name. The guards tell by the tokens
    /// that follow.
    /// </summary>
    private IEnumerable<Item>? TryParseAfter(Token keyword) =>
        keyword.Text switch
        {
            "constant" or "signal" or "variable" => ParseObjects(keyword.Text),
            "shared" => ParseSharedVariables(),
            "file" => ParseObjects("file").Select(file => new UnsynthesizableDeclaration(file.Name, "a file")),
            "type" => ParseType(),
            "subtype" => [ParseSubtype()],
            "alias" => [ParseAlias()],
            "attribute" => ParseAttribute(),
            "library" or "use" => ParseContextClauses(keyword),
            "context" when tokens.Peek(1).Text == "." => ParseContextClauses(keyword),
            "for" when tokens.Peek(1).Text is ":" or "," => [ParseConfigurationSpecification()],
            "function" or "procedure" => [ParseSubprogram(keyword)],
            "pure" or "impure" => [ParseSubprogram(tokens.Expect("function"))],
            "component" when tokens.Peek(1).Text != ";" && tokens.Peek(2).Text != "map" => [ParseComponent()],

            "default" when tokens.At("clock") => [ParseDefaultClock()],
            "property" or "sequence" or "endpoint" when IsAtIdentifier() => [ParsePslDeclaration(keyword)],
            "inherit" when IsAtIdentifier() => ParseIdentifiers().Select(unit => new InheritClause(unit)),

            "group" or "disconnect" => throw VhdlKeywords.Unsupported(keyword.Place, $"'{keyword.Text}' is"),
            "package" => throw VhdlKeywords.Unsupported(
                keyword.Place,
                "'package' is",
                "declare the package on its own"
            ),
            _ => null,
        };

    private bool IsAtIdentifier() => VhdlKeywords.IsIdentifier(tokens.Current);

    private List<Token> ParseIdentifiers() => tokens.ParseSeparated(() => tokens.ExpectIdentifier(), ",");

    private List<ContextClause> ParseContextClauses(Token keyword) =>
        tokens.ParseSeparated(() => new ContextClause(keyword.Text, expressions.ParseName()), ",");

    private List<ObjectDeclaration> ParseInterfaceClause(string keyword, string defaultClass)
    {
        if (!tokens.Accept(keyword))
        {
            return [];
        }

        var declarations = ParseInterfaceList(defaultClass);
        tokens.Expect(";");
        return declarations;
    }

    /// <summary>Parses generics, ports or parameters, with their parentheses.</summary>
    private List<ObjectDeclaration> ParseInterfaceList(string defaultClass)
    {
        List<ObjectDeclaration> declarations = [];
        tokens.Expect("(");
        do
        {
            var first = tokens.Current;
            if (first.Text is "type" or "function" or "procedure" or "package" or "pure" or "impure")
            {
                throw VhdlKeywords.Unsupported(first.Place, "generics that are types, subprograms or packages are");
            }

            bool hasClass = first.Text is "constant" or "signal" or "variable" or "file";
            declarations.AddRange(ParseObjects(hasClass ? tokens.Take().Text : defaultClass));
        } while (tokens.Accept(";"));

        tokens.Expect(")");
        return declarations;
    }

    private List<ObjectDeclaration> ParseSharedVariables()
    {
        tokens.Expect("variable");
        return ParseObjects("shared");
    }

    /// <summary>Parses <c>names : [mode] subtype [:= value]</c>.</summary>
    private List<ObjectDeclaration> ParseObjects(string objectClass)
    {
        var names = ParseIdentifiers();
        tokens.Expect(":");
        bool hasMode = tokens.Current.Text is "in" or "out" or "inout" or "buffer";
        string mode = hasMode ? tokens.Take().Text : "";
        var subtype = expressions.ParseSubtype();
        if (objectClass == "file")
        {
            SkipFileOpenInformation();
        }

        var initial = tokens.ParseIfAt(":=", expressions.ParseWholeExpression);
        return names.ConvertAll(name => new ObjectDeclaration(objectClass, name, mode, subtype, initial));
    }

    /// <summary>Skips <c>open mode is "name"</c>, or VHDL-87's <c>is in "name"</c>.</summary>
    private void SkipFileOpenInformation()
    {
        while (tokens.Current.Text is "open" or "is" or "in" or "out")
        {
            var keyword = tokens.Take();
            bool directionFollows = keyword.Text == "is" && tokens.Current.Text is "in" or "out";
            if (!directionFollows)
            {
                expressions.ParseWholeExpression();
            }
        }
    }

    private IEnumerable<Item> ParseType()
    {
        var name = tokens.ExpectIdentifier();
        if (!tokens.Accept("is"))
        {
            // An incomplete type declaration: the full one comes later.
            return [];
        }

        var keyword = tokens.Take();
        switch (keyword.Text)
        {
            case "(":
                return [new EnumerationDeclaration(name, tokens.ParseList(ParseEnumerationLiteral, ")"))];
            case "range":
                return [ParseIntegerType(name)];
            case "array":
                return [ParseArrayType(name)];
            case "record":
                return [ParseRecordType(name)];
            case "access" or "file":
                tokens.Accept("of");
                expressions.ParseSubtype();
                return
                [
                    new UnsynthesizableDeclaration(name, keyword.Text == "file" ? "a file type" : "an access type"),
                ];
            case "protected":
                throw VhdlKeywords.Unsupported(keyword.Place, "protected types are");
            default:
                tokens.Position--;
                throw tokens.Unexpected("'(', 'range', 'array' or 'record'");
        }
    }

    private Token ParseEnumerationLiteral()
    {
        bool isCharacter = tokens.Current.Text is ['\'', _, _];
        return isCharacter ? tokens.Take() : tokens.ExpectIdentifier();
    }

    private IntegerDeclaration ParseIntegerType(Token name)
    {
        var range = expressions.ParseExpressionOrRange();
        if (tokens.At("units"))
        {
            throw VhdlKeywords.Unsupported(tokens.Current.Place, "new physical types are");
        }

        return new IntegerDeclaration(name, range);
    }

    private ArrayDeclaration ParseArrayType(Token name)
    {
        tokens.Expect("(");
        var indices = tokens.ParseList(expressions.ParseExpressionOrRange, ")");
        tokens.Expect("of");
        return new ArrayDeclaration(name, indices, expressions.ParseSubtype());
    }

    private RecordDeclaration ParseRecordType(Token name)
    {
        List<ObjectDeclaration> fields = [];
        while (!tokens.At("end"))
        {
            fields.AddRange(ParseObjects(objectClass: ""));
            tokens.Expect(";");
        }

        tokens.ExpectEndOf("record");
        return new RecordDeclaration(name, fields);
    }

    private SubtypeDeclaration ParseSubtype()
    {
        var name = tokens.ExpectIdentifier();
        tokens.Expect("is");
        return new SubtypeDeclaration(name, expressions.ParseSubtype());
    }

    /// <summary>Parses the name of a subprogram or an alias: an identifier, or an operator in quotes.</summary>
    private Token ParseDesignator()
    {
        if (tokens.Current.Kind != TokenKind.Quoted)
        {
            return tokens.ExpectIdentifier();
        }

        var symbol = tokens.Take();
        return symbol with { Text = symbol.Text.ToLowerInvariant() };
    }

    private AliasDeclaration ParseAlias()
    {
        var name = ParseDesignator();
        var subtype = tokens.ParseIfAt(":", expressions.ParseSubtype);
        tokens.Expect("is");

        // An external name goes to the expression parser, for its message that they are not supported.
        var target = tokens.At("<<") ? expressions.ParseWholeExpression() : expressions.ParseName();
        bool hasSignature = tokens.At("[");
        if (hasSignature)
        {
            tokens.Position += tokens.DistancePastBrackets(0);
        }

        return new AliasDeclaration(name, subtype, target);
    }

    /// <summary>Parses the declaration of an attribute, which gives no item, or the specification of a value.</summary>
    private IEnumerable<Item> ParseAttribute()
    {
        var name = tokens.ExpectIdentifier();
        if (tokens.Accept(":"))
        {
            expressions.ParseName();
            return [];
        }

        tokens.Expect("of");
        var owners = tokens.ParseList(tokens.Take, ":");

        // The class of the owners, such as "signal", is not needed.
        tokens.Take();
        tokens.Expect("is");
        return [new AttributeSpecification(name, owners, expressions.ParseWholeExpression())];
    }

    /// <summary>Parses <c>labels : component use entity name; [end for;]</c>.</summary>
    private ConfigurationSpecification ParseConfigurationSpecification()
    {
        var labels = tokens.ParseList(tokens.Take, ":");
        var component = expressions.ParseName();
        tokens.Expect("use");
        if (!tokens.Accept("entity"))
        {
            throw VhdlKeywords.Unsupported(tokens.Current.Place, "binding to anything but an entity is");
        }

        var entity = expressions.ParseName();
        if (tokens.Current.Text is "generic" or "port")
        {
            throw VhdlKeywords.Unsupported(tokens.Current.Place, "maps in a binding are");
        }

        tokens.Expect(";");
        if (tokens.At("end") && tokens.Peek(1).Text == "for")
        {
            // Skips "end for ;".
            tokens.Position += 3;
        }

        return new ConfigurationSpecification(labels, component, entity);
    }

    private SubprogramDeclaration ParseSubprogram(Token keyword)
    {
        var name = ParseDesignator();
        if (tokens.At("generic"))
        {
            throw VhdlKeywords.Unsupported(tokens.Current.Place, "generic subprograms are");
        }

        tokens.Accept("parameter");
        var parameters = tokens.At("(") ? ParseInterfaceList(defaultClass: "") : [];
        Expression? resultType = null;
        if (keyword.Text == "function")
        {
            tokens.Expect("return");
            resultType = expressions.ParseName("a type");
        }

        if (!tokens.Accept("is"))
        {
            return new SubprogramDeclaration(name, parameters, resultType, Declarations: [], Body: null);
        }

        var declarations = ParseAll();
        tokens.Expect("begin");
        var body = statements.ParseSequence();
        tokens.ExpectEnd(keyword.Text);
        return new SubprogramDeclaration(name, parameters, resultType, declarations, body);
    }

    private InterfaceDeclaration ParseComponent()
    {
        var name = tokens.ExpectIdentifier();
        tokens.Accept("is");
        var component = ParseInterface(name);
        tokens.ExpectEnd("component");
        return component;
    }

    private DefaultClock ParseDefaultClock()
    {
        tokens.Expect("clock");
        ExpectPslDefinitionSymbol();
        return new DefaultClock(expressions.ParseWholeExpression());
    }

    private PslDeclaration ParsePslDeclaration(Token keyword)
    {
        var name = tokens.Take();
        var parameters = tokens.At("(") ? ParsePslParameters() : [];
        ExpectPslDefinitionSymbol();
        int start = tokens.Position;
        var body = expressions.Parse();
        return new PslDeclaration(keyword, name, parameters, body) { Text = tokens.SpellingSince(start) };
    }

    private List<Token> ParsePslParameters()
    {
        List<Token> names = [];
        tokens.Expect("(");
        do
        {
            // The kind is one word, or "hdltype" and a subtype. It is dropped, since each argument shows its own kind.
            var kind = tokens.Take();
            if (kind.Text == "hdltype")
            {
                expressions.ParseName("a type");
            }

            names.AddRange(ParseIdentifiers());
        } while (tokens.Accept(";"));

        tokens.Expect(")");
        return names;
    }

    /// <summary>PSL's VHDL flavour writes <c>is</c>. The <c>=</c> of its other flavours is accepted too.</summary>
    private void ExpectPslDefinitionSymbol()
    {
        if (!tokens.Accept("="))
        {
            tokens.Expect("is");
        }
    }
}
