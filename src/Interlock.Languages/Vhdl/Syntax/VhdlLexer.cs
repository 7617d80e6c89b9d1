using System.Text.RegularExpressions;
using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Vhdl.Syntax;

/// <summary>Cuts VHDL into tokens, with names in lower case. It reads the PSL in comments, and leaves out what synthesis is told to.</summary>
internal sealed partial class VhdlLexer(SourceText source, DiagnosticBag diagnostics)
{
    /// <summary>The token that stands for <c>-- psl</c>.</summary>
    public const string PslMark = "--psl";

    /// <summary>A pattern for the space between two words of a directive in comments.</summary>
    private const string Gap = @"[ \t]*(\r?\n[ \t]*--[ \t]*(psl[ \t]+)?|\r?\n[ \t]*(?<=:\s*))?";

    private static readonly string[] Symbols =
    [
        "?/=",
        "?<=",
        "?>=",
        "<->",
        "|->",
        "|=>",
        "[+]",
        "[->",
        "=>",
        "**",
        ":=",
        "/=",
        ">=",
        "<=",
        "<>",
        "??",
        "?=",
        "?<",
        "?>",
        "<<",
        "->",
        "&&",
        "[*",
        "[=",
        "&",
        "'",
        "(",
        ")",
        "*",
        "+",
        ",",
        "-",
        ".",
        "/",
        ":",
        ";",
        "<",
        "=",
        ">",
        "|",
        "[",
        "]",
        "?",
        "{",
        "}",
        "!",
        "@",
    ];

    private readonly string _text = source.Content;
    private readonly List<Token> _tokens = [];
    private int _at;

    /// <summary>In a directive that is written as a comment, how many brackets are open; else null.</summary>
    private int? _pslDepth;

    public TokenStream Scan()
    {
        for (int end = 0; _at < _text.Length; )
        {
            if (char.IsWhiteSpace(_text[_at]))
            {
                _at++;
            }
            else if (!SkipComment())
            {
                int start = _at;
                var kind = Read();
                string spelling = _text[start.._at];
                Add(
                    new Token(
                        kind,
                        kind is TokenKind.Name or TokenKind.Number && spelling[0] != '\\'
                            ? spelling.ToLowerInvariant()
                            : spelling,
                        new SourceSpan(source, start, _at - start),
                        start > end
                    )
                );
                end = _at;
            }
        }

        _tokens.Add(new Token(TokenKind.End, "", new SourceSpan(source, _text.AsSpan().TrimEnd().Length, 0)));
        return new TokenStream(_tokens);
    }

    // Prose may start with "PSL" too. A directive is known by its first words, which may be on later lines of comment,
    // or by its semicolon.
    [GeneratedRegex(
        @"\G--[ \t]*psl\b(?="
            + Gap
            + @"((\w+"
            + Gap
            + ":"
            + Gap
            + @")?"
            + @"(assert|assume|restrict|cover|fairness|strong\s+fairness)\b|default\s+clock"
            + @"|(property|sequence|endpoint)\s+\w+"
            + Gap
            + @"(is\b|\(|=))|[ \t][^\n]*;[ \t\r]*$)",
        RegexOptions.IgnoreCase | RegexOptions.Multiline
    )]
    private static partial Regex PslComment();

    // "-- synthesis off" counts only as a whole line, since a sentence may start like that.
    [GeneratedRegex(
        @"--[ \t]*(pragma|synthesis|synopsys|rtl_synthesis)[ \t]+"
            + @"((translate[_ ]|synthesis_)(?<state>off|on)\b|(?<state>off|on)[ \t\r]*(--|$))",
        RegexOptions.IgnoreCase | RegexOptions.Multiline
    )]
    private static partial Regex Pragma();

    [GeneratedRegex(
        @"^((?!--).)*\b(assert|assume|restrict|cover)\b|--[ \t]*psl\b",
        RegexOptions.IgnoreCase | RegexOptions.Multiline
    )]
    private static partial Regex Directive();

    [GeneratedRegex(
        @"\G(\d*([us]?[box]|d)""[^""\n]*""|\d[\d_]*(#[\w.]*#|\.\d[\d_]*)?(e[+-]?\d+)?)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Numeral();

    private static bool IsNamePart(char c) =>
        c == '_' || (char.IsLetterOrDigit(c) && (char.IsAscii(c) || Lookalikes.Describe(c) is null));

    private void Add(Token token)
    {
        _tokens.Add(token);
        _pslDepth = token.Text switch
        {
            "(" or "{" => _pslDepth + 1,
            ")" or "}" => _pslDepth - 1,
            ";" when _pslDepth <= 0 => null,
            _ => _pslDepth,
        };
    }

    private int After(string end, int from) =>
        _text.IndexOf(end, from, StringComparison.Ordinal) is >= 0 and int found ? found + end.Length : -1;

    private bool SkipComment()
    {
        if (_text.AsSpan(_at).StartsWith("/*"))
        {
            _at = After("*/", _at + 2) is > 0 and int end
                ? end
                : throw new InputException(
                    DiagnosticCode.Syntax,
                    new SourceSpan(source, _at, 2),
                    "this comment is never closed"
                );
            return true;
        }

        if (!_text.AsSpan(_at).StartsWith("--"))
        {
            return false;
        }

        int lineEnd = After("\n", _at) is > 0 and int found ? found : _text.Length;
        var words = _text.AsSpan((_at + 2)..lineEnd).TrimStart();
        if (_pslDepth is not null && _text.AsSpan(0, _at).TrimEnd(" \t").EndsWith("\n"))
        {
            // A directive goes on in the next line's comment.
            _at = words.StartsWith("psl ", StringComparison.OrdinalIgnoreCase) ? lineEnd - words.Length + 3 : _at + 2;
        }
        else if (
            words.StartsWith("psl", StringComparison.OrdinalIgnoreCase)
            && PslComment().Match(_text, _at) is { Success: true } mark
        )
        {
            _tokens.Add(new Token(TokenKind.Symbol, PslMark, new SourceSpan(source, _at, mark.Length)));
            (_at, _pslDepth) = (_at + mark.Length, 0);
        }
        else
        {
            _at =
                words.Contains("off", StringComparison.OrdinalIgnoreCase)
                && Pragma().Match(_text, _at, lineEnd - _at) is { Success: true } off
                && off.Index == _at
                && off.Groups["state"].Length == 3
                    ? SkipRegion(off)
                    : lineEnd;
        }

        return true;
    }

    private int SkipRegion(Match off)
    {
        var on = Pragma()
            .Matches(_text, off.Index + off.Length)
            .FirstOrDefault(match => match.Groups["state"].Length == 2)
            ?? throw new InputException(
                DiagnosticCode.Syntax,
                new SourceSpan(source, off.Index, off.Length),
                "translation is never turned on again"
            );
        if (Directive().Match(_text, off.Index, on.Index - off.Index) is { Success: true } directive)
        {
            diagnostics.Warn(
                DiagnosticCode.Simulated,
                new SourceSpan(source, directive.Index + directive.Length - 1, 1),
                "this is not checked, because it lies where translation is off",
                "move it out of that region"
            );
        }

        return After("\n", on.Index) is > 0 and int end ? end : _text.Length;
    }

    private TokenKind Read()
    {
        char first = _text[_at];
        if (IsNamePart(first))
        {
            if (
                (char.IsAsciiDigit(first) || _text.AsSpan(_at, Math.Min(3, _text.Length - _at)).Contains('"'))
                && Numeral().Match(_text, _at) is { Success: true } numeral
            )
            {
                _at += numeral.Length;
                return TokenKind.Number;
            }

            while (_at < _text.Length && IsNamePart(_text[_at]))
            {
                _at++;
            }

            return TokenKind.Name;
        }

        // After a name, an apostrophe starts an attribute.
        bool followsName =
            _tokens is [.., { Text: ")" or "all" } or { Kind: TokenKind.Name }]
            && _tokens[^1].Place.End == _at
            && (_tokens[^1].Text == ")" || !Keywords.IsReserved(_tokens[^1]));
        if (first == '\'' && !followsName && _at + 2 < _text.Length && _text[_at + 2] == '\'')
        {
            _at += 3;
            return TokenKind.Quoted;
        }

        for (int end = _at + 1; first is '"' or '\\' && end < _text.Length && _text[end] != '\n'; end++)
        {
            if (_text[end] == first && (++end == _text.Length || _text[end] != first))
            {
                _at = end;
                return first == '"' ? TokenKind.Quoted : TokenKind.Name;
            }
        }

        string? symbol = Array.Find(Symbols, own => own[0] == first && _text.AsSpan(_at).StartsWith(own));
        _at += symbol?.Length ?? (char.IsSurrogatePair(_text, _at) ? 2 : 1);
        return symbol is null ? TokenKind.Stray : TokenKind.Symbol;
    }
}
