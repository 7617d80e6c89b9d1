using System.Collections.Immutable;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.WordLevel.Execution;

/// <summary>One place in one instance where a check is made, and what goes wrong there.</summary>
internal sealed record CheckSite(string Path, SourceSpan Place, string Message);

/// <summary>
/// Something that would stop a simulation, such as an index outside its array, while hardware goes on. Its literals
/// are the draft's.
/// </summary>
internal sealed class RuntimeCheck
{
    public Literal Happens { get; set; }

    /// <summary>The wires through which the hardware's way of going on reaches the rest of the design.</summary>
    public List<Literal> Effects { get; } = [];

    public void Affects(params IEnumerable<Literal> wires) => Effects.AddRange(wires.Where(wire => !wire.IsConstant));
}

/// <summary>
/// Collects the conditions that execution cannot decide, so that an engine can: the run-time checks, which end in
/// warnings, and the mistakes that make the design an error. A site that is passed often has one entry.
/// </summary>
internal sealed class RuntimeChecks(Aig draft)
{
    public OrderedDictionary<CheckSite, RuntimeCheck> InDesign { get; } = [];

    /// <summary>Those of the property that is being built.</summary>
    public OrderedDictionary<CheckSite, RuntimeCheck> InProperty { get; } = [];

    /// <summary>When each mistake shows, by its place and message.</summary>
    public OrderedDictionary<(SourceSpan Place, string Message), (Literal When, Diagnostic Error)> Mistakes { get; } =
    [];

    /// <summary>The scalar signals that properties read, even where their types alone settle the matter.</summary>
    public HashSet<Storage> ReadByProperties { get; } = [];

    public RuntimeCheck Add(CheckSite site, Literal happens, bool isInProperty)
    {
        var checks = isInProperty ? InProperty : InDesign;
        if (!checks.TryGetValue(site, out var check))
        {
            check = new RuntimeCheck();
            checks[site] = check;
        }

        check.Happens = draft.Or(check.Happens, happens);
        return check;
    }

    /// <summary>Makes the design an error if any state and inputs can meet a condition.</summary>
    public void AddMistake(Literal when, SourceSpan place, Diagnostic error)
    {
        var key = (place, error.Message);
        var earlier = Mistakes.GetValueOrDefault(key).When;
        Mistakes[key] = (draft.Or(earlier, when), error);
    }
}
