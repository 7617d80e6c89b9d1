using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;

namespace Interlock.Output.Traces;

/// <summary>
/// One variable of a dump. Its kind follows from its values: booleans, bits, vectors and words are wires, integers
/// are 64 bits wide, and anything else is a string, as GTKWave and Surfer read it.
/// </summary>
/// <param name="name">The user's name for it.</param>
/// <param name="code">What stands for it in the list of changes.</param>
/// <param name="values">Its value at each step; null where it does not exist.</param>
internal sealed partial class VcdTrack(string name, string code, List<string?> values)
{
    private readonly Kind _kind = KindOf([.. values.OfType<string>().Distinct()]);

    private enum Kind
    {
        Bit,
        Vector,
        Word,
        Integer,
        Text,
    }

    public string Name => name;

    public string Code => code;

    public bool IsBit => _kind == Kind.Bit;

    /// <summary>Its type and size, as <c>$var</c> has them.</summary>
    public string Type =>
        _kind switch
        {
            Kind.Bit => "wire 1",
            Kind.Vector or Kind.Word => $"wire {Width}",
            Kind.Integer => "integer 64",
            _ => "string 1",
        };

    /// <summary>A word's bits count from 0. A vector's values do not tell its indices.</summary>
    public string? Range => _kind == Kind.Word ? $"[{Width - 1}:0]" : null;

    private int Width
    {
        get
        {
            var known = values.OfType<string>();
            return _kind == Kind.Word ? WidthOfWord(known.First()) : known.Max(quoted => quoted.Length) - 2;
        }
    }

    public bool ChangesAt(int step) => step == 0 ? values[0] is not null : values[step] != values[step - 1];

    /// <summary>What stands before its code in the list of changes.</summary>
    public string ValueAt(int step) =>
        (_kind, values[step]) switch
        {
            (Kind.Bit, null) => "x",
            (Kind.Text, null) => "s- ",
            (_, null) => "bx ",
            (Kind.Bit, var bit) => bit is "TRUE" or "'1'" ? "1" : "0",
            (Kind.Vector, var quoted) => $"b{quoted[1..^1]} ",
            (Kind.Word, var word) => $"b{BitsOf(word)} ",
            (Kind.Integer, var number) => $"b{long.Parse(number, CultureInfo.InvariantCulture):b} ",
            (_, var text) => $"s{OneToken(text)} ",
        };

    private static Kind KindOf(List<string> values)
    {
        if (values.TrueForAll(value => value is "TRUE" or "FALSE" or "'0'" or "'1'"))
        {
            return Kind.Bit;
        }

        if (values.TrueForAll(IsQuotedBits))
        {
            return Kind.Vector;
        }

        if (values.TrueForAll(Word().IsMatch))
        {
            return Kind.Word;
        }

        return values.TrueForAll(value => long.TryParse(value, CultureInfo.InvariantCulture, out _))
            ? Kind.Integer
            : Kind.Text;
    }

    private static bool IsQuotedBits(string value) =>
        value is ['"', _, .., '"'] && !value.AsSpan(1..^1).ContainsAnyExcept('0', '1');

    private static int WidthOfWord(string word) =>
        int.Parse(Word().Match(word).Groups["width"].ValueSpan, CultureInfo.InvariantCulture);

    /// <summary>In two's complement, the highest bit first.</summary>
    private static string BitsOf(string word)
    {
        var parts = Word().Match(word).Groups;
        int width = int.Parse(parts["width"].ValueSpan, CultureInfo.InvariantCulture);
        var magnitude = BigInteger.Parse(parts["magnitude"].ValueSpan, CultureInfo.InvariantCulture);
        var number = word[0] == '-' ? -magnitude : magnitude;
        return string.Concat(Enumerable.Range(0, width).Reverse().Select(bit => (number >> bit).IsEven ? '0' : '1'));
    }

    private static string OneToken(string text)
    {
        // White space would end the value, and a viewer reads a backslash as an escape.
        static bool IsUnsafe(char letter) => char.IsWhiteSpace(letter) || char.IsControl(letter) || letter == '\\';
        return text.Length == 0 ? "-" : string.Concat(text.Select(letter => IsUnsafe(letter) ? '_' : letter));
    }

    /// <summary>A word as SMV writes it, such as <c>0ud8_200</c> or <c>-0sd4_3</c>.</summary>
    [GeneratedRegex("^-?0[us]d(?<width>[1-9][0-9]{0,5})_(?<magnitude>[0-9]+)$")]
    private static partial Regex Word();
}
