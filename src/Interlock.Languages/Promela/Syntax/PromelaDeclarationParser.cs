using Interlock.Languages.Parsing;

namespace Interlock.Languages.Promela.Syntax;

/// <summary>Parses declarations of variables, of parameters and of the fields of a <c>typedef</c>.</summary>
internal sealed class PromelaDeclarationParser(TokenStream tokens, PromelaExpressionParser expressions)
{
    /// <summary>Whether a declaration starts at the current token.</summary>
    public bool AtDeclaration =>
        PromelaTokens.Types.Contains(tokens.Current.Text)
        || PromelaTokens.Visibilities.Contains(tokens.Current.Text)
        || AtUserTypeAndVariable;

    /// <summary>Two names side by side on one line can only be a type and a variable.</summary>
    private bool AtUserTypeAndVariable =>
        IsPlainName(tokens.Current) && MayBeDeclared(tokens.Peek(1)) && !tokens.Peek(1).StartsLine;

    public Declaration Parse()
    {
        bool isHidden = tokens.At("hidden");
        if (PromelaTokens.Visibilities.Contains(tokens.Current.Text))
        {
            tokens.Take();
        }

        var type = ParseType();
        var declarators = tokens.ParseSeparated(ParseDeclarator, ",");
        return new Declaration(type, isHidden, declarators);
    }

    /// <summary>Declarations between semicolons, up to and including a closing token.</summary>
    public List<Declaration> ParseList(string close)
    {
        List<Declaration> declarations = [];
        while (!tokens.Accept(close))
        {
            declarations.Add(Parse());
            if (!tokens.At(close) && !tokens.Current.StartsLine)
            {
                tokens.Expect(";");
            }

            while (tokens.At(";"))
            {
                tokens.Take();
            }
        }

        return declarations;
    }

    private static bool IsPlainName(Token token) =>
        token.Kind == TokenKind.Name && !PromelaTokens.Keywords.Contains(token.Text);

    /// <summary>
    /// Whether the word after a type is meant as a variable. A reserved word counts if what follows it looks like the
    /// rest of a declaration, so that the error can say that the name is reserved.
    /// </summary>
    private bool MayBeDeclared(Token word)
    {
        if (IsPlainName(word))
        {
            return true;
        }

        return word.Kind == TokenKind.Name
            && word.Text is not ("fi" or "od" or "skip" or "break" or "else" or "true" or "false")
            && tokens.Peek(2).Text is ";" or "," or "[" or "=" or ")";
    }

    private TypeName ParseType()
    {
        bool isBuiltIn = PromelaTokens.Types.Contains(tokens.Current.Text);
        var name = isBuiltIn ? tokens.Take() : expressions.ParseName("a type");
        if (name.Text == "mtype" && tokens.Accept(":"))
        {
            return new TypeName(name, Set: expressions.ParseName().Text);
        }

        return new TypeName(name, Set: "");
    }

    private Declarator ParseDeclarator()
    {
        var name = expressions.ParseName();
        var length = expressions.ParseOptionalSubscript();
        var width = tokens.Accept(":") ? expressions.Parse() : null;
        Declarator declarator = new(name, length, width, Values: [], IsList: false, Channel: null);
        if (!tokens.Accept("="))
        {
            return declarator;
        }

        if (tokens.Accept("["))
        {
            return declarator with { Channel = ParseChannelShape() };
        }

        if (tokens.Accept("{"))
        {
            var values = tokens.ParseList(expressions.Parse, "}");
            return declarator with { Values = values, IsList = true };
        }

        return declarator with
        {
            Values = [expressions.Parse()],
        };
    }

    /// <summary>What follows the opening bracket in <c>[2] of { byte, bit }</c>.</summary>
    private ChannelShape ParseChannelShape()
    {
        var capacity = expressions.Bracketed(expressions.Parse, "]");
        tokens.Expect("of");
        tokens.Expect("{");
        return new ChannelShape(capacity, tokens.ParseList(ParseType, "}"));
    }
}
