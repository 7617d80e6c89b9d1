namespace Interlock.Solvers.Bdds;

/// <summary>How much a good order is worth to a computation.</summary>
/// <param name="FullShare">Node visits of sifting that are allowed for each step of work, at most.</param>
/// <param name="LeastShare">What is left of that once sifting has stopped paying.</param>
/// <param name="MaxGrowth">A group turns back once the diagrams have grown by this factor over the best size seen.</param>
/// <param name="WidestBlock">Runs of up to this many groups are then sifted as one, which moves variables that only gain by moving together.</param>
internal sealed record SiftingPolicy(double FullShare, double LeastShare, double MaxGrowth, int WidestBlock)
{
    public static SiftingPolicy Thrifty { get; } = new(8, 0.25, 1.2, 1);

    /// <summary>A long computation may have an order that no move of a single group improves, so it goes on to blocks while that pays.</summary>
    public static SiftingPolicy Escalating { get; } = Thrifty with { Later = new(40, 1, 1.1, 8) };

    /// <summary>For long fixpoints over small diagrams, whose cost grows much faster than their size.</summary>
    public static SiftingPolicy Keen { get; } = new(40, 20, 1.1, 8);

    /// <summary>What takes its place once the computation has proved long.</summary>
    public SiftingPolicy? Later { get; init; }
}
