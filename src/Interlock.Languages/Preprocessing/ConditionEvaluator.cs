using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Preprocessing;

/// <summary>Evaluates the condition of an <c>#if</c> as C does: in 64 bits, with unknown names counting as 0.</summary>
internal sealed class ConditionEvaluator(TokenStream tokens)
{
    private static readonly string[][] Precedence =
        [["||"], ["&&"], ["|"], ["^"], ["&"], ["==", "!="], ["<", "<=", ">", ">="], ["<<", ">>"], ["+", "-"], ["*", "/", "%"]];

    private static readonly Lexer Lexer = new([.. Precedence.SelectMany(level => level), "!", "~", "?", ":", "(", ")"]);

    public static bool IsTrue(List<Piece> condition, MacroTable macros, SourceSpan directive)
    {
        var text = new ExpandedText(directive.Source, macros.Expand(ReplaceDefined(condition, macros)));
        var tokens = new TokenStream(condition.Count > 0 ? Lexer.Scan(text) : [new Token(TokenKind.End, "", directive)]);
        long value = new ConditionEvaluator(tokens).Conditional(live: true);
        return tokens.AtEnd ? value != 0 : throw tokens.Unexpected("an operator");
    }

    private static List<Piece> ReplaceDefined(List<Piece> condition, MacroTable macros)
    {
        List<Piece> result = [];
        for (int i = 0; i < condition.Count; i++)
        {
            var piece = condition[i];
            if (piece.Text == "defined")
            {
                var (name, last) = condition.Skip(i + 1).Where(next => !next.IsSpace).Take(3).ToList() switch
                {
                    [{ Kind: PieceKind.Identifier } bare, ..] => (bare, bare),
                    [{ Text: "(" }, { Kind: PieceKind.Identifier } inner, { Text: ")" } close] => (inner, close),
                    _ => throw new InputException(DiagnosticCode.Preprocessor, piece.Place, "'defined' needs a macro's name"),
                };
                piece = new Piece(PieceKind.Number, macros.IsDefined(name.Text) ? "1" : "0", piece.Place);
                i = condition.IndexOf(last, i);
            }

            result.Add(piece);
        }

        return result;
    }

    private static long Apply(Token op, long a, long b, bool live) => op.Text switch
    {
        "/" or "%" when b == 0 => live ? throw new InputException(DiagnosticCode.Preprocessor, op.Place, "division by zero") : 0,
        "/" => b == -1 ? -a : a / b,
        "%" => b == -1 ? 0 : a % b,
        "*" => a * b,
        "+" => a + b,
        "-" => a - b,
        "<<" => a << (int)b,
        ">>" => a >> (int)b,
        "&" => a & b,
        "|" => a | b,
        "^" => a ^ b,
        _ => Compare(op.Text, a, b) ? 1 : 0,
    };

    private static bool Compare(string op, long a, long b) => op switch
    {
        "||" => a != 0 || b != 0,
        "&&" => a != 0 && b != 0,
        "==" => a == b,
        "!=" => a != b,
        "<" => a < b,
        "<=" => a <= b,
        ">" => a > b,
        _ => a >= b,
    };

    private static long Number(Token token)
    {
        string digits = token.Text.ToUpperInvariant().TrimEnd('U', 'L');
        var (radix, start) = digits switch { ['0', 'X', ..] => (16, 2), ['0', _, ..] => (8, 1), _ => (10, 0) };
        return Digits.Parse(digits[start..], radix) is { } value && value <= long.MaxValue ? (long)value
            : throw new InputException(DiagnosticCode.Preprocessor, token.Place, $"'{token.Text}' is not a 64-bit number");
    }

    // An operand that is not live is parsed, but its value does not matter.
    private long Conditional(bool live)
    {
        long condition = Binary(0, live);
        if (!tokens.Accept("?"))
        {
            return condition;
        }

        long then = Conditional(live && condition != 0);
        tokens.Expect(":");
        long otherwise = Conditional(live && condition == 0);
        return condition != 0 ? then : otherwise;
    }

    private long Binary(int level, bool live)
    {
        if (level == Precedence.Length)
        {
            return Unary(live);
        }

        long value = Binary(level + 1, live);
        while (Precedence[level].Contains(tokens.Current.Text))
        {
            var op = tokens.Take();
            bool decided = op.Text == (value != 0 ? "||" : "&&");
            value = Apply(op, value, Binary(level + 1, live && !decided), live);
        }

        return value;
    }

    private long Unary(bool live)
    {
        InputException.ThrowIfTooDeep(tokens.Current.Place);
        if (tokens.Current is not ({ Kind: TokenKind.Name or TokenKind.Number } or { Text: "!" or "~" or "-" or "+" or "(" }))
        {
            throw tokens.Unexpected("a number");
        }

        var token = tokens.Take();
        if (token.Text == "(")
        {
            long inner = Conditional(live);
            tokens.Expect(")");
            return inner;
        }

        return token.Text switch
        {
            "!" => Unary(live) == 0 ? 1 : 0,
            "~" => ~Unary(live),
            "-" => -Unary(live),
            "+" => Unary(live),
            _ => token.Kind == TokenKind.Number ? Number(token) : 0,
        };
    }
}
