using System.Text;
using Interlock.Core;
using Interlock.Core.Text;
using Interlock.Languages.Parsing;
using Interlock.Languages.Preprocessing;
using Interlock.Languages.Smv.Syntax;

namespace Interlock.Languages.Smv;

/// <summary>
/// A model as one text that needs no preprocessor, with <c>main</c> as its last module. It keeps the lines and their
/// indentation, but no comments. A property without a name gets the one that it had from its line.
/// </summary>
internal sealed class SmvListing(ReadRequest request, Budget budget)
{
    private const int DeepestIndentation = 40;
    private const int Hanging = 8;

    /// <summary>A line breaks only at a space, so this leaves room for the tokens up to the next one.</summary>
    private const int FullLine = LineWrapping.Columns - 20;

    private readonly Preprocessor _preprocessor = new(
        CommentStyle.Smv,
        request.Definitions,
        new DiagnosticBag(),
        budget
    )
    {
        Files = request.Includes,
    };

    /// <summary>The text; null for a model in Cadence SMV, or whose top module is not <c>main</c>.</summary>
    /// <param name="hasProperties">Whether to list the model's properties too.</param>
    public string? List(bool hasProperties)
    {
        var files = request.Files.Select(Scan).ToList();
        if (files.Exists(SmvTokens.IsCadence) || request.Top is not (null or "main"))
        {
            return null;
        }

        var modules = SplitIntoModules(files.SelectMany(tokens => tokens.SkipLast(1)));
        if (modules.Find(module => module[1].Text == "main") is not { } main)
        {
            return null;
        }

        var ordered = modules.Where(module => module != main).Append(main);
        var listed = ordered.Select(module => hasProperties ? WithNames(module) : WithoutProperties(module));
        return string.Join('\n', listed.Select(module => $"{LayOut(module)}\n"));
    }

    /// <summary>An expression with the model's macros expanded. Call it after <see cref="List"/>.</summary>
    public string Expand(SourceText expression) => LayOut(Scan(expression).SkipLast(1));

    private static List<List<Token>> SplitIntoModules(IEnumerable<Token> tokens)
    {
        List<List<Token>> modules = [];
        foreach (var token in tokens)
        {
            if (token.Text == "MODULE")
            {
                modules.Add([]);
            }

            modules.LastOrDefault()?.Add(token);
        }

        return modules;
    }

    private static IEnumerable<Token> WithoutProperties(List<Token> module)
    {
        bool isInProperty = false;
        foreach (var token in module)
        {
            if (SmvTokens.Sections.Contains(token.Text))
            {
                isInProperty = SmvTokens.PropertySections.Contains(token.Text);
            }

            if (!isInProperty)
            {
                yield return token;
            }
        }
    }

    private static IEnumerable<Token> WithNames(List<Token> module)
    {
        HashSet<int> namedLines = [];
        foreach (var (index, token) in module.Index())
        {
            yield return token;
            bool lacksName = SmvTokens.PropertySections.Contains(token.Text) && module[index + 1].Text != "NAME";
            if (lacksName && namedLines.Add(token.Place.Location.Line))
            {
                string label = $"NAME line_{token.Place.Location.Line} := ";
                yield return new Token(TokenKind.Name, label, token.Place, FollowsSpace: true);
            }
        }
    }

    private static string LayOut(IEnumerable<Token> tokens)
    {
        StringBuilder text = new();
        int lineStart = 0;
        foreach (var token in tokens)
        {
            bool isFull = token.FollowsSpace && text.Length - lineStart + token.Text.Length >= FullLine;
            if (text.Length > 0 && (token.StartsLine || isFull))
            {
                lineStart = text.Append('\n').Length;
                text.Append(
                    ' ',
                    token.StartsLine ? Math.Min(token.Place.Location.Column - 1, DeepestIndentation) : Hanging
                );
            }
            else if (text.Length > 0 && token.FollowsSpace && text[^1] != ' ')
            {
                text.Append(' ');
            }

            text.Append(token.Text);
        }

        return text.ToString();
    }

    /// <summary>The tokens of a text, of which the last marks its end.</summary>
    private List<Token> Scan(SourceText text) => SmvTokens.LexerFor(Dialect.NuSmv).Scan(_preprocessor.Run(text));
}
