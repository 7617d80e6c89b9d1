namespace Interlock.Output;

/// <summary>Turns the user's names into names of files that are harmless, and differ even where case does not count.</summary>
internal sealed class FileNames
{
    private readonly HashSet<string> _taken = new(StringComparer.OrdinalIgnoreCase);

    public string For(string title)
    {
        string stem = string.Concat(
                title.Take(200).Select(c => char.IsAsciiLetterOrDigit(c) || c is '.' or '-' ? c : '_')
            ),
            name = stem;
        for (int copy = 2; !_taken.Add(name); copy++)
        {
            name = $"{stem}_{copy}";
        }

        return name;
    }
}
