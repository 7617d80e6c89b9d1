using System.Text;
using Interlock.Core.Text;

namespace Interlock.Languages.Aiger;

/// <summary>
/// Parses AIGER 1.9, in the ASCII format (<c>aag</c>) and in the binary one (<c>aig</c>). A binary file comes as
/// Latin-1 text, so that each character is one byte. The two formats differ in little: the binary one numbers inputs,
/// latches and gates in order without writing their literals, and writes each gate's operands as differences.
/// </summary>
internal sealed class AigerParser
{
    /// <summary>
    /// Tables are sized by the header's counts, so this bounds the memory that a short file can claim.
    /// </summary>
    private const int MaxCount = 1 << 25;

    /// <summary>The length of <c>aag</c> and <c>aig</c>.</summary>
    private const int FormatNameLength = 3;

    /// <summary>A difference has 32 bits, and each byte holds seven of them.</summary>
    private const int MaxBytesPerDelta = 5;

    private readonly SourceText _source;
    private readonly string _text;
    private readonly bool _isBinary;
    private readonly Dictionary<string, string> _symbols = [];
    private readonly List<(string Text, int Start)> _comments = [];
    private int _position;
    private int _maxLiteral;

    /// <summary>In the binary format, the literal of the latest input, latch or gate.</summary>
    private int _lastImpliedLiteral;

    private AigerParser(SourceText source)
    {
        _source = source;
        _text = source.Content;
        _isBinary = _text.StartsWith("aig ", StringComparison.Ordinal);
    }

    public static AigerFile Parse(SourceText source) => new AigerParser(source).ReadFile();

    private AigerFile ReadFile()
    {
        var header = ReadHeader();
        _maxLiteral = (2 * header.MaxVariable) + 1;

        // The sections are read in the order in which they are listed here.
        AigerFile file = new(_source, header.MaxVariable)
        {
            Inputs = ReadInputs(header.Inputs),
            Latches = ReadLines(header.Latches, ReadLatch),
            Outputs = ReadLines(header.Outputs, ReadLiteral),
            Bad = ReadLines(header.Bad, ReadLiteral),
            Constraints = ReadLines(header.Constraints, ReadLiteral),
            Justice = ReadJustice(header.Justice),
            Fairness = ReadLines(header.Fairness, ReadLiteral),
            Gates = _isBinary ? ReadBinaryGates(header.Gates) : ReadLines(header.Gates, ReadAsciiGate),
            Symbols = _symbols,
            Comments = _comments,
        };
        ReadSymbolsAndComments(header);
        return file;
    }

    private Header ReadHeader()
    {
        if (!_isBinary && !_text.StartsWith("aag ", StringComparison.Ordinal))
        {
            throw Expected("'aag' or 'aig'");
        }

        _position = FormatNameLength;
        Header header = new(
            MaxVariable: ReadCount(),
            Inputs: ReadCount(),
            Latches: ReadCount(),
            Outputs: ReadCount(),
            Gates: ReadCount(),
            Bad: ReadOptionalCount(),
            Constraints: ReadOptionalCount(),
            Justice: ReadOptionalCount(),
            Fairness: ReadOptionalCount()
        );
        ExpectLineEnd();

        // Only the ASCII format may leave variables unused.
        int defined = header.Inputs + header.Latches + header.Gates;
        bool countsAgree = _isBinary ? defined == header.MaxVariable : defined <= header.MaxVariable;
        if (!countsAgree)
        {
            throw new InputException(
                DiagnosticCode.Syntax,
                new PlacedLiteral(header.MaxVariable, FormatNameLength + 1).PlaceIn(_source),
                $"the header has {defined} inputs, latches and gates, but {header.MaxVariable} variables"
            );
        }

        return header;
    }

    private List<PlacedLiteral> ReadInputs(int count)
    {
        if (!_isBinary)
        {
            return ReadLines(count, ReadLiteral);
        }

        List<PlacedLiteral> inputs = new(count);
        while (inputs.Count < count)
        {
            inputs.Add(NextImpliedLiteral());
        }

        return inputs;
    }

    private AigerLatch ReadLatch()
    {
        var current = _isBinary ? NextImpliedLiteral() : ReadLiteral();
        var next = ReadLiteral();
        var reset = SkipBlanksToLineEnd() ? new PlacedLiteral(Code: 0, Start: 0) : ReadLiteral();
        return new AigerLatch(current, next, reset);
    }

    /// <summary>The sizes of all justice properties come first, and then the literals of each.</summary>
    private List<AigerJustice> ReadJustice(int count)
    {
        var sizes = ReadLines(count, () => ReadNumber(MaxCount, "a count"));
        List<AigerJustice> properties = [];
        foreach (var size in sizes)
        {
            properties.Add(new AigerJustice(size.PlaceIn(_source), ReadLines(size.Code, ReadLiteral)));
        }

        return properties;
    }

    private AigerGate ReadAsciiGate() => new(Output: ReadLiteral(), Left: ReadLiteral(), Right: ReadLiteral());

    /// <summary>The format orders the literals of each gate: output &gt; left ≥ right.</summary>
    private List<AigerGate> ReadBinaryGates(int count)
    {
        List<AigerGate> gates = new(count);
        while (gates.Count < count)
        {
            var output = NextImpliedLiteral();
            var left = ReadLiteralBelow(output.Code, minDelta: 1);
            var right = ReadLiteralBelow(left.Code, minDelta: 0);
            gates.Add(new AigerGate(output, left, right));
        }

        return gates;
    }

    /// <summary>
    /// Reads a literal that is written as its difference from a greater one: seven bits to a byte, lowest first, with
    /// the high bit set in all bytes but the last.
    /// </summary>
    private PlacedLiteral ReadLiteralBelow(int greater, int minDelta)
    {
        long delta = 0;
        bool isComplete = false;
        for (int index = 0; !isComplete && index < MaxBytesPerDelta && _position < _text.Length; index++)
        {
            char part = _text[_position++];
            delta |= (long)(part & 0x7F) << (7 * index);
            isComplete = part < 0x80;
        }

        if (!isComplete || delta < minDelta || delta > greater)
        {
            throw new InputException(
                DiagnosticCode.Syntax,
                new SourceSpan(_source, 0, FormatNameLength),
                $"the gates are cut short or damaged, at byte {_position}"
            );
        }

        return new PlacedLiteral(greater - (int)delta, Start: 0);
    }

    private void ReadSymbolsAndComments(Header header)
    {
        while (!_text.AsSpan(_position).IsWhiteSpace())
        {
            char section = _text[_position];
            if (header.SizeOfSection(section) is not int sectionSize)
            {
                throw Expected("a symbol such as 'i0 name', or 'c' before the comments");
            }

            _position++;

            // With an index after it, 'c' names a constraint.
            if (section == 'c' && !IsAtDigit())
            {
                ReadComments();
                return;
            }

            ReadSymbol(section, sectionSize);
            ExpectLineEnd();
        }
    }

    private void ReadSymbol(char section, int sectionSize)
    {
        int index = ReadNumber(sectionSize - 1, "an index").Code;
        string key = $"{section}{index}";
        int newline = _text.IndexOf('\n', _position);
        int end = newline >= 0 ? newline : _text.Length;
        if (_symbols.ContainsKey(key))
        {
            var place = new SourceSpan(_source, _position, end - _position);
            throw new InputException(DiagnosticCode.DuplicateName, place, $"{key} is given a second name");
        }

        // In a binary file the name is still a row of bytes, which are UTF-8.
        string name = _text[_position..end].Trim();
        _symbols[key] = _isBinary ? Encoding.UTF8.GetString(Encoding.Latin1.GetBytes(name)) : name;
        _position = end;
    }

    private void ReadComments()
    {
        var rest = _text.AsSpan(_position);
        foreach (var line in rest.Split('\n'))
        {
            var (offset, length) = line.GetOffsetAndLength(rest.Length);
            int start = _position + offset;
            _comments.Add((_text.Substring(start, length), start));
        }
    }

    private List<T> ReadLines<T>(int count, Func<T> readLine)
    {
        List<T> lines = [];
        while (lines.Count < count)
        {
            lines.Add(readLine());
            ExpectLineEnd();
        }

        return lines;
    }

    private PlacedLiteral NextImpliedLiteral()
    {
        _lastImpliedLiteral += 2;
        return new PlacedLiteral(_lastImpliedLiteral, Start: 0);
    }

    private PlacedLiteral ReadLiteral() => ReadNumber(_maxLiteral, "a literal");

    private int ReadCount() => ReadNumber(MaxCount, "a count").Code;

    private int ReadOptionalCount() => SkipBlanksToLineEnd() ? 0 : ReadCount();

    private PlacedLiteral ReadNumber(int largest, string what)
    {
        SkipBlanks();
        int start = _position;
        int value = 0;

        // Stopping once the value is too large keeps it from overflowing.
        while (IsAtDigit() && value <= largest)
        {
            value = (10 * value) + _text[_position] - '0';
            _position++;
        }

        if (_position == start || value > largest)
        {
            _position = start;
            throw Expected(value > largest ? $"{what} of at most {largest:N0}" : what);
        }

        return new PlacedLiteral(value, start);
    }

    private bool IsAtDigit() => _position < _text.Length && char.IsAsciiDigit(_text[_position]);

    private void SkipBlanks()
    {
        while (_position < _text.Length && _text[_position] is ' ' or '\t')
        {
            _position++;
        }
    }

    /// <summary>Skips blanks, and tells whether the line ends after them.</summary>
    private bool SkipBlanksToLineEnd()
    {
        SkipBlanks();
        return _position == _text.Length || _text[_position] == '\n';
    }

    private void ExpectLineEnd()
    {
        if (!SkipBlanksToLineEnd())
        {
            throw Expected("the end of the line");
        }

        _position = Math.Min(_position + 1, _text.Length);
    }

    private InputException Expected(string what)
    {
        string ending = _position == _text.Length ? ", but the file ends" : "";
        SourceSpan place = new(_source, _position, 0);
        return new InputException(DiagnosticCode.Syntax, place, $"expected {what}{ending}");
    }

    /// <summary>The counts M I L O A B C J F of the first line.</summary>
    private sealed record Header(
        int MaxVariable,
        int Inputs,
        int Latches,
        int Outputs,
        int Gates,
        int Bad,
        int Constraints,
        int Justice,
        int Fairness
    )
    {
        /// <summary>The size of the section that a symbol's letter stands for, or null if it stands for none.</summary>
        public int? SizeOfSection(char letter) =>
            letter switch
            {
                'i' => Inputs,
                'l' => Latches,
                'o' => Outputs,
                'b' => Bad,
                'c' => Constraints,
                'j' => Justice,
                'f' => Fairness,
                _ => null,
            };
    }
}
