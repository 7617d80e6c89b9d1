using Interlock.Core.Text;

namespace Interlock.Languages.Aiger;

/// <summary>A literal as the file numbers it, with where it is written.</summary>
internal readonly record struct PlacedLiteral(int Code, int Start);

/// <summary>The sections of an AIGER 1.9 file, in ASCII or binary.</summary>
internal sealed class AigerFile
{
    private const int MostVariables = 1 << 25;

    private readonly SourceText _source;
    private readonly string _text;
    private int _at;

    public AigerFile(SourceText source)
    {
        (_source, _text) = (source, source.Content);
        bool isBinary = _text.StartsWith("aig ", StringComparison.Ordinal);
        _at = isBinary || _text.StartsWith("aag ", StringComparison.Ordinal) ? 3 : throw Expected("'aag' or 'aig'");
        int[] counts = new int[9];
        for (int i = 0; i < counts.Length && (i < 5 || !AtLineEnd()); i++)
        {
            counts[i] = Number(MostVariables, "a count").Code;
        }

        EndLine();
        Variables = counts[0];
        if (isBinary ? counts[1] + counts[2] + counts[4] != Variables : counts[1] + counts[2] + counts[4] > Variables)
        {
            throw new InputException(
                DiagnosticCode.Syntax,
                PlaceOf(new PlacedLiteral(Variables, 4)),
                $"the header has {counts[1] + counts[2] + counts[4]} inputs, latches and gates, but {Variables} variables"
            );
        }

        int implicitCode = 0;
        PlacedLiteral Defined() => isBinary ? new PlacedLiteral(implicitCode += 2, 0) : Literal();
        Inputs = isBinary ? [.. Enumerable.Range(0, counts[1]).Select(_ => Defined())] : Lines(counts[1], Literal);
        Latches = Lines(counts[2], () => (Defined(), Literal(), AtLineEnd() ? default : Literal()));
        (Outputs, Bad, Constraints) = (Lines(counts[3], Literal), Lines(counts[5], Literal), Lines(counts[6], Literal));
        Justice = Lines(counts[7], () => Number(MostVariables, "a count"))
            .ConvertAll(size => (size, Lines(size.Code, Literal)));
        Fairness = Lines(counts[8], Literal);
        Gates = !isBinary
            ? Lines(counts[4], () => (Literal(), Literal(), Literal()))
            :
            [
                .. Enumerable
                    .Range(0, counts[4])
                    .Select(_ =>
                        Defined() is var gate && Below(gate.Code, 1) is var left
                            ? (gate, left, Below(left.Code, 0))
                            : default
                    ),
            ];
        ReadSymbols(
            new()
            {
                ['i'] = counts[1],
                ['l'] = counts[2],
                ['o'] = counts[3],
                ['b'] = counts[5],
                ['c'] = counts[6],
                ['j'] = counts[7],
                ['f'] = counts[8],
            },
            isBinary
        );
    }

    public int Variables { get; }

    public List<PlacedLiteral> Inputs { get; }

    public List<(PlacedLiteral Current, PlacedLiteral Next, PlacedLiteral Initial)> Latches { get; }

    public List<PlacedLiteral> Outputs { get; }

    public List<PlacedLiteral> Bad { get; }

    public List<PlacedLiteral> Constraints { get; }

    public List<(PlacedLiteral Size, List<PlacedLiteral> Literals)> Justice { get; }

    public List<PlacedLiteral> Fairness { get; }

    public List<(PlacedLiteral Gate, PlacedLiteral Left, PlacedLiteral Right)> Gates { get; }

    /// <summary>The names, by a section's letter and an index, as in <c>i0</c>.</summary>
    public Dictionary<string, string> Symbols { get; } = [];

    /// <summary>The lines after the <c>c</c>, each with where it starts.</summary>
    public List<(string Text, int Start)> Comments { get; } = [];

    public SourceSpan PlaceOf(PlacedLiteral mention) =>
        new(_source, mention.Start, mention.Start == 0 ? 0 : $"{mention.Code}".Length);

    private InputException Expected(string what) =>
        new(
            DiagnosticCode.Syntax,
            new SourceSpan(_source, _at, 0),
            $"expected {what}{(_at == _text.Length ? ", but the file ends" : "")}"
        );

    private List<T> Lines<T>(int count, Func<T> read)
    {
        List<T> items = [];
        for (; items.Count < count; EndLine())
        {
            items.Add(read());
        }

        return items;
    }

    private bool AtLineEnd()
    {
        while (_at < _text.Length && _text[_at] is ' ' or '\t')
        {
            _at++;
        }

        return _at == _text.Length || _text[_at] == '\n';
    }

    private void EndLine() =>
        _at = AtLineEnd() ? Math.Min(_at + 1, _text.Length) : throw Expected("the end of the line");

    private PlacedLiteral Literal() => Number((2 * Variables) + 1, "a literal");

    private PlacedLiteral Number(int largest, string what)
    {
        AtLineEnd();
        int start = _at,
            value = 0;
        for (; _at < _text.Length && char.IsAsciiDigit(_text[_at]) && value <= largest; _at++)
        {
            value = (10 * value) + _text[_at] - '0';
        }

        if (_at == start || value > largest)
        {
            _at = start;
            throw Expected(value > largest ? $"{what} of at most {largest:N0}" : what);
        }

        return new PlacedLiteral(value, start);
    }

    /// <summary>In the binary form, an operand is given by its distance below another literal, seven bits to a byte.</summary>
    private PlacedLiteral Below(int code, int least)
    {
        long distance = 0;
        for (int shift = 0; shift < 35 && _at < _text.Length; shift += 7)
        {
            distance |= (long)(_text[_at] & 0x7F) << shift;
            if (_text[_at++] < 0x80 && distance >= least && distance <= code)
            {
                return new PlacedLiteral(code - (int)distance, 0);
            }

            shift = _text[_at - 1] < 0x80 ? 35 : shift;
        }

        throw new InputException(
            DiagnosticCode.Syntax,
            new SourceSpan(_source, 0, 3),
            $"the gates are cut short or damaged, at byte {_at}"
        );
    }

    private void ReadComments()
    {
        foreach (var line in _text.AsSpan(_at).Split('\n'))
        {
            var (offset, length) = line.GetOffsetAndLength(_text.Length - _at);
            Comments.Add((_text.Substring(_at + offset, length), _at + offset));
        }
    }

    private void ReadSymbols(Dictionary<char, int> counts, bool isBinary)
    {
        for (; !_text.AsSpan(_at).IsWhiteSpace(); EndLine())
        {
            char kind = counts.ContainsKey(_text[_at])
                ? _text[_at++]
                : throw Expected("a symbol such as 'i0 name', or 'c' before the comments");
            if (kind == 'c' && (_at == _text.Length || !char.IsAsciiDigit(_text[_at])))
            {
                ReadComments();
                return;
            }

            int index = Number(counts[kind] - 1, "an index").Code,
                end = _text.IndexOf('\n', _at) is >= 0 and int found ? found : _text.Length;
            if (Symbols.ContainsKey($"{kind}{index}"))
            {
                var place = new SourceSpan(_source, _at, end - _at);
                throw new InputException(DiagnosticCode.DuplicateName, place, $"{kind}{index} is given a second name");
            }

            string name = _text[_at..end].Trim();
            (Symbols[$"{kind}{index}"], _at) = (
                isBinary ? System.Text.Encoding.UTF8.GetString(System.Text.Encoding.Latin1.GetBytes(name)) : name,
                end
            );
        }
    }
}
