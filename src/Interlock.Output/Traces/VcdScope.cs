using System.Text;
using System.Text.RegularExpressions;

namespace Interlock.Output.Traces;

/// <summary>
/// A scope of a value change dump: an instance, with its variables and the instances inside it. IEEE 1364 allows a name
/// only letters, digits, <c>_</c> and <c>$</c>, and then the bits that it selects, so the user's names are converted.
/// </summary>
internal sealed partial class VcdScope
{
    private readonly OrderedDictionary<string, VcdScope> _inner = [];
    private readonly List<Variable> _variables = [];

    public void Add(VcdTrack track)
    {
        var path = PathOf(track.Name);
        string? bit = track.IsBit ? RemoveBitIndex(path) : null;
        var scope = this;
        foreach (string instance in path[..^1])
        {
            scope._inner.TryAdd(instance, new VcdScope());
            scope = scope._inner[instance];
        }

        scope._variables.Add(new Variable(path[^1], bit, track));
    }

    public void Write(TextWriter output, string name)
    {
        output.Write($"$scope module {name} $end\n");
        var identifiers = AssignIdentifiers();

        foreach (var variable in _variables)
        {
            var track = variable.Track;
            string? selection = variable.Bit is null ? track.Range : $"[{variable.Bit}]";
            string reference = $"{identifiers[variable.Owner]} {selection}".TrimEnd();
            output.Write($"$var {track.Type} {track.Code} {reference} $end\n");
        }

        foreach (var (instance, scope) in _inner)
        {
            scope.Write(output, identifiers[OwnerOf(instance)]);
        }

        output.Write("$upscope $end\n");
    }

    /// <summary>Takes the index off the path of <c>v.3</c>, <c>v[3]</c> or <c>v(3)</c>; null if it has none.</summary>
    private static string? RemoveBitIndex(List<string> path)
    {
        string last = path[^1];
        if (path.Count > 1 && last.All(char.IsAsciiDigit))
        {
            path.RemoveAt(path.Count - 1);
            return last;
        }

        var match = BitOfVector().Match(last);
        if (!match.Success)
        {
            return null;
        }

        path[^1] = match.Groups["vector"].Value;
        return match.Groups["bit"].Value;
    }

    /// <summary>Splits a name at the dots that are outside brackets and quotes.</summary>
    private static List<string> PathOf(string name)
    {
        List<string> path = [];
        int start = 0;
        int depth = 0;
        bool isQuoted = false;
        for (int i = 0; i < name.Length; i++)
        {
            switch (name[i])
            {
                case '"':
                    isQuoted = !isQuoted;
                    break;
                case '(' or '[' when !isQuoted:
                    depth++;
                    break;
                case ')' or ']' when !isQuoted:
                    depth--;
                    break;
            }
            if (isQuoted || depth != 0)
            {
                continue;
            }

            // A synthesis tool lists all the names of one wire, with spaces between them. That is no path.
            if (char.IsWhiteSpace(name[i]))
            {
                return [name];
            }

            if (name[i] == '.' && i > start && i + 1 < name.Length)
            {
                path.Add(name[start..i]);
                start = i + 1;
            }
        }

        return [.. path, name[start..]];
    }

    /// <summary>
    /// Each run of forbidden characters becomes one <c>_</c>, or none at an end. An index's minus becomes <c>m</c>.
    /// </summary>
    private static string Identifier(string name)
    {
        StringBuilder text = new();
        bool hasGap = false;
        for (int i = 0; i < name.Length; i++)
        {
            bool isSign = name[i] == '-' && i > 0 && name[i - 1] is '(' or '[';
            if (!isSign && !char.IsAsciiLetterOrDigit(name[i]) && name[i] != '_')
            {
                hasGap = text.Length > 0;
                continue;
            }

            text.Append(hasGap ? "_" : "").Append(isSign ? 'm' : name[i]);
            hasGap = false;
        }

        return text.Length == 0 || char.IsAsciiDigit(text[0]) ? $"_{text}" : text.ToString();
    }

    private static string FreshIdentifier(string wanted, HashSet<string> taken)
    {
        string identifier = wanted;
        for (int copy = 2; !taken.Add(identifier); copy++)
        {
            identifier = $"{wanted}${copy}";
        }

        return identifier;
    }

    private static Owner OwnerOf(string instance) => new(instance, Role.Instance);

    [GeneratedRegex(@"^(?<vector>\S+)(\[(?<bit>[0-9]+)\]|\((?<bit>[0-9]+)\))$")]
    private static partial Regex BitOfVector();

    private Dictionary<Owner, string> AssignIdentifiers()
    {
        var owners = _variables.Select(variable => variable.Owner).Concat(_inner.Keys.Select(OwnerOf)).Distinct();
        Dictionary<Owner, string> identifiers = [];
        HashSet<string> taken = [];

        // The names that need no change go first, so that they keep them whatever the others become.
        foreach (var owner in owners.OrderBy(owner => Identifier(owner.Name) != owner.Name))
        {
            identifiers[owner] = FreshIdentifier(Identifier(owner.Name), taken);
        }

        return identifiers;
    }

    private enum Role
    {
        Whole,
        Bits,
        Instance,
    }

    /// <summary>What needs an identifier of its own. All the bits of one vector share theirs.</summary>
    private sealed record Owner(string Name, Role Role);

    private sealed record Variable(string Name, string? Bit, VcdTrack Track)
    {
        public Owner Owner => new(Name, Bit is null ? Role.Whole : Role.Bits);
    }
}
