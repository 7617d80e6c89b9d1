using System.Text;

namespace Interlock.Core.Actions;

/// <summary>Labels as text: actions between bars, each a name and perhaps data in parentheses.</summary>
internal static class ActionText
{
    public const string Tau = "tau";

    /// <summary>The same for two labels that differ only in the order of their actions. Every space counts.</summary>
    public static string Key(string label) => string.Join('|', Actions(label).Order(StringComparer.Ordinal));

    /// <summary>The same for two labels with one structure, such as <c>a(1,2)</c> and <c>a(1, 2)</c>.</summary>
    public static string StructureKey(string label) =>
        string.Join(
            '|',
            Actions(label).Select(action => LabelPart.Parse(action).Canonical).Order(StringComparer.Ordinal)
        );

    /// <summary>
    /// The actions of a label, as they are written. A label that is no row of actions is a single one.
    /// </summary>
    public static List<string> Actions(string label) => LabelPart.Split(label, '|') ?? [label];

    /// <summary>A label as a formula quotes it.</summary>
    public static string Quote(string label)
    {
        string escaped = label.Replace("\\", "\\\\", StringComparison.Ordinal);
        return $"\"{escaped.Replace("\"", "\\\"", StringComparison.Ordinal)}\"";
    }

    /// <summary>The text between quotes. A backslash escapes only a quote or another backslash.</summary>
    public static string Unquote(string quoted)
    {
        StringBuilder text = new();
        for (int i = 1; i < quoted.Length - 1; i++)
        {
            if (quoted[i] == '\\' && quoted[i + 1] is '"' or '\\')
            {
                i++;
            }

            text.Append(quoted[i]);
        }

        return text.ToString();
    }

    /// <summary>An action up to its data.</summary>
    public static string WithoutData(string action)
    {
        action = action.Trim();
        int end = action.IndexOfAny(['(', ' ']);
        return end > 0 ? action[..end] : action;
    }

    /// <summary>The name of an action, which an output shares with its input.</summary>
    public static string NameOf(string action) => WithoutData(action).TrimStart('\'');
}
