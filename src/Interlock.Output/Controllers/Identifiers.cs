namespace Interlock.Output.Controllers;

/// <summary>Turns the user's names into ones that VHDL, SMV, C and C# all accept, and that differ even where case does not count.</summary>
internal sealed class Identifiers(params IEnumerable<string> reserved)
{
    private readonly HashSet<string> _taken = new(reserved, StringComparer.OrdinalIgnoreCase);

    /// <summary>A fresh name. Its ending keeps it from being a keyword.</summary>
    public string For(string name, string ending)
    {
        string words = string.Join('_', string.Concat(name.Take(200).Select(c => char.IsAsciiLetterOrDigit(c) ? c : ' ')).Split(' ', StringSplitOptions.RemoveEmptyEntries));
        string stem = words is [var first, ..] && char.IsAsciiLetter(first) ? words : $"x{words}", fresh = $"{stem}_{ending}";
        for (int copy = 2; !_taken.Add(fresh); copy++)
        {
            fresh = $"{stem}_{copy}_{ending}";
        }

        return fresh;
    }
}
