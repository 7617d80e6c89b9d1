namespace Interlock.Engines.Evidence.Checkers;

/// <summary>A sequence of actions that one system can do and another cannot; or after which only the first can settle down and refuse some actions.</summary>
internal sealed record DistinguishingTrace(List<int> Actions, bool IsWeak, List<int>? Refused = null);
