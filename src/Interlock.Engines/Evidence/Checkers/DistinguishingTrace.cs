namespace Interlock.Engines.Evidence.Checkers;

/// <summary>A trace, or a stable failure, that one system has and another lacks.</summary>
/// <param name="Actions">The labels of the trace.</param>
/// <param name="IsWeak">Internal steps may come between the actions.</param>
/// <param name="Refused">For a failure, the labels that a stable state refuses after the trace.</param>
internal sealed record DistinguishingTrace(List<int> Actions, bool IsWeak, List<int>? Refused = null);
