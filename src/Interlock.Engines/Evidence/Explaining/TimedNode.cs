namespace Interlock.Engines.Evidence.Explaining;

/// <summary>A node of a circuit at one position of a run.</summary>
internal readonly record struct TimedNode(int Node, int Position);
