namespace Interlock.Output.Files;

/// <summary>
/// Turns the user's names into names for the files of one folder. They have no separators or other special
/// characters, and differ even on a file system that ignores case.
/// </summary>
internal sealed class FileNames
{
    /// <summary>File systems allow 255 bytes, which must also hold the extension and a temporary suffix.</summary>
    private const int MaxStemLength = 200;

    private readonly HashSet<string> _taken = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>A name, without an extension, that has not been given before.</summary>
    public string For(string title)
    {
        string stem = string.Concat(title.Take(MaxStemLength).Select(letter => IsSafe(letter) ? letter : '_'));
        string name = stem;
        for (int copy = 2; !_taken.Add(name); copy++)
        {
            name = $"{stem}_{copy}";
        }

        return name;
    }

    private static bool IsSafe(char letter) => char.IsAsciiLetterOrDigit(letter) || letter is '.' or '-';
}
