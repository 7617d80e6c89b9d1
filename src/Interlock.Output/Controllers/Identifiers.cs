namespace Interlock.Output.Controllers;

/// <summary>
/// Turns the user's names into identifiers that VHDL, SMV, C and C# all accept, and that differ even where case does
/// not count. Programs are written against these names, so one gets a number only where it would otherwise clash.
/// </summary>
internal sealed class Identifiers
{
    /// <summary>Compilers limit the length of an identifier, and a model's names may be of any length.</summary>
    private const int MaxStemLength = 200;

    private readonly HashSet<string> _taken;
    private readonly Func<string, bool> _isAvoided;

    public Identifiers(params IEnumerable<string> reserved)
        : this(new HashSet<string>(reserved, StringComparer.OrdinalIgnoreCase), _ => false) { }

    private Identifiers(HashSet<string> taken, Func<string, bool> isAvoided)
    {
        _taken = taken;
        _isAvoided = isAvoided;
    }

    /// <summary>A generator that shares its taken names with this one, and also avoids some others.</summary>
    public Identifiers Avoiding(IReadOnlySet<string> others) => new(_taken, others.Contains);

    /// <summary>A fresh name. Its ending keeps it from being a keyword.</summary>
    public string For(string name, string ending)
    {
        string stem = StemOf(name);
        string identifier = $"{stem}_{ending}";
        for (int copy = 2; _isAvoided(identifier) || !_taken.Add(identifier); copy++)
        {
            identifier = $"{stem}_{copy}_{ending}";
        }

        return identifier;
    }

    /// <summary>VHDL is the strictest: a name starts with a letter, and has no two underscores in a row.</summary>
    public static string StemOf(string name)
    {
        var letters = name.Take(MaxStemLength).Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : ' ');
        string words = string.Join('_', string.Concat(letters).Split(' ', StringSplitOptions.RemoveEmptyEntries));
        return words.Length > 0 && char.IsAsciiLetter(words[0]) ? words : $"x{words}";
    }
}
