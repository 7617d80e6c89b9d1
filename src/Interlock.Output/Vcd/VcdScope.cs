using System.Text;
using System.Text.RegularExpressions;

namespace Interlock.Output.Vcd;

/// <summary>
/// An instance, with its variables and the instances inside it. IEEE 1364 allows a name only letters, digits,
/// <c>_</c> and <c>$</c>, and then the bits that it selects, so each user's name is turned into such a one.
/// </summary>
internal sealed partial class VcdScope
{
    private readonly OrderedDictionary<string, VcdScope> _inner = [];
    private readonly List<Variable> _variables = [];

    public void Add(VcdTrack track)
    {
        var path = PathOf(track.Name);
        string? bit = null;
        if (track.IsBit && path is [_, .., var last] && last.All(char.IsAsciiDigit))
        {
            bit = last;
            path.RemoveAt(path.Count - 1);
        }
        else if (track.IsBit && OneBit().Match(path[^1]) is { Success: true, Groups: var parts })
        {
            bit = parts["bit"].Value;
            path[^1] = parts["vector"].Value;
        }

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

        // A name that needs no change keeps it, whatever the others become.
        HashSet<string> taken = [];
        var owners = _variables.Select(variable => variable.Owner).Concat(_inner.Keys.Select(OwnerOf)).Distinct();
        var identifiers = owners
            .OrderBy(owner => Identifier(owner.Name) != owner.Name)
            .ToDictionary(owner => owner, owner => Fresh(Identifier(owner.Name), taken));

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

    /// <summary>Splits a name at the dots that are outside brackets and quotes.</summary>
    private static List<string> PathOf(string name)
    {
        List<string> path = [];
        int start = 0;
        int depth = 0;
        bool isQuoted = false;
        for (int i = 0; i < name.Length; i++)
        {
            isQuoted ^= name[i] == '"';
            depth += isQuoted
                ? 0
                : name[i] switch
                {
                    '(' or '[' => 1,
                    ')' or ']' => -1,
                    _ => 0,
                };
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

    /// <summary>Each run of other characters becomes one <c>_</c>, or none at an end; a minus sign becomes <c>m</c>.</summary>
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

    private static string Fresh(string wanted, HashSet<string> taken)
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
    private static partial Regex OneBit();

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
