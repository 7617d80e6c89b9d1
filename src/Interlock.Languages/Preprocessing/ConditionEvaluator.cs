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

    /// <summary>The binary operators, loosest first.</summary>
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
        var scanned = Lexer.Scan(ExpandedText.Join(directive.Source, expanded));

        // The error for an empty condition belongs at the directive.
        bool hasTokens = scanned.Count > 1;
        var tokens = new TokenStream(hasTokens ? scanned : [new Token(TokenKind.End, "", directive)]);
        var value = new ConditionEvaluator(tokens, canInclude).EvaluateCommaList(isLive: true);
        if (!tokens.AtEnd)
        {
            throw tokens.Unexpected("an operator");
        }

        return value.IsTrue;
    }

    /// <summary>The comma operator, whose value is that of its last operand.</summary>
    private ConditionValue EvaluateCommaList(bool isLive) =>
        tokens.ParseSeparated(() => EvaluateConditional(isLive), ",")[^1];

    private ConditionValue EvaluateConditional(bool isLive)
    {
        var condition = EvaluateBinary(level: 0, isLive);
        if (!tokens.Accept("?"))
        {
            return condition;
        }

        var then = EvaluateCommaList(isLive && condition.IsTrue);
        tokens.Expect(":");
        var otherwise = EvaluateConditional(isLive && !condition.IsTrue);
        var chosen = condition.IsTrue ? then : otherwise;
        return chosen with { IsUnsigned = then.IsUnsigned || otherwise.IsUnsigned };
    }

    private ConditionValue EvaluateBinary(int level, bool isLive)
    {
        if (level == Precedence.Length)
        {
            return EvaluateUnary(isLive);
        }

        var left = EvaluateBinary(level + 1, isLive);
        while (Precedence[level].Contains(tokens.Current.Text))
        {
            var op = tokens.Take();
            bool shortCircuits = op.Text == (left.IsTrue ? "||" : "&&");
            var right = EvaluateBinary(level + 1, isLive && !shortCircuits);
            bool dividesByZero = op.Text is "/" or "%" && right.Bits == 0;
            if (isLive && dividesByZero)
            {
                throw new InputException(DiagnosticCode.Preprocessor, op.Place, "division by zero");
            }

            left = ConditionValue.Apply(op.Text, left, right);
        }

        return left;
    }

    private ConditionValue EvaluateUnary(bool isLive)
    {
        InputException.ThrowIfTooDeep(tokens.Current.Place);
        if (tokens.Accept("("))
        {
            var value = EvaluateCommaList(isLive);
            tokens.Expect(")");
            return value;
        }

        if (tokens.Current.Text is not ("!" or "~" or "-" or "+"))
        {
            return EvaluatePrimary();
        }

        string op = tokens.Take().Text;
        var operand = EvaluateUnary(isLive);
        return op switch
        {
            "!" => ConditionValue.Of(!operand.IsTrue),
            "~" => operand with { Bits = ~operand.Bits },
            "-" => operand with { Bits = unchecked(-operand.Bits) },
            _ => operand,
        };
    }

    private ConditionValue EvaluatePrimary()
    {
        static bool IsCharacter(Token token) => token is { Kind: TokenKind.Quoted, Text: ['\'', ..] };

        if (tokens.Current.Kind == TokenKind.Number)
        {
            return ConditionConstants.ParseInteger(tokens.Take());
        }

        if (IsCharacter(tokens.Current))
        {
            return ConditionConstants.ParseCharacter(tokens.Take(), prefix: "");
        }

        if (tokens.Current.Kind != TokenKind.Name)
        {
            throw tokens.Unexpected("a number");
        }

        var name = tokens.Take();
        bool isEncodingPrefix = name.Text is "L" or "u" or "U";
        if (isEncodingPrefix && IsCharacter(tokens.Current) && !tokens.Current.FollowsSpace)
        {
            return ConditionConstants.ParseCharacter(tokens.Take(), name.Text);
        }

        if (name.Text == HasInclude)
        {
            return ConditionValue.Of(canInclude(ReadFileName(), name.Place));
        }

        if (tokens.At("("))
        {
            string message = $"'{name.Text}' is not a macro that takes arguments";
            throw new InputException(DiagnosticCode.Preprocessor, name.Place, message, "define it before this line");
        }

        return new ConditionValue(0);
    }

    /// <summary>The operand of <c>__has_include</c>, without its quotes or angle brackets.</summary>
    private string ReadFileName()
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

        tokens.Expect(")");
        return quoted[1..^1];
    }
}
