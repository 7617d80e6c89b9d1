using Interlock.Core.Text;

namespace Interlock.Languages.Preprocessing;

/// <summary>The comments that a language has beside C's.</summary>
internal enum CommentStyle
{
    C,

    /// <summary>
    /// Also <c>--</c> and <c>/-- --/</c>. Two slashes that follow a name are an operator, and double quotes
    /// enclose a name, which has no escapes.
    /// </summary>
    Smv,
}

/// <summary>
/// Cuts a file into tokens, a line at a time. Comments become blanks. A backslash at the end of a line splices
/// the next one on, even in the middle of a token or a comment.
/// </summary>
internal sealed class LineScanner(SourceText source, CommentStyle style)
{
    private static readonly string[] Characters = [.. Enumerable.Range(0, 128).Select(code => $"{(char)code}")];

    private readonly string _text = source.Content;

    /// <summary>Just after the last character that was taken. A splice may start here.</summary>
    private int _at;

    /// <summary>The next line, with its line end; empty at the end of the file.</summary>
    public List<PreprocessorToken> ReadLine()
    {
        List<PreprocessorToken> line = [];
        while (line is not [.., { Kind: PreprocessorTokenKind.LineEnd }])
        {
            _at = AfterSplices(_at);
            if (_at == _text.Length)
            {
                break;
            }

            int start = _at;
            var kind = Scan();
            line.Add(new PreprocessorToken(kind, TextSince(start, kind), new SourceSpan(source, start, _at - start)));
        }

        return line;
    }

    private static bool IsNamePart(char c) => char.IsAsciiLetterOrDigit(c) || c is '_' or '$';

    private static bool IsBlank(char c) => c is ' ' or '\t' or '\f' or '\v';

    private string TextSince(int start, PreprocessorTokenKind kind)
    {
        var written = _text.AsSpan(start.._at);
        if (kind == PreprocessorTokenKind.Blank)
        {
            // What follows a comment of several lines starts a line, and in Promela that may end a statement.
            return written[0] == '/' && written.Contains('\n') ? "\n" : " ";
        }

        if (written is [< (char)128 and var only])
        {
            return Characters[only];
        }

        if (!written.Contains('\n'))
        {
            return _text[start.._at];
        }

        List<char> spliced = [];
        for (int at = start; at < _at; at = AfterSplices(at + 1))
        {
            spliced.Add(_text[at]);
        }

        return new string([.. spliced]);
    }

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

    private PreprocessorTokenKind Scan()
    {
        char first = _text[_at];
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

        if (first is '/' or '-' && SkipComment())
        {
            return PreprocessorTokenKind.Blank;
        }

        if (first is '"' or '\'' && SkipQuoted(first))
        {
            return PreprocessorTokenKind.Quoted;
        }

        if (!Skip("##"))
        {
            _at++;
        }

        return first == '\n' ? PreprocessorTokenKind.LineEnd : PreprocessorTokenKind.Punctuation;
    }

    private bool SkipComment()
    {
        bool isSmv = style == CommentStyle.Smv;
        if (SkipBlock("/*", "*/") || (isSmv && SkipBlock("/--", "--/")))
        {
            return true;
        }

        if (isSmv && Skip("--"))
        {
            // SMV's own comment ends with its line, whatever its last character is.
            int end = _text.IndexOf('\n', _at);
            _at = end < 0 ? _text.Length : end;
            return true;
        }

        bool followsName = _at > 0 && (IsNamePart(_text[_at - 1]) || _text[_at - 1] == ']');
        if ((isSmv && followsName) || !Skip("//"))
        {
            return false;
        }

        SkipWhile(c => c != '\n');
        return true;
    }

    private bool SkipBlock(string open, string close)
    {
        int start = _at;
        if (!Skip(open))
        {
            return false;
        }

        for (; _at < _text.Length; _at++)
        {
            if (_text[_at] == close[0] && Skip(close))
            {
                return true;
            }
        }

        var place = new SourceSpan(source, start, open.Length);
        throw new InputException(DiagnosticCode.Syntax, place, "this comment never ends", $"close it with '{close}'");
    }

    private bool SkipQuoted(char quote)
    {
        bool hasEscapes = style == CommentStyle.C || quote == '\'';
        bool isEscaped = false;
        for (int at = AfterSplices(_at + 1); at < _text.Length && _text[at] != '\n'; at = AfterSplices(at + 1))
        {
            if (_text[at] == quote && !isEscaped)
            {
                _at = at + 1;
                return true;
            }

            isEscaped = hasEscapes && !isEscaped && _text[at] == '\\';
        }

        return false;
    }

    private bool Skip(string expected)
    {
        int at = _at;
        foreach (char wanted in expected)
        {
            at = AfterSplices(at);
            if (at == _text.Length || _text[at++] != wanted)
            {
                return false;
            }
        }

        _at = at;
        return true;
    }

    private void SkipWhile(Func<char, bool> test)
    {
        for (int at = AfterSplices(_at); at < _text.Length && test(_text[at]); at = AfterSplices(_at))
        {
            _at = at + 1;
        }
    }
}
