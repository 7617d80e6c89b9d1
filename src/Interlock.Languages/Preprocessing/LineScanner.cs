using Interlock.Core.Text;

namespace Interlock.Languages.Preprocessing;

/// <summary>
/// Cuts a file into tokens, a line at a time. Comments become blanks. A backslash at the end of a line splices
/// the next one on, even in the middle of a token or a comment.
/// </summary>
internal sealed class LineScanner(SourceText source, CommentStyle style)
{
    /// <summary>Most tokens are one ASCII character, and share these strings.</summary>
    private static readonly string[] AsciiStrings = [.. Enumerable.Range(0, 128).Select(code => $"{(char)code}")];

    private readonly string _text = source.Content;

    /// <summary>Just after the last character that was taken. A splice may start here.</summary>
    private int _position;

    public static bool IsNamePart(char character) => char.IsAsciiLetterOrDigit(character) || character is '_' or '$';

    /// <summary>The next line, with its line end; empty at the end of the file.</summary>
    public List<PreprocessorToken> ReadLine()
    {
        List<PreprocessorToken> line = [];
        while (line is not [.., { Kind: PreprocessorTokenKind.LineEnd }])
        {
            _position = AfterSplices(_position);
            if (_position == _text.Length)
            {
                break;
            }

            int start = _position;
            var kind = ScanToken();
            line.Add(
                new PreprocessorToken(kind, TextSince(start, kind), new SourceSpan(source, start, _position - start))
            );
        }

        return line;
    }

    private static bool IsBlank(char character) => character is ' ' or '\t' or '\f' or '\v';

    private string TextSince(int start, PreprocessorTokenKind kind)
    {
        var written = _text.AsSpan(start.._position);
        if (kind == PreprocessorTokenKind.Blank)
        {
            // What follows a comment of several lines starts a line, and in Promela that may end a statement.
            return written[0] == '/' && written.Contains('\n') ? "\n" : " ";
        }

        if (written.Length == 1 && char.IsAscii(written[0]))
        {
            return AsciiStrings[written[0]];
        }

        if (!written.Contains('\n'))
        {
            return _text[start.._position];
        }

        // The token spans a splice, which is no part of its text.
        List<char> spliced = [];
        for (int at = start; at < _position; at = AfterSplices(at + 1))
        {
            spliced.Add(_text[at]);
        }

        return new string([.. spliced]);
    }

    /// <summary>Skips any line splices at a position. As in cpp, blanks may follow the backslash.</summary>
    private int AfterSplices(int at)
    {
        while (at < _text.Length && _text[at] == '\\')
        {
            int end = at + 1;
            while (end < _text.Length && IsBlank(_text[end]))
            {
                end++;
            }

            if (end == _text.Length || _text[end] != '\n')
            {
                break;
            }

            at = end + 1;
        }

        return at;
    }

    /// <summary>Moves past one token, and gives its kind.</summary>
    private PreprocessorTokenKind ScanToken()
    {
        char first = _text[_position];
        if (IsNamePart(first))
        {
            SkipWhile(IsNamePart);
            return char.IsAsciiDigit(first) ? PreprocessorTokenKind.Number : PreprocessorTokenKind.Identifier;
        }

        if (IsBlank(first))
        {
            SkipWhile(IsBlank);
            return PreprocessorTokenKind.Blank;
        }

        if (first is '/' or '-' && TrySkipComment())
        {
            return PreprocessorTokenKind.Blank;
        }

        if (first is '"' or '\'' && TrySkipQuoted(first))
        {
            return PreprocessorTokenKind.Quoted;
        }

        if (!TrySkip("##"))
        {
            _position++;
        }

        return first == '\n' ? PreprocessorTokenKind.LineEnd : PreprocessorTokenKind.Punctuation;
    }

    private bool TrySkipComment()
    {
        bool isSmv = style == CommentStyle.Smv;
        if (TrySkipBlockComment("/*", "*/") || (isSmv && TrySkipBlockComment("/--", "--/")))
        {
            return true;
        }

        if (isSmv && TrySkip("--"))
        {
            // SMV's own comment ends with its line, whatever its last character is.
            int end = _text.IndexOf('\n', _position);
            _position = end < 0 ? _text.Length : end;
            return true;
        }

        bool followsName = _position > 0 && (IsNamePart(_text[_position - 1]) || _text[_position - 1] == ']');
        if ((isSmv && followsName) || !TrySkip("//"))
        {
            return false;
        }

        SkipWhile(character => character != '\n');
        return true;
    }

    private bool TrySkipBlockComment(string open, string close)
    {
        int start = _position;
        if (!TrySkip(open))
        {
            return false;
        }

        for (; _position < _text.Length; _position++)
        {
            if (_text[_position] == close[0] && TrySkip(close))
            {
                return true;
            }
        }

        var place = new SourceSpan(source, start, open.Length);
        throw new InputException(DiagnosticCode.Syntax, place, "this comment never ends", $"close it with '{close}'");
    }

    private bool TrySkipQuoted(char quote)
    {
        bool hasEscapes = style == CommentStyle.C || quote == '\'';
        bool isEscaped = false;
        int at = AfterSplices(_position + 1);
        while (at < _text.Length && _text[at] != '\n')
        {
            if (_text[at] == quote && !isEscaped)
            {
                _position = at + 1;
                return true;
            }

            isEscaped = hasEscapes && !isEscaped && _text[at] == '\\';
            at = AfterSplices(at + 1);
        }

        return false;
    }

    private bool TrySkip(string expected)
    {
        int at = _position;
        foreach (char wanted in expected)
        {
            at = AfterSplices(at);
            if (at == _text.Length || _text[at] != wanted)
            {
                return false;
            }

            at++;
        }

        _position = at;
        return true;
    }

    private void SkipWhile(Func<char, bool> isSkipped)
    {
        int next = AfterSplices(_position);
        while (next < _text.Length && isSkipped(_text[next]))
        {
            _position = next + 1;
            next = AfterSplices(_position);
        }
    }
}
