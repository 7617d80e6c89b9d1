using Interlock.Core.Logic;
using Interlock.Core.Text;

namespace Interlock.Languages;

/// <summary>What a front end is asked to read.</summary>
internal sealed record ReadRequest(IReadOnlyList<SourceText> Files)
{
    public IReadOnlyDictionary<string, string> Definitions { get; init; } = new Dictionary<string, string>();

    public string? Top { get; init; }

    /// <summary>Properties to take in place of the model's own. With an empty list, no property is read.</summary>
    public IReadOnlyList<GivenFormula>? Formulas { get; init; }

    /// <summary>The properties to keep; all if empty.</summary>
    public IReadOnlyList<string> PropertyNames { get; init; } = [];
}

/// <summary>A property from outside the model, in the model's language.</summary>
internal sealed record GivenFormula(string Name, PropertyKind Kind, SourceText Text);
