namespace Interlock.Solvers.Bdds;

/// <summary>How much time a computation on BDDs should spend on looking for a better variable order.</summary>
/// <param name="MaxShare">The node visits of sifting that each step of work earns, while sifting pays.</param>
/// <param name="MinShare">What is left of that once sifting has stopped paying.</param>
/// <param name="MaxGrowth">
/// A group turns back once the diagrams have grown by this factor over the best size seen. A larger factor gets past
/// more local minima, and takes longer.
/// </param>
/// <param name="WidestBlock">
/// After the single groups, runs of up to this many are sifted as one. That moves variables which only gain by moving
/// together.
/// </param>
internal sealed record SiftingPolicy(double MaxShare, double MinShare, double MaxGrowth, int WidestBlock)
{
    /// <summary>The default: single groups only, and little time once sifting stops paying.</summary>
    public static SiftingPolicy Thrifty { get; } = new(MaxShare: 8, MinShare: 0.25, MaxGrowth: 1.2, WidestBlock: 1);

    /// <summary>
    /// Starts like the default. A long computation may have an order that no move of a single group improves, so it
    /// goes on to blocks while that pays.
    /// </summary>
    public static SiftingPolicy Escalating { get; } =
        Thrifty with
        {
            ForLongComputation = new(MaxShare: 40, MinShare: 1, MaxGrowth: 1.1, WidestBlock: 8),
        };

    /// <summary>For an order that an earlier computation on the same sets has arrived at.</summary>
    public static SiftingPolicy Settled { get; } = Thrifty with { MaxShare = Thrifty.MinShare };

    /// <summary>For long fixpoints over small diagrams, whose cost grows much faster than their size.</summary>
    public static SiftingPolicy Keen { get; } = new(MaxShare: 40, MinShare: 20, MaxGrowth: 1.1, WidestBlock: 8);

    /// <summary>The policy that takes this one's place once the computation has proved long.</summary>
    public SiftingPolicy? ForLongComputation { get; init; }
}
