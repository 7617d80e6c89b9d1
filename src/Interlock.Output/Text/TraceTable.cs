using System.Text;

namespace Interlock.Output.Text;

/// <summary>The rows of a trace, laid out in columns: the step's number, who acts, the statement, and a list.</summary>
internal sealed class TraceTable
{
    private readonly List<Row> _rows = [];

    public void Add(string number, string actor, string statement, List<string> items) =>
        _rows.Add(new Row(number, actor, statement, items));

    /// <summary>Adds a row that has only a remark, in the last column.</summary>
    public void AddRemark(string remark) => Add("", "", "", [remark]);

    public List<string> Lines(int width)
    {
        int Widest(Func<Row, string> column) => _rows.Select(row => column(row).Length).DefaultIfEmpty().Max();

        int numberWidth = Widest(row => row.Number);
        int actorWidth = Widest(row => row.Actor);
        int statementWidth = Widest(row => row.Statement);
        List<string> lines = [];
        foreach (var row in _rows)
        {
            // A row without a statement starts its list in the statement's column.
            string statement = row.Statement.Length == 0 ? "" : row.Statement.PadRight(statementWidth + 2);
            string head = $"  {row.Number.PadLeft(numberWidth)}  {row.Actor.PadRight(actorWidth)}  {statement}";
            lines.AddRange(Wrap(head, row.Items, width).Select(line => Phrases.Printable(line)));
        }

        return lines;
    }

    /// <summary>Lists the items after the head, and goes on below the first item when a line is full.</summary>
    private static IEnumerable<string> Wrap(string head, List<string> items, int width)
    {
        StringBuilder line = new(head);
        for (int i = 0; i < items.Count; i++)
        {
            bool hasItem = line.Length > head.Length;
            if (hasItem && line.Length + items[i].Length + 1 > width)
            {
                yield return line.ToString().TrimEnd();
                line.Clear().Append(' ', head.Length);
            }

            line.Append(items[i]).Append(i + 1 < items.Count ? ", " : "");
        }

        yield return line.ToString().TrimEnd();
    }

    private sealed record Row(string Number, string Actor, string Statement, List<string> Items);
}
