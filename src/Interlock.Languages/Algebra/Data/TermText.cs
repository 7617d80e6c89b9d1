using System.Text;

namespace Interlock.Languages.Algebra.Data;

/// <summary>Writes terms as mCRL2 does.</summary>
internal static class TermText
{
    public static string Of(Term term) => Write(new StringBuilder(), term).ToString();

    public static string OfLabel(Term label) => label.Arguments.Length == 0 ? "tau" : string.Join('|', label.Arguments.Select(Of));

    private static StringBuilder Write(StringBuilder text, Term term)
    {
        StringBuilder Row(string open, IEnumerable<Term> terms, string close, string separator = ", ") =>
            terms.Index().Aggregate(text.Append(open), (_, item) => Write(text.Append(item.Index > 0 ? separator : ""), item.Item)).Append(close);
        IEnumerable<Term> Elements()
        {
            for (var rest = term; rest.Head.Name != "[]"; rest = rest.Arguments[1])
            {
                yield return rest.Head.Name == "|>" ? rest.Arguments[0] : rest;
                if (rest.Head.Name != "|>")
                {
                    yield break;
                }
            }
        }

        return term switch
        {
            Number number => text.Append(number.IsWhole ? $"{number.Numerator}" : $"{number.Numerator} / {number.Denominator}"),
            Unknown or Pending or Deferred => text.Append(term.WaitsFor!.Name),
            { Head.Name: "|>" } => Row("[", Elements(), "]"),
            { Head.Name: "{}" } => WriteCollection(text, term),
            { Head.Name: "[->]" } => Tables.Entries(term).Aggregate(Write(text, term.Arguments[0]), (_, entry) => Row("[", [entry.Key, entry.Value], "]", " -> ")),
            { Head.Name: "" } => Write(text, term.Arguments[0]) is var _ ? Row("(", term.Arguments.Skip(1), ")") : text,
            { Arguments.Length: 2 } when !char.IsAsciiLetterOrDigit(term.Head.Name[0]) && term.Head.Name[0] is not ('_' or '\'' or '{') => Row("(", term.Arguments, ")", $" {term.Head.Name} "),
            _ => term.Arguments.Length == 0 ? text.Append(term.Head.Name) : Row(term.Head.Name + "(", term.Arguments, ")"),
        };
    }

    private static StringBuilder WriteCollection(StringBuilder text, Term collection)
    {
        var (basis, entries) = (collection.Arguments[0], Tables.Entries(collection).ToList());
        bool IsCount(Term term, int count) => term is Number number && number.Numerator == count;
        bool isPlain = entries.TrueForAll(entry => IsCount(entry.Value, IsCount(basis, 1) ? 0 : 1));
        (basis is Number ? text.Append(IsCount(basis, 0) ? "" : "!") : Write(text, basis).Append(" except ")).Append('{');
        foreach (var (index, (key, count)) in entries.Index())
        {
            Write(text.Append(index > 0 ? ", " : ""), key).Append(isPlain ? "" : $": {Of(count)}");
        }

        return text.Append('}');
    }
}
