using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Preprocessing;

/// <summary>
/// Evaluates the condition of an <c>#if</c> as C does (C17 6.10.1). A name that is no macro counts as 0. An operand
/// that a short circuit skips is not live: it is parsed and has a type, but it may divide by zero.
/// </summary>
/// <param name="tokens">The condition, with its macros expanded.</param>
/// <param name="canInclude">Whether the file exists that an <c>#include</c> at a place would name.</param>
internal sealed class ConditionEvaluator(TokenStream tokens, Func<string, SourceSpan, bool> canInclude)
{
    public const string HasInclude = "__has_include";

    private static readonly string[][] Precedence =
    [
        ["||"],
        ["&&"],
        ["|"],
        ["^"],
        ["&"],
        ["==", "!="],
        ["<", "<=", ">", ">="],
        ["<<", ">>"],
        ["+", "-"],
        ["*", "/", "%"],
    ];

    private static readonly Lexer Lexer = new(
        [.. Precedence.SelectMany(level => level), "!", "~", "?", ":", "(", ")", ","],
        nameCharacters: "$",
        quotes: "'\""
    );

    public static bool IsTrue(
        List<PreprocessorToken> condition,
        MacroTable macros,
        SourceSpan directive,
        Func<string, SourceSpan, bool> canInclude
    )
    {
        var expanded = new MacroExpander(macros) { IsCondition = true }.Expand(condition);
        var scanned = Lexer.Scan(new ExpandedText(directive.Source, expanded));
        var tokens = new TokenStream(scanned.Count > 1 ? scanned : [new Token(TokenKind.End, "", directive)]);
        var value = new ConditionEvaluator(tokens, canInclude).Sequence(isLive: true);
        if (!tokens.AtEnd)
        {
            throw tokens.Unexpected("an operator");
        }

        return value.IsTrue;
    }

    private ConditionValue Sequence(bool isLive) => tokens.Separated(() => Conditional(isLive), ",")[^1];

    private ConditionValue Conditional(bool isLive)
    {
        var condition = Binary(0, isLive);
        if (!tokens.Accept("?"))
        {
            return condition;
        }

        var then = Sequence(isLive && condition.IsTrue);
        tokens.Expect(":");
        var otherwise = Conditional(isLive && !condition.IsTrue);
        var chosen = condition.IsTrue ? then : otherwise;
        return chosen with { IsUnsigned = then.IsUnsigned || otherwise.IsUnsigned };
    }

    private ConditionValue Binary(int level, bool isLive)
    {
        if (level == Precedence.Length)
        {
            return Unary(isLive);
        }

        var left = Binary(level + 1, isLive);
        while (Precedence[level].Contains(tokens.Current.Text))
        {
            var op = tokens.Take();
            bool isDecided = op.Text == (left.IsTrue ? "||" : "&&");
            var right = Binary(level + 1, isLive && !isDecided);
            if (isLive && op.Text is "/" or "%" && !right.IsTrue)
            {
                throw new InputException(DiagnosticCode.Preprocessor, op.Place, "division by zero");
            }

            left = ConditionValue.Apply(op.Text, left, right);
        }

        return left;
    }

    private ConditionValue Unary(bool isLive)
    {
        InputException.ThrowIfTooDeep(tokens.Current.Place);
        if (tokens.Accept("("))
        {
            return tokens.Before(")", Sequence(isLive));
        }

        if (tokens.Current.Text is not ("!" or "~" or "-" or "+"))
        {
            return Primary();
        }

        string op = tokens.Take().Text;
        var operand = Unary(isLive);
        return op switch
        {
            "!" => ConditionValue.Of(!operand.IsTrue),
            "~" => operand with { Bits = ~operand.Bits },
            "-" => operand with { Bits = unchecked(-operand.Bits) },
            _ => operand,
        };
    }

    private ConditionValue Primary()
    {
        static bool IsCharacter(Token token) => token is { Kind: TokenKind.Quoted, Text: ['\'', ..] };

        if (tokens.Current.Kind == TokenKind.Number)
        {
            return ConditionConstants.Integer(tokens.Take());
        }

        if (IsCharacter(tokens.Current))
        {
            return ConditionConstants.Character(tokens.Take(), "");
        }

        if (tokens.Current.Kind != TokenKind.Name)
        {
            throw tokens.Unexpected("a number");
        }

        var name = tokens.Take();
        if (name.Text is "L" or "u" or "U" && IsCharacter(tokens.Current) && !tokens.Current.FollowsSpace)
        {
            return ConditionConstants.Character(tokens.Take(), name.Text);
        }

        if (name.Text == HasInclude)
        {
            return ConditionValue.Of(canInclude(FileName(), name.Place));
        }

        if (tokens.At("("))
        {
            string message = $"'{name.Text}' is not a macro that takes arguments";
            throw new InputException(DiagnosticCode.Preprocessor, name.Place, message, "define it before this line");
        }

        return new ConditionValue(0);
    }

    private string FileName()
    {
        tokens.Expect("(");
        int start = tokens.Position;
        while (!tokens.At(")") && !tokens.AtEnd)
        {
            tokens.Take();
        }

        string quoted = tokens.TextSince(start);
        if (quoted is not (['"', _, .., '"'] or ['<', _, .., '>']))
        {
            tokens.Position = start;
            throw tokens.Unexpected("a file's name in double quotes");
        }

        return tokens.Before(")", quoted[1..^1]);
    }
}
