using Interlock.Core.Text;
using Interlock.Languages.Parsing;
using Interlock.Languages.Vhdl.Library;
using Interlock.Languages.Vhdl.Syntax;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.Vhdl.Evaluation;

/// <summary>The subprograms and enumeration literals that share a name, innermost first.</summary>
internal sealed record Overloads(List<object> Members);

/// <summary>A name for something that only a simulation can have.</summary>
internal sealed record SimulationOnlyName(string What);

/// <summary>A name that two packages in use declare differently, so that VHDL lets neither be seen.</summary>
internal sealed record Homographs;

/// <summary>
/// A declarative region in one instance, such as an architecture, a process or a package: what it declares, and the
/// packages that it uses.
/// </summary>
/// <param name="outer">The region around it.</param>
/// <param name="path">What goes before its names in a trace.</param>
internal sealed class Region(Region? outer, string path)
{
    private readonly Dictionary<string, object> _own = [];
    private readonly List<Region> _used = [];

    public string Path => path;

    public Region? Outer => outer;

    /// <summary>It is a package of the <c>std</c> or <c>ieee</c> library.</summary>
    public bool IsStandard { get; init; }

    public IEnumerable<string> Names =>
        _own.Keys.Concat(_used.SelectMany(used => used._own.Keys)).Concat(outer?.Names ?? []);

    public Region Inner(string label = "") => new(this, label.Length == 0 ? path : $"{path}{label}.");

    public Region Using(Region package)
    {
        // A context is a scope that only uses others.
        _used.AddRange(package._own.Count == 0 ? package._used : [package]);
        return this;
    }

    public void Set(string name, object meaning) => _own[name] = meaning;

    public void Declare(Token name, object meaning)
    {
        if (!_own.TryAdd(name.Text, meaning))
        {
            throw new InputException(
                DiagnosticCode.DuplicateName,
                name.Place,
                $"'{name.Spelling()}' is declared twice"
            );
        }
    }

    /// <summary>Adds a meaning to a name; false if the name has one that cannot be overloaded.</summary>
    public bool Overload(string name, object member)
    {
        _own.TryAdd(name, new Overloads([]));
        (_own[name] as Overloads)?.Members.Add(member);
        return _own[name] is Overloads;
    }

    /// <summary>Adds a meaning to a name, and reports it if the name has one that cannot be overloaded.</summary>
    public void DeclareOverload(Token name, object member)
    {
        if (!Overload(name.Text, member))
        {
            Declare(name, member);
        }
    }

    /// <summary>What this region itself declares under a name.</summary>
    public object? Own(string name) => _own.GetValueOrDefault(name);

    /// <summary>
    /// What a name means here. Whatever is declared around it hides what a package offers. The design's packages hide
    /// the standard ones, since an older design may declare what a later standard added.
    /// </summary>
    public object? Find(string name)
    {
        List<object>? members = null;
        for (var scope = this; scope is not null; scope = scope.Outer)
        {
            object? found = scope.Own(name);
            if (found is Overloads more)
            {
                members ??= [];
                members.AddRange(more.Members);
            }
            else if (found is not null && members is null)
            {
                return found;
            }
        }

        object? offered = FindOffered(name, isStandard: false, ref members);
        offered ??= FindOffered(name, isStandard: true, ref members);
        return offered ?? (members is null ? null : new Overloads([.. members.Distinct()]));
    }

    private static bool Conflict(object first, object second) =>
        (first, second) switch
        {
            (Storage one, Storage other) => one != other,
            (DataType one, DataType other) => !one.Is(other) || one.Extent != other.Extent,
            (VectorArithmetic one, VectorArithmetic other) => one.IsSigned != other.IsSigned,
            _ => false,
        };

    /// <summary>
    /// Adds the overloads that some packages in use offer. If there are none at all, gives any other meaning.
    /// </summary>
    private object? FindOffered(string name, bool isStandard, ref List<object>? members)
    {
        object? single = null;
        for (var scope = this; scope is not null; scope = scope.Outer)
        {
            foreach (var package in scope._used)
            {
                object? found = package.IsStandard == isStandard ? package.Own(name) : null;
                if (found is Overloads more)
                {
                    members ??= [];
                    members.AddRange(more.Members);
                }
                else if (found is not null)
                {
                    single ??= found;
                    if (Conflict(single, found))
                    {
                        single = new Homographs();
                    }
                }
            }
        }

        return members is null ? single : null;
    }
}
