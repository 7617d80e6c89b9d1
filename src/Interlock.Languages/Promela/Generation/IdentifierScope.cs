namespace Interlock.Languages.Promela.Generation;

/// <summary>
/// Hands out the C# identifiers of one scope. It keeps the user's names where C# allows, and keeps them apart from one
/// another and from some reserved names.
/// </summary>
internal sealed class IdentifierScope(IEnumerable<string> reserved, StringComparer comparer)
{
    private const string KeywordList = """
        abstract as async await base bool break byte case catch char checked class const continue decimal default
        delegate do double else enum event explicit extern false field finally fixed float for foreach goto if implicit
        in int interface internal is lock long nameof namespace new null object operator out override params private
        protected public readonly ref return sbyte sealed short sizeof stackalloc static string struct switch this throw
        true try typeof uint ulong unchecked unsafe ushort using var virtual void volatile while yield
        __arglist __makeref __reftype __refvalue
        """;

    private static readonly HashSet<string> Keywords = [.. KeywordList.ReplaceLineEndings(" ").Split(' ')];

    private readonly HashSet<string> _taken = new(reserved, comparer);

    public IEnumerable<string> Taken => _taken;

    public static string EscapeKeyword(string name) => Keywords.Contains(name) ? $"@{name}" : name;

    /// <summary>A new identifier for a name: <c>name</c>, <c>name_2</c>, and so on.</summary>
    public string Allocate(string name)
    {
        string stem = string.Concat(name.Select(character => char.IsAsciiLetterOrDigit(character) ? character : '_'));
        string identifier = stem;
        for (int suffix = 2; _taken.Contains(identifier); suffix++)
        {
            identifier = $"{stem}_{suffix}";
        }

        _taken.Add(identifier);
        return EscapeKeyword(identifier);
    }
}
