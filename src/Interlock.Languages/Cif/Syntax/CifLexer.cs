using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Cif.Syntax;

/// <summary>
/// Cuts CIF into tokens. A name with dots is one token, as in <c>a.b</c>, <c>.a</c> and <c>^a</c>. A part of it keeps
/// the <c>$</c> by which it may be a keyword.
/// </summary>
internal sealed class CifLexer(SourceText source)
{
    /// <summary>The longest come first. The last line is for temporal formulas alone.</summary>
    private static readonly string[] Symbols =
    [
        .. "<=> <-> := <= >= != => -> .. @@ , ; : ' ! ? ~ * / < = > + - { } ( ) [ ] @".Split(' '),
        .. "& |".Split(' '),
    ];

    private static readonly (string Foreign, string Usual)[] SignsOfC = [("==", "="), ("&&", "and"), ("||", "or")];

    private static readonly HashSet<string> Keywords =
    [
        .. """
            abs acos acosh alg alphabet and any asin asinh atan atanh attr automaton bernoulli beta binomial bool break
            case cbrt ceil const constant cont continue controllable cos cosh def del der dict disables disc dist div do
            edge elif else empty end enum equation erlang event exp exponential false file final floor fmt for func
            gamma geometric goto group id if import in initial input int invariant list ln location log lognormal marked
            max min mod monitor namespace needs normal not now or plant poisson pop post pow pre print printfile random
            real requirement return round sample scale self set sign sin sinh size sqrt string sub supervisor svgcopy
            svgfile svgin svgmove svgout switch tan tanh tau text time to triangle true tuple type uncontrollable
            uniform urgent value void weibull when while
            """.Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries),
    ];

    private readonly string _text = source.Content;
    private int _position;

    public static bool IsKeyword(string word) => Keywords.Contains(word);

    public TokenStream Scan()
    {
        List<Token> tokens = [];
        int previousEnd = 0;
        for (SkipBlanks(); _position < _text.Length; SkipBlanks())
        {
            int start = _position;
            var kind = ScanToken();
            SourceSpan place = new(source, start, _position - start);
            tokens.Add(new Token(kind, _text[start.._position], place, FollowsSpace: start > previousEnd));
            previousEnd = _position;
        }

        tokens.Add(new Token(TokenKind.End, "", new SourceSpan(source, previousEnd, 0)));
        return new TokenStream(tokens);
    }

    private char CharacterAt(int ahead) => _position + ahead < _text.Length ? _text[_position + ahead] : '\0';

    private bool IsAt(string text) => _text.AsSpan(_position).StartsWith(text);

    private bool StartsIdentifier(int ahead)
    {
        char first = CharacterAt(CharacterAt(ahead) == '$' ? ahead + 1 : ahead);
        return char.IsAsciiLetter(first) || first == '_';
    }

    private void SkipWhile(Func<char, bool> belongs)
    {
        while (_position < _text.Length && belongs(_text[_position]))
        {
            _position++;
        }
    }

    private void SkipBlanks()
    {
        while (true)
        {
            SkipWhile(character => character is ' ' or '\t' or '\r' or '\n');
            if (IsAt("//"))
            {
                SkipWhile(character => character != '\n');
            }
            else if (IsAt("/*"))
            {
                int end = _text.IndexOf("*/", _position + 2, StringComparison.Ordinal);
                if (end < 0)
                {
                    throw new InputException(
                        DiagnosticCode.Syntax,
                        new SourceSpan(source, _position, 2),
                        "this comment never ends"
                    );
                }

                _position = end + 2;
            }
            else
            {
                return;
            }
        }
    }

    private TokenKind ScanToken()
    {
        char first = CharacterAt(0);
        if (StartsIdentifier(0) || (first is '.' or '^' && StartsIdentifier(1)))
        {
            ScanName();
            return TokenKind.Name;
        }

        if (char.IsAsciiDigit(first))
        {
            ScanNumber();
            return TokenKind.Number;
        }

        if (first == '"')
        {
            ScanString();
            return TokenKind.Quoted;
        }

        RefuseSignsOfC();
        string? symbol = Array.Find(Symbols, IsAt);
        _position += symbol?.Length ?? (char.IsSurrogatePair(_text, _position) ? 2 : 1);
        return symbol is null ? TokenKind.Stray : TokenKind.Symbol;
    }

    private void RefuseSignsOfC()
    {
        foreach (var (foreign, usual) in SignsOfC)
        {
            if (IsAt(foreign))
            {
                SourceSpan place = new(source, _position, foreign.Length);
                throw new InputException(DiagnosticCode.Syntax, place, $"CIF has no '{foreign}'", $"write '{usual}'");
            }
        }
    }

    private void ScanName()
    {
        do
        {
            _position += CharacterAt(0) is '.' or '^' ? 1 : 0;
            _position += CharacterAt(0) == '$' ? 1 : 0;
            SkipWhile(character => char.IsAsciiLetterOrDigit(character) || character == '_');
        } while (CharacterAt(0) == '.' && StartsIdentifier(1));
    }

    private void ScanNumber()
    {
        SkipWhile(char.IsAsciiDigit);
        if (CharacterAt(0) == '.' && char.IsAsciiDigit(CharacterAt(1)))
        {
            _position++;
            SkipWhile(char.IsAsciiDigit);
        }

        int firstDigit = CharacterAt(1) is '+' or '-' ? 2 : 1;
        if (CharacterAt(0) is 'e' or 'E' && char.IsAsciiDigit(CharacterAt(firstDigit)))
        {
            _position += firstDigit;
            SkipWhile(char.IsAsciiDigit);
        }
    }

    private void ScanString()
    {
        SourceSpan opening = new(source, _position, 1);
        _position++;
        while (CharacterAt(0) != '"')
        {
            if (CharacterAt(0) is '\n' or '\0')
            {
                throw new InputException(DiagnosticCode.Syntax, opening, "this string does not end on its line");
            }

            _position += CharacterAt(0) == '\\' ? 2 : 1;
        }

        _position++;
    }
}
