namespace Interlock.Core.Actions;

/// <summary>Labels as text: actions between bars, each a name and perhaps data in parentheses.</summary>
internal static class ActionText
{
    public const string Tau = "tau";

    /// <summary>The same for two ways to write one label.</summary>
    public static string Key(string label) => string.Join('|', Actions(label).Select(action => action.Replace(" ", "", StringComparison.Ordinal)).Order(StringComparer.Ordinal));

    public static List<string> Actions(string label)
    {
        List<string> actions = [];
        int start = 0;
        for (int i = 0, depth = 0; i < label.Length; i++)
        {
            depth += label[i] is '(' or '[' or '{' ? 1 : label[i] is ')' or ']' or '}' ? -1 : 0;
            if (depth == 0 && label[i] == '|')
            {
                actions.Add(label[start..i].Trim());
                start = i + 1;
            }
        }

        return [.. actions, label[start..].Trim()];
    }

    /// <summary>An action up to its data.</summary>
    public static string WithoutData(string action) => action.IndexOfAny(['(', ' ']) is var end and > 0 ? action[..end] : action;

    /// <summary>The name of an action, which an output shares with its input.</summary>
    public static string NameOf(string action) => WithoutData(action).TrimStart('\'');
}
