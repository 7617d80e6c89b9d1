using System.Globalization;
using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Smv.Syntax;

/// <summary>Parses types, and notes the symbolic constants and the modules that they mention.</summary>
internal sealed class TypeParser(TokenStream tokens, ExpressionParser expressions, Dialect dialect)
{
    public List<Name> Symbols { get; private set; } = [];

    public List<Name> UsedModules { get; private set; } = [];

    public void BeginUnit() => (Symbols, UsedModules) = ([], []);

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
            return new ArraySyntax(indices, Parse(), tokens.PlaceSince(first));
        }

        if (
            (first.Text is "signed" or "unsigned" && tokens.Peek(1).Text == "word")
            || (first.Text == "word" && tokens.Peek(1).Text == "[")
        )
        {
            tokens.Position += first.Text == "word" ? 1 : 2;
            tokens.Expect("[");
            var width = expressions.Parse();
            tokens.Expect("]");
            return new WordSyntax(width, first.Text == "signed", tokens.PlaceSince(first));
        }

        if (dialect == Dialect.Cadence && tokens.Accept("struct"))
        {
            return ParseStruct(first);
        }

        bool named =
            SmvTokens.IsIdentifier(first)
            && (
                tokens.Peek(1).Text is ";" or "of" or ")"
                || tokens.Peek(1).Kind is TokenKind.End
                || (tokens.Peek(1).Kind == TokenKind.Name && tokens.Peek(1).Text != "mod")
                || (tokens.Peek(1).Text == "(" && !RangeFollows())
            );
        if (tokens.Accept("process") || named)
        {
            var name = expressions.ParseName("a module's name");
            UsedModules.Add(name);
            return new NamedTypeSyntax(
                name,
                tokens.Accept("(") ? tokens.List(expressions.Parse, ")", mayBeEmpty: true) : [],
                first.Text == "process"
            );
        }

        if (!(SmvTokens.IsIdentifier(first) || first.Kind == TokenKind.Number || first.Text is "-" or "+" or "("))
        {
            throw tokens.Unexpected("a type");
        }

        var low = expressions.ParseBound();
        tokens.Expect("..");
        return new RangeSyntax(new Interval(low, expressions.ParseBound()));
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
        var targets = tokens.List(expressions.ParseReference, ":");
        var type = Parse();
        _ = tokens.Previous.Text == "}" && !tokens.At(";") ? null : tokens.Expect(";");
        return targets.Select(target => new Declaration(target, type, VariableKind.State));
    }

    // Tells the bound "max(a, b)..c" from an instance of a module that is called "max".
    private bool RangeFollows()
    {
        for (
            int ahead = 1, depth = 0;
            tokens.Peek(ahead) is { Kind: not TokenKind.End, Text: not (";" or "of") } token;
            ahead++
        )
        {
            depth +=
                token.Text == "(" ? 1
                : token.Text == ")" ? -1
                : 0;
            if (depth == 0 && token.Text == "..")
            {
                return true;
            }
        }

        return false;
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

        return new EnumerationSyntax(tokens.List(ParseEnumerationValue, "}"), tokens.PlaceSince(open));
    }

    private Name ParseEnumerationValue()
    {
        var first = tokens.Current;
        bool negative = tokens.Accept("-");
        if (!negative && !tokens.Accept("+") && first.Kind != TokenKind.Number)
        {
            return ParseSymbol();
        }

        NumberLiterals.RefuseReal(tokens);
        var number = Digits.Parse(tokens.Current.Text, 10) ?? throw tokens.Unexpected("an integer");
        tokens.Take();
        return new Name((negative ? -number : number).ToString(CultureInfo.InvariantCulture), tokens.PlaceSince(first));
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
