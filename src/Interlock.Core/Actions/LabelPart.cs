using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace Interlock.Core.Actions;

/// <summary>The form of a <see cref="LabelPart"/>, as its brackets show it.</summary>
internal enum LabelPartKind
{
    /// <summary>A name, a number, or any text that has no other form.</summary>
    Atom,

    /// <summary>A name with arguments in parentheses.</summary>
    Call,
    List,
    Set,
}

/// <summary>
/// An action, or a value in one, read by its brackets and commas alone. There are no keywords and no operators, and
/// nothing is evaluated, so a label of any language has a structure, whatever its names.
/// </summary>
internal sealed partial record LabelPart(LabelPartKind Kind, string Name, IReadOnlyList<LabelPart> Parts)
{
    /// <summary>Its text in one layout, with the elements of each set in one order.</summary>
    public string Canonical
    {
        get
        {
            var parts = Parts.Select(part => part.Canonical);
            return Kind switch
            {
                LabelPartKind.Call => $"{Name}({string.Join(", ", parts)})",
                LabelPartKind.List => $"[{string.Join(", ", parts)}]",
                LabelPartKind.Set => $"{{{string.Join(", ", parts.Order(StringComparer.Ordinal))}}}",
                _ => SpaceAtOperator().Replace(Name, "$1"),
            };
        }
    }

    public static LabelPart Parse(string text)
    {
        text = text.Trim();
        LabelPart atom = new(LabelPartKind.Atom, text, []);
        int open = text.AsSpan().IndexOfAny('(', '[', '{');
        if (open < 0)
        {
            return atom;
        }

        if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            throw new LimitException("a label is nested too deeply");
        }

        LabelPartKind kind = (text[open], text[^1], open) switch
        {
            ('(', ')', > 0) => LabelPartKind.Call,
            ('[', ']', 0) => LabelPartKind.List,
            ('{', '}', 0) => LabelPartKind.Set,
            _ => LabelPartKind.Atom,
        };
        if (kind == LabelPartKind.Atom)
        {
            return atom;
        }

        string inside = text[(open + 1)..^1];
        if (kind != LabelPartKind.Call && string.IsNullOrWhiteSpace(inside))
        {
            return new LabelPart(kind, "", []);
        }

        var items = Split(inside, ',');
        return items is null ? atom : new LabelPart(kind, text[..open].TrimEnd(), items.ConvertAll(Parse));
    }

    /// <summary>
    /// The pieces between the separators that stand outside all brackets and quotes. Null if the brackets or the quotes
    /// do not pair up, or if a piece is blank.
    /// </summary>
    public static List<string>? Split(string text, char separator)
    {
        List<string> pieces = [];
        int start = 0;
        int depth = 0;
        bool isQuoted = false;
        for (int i = 0; i < text.Length && depth >= 0; i++)
        {
            if (isQuoted || text[i] == '"')
            {
                isQuoted ^= text[i] == '"';
            }
            else if (text[i] is '(' or '[' or '{')
            {
                depth++;
            }
            else if (text[i] is ')' or ']' or '}')
            {
                depth--;
            }
            else if (depth == 0 && text[i] == separator)
            {
                pieces.Add(text[start..i]);
                start = i + 1;
            }
        }

        pieces.Add(text[start..]);
        return depth != 0 || isQuoted || pieces.Exists(string.IsNullOrWhiteSpace) ? null : pieces;
    }

    /// <summary>The bar of a fraction, or the colon before a count in a bag.</summary>
    [GeneratedRegex(@" *([/:]) *(?=\d+$)")]
    private static partial Regex SpaceAtOperator();
}
