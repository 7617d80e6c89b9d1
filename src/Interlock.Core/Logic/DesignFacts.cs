using Interlock.Core.Circuits;
using Interlock.Core.Text;

namespace Interlock.Core.Logic;

/// <summary>Where a design's hardware has values that its text does not give it. A failure may rest on those.</summary>
/// <param name="Subject">The formula that these belong to. They say nothing of one that was derived from that.</param>
/// <param name="Claimed">For an invariant, what it says without the assumptions.</param>
/// <param name="Checks">The range checks of the property's own text, and those of the design.</param>
/// <param name="FreeLatches">By node, the latches with no initial value, and the signals that show them.</param>
internal sealed record DesignFacts(
    Formula Subject,
    Literal? Claimed,
    IEnumerable<RangeCheck> Checks,
    IReadOnlyDictionary<int, string> FreeLatches
);

/// <summary>Something that stops a simulation, such as an index outside its array, while hardware goes on.</summary>
/// <param name="Place">Where.</param>
/// <param name="Message">What happens.</param>
/// <param name="Instance">The path of its instance, which is empty at the top.</param>
/// <param name="Happens">True in the cycles where it does.</param>
internal sealed record RangeCheck(SourceSpan Place, string Message, string Instance, Literal Happens)
{
    /// <summary>The nodes through which the hardware's way of going on reaches the rest of the circuit.</summary>
    public IReadOnlyList<int> Effects { get; init; } = [];

    /// <summary>What follows the message to say where.</summary>
    public string InInstance => Instance.Length == 0 ? "" : $", in {Instance}";
}
