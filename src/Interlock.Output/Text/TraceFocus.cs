namespace Interlock.Output.Text;

/// <summary>What a folded trace keeps.</summary>
/// <param name="Variables">The variables whose changes are shown.</param>
/// <param name="Step">The step at which the property fails. It is always shown, with a mark.</param>
internal sealed record TraceFocus(IReadOnlySet<string> Variables, int Step);
