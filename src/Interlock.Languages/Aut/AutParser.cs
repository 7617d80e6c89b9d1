using System.Runtime.CompilerServices;
using Interlock.Core.Actions;
using Interlock.Core.Text;

namespace Interlock.Languages.Aut;

/// <summary>What an Aldebaran file holds, with its own numbers for the states.</summary>
/// <param name="Initial">The initial state.</param>
/// <param name="Sources">For each transition, the state that it leaves.</param>
/// <param name="Edges">For each transition, its target and the number of its label.</param>
/// <param name="Labels">The labels by number.</param>
internal sealed record AutFile(int Initial, int[] Sources, Edge[] Edges, List<string> Labels);

/// <summary>
/// Parses the Aldebaran format: <c>des (initial, transitions, states)</c>, and then a line <c>(from, label, to)</c>
/// for each transition. Such files can be very large, so it reads characters with no lexer, and makes a string only
/// for a label that is new.
/// </summary>
internal sealed class AutParser(SourceText source)
{
    /// <summary>No transition takes fewer characters, so the text's length bounds their number.</summary>
    private const int ShortestTransition = 6;

    private readonly string _text = source.Content;
    private readonly List<string> _labels = [ActionText.Tau];

    /// <summary>The internal action is written <c>tau</c> or <c>i</c>.</summary>
    private readonly Dictionary<string, int> _labelNumbers = new() { [ActionText.Tau] = Lts.Tau, ["i"] = Lts.Tau };
    private int _position;

    public AutFile Parse()
    {
        foreach (char character in "des(")
        {
            Expect(character, "'des (initial, transitions, states)'");
        }

        SourceSpan header = new(source, _position, 1);
        int initial = ReadNumberBefore(',', int.MaxValue);
        int promisedTransitions = ReadNumberBefore(',', int.MaxValue);
        int states = ReadNumberBefore(')', int.MaxValue);

        // The header is not trusted with memory.
        int capacity = Math.Min(promisedTransitions, _text.Length / ShortestTransition);
        int[] sources = new int[capacity];
        var edges = new Edge[capacity];
        int transitions = ReadTransitions(sources, edges, states);
        if (transitions != promisedTransitions)
        {
            string message = $"the header promises {promisedTransitions} transition(s), but there are {transitions}";
            throw new InputException(DiagnosticCode.Syntax, header, message);
        }

        if (initial >= states)
        {
            throw new InputException(DiagnosticCode.Syntax, header, "the initial state is not one of the states");
        }

        return new AutFile(initial, sources, edges, _labels);
    }

    /// <summary>Returns the number of transitions. Those beyond the arrays' ends are only counted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int ReadTransitions(int[] sources, Edge[] edges, int states)
    {
        var knownLabels = _labelNumbers.GetAlternateLookup<ReadOnlySpan<char>>();
        int count = 0;
        while (SkipSpace() < _text.Length)
        {
            Expect('(', "'('");
            int from = ReadNumberBefore(',', states);
            var labelText = ReadLabel();
            Expect(',', "','");
            int to = ReadNumberBefore(')', states);
            if (!knownLabels.TryGetValue(labelText, out int label))
            {
                label = AddLabel(labelText.ToString());
            }

            if (count < edges.Length)
            {
                sources[count] = from;
                edges[count] = new Edge(to, label);
            }

            count++;
        }

        return count;
    }

    /// <summary>A label may hold quotes and commas, so it runs up to the last quote, or comma, of its line.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<char> ReadLabel()
    {
        var line = _text.AsSpan(SkipSpace());
        int lineEnd = line.IndexOf('\n');
        if (lineEnd >= 0)
        {
            line = line[..lineEnd];
        }

        bool isQuoted = line is ['"', ..];
        int end = line.LastIndexOf(isQuoted ? '"' : ',');
        if (end < 1)
        {
            throw Expected("a label, a comma and a state");
        }

        if (isQuoted)
        {
            _position += end + 1;
            return line[1..end];
        }

        // A typographic quote or a no-break space would silently become part of the label.
        if (line[0] is '\u201C' or '\u201D' or '\u201E' or '\u00A0')
        {
            throw Expected("a label");
        }

        _position += end;
        return line[..end].TrimEnd();
    }

    private int AddLabel(string text)
    {
        int number = _labels.Count;

        // A visible action named "i" is written "i()".
        _labels.Add(text == "i()" ? "i" : text);
        _labelNumbers[text] = number;
        return number;
    }

    /// <summary>Reads a number below a bound, and the character that must follow it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int ReadNumberBefore(char terminator, int bound)
    {
        int start = SkipSpace();
        int end = start;
        long value = 0;
        while (end < _text.Length && char.IsAsciiDigit(_text[end]) && value < bound)
        {
            value = (value * 10) + _text[end] - '0';
            end++;
        }

        if (end == start)
        {
            throw Expected("a number");
        }

        if (value >= bound)
        {
            throw Expected($"a number below {bound}", length: end - start);
        }

        _position = end;
        if (!Accept(terminator))
        {
            throw MissingTerminator(terminator);
        }

        return (int)value;
    }

    /// <summary>A second number after a state is the start of a probability distribution.</summary>
    private InputException MissingTerminator(char terminator)
    {
        if (_position < _text.Length && char.IsAsciiDigit(_text[_position]))
        {
            SourceSpan place = new(source, _position, 1);
            return new InputException(DiagnosticCode.Unsupported, place, "probabilities are not supported");
        }

        return Expected($"'{terminator}'");
    }

    /// <summary>Returns the position after the space.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int SkipSpace()
    {
        while (_position < _text.Length && _text[_position] is ' ' or '\n' or '\t')
        {
            _position++;
        }

        return _position;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Accept(char character)
    {
        if (SkipSpace() < _text.Length && _text[_position] == character)
        {
            _position++;
            return true;
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Expect(char character, string description)
    {
        if (!Accept(character))
        {
            throw Expected(description);
        }
    }

    private InputException Expected(string description, int length = 1)
    {
        SourceSpan place = new(source, Math.Min(_position, _text.Length), length);
        return new InputException(DiagnosticCode.Syntax, place, $"expected {description}");
    }
}
