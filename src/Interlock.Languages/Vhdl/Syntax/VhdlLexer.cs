using System.Text.RegularExpressions;
using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Vhdl.Syntax;

/// <summary>
/// Splits VHDL into tokens. Names and numbers are turned to lower case, because VHDL ignores case. Two kinds of
/// comment have a meaning: the PSL after <c>-- psl</c> is read as code, and the text between the pragmas
/// <c>translate_off</c> and <c>translate_on</c> is skipped, as a synthesis tool would skip it.
/// </summary>
internal sealed partial class VhdlLexer(SourceText source, DiagnosticBag diagnostics)
{
    /// <summary>The token that stands for <c>-- psl</c>.</summary>
    public const string PslMark = "--psl";

    /// <summary>A pattern for the space between two words of a directive, which may span comment lines.</summary>
    private const string Gap = @"[ \t]*(\r?\n[ \t]*--[ \t]*(psl[ \t]+)?|\r?\n[ \t]*(?<=:\s*))?";

    /// <summary>The longest come first, so the first that matches is the longest match.</summary>
    private static readonly string[] Symbols =
    [
        .. "?/= ?<= ?>= <-> |-> |=> [+] [->".Split(' '),
        .. "=> ** := /= >= <= <> ?? ?= ?< ?> << -> && [* [=".Split(' '),
        .. "& ' ( ) * + , - . / : ; < = > | [ ] ? { } ! @".Split(' '),
    ];

    private readonly string _text = source.Content;
    private readonly List<Token> _tokens = [];
    private int _position;

    /// <summary>In a directive that is written as a comment, how many brackets are open; else null.</summary>
    private int? _pslDepth;

    private ReadOnlySpan<char> Rest => _text.AsSpan(_position);

    public TokenStream Scan()
    {
        int previousEnd = 0;
        while (_position < _text.Length)
        {
            if (char.IsWhiteSpace(_text[_position]))
            {
                _position++;
            }
            else if (Rest.StartsWith("/*"))
            {
                SkipBlockComment();
            }
            else if (Rest.StartsWith("--"))
            {
                ReadLineComment();
            }
            else
            {
                AddToken(followsSpace: _position > previousEnd);
                previousEnd = _position;
            }
        }

        SourceSpan end = new(source, _text.AsSpan().TrimEnd().Length, 0);
        _tokens.Add(new Token(TokenKind.End, "", end));
        return new TokenStream(_tokens);
    }

    /// <summary>
    /// The <c>-- psl</c> that opens a directive. An ordinary comment may start with "PSL" too, so a directive is
    /// recognised by its first words, which may be on later comment lines, or by a semicolon at the end of the line.
    /// </summary>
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

    /// <summary>
    /// A comment that turns translation off or on, such as <c>-- pragma translate_off</c>. The short form
    /// <c>-- synthesis off</c> counts only if nothing follows, since a sentence may start like that.
    /// </summary>
    [GeneratedRegex(
        @"--[ \t]*(pragma|synthesis|synopsys|rtl_synthesis)[ \t]+"
            + @"((translate[_ ]|synthesis_)(?<state>off|on)\b|(?<state>off|on)[ \t\r]*(--|$))",
        RegexOptions.IgnoreCase | RegexOptions.Multiline
    )]
    private static partial Regex TranslationPragma();

    /// <summary>A line with an assertion or a PSL directive, up to the end of its keyword.</summary>
    [GeneratedRegex(
        @"^((?!--).)*\b(assert|assume|restrict|cover)\b|--[ \t]*psl\b",
        RegexOptions.IgnoreCase | RegexOptions.Multiline
    )]
    private static partial Regex LineWithDirective();

    /// <summary>A bit string such as <c>8x"ff"</c>, or a number such as <c>1.5e3</c> or <c>16#ff#</c>.</summary>
    [GeneratedRegex(
        @"\G(\d*([us]?[box]|d)""[^""\n]*""|\d[\d_]*(#[\w.]*#|\.\d[\d_]*)?(e[+-]?\d+)?)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex NumberOrBitString();

    private static bool IsNamePart(char character)
    {
        if (!char.IsLetterOrDigit(character))
        {
            return character == '_';
        }

        // A letter that only looks like an ASCII one is left as a stray character, so that the error can name it.
        return char.IsAscii(character) || Lookalikes.Describe(character) is null;
    }

    private static bool Turns(Match pragma, string state) =>
        pragma.Groups["state"].ValueSpan.Equals(state, StringComparison.OrdinalIgnoreCase);

    private int StartOfNextLine(int from)
    {
        int newline = _text.IndexOf('\n', from);
        return newline < 0 ? _text.Length : newline + 1;
    }

    private void SkipBlockComment()
    {
        int closing = _text.IndexOf("*/", _position + "/*".Length, StringComparison.Ordinal);
        if (closing < 0)
        {
            SourceSpan opening = new(source, _position, "/*".Length);
            throw new InputException(DiagnosticCode.Syntax, opening, "this comment is never closed");
        }

        _position = closing + "*/".Length;
    }

    /// <summary>Skips a comment that starts with <c>--</c>, or only its opening if PSL follows.</summary>
    private void ReadLineComment()
    {
        int afterDashes = _position + "--".Length;
        int nextLine = StartOfNextLine(_position);
        var words = _text.AsSpan(afterDashes..nextLine).TrimStart();

        bool continuesDirective = _pslDepth is not null && _text.AsSpan(0, _position).TrimEnd(" \t").EndsWith("\n");
        if (continuesDirective)
        {
            bool repeatsMark = words.StartsWith("psl ", StringComparison.OrdinalIgnoreCase);
            _position = repeatsMark ? nextLine - words.Length + "psl".Length : afterDashes;
            return;
        }

        // The two tests of the words spare most comments the regular expressions.
        if (words.StartsWith("psl", StringComparison.OrdinalIgnoreCase) && TryOpenPslDirective())
        {
            return;
        }

        if (words.Contains("off", StringComparison.OrdinalIgnoreCase))
        {
            var pragma = TranslationPragma().Match(_text, _position, nextLine - _position);
            if (pragma.Success && pragma.Index == _position && Turns(pragma, "off"))
            {
                SkipUntranslatedRegion(pragma);
                return;
            }
        }

        _position = nextLine;
    }

    private bool TryOpenPslDirective()
    {
        var mark = PslComment().Match(_text, _position);
        if (!mark.Success)
        {
            return false;
        }

        _tokens.Add(new Token(TokenKind.Symbol, PslMark, new SourceSpan(source, _position, mark.Length)));
        _position += mark.Length;
        _pslDepth = 0;
        return true;
    }

    /// <summary>Skips past the pragma that turns translation on again, and warns if an assertion is lost.</summary>
    private void SkipUntranslatedRegion(Match off)
    {
        var laterPragmas = TranslationPragma().Matches(_text, off.Index + off.Length);
        var on = laterPragmas.FirstOrDefault(pragma => Turns(pragma, "on"));
        if (on is null)
        {
            SourceSpan place = new(source, off.Index, off.Length);
            throw new InputException(DiagnosticCode.Syntax, place, "translation is never turned on again");
        }

        var directive = LineWithDirective().Match(_text, off.Index, on.Index - off.Index);
        if (directive.Success)
        {
            diagnostics.Warn(
                DiagnosticCode.Simulated,
                new SourceSpan(source, directive.Index + directive.Length - 1, 1),
                "this is not checked, because it lies where translation is off",
                "move it out of that region"
            );
        }

        _position = StartOfNextLine(on.Index);
    }

    private void AddToken(bool followsSpace)
    {
        int start = _position;
        var kind = ReadToken();
        string text = _text[start.._position];
        bool isExtendedIdentifier = text[0] == '\\';
        if (kind is TokenKind.Name or TokenKind.Number && !isExtendedIdentifier)
        {
            text = text.ToLowerInvariant();
        }

        _tokens.Add(new Token(kind, text, new SourceSpan(source, start, _position - start), followsSpace));

        // A directive in comments ends at the first semicolon outside brackets. Outside one, the depth stays null.
        _pslDepth = text switch
        {
            "(" or "{" => _pslDepth + 1,
            ")" or "}" => _pslDepth - 1,
            ";" when _pslDepth <= 0 => null,
            _ => _pslDepth,
        };
    }

    /// <summary>Moves past one token, and returns its kind.</summary>
    private TokenKind ReadToken()
    {
        char first = _text[_position];
        if (IsNamePart(first))
        {
            return ReadNameOrNumber();
        }

        return first switch
        {
            '\'' when TryReadCharacterLiteral() => TokenKind.Quoted,
            '"' when TryReadDelimited(first) => TokenKind.Quoted,
            '\\' when TryReadDelimited(first) => TokenKind.Name,
            _ => ReadSymbol(),
        };
    }

    private TokenKind ReadNameOrNumber()
    {
        // A bit string may start with one or two letters, as x"ff" and ux"ff" do.
        bool mayBeBitString = Rest[..Math.Min(3, Rest.Length)].Contains('"');
        if (char.IsAsciiDigit(_text[_position]) || mayBeBitString)
        {
            var number = NumberOrBitString().Match(_text, _position);
            if (number.Success)
            {
                _position += number.Length;
                return TokenKind.Number;
            }
        }

        while (_position < _text.Length && IsNamePart(_text[_position]))
        {
            _position++;
        }

        return TokenKind.Name;
    }

    private bool TryReadCharacterLiteral()
    {
        // Directly after a name, an apostrophe starts an attribute or a qualified expression, as in bit'('1').
        bool followsName =
            _tokens is [.., var previous]
            && previous.Place.End == _position
            && (previous.Text == ")" || VhdlKeywords.IsIdentifier(previous));
        if (followsName || Rest is not ['\'', _, '\'', ..])
        {
            return false;
        }

        _position += "'c'".Length;
        return true;
    }

    /// <summary>
    /// Moves past a string or an extended identifier, if it is closed on its line. Inside it, a doubled delimiter
    /// stands for the delimiter itself.
    /// </summary>
    private bool TryReadDelimited(char delimiter)
    {
        for (int index = _position + 1; index < _text.Length && _text[index] != '\n'; index++)
        {
            if (_text[index] != delimiter)
            {
                continue;
            }

            index++;
            bool isDoubled = index < _text.Length && _text[index] == delimiter;
            if (!isDoubled)
            {
                _position = index;
                return true;
            }
        }

        return false;
    }

    private TokenKind ReadSymbol()
    {
        char first = _text[_position];
        foreach (string symbol in Symbols)
        {
            if (symbol[0] == first && Rest.StartsWith(symbol))
            {
                _position += symbol.Length;
                return TokenKind.Symbol;
            }
        }

        _position += char.IsSurrogatePair(_text, _position) ? 2 : 1;
        return TokenKind.Stray;
    }
}
