using System.Text;
using Interlock.Core.Text;
using Interlock.Languages.Algebra.Syntax;

namespace Interlock.Languages.Algebra.Data;

/// <summary>Writes terms as mCRL2 does, with the brackets that its precedences need.</summary>
/// <param name="rename">Gives a constant another name, or null.</param>
internal sealed class TermText(Func<DataTerm, string?>? rename = null)
{
    /// <summary>These continue the scale of <see cref="DataParser.Precedence"/>.</summary>
    private const int Loosest = 0;
    private const int Prefix = 12;
    private const int Postfix = 13;

    private readonly StringBuilder _text = new();

    public static string Of(DataTerm term) => new TermText().Write(term);

    public static string OfLabel(DataTerm label, Func<DataTerm, string?>? rename = null) =>
        label.Arguments.Length == 0
            ? "tau"
            : string.Join('|', label.Arguments.Select(action => new TermText(rename).Write(action)));

    /// <summary>A part of a specification on one line, without its comments.</summary>
    public static string AsWritten(SourceSpan place)
    {
        var lines = place.Source.Content.Substring(place.Start, place.Length).Split('\n');
        var words = lines.SelectMany(line =>
            line.Split('%')[0].Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries)
        );
        return string.Join(' ', words);
    }

    private static bool Is(DataTerm term, string name) => term.Head.IsBuiltIn && term.Head.Name == name;

    private static bool IsCount(DataTerm term, int count) => term is NumberTerm number && number.Numerator == count;

    private string Write(DataTerm term)
    {
        Write(term, Loosest);
        return _text.ToString();
    }

    /// <summary>Writes a term where nothing may bind more loosely than some precedence.</summary>
    private void Write(DataTerm term, int context)
    {
        if (term is NumberTerm number)
        {
            WriteNumber(number, context);
        }
        else if (term is UnknownTerm or PendingTerm or DeferredTerm)
        {
            _text.Append(term.WaitsFor!.Name);
        }
        else if (term.Head.Captured is { } captured)
        {
            WriteLambda(term, captured, context);
        }
        else if (!term.Head.IsBuiltIn || !TryWriteOperator(term, context))
        {
            _text.Append(rename?.Invoke(term) ?? term.Head.Name);
            if (term.Arguments.Length > 0)
            {
                WriteRow("(", term.Arguments, ")");
            }
        }
    }

    private bool TryWriteOperator(DataTerm term, int context)
    {
        switch (term.Head.Name, term.Arguments)
        {
            case ("|>", _):
                WriteList(term, context);
                return true;
            case ("{}", _):
                WriteCollection(term, context);
                return true;
            case ("{", [var comprehension]):
                Write(comprehension, context);
                return true;
            case ("{,}", var elements):
                WriteRow("{", elements, "}");
                return true;
            case ("{:}", var pairs):
                WriteBag(TableEntry.Pairs(pairs));
                return true;
            case ("[->]", [var function, ..]):
                Write(function, Postfix);
                WriteUpdates(term);
                return true;
            case ("", [var function, .. var arguments]):
                Write(function, Postfix);
                WriteRow("(", arguments, ")");
                return true;
            case ("!", [{ Arguments: [var left, var right] } equality]) when Is(equality, "=="):
                WriteInfix(left, "!=", right, context);
                return true;
            case ("!", [{ Arguments: [var left, var right] } less]) when Is(less, "<"):
                WriteInfix(left, ">=", right, context);
                return true;
            case ("!" or "-" or "#", [var operand]):
                Open(context > Prefix);
                _text.Append(term.Head.Name);
                Write(operand, Prefix);
                Close(context > Prefix);
                return true;
            case (var symbol, [var left, var right]) when DataParser.Precedence(symbol) > 0:
                WriteInfix(left, symbol, right, context);
                return true;
            default:
                return false;
        }
    }

    private void Open(bool needsBrackets) => _text.Append(needsBrackets ? "(" : "");

    private void Close(bool needsBrackets) => _text.Append(needsBrackets ? ")" : "");

    private void WriteNumber(NumberTerm number, int context)
    {
        int precedence = number switch
        {
            { IsInteger: false } => DataParser.Precedence("/"),
            { Numerator.Sign: < 0 } => Prefix,
            _ => Postfix,
        };
        string digits = number.IsInteger ? $"{number.Numerator}" : $"{number.Numerator} / {number.Denominator}";
        _text.Append(context > precedence ? $"({digits})" : digits);
    }

    private void WriteInfix(DataTerm left, string symbol, DataTerm right, int context)
    {
        int precedence = DataParser.Precedence(symbol);
        bool groupsRight = DataParser.IsRightAssociative(symbol);
        Open(context > precedence);
        Write(left, groupsRight ? precedence + 1 : precedence);
        _text.Append(' ').Append(symbol).Append(' ');
        Write(right, groupsRight ? precedence : precedence + 1);
        Close(context > precedence);
    }

    private void WriteRow(string open, IEnumerable<DataTerm> terms, string close)
    {
        _text.Append(open);
        foreach (var (index, term) in terms.Index())
        {
            _text.Append(index > 0 ? ", " : "");
            Write(term, Loosest);
        }

        _text.Append(close);
    }

    /// <summary>A lambda as it is written, and then the values that it has captured in a <c>whr</c> clause.</summary>
    private void WriteLambda(DataTerm lambda, string[] captured, int context)
    {
        bool isEnclosed = lambda.Head.Name.StartsWith('{') && captured.Length == 0;
        bool needsBrackets = context > Loosest && !isEnclosed;
        Open(needsBrackets);
        _text.Append(lambda.Head.Name);
        for (int i = 0; i < captured.Length; i++)
        {
            _text.Append(i == 0 ? " whr " : ", ").Append(captured[i]).Append(" = ");
            Write(lambda.Arguments[i], Loosest);
        }

        _text.Append(captured.Length > 0 ? " end" : "");
        Close(needsBrackets);
    }

    private void WriteList(DataTerm list, int context)
    {
        List<DataTerm> elements = [];
        var rest = list;
        for (; Is(rest, "|>"); rest = rest.Arguments[1])
        {
            elements.Add(rest.Arguments[0]);
        }

        if (rest.Head.Name == "[]")
        {
            WriteRow("[", elements, "]");
        }
        else
        {
            WriteInfix(list.Arguments[0], "|>", list.Arguments[1], context);
        }
    }

    private void WriteUpdates(DataTerm table)
    {
        foreach (var (key, value) in SetFunctions.Entries(table))
        {
            _text.Append('[');
            Write(key, Loosest);
            _text.Append(" -> ");
            Write(value, Loosest);
            _text.Append(']');
        }
    }

    private void WriteBag(IEnumerable<TableEntry> entries)
    {
        _text.Append('{');
        foreach (var (index, (key, count)) in entries.Index())
        {
            _text.Append(index > 0 ? ", " : "");
            Write(key, Loosest);
            _text.Append(": ");
            Write(count, Loosest);
        }

        _text.Append('}');
    }

    private void WriteCollection(DataTerm collection, int context)
    {
        var basis = collection.Arguments[0];
        var entries = SetFunctions.Entries(collection).ToList();
        var added = entries.FindAll(entry => IsCount(entry.Value, 1)).ConvertAll(entry => entry.Key);
        var removed = entries.FindAll(entry => IsCount(entry.Value, 0)).ConvertAll(entry => entry.Key);
        bool isSet = added.Count + removed.Count == entries.Count;
        if (IsCount(basis, 0) && isSet)
        {
            WriteRow("{", added, "}");
        }
        else if (IsCount(basis, 0))
        {
            WriteBag(entries);
        }
        else if (IsCount(basis, 1) && isSet)
        {
            WriteRow("!{", removed, "}");
        }
        else if (entries.Count == 0)
        {
            WriteBasis(basis, context);
        }
        else if (isSet)
        {
            WriteChanged(basis, added, removed, context);
        }
        else
        {
            // A bag is a function to counts.
            WriteBasis(basis, Postfix);
            WriteUpdates(collection);
        }
    }

    /// <summary>A set as its basis, plus some elements and minus others.</summary>
    private void WriteChanged(DataTerm basis, List<DataTerm> added, List<DataTerm> removed, int context)
    {
        int precedence = DataParser.Precedence("+");
        Open(context > precedence);
        WriteBasis(basis, precedence);
        if (added.Count > 0)
        {
            WriteRow(" + {", added, "}");
        }

        if (removed.Count > 0)
        {
            WriteRow(" - {", removed, "}");
        }

        Close(context > precedence);
    }

    /// <summary>
    /// A collection that is not listed: a count for all values, a comprehension, or a combination of two.
    /// </summary>
    private void WriteBasis(DataTerm basis, int context)
    {
        if (IsCount(basis, 0) || IsCount(basis, 1))
        {
            _text.Append(IsCount(basis, 0) ? "{}" : "!{}");
            return;
        }

        if (basis is NumberTerm)
        {
            _text.Append("{ *: ").Append(Of(basis)).Append(" }");
            return;
        }

        if (!basis.Head.IsBuiltIn)
        {
            Write(basis, context);
            return;
        }

        string symbol = basis.Head.Name switch
        {
            "max" => "+",
            "min" => "*",
            var same => same,
        };
        int precedence = DataParser.Precedence(symbol);
        Open(context > precedence);
        WriteBasis(basis.Arguments[0], precedence);
        _text.Append(' ').Append(symbol).Append(' ');
        WriteBasis(basis.Arguments[1], precedence + 1);
        Close(context > precedence);
    }
}
