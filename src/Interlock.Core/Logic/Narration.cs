using Interlock.Core.Circuits;
using Interlock.Core.Text;

namespace Interlock.Core.Logic;

/// <summary>Tells a failure in the user's terms, for a property whose formula speaks only of its observer.</summary>
/// <param name="Subject">The formula that it belongs to. It says nothing of one that was derived from that.</param>
/// <param name="Tell">The steps of the failure, in order; none if the run does not show it.</param>
internal sealed record Narration(Formula Subject, Func<RunValues, IReadOnlyList<Remark>> Tell);

/// <summary>The values along a run, which is a lasso or ends where it has broken its property.</summary>
internal sealed record RunValues(int Length, int? Loop, Func<Literal, int, bool> IsTrue)
{
    public int? After(int position) => position + 1 < Length ? position + 1 : Loop;

    /// <summary>The positions from one on, up to the end or until each that can come has come.</summary>
    public IEnumerable<int> From(int position)
    {
        var onwards = Enumerable.Range(position, Length - position);
        return Loop < position ? onwards.Concat(Enumerable.Range(Loop.Value, position - Loop.Value)) : onwards;
    }
}

/// <summary>A sentence about a position of a run, with the conditions whose values there bear it out.</summary>
internal sealed record Remark(string Sentence, int Position, SourceSpan Place, IReadOnlyList<Literal> Conditions)
{
    /// <summary>The condition that the run waits for in vain, if this is about one.</summary>
    public Literal? Awaited { get; init; }
}
