namespace Interlock.Output.Controllers;

/// <summary>
/// Turns the user's names into ones that VHDL, SMV, C and C# all accept, and that differ even where case does not count.
/// Programs are written against these names, so one gets a number only where it would otherwise clash.
/// </summary>
internal sealed class Identifiers
{
    private const int LongestStem = 200;

    private readonly HashSet<string> _taken;
    private readonly Func<string, bool> _clashes;

    public Identifiers(params IEnumerable<string> reserved)
        : this(new HashSet<string>(reserved, StringComparer.OrdinalIgnoreCase), _ => false) { }

    private Identifiers(HashSet<string> taken, Func<string, bool> clashes)
    {
        _taken = taken;
        _clashes = clashes;
    }

    /// <summary>Gives names from the same stock as this, but none of some others.</summary>
    public Identifiers Avoiding(IReadOnlySet<string> others) => new(_taken, others.Contains);

    /// <summary>A fresh name. Its ending keeps it from being a keyword.</summary>
    public string For(string name, string ending)
    {
        string letters = string.Concat(name.Take(LongestStem).Select(c => char.IsAsciiLetterOrDigit(c) ? c : ' '));
        string words = string.Join('_', letters.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        string stem = words is [var first, ..] && char.IsAsciiLetter(first) ? words : $"x{words}";
        string fresh = $"{stem}_{ending}";
        for (int copy = 2; _clashes(fresh) || !_taken.Add(fresh); copy++)
        {
            fresh = $"{stem}_{copy}_{ending}";
        }

        return fresh;
    }
}
