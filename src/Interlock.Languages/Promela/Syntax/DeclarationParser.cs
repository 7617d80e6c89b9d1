using Interlock.Languages.Parsing;

namespace Interlock.Languages.Promela.Syntax;

/// <summary>Declarations of variables, parameters and fields.</summary>
internal sealed class DeclarationParser(TokenStream tokens, ExpressionParser expressions)
{
    /// <summary>Two names side by side can only be a type and a variable.</summary>
    public bool AtDeclaration =>
        PromelaTokens.Types.Contains(tokens.Current.Text)
        || PromelaTokens.Visibilities.Contains(tokens.Current.Text)
        || (IsPlainName(tokens.Current) && MayBeDeclared(tokens.Peek(1)) && !tokens.Peek(1).StartsLine);

    public Declaration Parse()
    {
        bool isHidden = PromelaTokens.Visibilities.Contains(tokens.Current.Text) && tokens.Take().Text == "hidden";
        var type = Type();
        List<Declarator> names = [];
        do
        {
            names.Add(Declarator());
        } while (tokens.Accept(","));
        return new Declaration(type, isHidden, names);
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

            while (tokens.Accept(";")) { }
        }

        return declarations;
    }

    private static bool IsPlainName(Token token) =>
        token.Kind == TokenKind.Name && !PromelaTokens.Keywords.Contains(token.Text);

    /// <summary>Whether a word is meant as a variable, if a type is before it. A reserved one is refused.</summary>
    private bool MayBeDeclared(Token word) =>
        IsPlainName(word)
        || (
            word.Kind == TokenKind.Name
            && word.Text is not ("fi" or "od" or "skip" or "break" or "else" or "true" or "false")
            && tokens.Peek(2).Text is ";" or "," or "[" or "=" or ")"
        );

    private TypeName Type()
    {
        var name = PromelaTokens.Types.Contains(tokens.Current.Text) ? tokens.Take() : expressions.Name("a type");
        return new TypeName(name, name.Text == "mtype" && tokens.Accept(":") ? expressions.Name().Text : "");
    }

    private Declarator Declarator()
    {
        var name = expressions.Name();
        var length = tokens.Accept("[") ? expressions.Bracketed(expressions.Parse, "]") : null;
        var width = tokens.Accept(":") ? expressions.Parse() : null;
        Declarator declarator = new(name, length, width, [], IsList: false, null);
        if (!tokens.Accept("="))
        {
            return declarator;
        }

        if (!tokens.Accept("["))
        {
            return tokens.Accept("{")
                ? declarator with
                {
                    Values = tokens.List(expressions.Parse, "}"),
                    IsList = true,
                }
                : declarator with
                {
                    Values = [expressions.Parse()],
                };
        }

        var capacity = expressions.Bracketed(expressions.Parse, "]");
        tokens.Expect("of");
        tokens.Expect("{");
        return declarator with { Channel = new ChannelShape(capacity, tokens.List(Type, "}")) };
    }
}
