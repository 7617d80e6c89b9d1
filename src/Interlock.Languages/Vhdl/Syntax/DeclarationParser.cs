using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Vhdl.Syntax;

/// <summary>Parses declarations.</summary>
internal sealed class DeclarationParser(TokenStream tokens, ExpressionParser expressions, StatementParser statements)
{
    public List<Item> All()
    {
        List<Item> items = [];
        while (TryOne() is { } some)
        {
            items.AddRange(some);
        }

        return items;
    }

    /// <summary>What the next declaration declares; null if there is none.</summary>
    public IEnumerable<Item>? TryOne()
    {
        InputException.ThrowIfTooDeep(tokens.Current.Place);
        int start = tokens.Position;
        tokens.Accept(VhdlLexer.PslMark);
        var keyword = tokens.Take();
        IEnumerable<Item>? items = keyword.Text switch
        {
            "constant" or "signal" or "variable" => Objects(keyword.Text),
            "shared" => tokens.After("variable", () => Objects("shared")),
            "file" => Objects("file").Select(own => new Unsynthesizable(own.Name, "a file")),
            "type" => Type(tokens.Identifier()),
            "subtype" => [new SubtypeDeclaration(tokens.Before("is", tokens.Identifier()), expressions.Subtype())],
            "alias" => [Alias()],
            "attribute" => Attribute(tokens.Identifier()),
            "library" or "use" => tokens.Separated(() => new ContextClause(keyword.Text, expressions.Name()), ","),
            "context" when tokens.Peek(1).Text == "." => tokens.Separated(
                () => new ContextClause(keyword.Text, expressions.Name()),
                ","
            ),
            "for" when tokens.Peek(1).Text is ":" or "," => [Binding()],
            "default" when tokens.Accept("clock") =>
            [
                new DefaultClock(tokens.After(tokens.At("=") ? "=" : "is", expressions.Expression)),
            ],
            "property" or "sequence" or "endpoint" when Keywords.IsIdentifier(tokens.Current) => [Psl(keyword)],
            "inherit" when Keywords.IsIdentifier(tokens.Current) => tokens.Separated(
                () => new Inheritance(tokens.Identifier()),
                ","
            ),
            "function" or "procedure" or "pure" or "impure" =>
            [
                Subprogram(
                    keyword.Text.EndsWith("pure", StringComparison.Ordinal) ? tokens.Expect("function") : keyword
                ),
            ],
            "component" when tokens.Peek(1).Text != ";" && tokens.Peek(2).Text != "map" => [Component()],
            "group" or "disconnect" or "package" => throw Keywords.Unsupported(
                keyword.Place,
                $"'{keyword.Text}' is",
                keyword.Text == "package" ? "declare the package on its own" : null
            ),
            _ => null,
        };
        tokens.Position = items is null ? start : tokens.Position;
        _ = items is null || tokens.Previous.Text == ";" ? null : tokens.Expect(";");
        return items;
    }

    /// <summary>The generics and ports of an entity or a component.</summary>
    public InterfaceDeclaration Interface(Token name)
    {
        List<ObjectDeclaration> Clause(string keyword, string kind) =>
            tokens.Accept(keyword) ? tokens.Before(";", Parameters(kind)) : [];
        return new InterfaceDeclaration(name, Clause("generic", "constant"), Clause("port", "signal"));
    }

    private List<ObjectDeclaration> Parameters(string usualClass)
    {
        List<ObjectDeclaration> Group() =>
            tokens.Current.Text is "type" or "function" or "procedure" or "package" or "pure" or "impure"
                ? throw Keywords.Unsupported(
                    tokens.Current.Place,
                    "generics that are types, subprograms or packages are"
                )
                : Objects(
                    tokens.Current.Text is "constant" or "signal" or "variable" or "file"
                        ? tokens.Take().Text
                        : usualClass
                );
        tokens.Expect("(");
        return [.. tokens.Before(")", tokens.Separated(Group, ";")).SelectMany(group => group)];
    }

    private List<ObjectDeclaration> Objects(string kind)
    {
        var names = tokens.List(() => tokens.Identifier(), ":");
        string mode = tokens.Current.Text is "in" or "out" or "inout" or "buffer" ? tokens.Take().Text : "";
        var subtype = expressions.Subtype();
        while (kind == "file" && tokens.Current.Text is "open" or "is" or "in" or "out")
        {
            _ = tokens.Take().Text == "is" && tokens.Current.Text is "in" or "out" ? null : expressions.Expression();
        }

        var initial = tokens.IfAt(":=", expressions.Expression);
        return names.ConvertAll(name => new ObjectDeclaration(kind, name, mode, subtype, initial));
    }

    private IEnumerable<Item> Type(Token name)
    {
        if (!tokens.Accept("is"))
        {
            return [];
        }

        var keyword = tokens.Take();
        switch (keyword.Text)
        {
            case "(":
                return
                [
                    new EnumerationDeclaration(
                        name,
                        tokens.List(
                            () => tokens.Current.Text is ['\'', _, _] ? tokens.Take() : tokens.Identifier(),
                            ")"
                        )
                    ),
                ];
            case "range":
                return expressions.Discrete() is var range && tokens.At("units")
                    ? throw Keywords.Unsupported(tokens.Current.Place, "new physical types are")
                    : [new IntegerDeclaration(name, range)];
            case "array":
                tokens.Expect("(");
                return
                [
                    new ArrayDeclaration(
                        name,
                        tokens.Before("of", tokens.List(expressions.Discrete, ")")),
                        expressions.Subtype()
                    ),
                ];
            case "record":
                RecordDeclaration record = new(name, []);
                while (!tokens.At("end"))
                {
                    record.Fields.AddRange(tokens.Before(";", Objects("")));
                }

                tokens.End("record", areNeeded: true);
                return [record];
            case "access" or "file":
                tokens.Accept("of");
                expressions.Subtype();
                return [new Unsynthesizable(name, $"{(keyword.Text == "file" ? "a file" : "an access")} type")];
            default:
                tokens.Position--;
                throw keyword.Text == "protected"
                    ? Keywords.Unsupported(keyword.Place, "protected types are")
                    : tokens.Unexpected("'(', 'range', 'array' or 'record'");
        }
    }

    private Token Designator() =>
        tokens.Current.Kind == TokenKind.Quoted
            ? tokens.Take() with
            {
                Text = tokens.Previous.Text.ToLowerInvariant(),
            }
            : tokens.Identifier();

    private AliasDeclaration Alias()
    {
        AliasDeclaration alias = new(
            Designator(),
            tokens.Before("is", tokens.IfAt(":", expressions.Subtype)),
            tokens.At("<<") ? expressions.Expression() : expressions.Name()
        );
        tokens.Position += tokens.At("[") ? tokens.AfterBrackets(0) : 0;
        return alias;
    }

    private IEnumerable<Item> Attribute(Token name)
    {
        if (tokens.Accept(":"))
        {
            expressions.Name();
            return [];
        }

        tokens.Expect("of");
        var owners = tokens.List(tokens.Take, ":");
        tokens.Take();
        tokens.Expect("is");
        return [new AttributeValue(name, owners, expressions.Expression())];
    }

    private ConfigurationSpecification Binding()
    {
        var (labels, component) = (tokens.List(tokens.Take, ":"), tokens.Before("use", expressions.Name()));
        var entity = tokens.Accept("entity")
            ? expressions.Name()
            : throw Keywords.Unsupported(tokens.Current.Place, "binding to anything but an entity is");
        _ = tokens.Current.Text is "generic" or "port"
            ? throw Keywords.Unsupported(tokens.Current.Place, "maps in a binding are")
            : tokens.Expect(";");
        tokens.Position += tokens.At("end") && tokens.Peek(1).Text == "for" ? 3 : 0;
        return new ConfigurationSpecification(labels, component, entity);
    }

    private PslDeclaration Psl(Token keyword)
    {
        // A parameter's kind is one word, or "hdltype" and a subtype. What it is given says all that is needed.
        List<Token> Group()
        {
            _ = tokens.Take().Text == "hdltype" ? expressions.Name("a type") : null;
            return tokens.Separated(() => tokens.Identifier(), ",");
        }

        var (name, parameters) = (
            tokens.Take(),
            tokens.Accept("(") ? tokens.Before(")", tokens.Separated(Group, ";")) : []
        );
        tokens.Expect(tokens.At("=") ? "=" : "is");
        int start = tokens.Position;
        return new PslDeclaration(keyword, name, [.. parameters.SelectMany(group => group)], expressions.Parse())
        {
            Text = tokens.SpellingSince(start),
        };
    }

    private SubprogramDeclaration Subprogram(Token keyword)
    {
        var name = Designator();
        _ = tokens.At("generic")
            ? throw Keywords.Unsupported(tokens.Current.Place, "generic subprograms are")
            : tokens.Accept("parameter");
        var parameters = tokens.At("(") ? Parameters("") : [];
        var result = keyword.Text == "function" ? tokens.After("return", () => expressions.Name("a type")) : null;
        if (!tokens.Accept("is"))
        {
            return new SubprogramDeclaration(name, parameters, result, [], null);
        }

        SubprogramDeclaration subprogram = new(
            name,
            parameters,
            result,
            tokens.Before("begin", All()),
            statements.Sequence()
        );
        tokens.End(keyword.Text);
        return subprogram;
    }

    private InterfaceDeclaration Component()
    {
        var name = tokens.Identifier();
        tokens.Accept("is");
        var component = Interface(name);
        tokens.End("component");
        return component;
    }
}
