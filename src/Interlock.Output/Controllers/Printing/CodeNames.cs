namespace Interlock.Output.Controllers.Printing;

/// <summary>
/// Hands out the identifiers of one scope. A user's name stays as it is where the language allows that. One that is a
/// keyword, or taken, gets a number.
/// </summary>
internal sealed class CodeNames(IEnumerable<string> reserved, bool ignoresCase = false)
{
    /// <summary>A name of this length still leaves room on its line.</summary>
    private const int LongestName = 64;

    private readonly HashSet<string> _taken = new(
        reserved,
        ignoresCase ? StringComparer.OrdinalIgnoreCase : StringComparer.Ordinal
    );

    public string For(string name)
    {
        string stem = Identifiers.StemOf(name[..Math.Min(name.Length, LongestName)]);
        string identifier = stem;
        for (int copy = 2; !_taken.Add(identifier); copy++)
        {
            identifier = $"{stem}_{copy}";
        }

        return identifier;
    }

    public void Reserve(params IEnumerable<string> names) => _taken.UnionWith(names);
}
