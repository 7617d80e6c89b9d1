using Interlock.Core.Text;

namespace Interlock;

/// <summary>How to read a model.</summary>
public sealed record LoadOptions
{
    /// <summary>
    /// The language, <c>smv</c>, <c>promela</c>, <c>mcrl2</c>, <c>mucrl</c>, <c>ccs</c>, <c>aut</c>, <c>vhdl</c> or
    /// <c>aiger</c>. By default it follows from the file's extension.
    /// </summary>
    public string? Language { get; init; }

    /// <summary>Macros or top-level generics, and their values. They win over the files' own definitions.</summary>
    public IReadOnlyDictionary<string, string> Definitions { get; init; } = new Dictionary<string, string>();

    /// <summary>
    /// The top module, agent or process. By default it is <c>main</c>, or the only one that nothing instantiates.
    /// </summary>
    public string? Top { get; init; }

    /// <summary>The properties to keep, by name. By default, all.</summary>
    public IReadOnlyList<string> PropertyNames { get; init; } = [];

    /// <summary>Properties to take in place of the model's own. With an empty list, no property is read.</summary>
    public IReadOnlyList<PropertyText>? Formulas { get; init; }

    /// <summary>
    /// Files with formulas of the modal µ-calculus, to take in place of the model's own properties. Each is named after
    /// its file.
    /// </summary>
    public IReadOnlyList<string> FormulaFiles { get; init; } = [];

    /// <summary>
    /// For VHDL: start from reset. It is the input, as <c>NAME</c> or <c>NAME=0</c>; if empty, Interlock finds it.
    /// </summary>
    public string? Reset { get; init; }

    /// <summary>The longest that reading may take.</summary>
    public TimeSpan? Timeout { get; init; }

    /// <summary>Where files come from, if not straight from the disk.</summary>
    internal SourceFiles? Files { get; init; }

    /// <summary>The call of the tool, for the header of generated code.</summary>
    internal string? Command { get; init; }
}
