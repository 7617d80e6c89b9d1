using System.Text;

namespace Interlock.Core.Text;

/// <summary>Breaks the long lines of generated code, in languages where any space may be a line break.</summary>
internal static class LineWrapping
{
    public const int Columns = 120;

    /// <summary>
    /// Appends a statement. Its later lines are indented further. A word that is too long stays whole.
    /// </summary>
    public static void Append(StringBuilder text, string indentation, string statement)
    {
        var rest = statement.AsSpan();
        string prefix = indentation;
        while (prefix.Length + rest.Length > Columns)
        {
            int space = rest[..(Columns - prefix.Length + 1)].LastIndexOf(' ');
            space = space > 0 ? space : rest.IndexOf(' ');
            if (space <= 0)
            {
                break;
            }

            text.Append(prefix).Append(rest[..space]).Append('\n');
            rest = rest[(space + 1)..];
            prefix = indentation + "    ";
        }

        text.Append(prefix).Append(rest).Append('\n');
    }
}
