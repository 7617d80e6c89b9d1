using Interlock.Core.Logic;

namespace Interlock;

/// <summary>How to read a model.</summary>
public sealed record LoadOptions
{
    /// <summary>The language, <c>smv</c>, <c>promela</c>, <c>mcrl2</c>, <c>mucrl</c>, <c>ccs</c>, <c>aut</c>, <c>vhdl</c> or <c>aiger</c>. By default it follows from the file's extension.</summary>
    public string? Language { get; init; }

    /// <summary>Macros or top-level generics, and their values. They win over the files' own definitions.</summary>
    public IReadOnlyDictionary<string, string> Definitions { get; init; } = new Dictionary<string, string>();

    /// <summary>The top module, agent or process. By default it is <c>main</c>, or the only one that nothing instantiates.</summary>
    public string? Top { get; init; }

    /// <summary>The properties to keep, by name. By default, all.</summary>
    public IReadOnlyList<string> PropertyNames { get; init; } = [];

    /// <summary>Properties to take in place of the model's own. With an empty list, no property is read.</summary>
    public IReadOnlyList<PropertyText>? Formulas { get; init; }

    /// <summary>Files with formulas of the modal µ-calculus, to take in place of the model's own properties. Each is named after its file.</summary>
    public IReadOnlyList<string> FormulaFiles { get; init; } = [];

    /// <summary>For VHDL: start from reset. It is the input, as <c>NAME</c> or <c>NAME=0</c>; if empty, Interlock finds it.</summary>
    public string? Reset { get; init; }

    /// <summary>The longest that reading may take.</summary>
    public TimeSpan? Timeout { get; init; }

    internal Core.Text.SourceFiles? Files { get; init; }
}

/// <summary>A property in the model's language; it sees the model's macros. They are named <c>ctl_1</c>, <c>ltl_1</c>, and so on.</summary>
public sealed class PropertyText
{
    private PropertyText(PropertyKind kind, string text) => (Kind, Text) = (kind, text);

    internal PropertyKind Kind { get; }

    internal string Text { get; }

    /// <summary>A formula of CTL.</summary>
    public static PropertyText Ctl(string formula) => new(PropertyKind.Ctl, formula);

    /// <summary>A formula of LTL.</summary>
    public static PropertyText Ltl(string formula) => new(PropertyKind.Ltl, formula);

    /// <summary>An expression that is to be true in every reachable state.</summary>
    public static PropertyText Invariant(string expression) => new(PropertyKind.Invariant, expression);
}
