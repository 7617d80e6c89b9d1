using Interlock.Core.Text;

namespace Interlock.Languages.Preprocessing;

/// <summary>The comments that a language has beside C's.</summary>
internal enum CommentStyle
{
    C,

    /// <summary>Also <c>--</c> and <c>/-- --/</c>. Two slashes that follow a name are an operator.</summary>
    Smv,
}

/// <summary>Cuts a file into pieces, a line at a time. Comments become blanks, and a backslash joins two lines.</summary>
internal sealed class PieceScanner(SourceText source, CommentStyle style)
{
    private static readonly string[] Characters = [.. Enumerable.Range(0, 128).Select(code => ((char)code).ToString())];

    private readonly string _text = source.Content;
    private int _at;

    /// <summary>The next line, with its line end; empty at the end of the file.</summary>
    public List<Piece> ReadLine()
    {
        List<Piece> line = [];
        while (_at < _text.Length && line is not [.., { Kind: PieceKind.LineEnd }])
        {
            int start = _at;
            var kind = Scan();
            string text = kind == PieceKind.Blank ? " " : _at == start + 1 && _text[start] < 128 ? Characters[_text[start]] : _text[start.._at];
            line.Add(new Piece(kind, text, new SourceSpan(source, start, _at - start)));
        }

        return line;
    }

    private static bool IsNamePart(char c) => char.IsAsciiLetterOrDigit(c) || c == '_';

    private PieceKind Scan()
    {
        char first = _text[_at];
        if (IsNamePart(first))
        {
            SkipWhile(IsNamePart);
            return char.IsAsciiDigit(first) ? PieceKind.Number : PieceKind.Identifier;
        }

        if (first is ' ' or '\t' or '\f' or '\v')
        {
            SkipWhile(c => c is ' ' or '\t' or '\f' or '\v');
            return PieceKind.Blank;
        }

        if (SkipComment() || Skip("\\\n"))
        {
            return PieceKind.Blank;
        }

        if (first is '"' or '\'' && SkipQuoted(first))
        {
            return PieceKind.Quoted;
        }

        _at += _text.AsSpan(_at).StartsWith("##") ? 2 : 1;
        return first == '\n' ? PieceKind.LineEnd : PieceKind.Punctuation;
    }

    private bool SkipComment()
    {
        bool smv = style == CommentStyle.Smv;
        if (SkipBlock("/*", "*/") || (smv && SkipBlock("/--", "--/")))
        {
            return true;
        }

        bool followsName = _at > 0 && (IsNamePart(_text[_at - 1]) || _text[_at - 1] == ']');
        if ((smv && Skip("--")) || (!(smv && followsName) && Skip("//")))
        {
            SkipWhile(c => c != '\n');
            return true;
        }

        return false;
    }

    private bool SkipBlock(string open, string close)
    {
        if (!Skip(open))
        {
            return false;
        }

        int end = _text.IndexOf(close, _at, StringComparison.Ordinal);
        if (end < 0)
        {
            var place = new SourceSpan(source, _at - open.Length, open.Length);
            _at = _text.Length;
            throw new InputException(DiagnosticCode.Syntax, place, "this comment never ends", $"close it with '{close}'");
        }

        _at = end + close.Length;
        return true;
    }

    private bool SkipQuoted(char quote)
    {
        for (int end = _at + 1; end < _text.Length && _text[end] != '\n'; end += _text[end] == '\\' ? 2 : 1)
        {
            if (_text[end] == quote)
            {
                _at = end + 1;
                return true;
            }
        }

        return false;
    }

    private bool Skip(string expected)
    {
        bool found = _text.AsSpan(_at).StartsWith(expected);
        _at += found ? expected.Length : 0;
        return found;
    }

    private void SkipWhile(Func<char, bool> test)
    {
        while (_at < _text.Length && test(_text[_at]))
        {
            _at++;
        }
    }
}
